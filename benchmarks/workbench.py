"""How long it takes from a change to a match that can be scrubbed.

python benchmarks/workbench.py [--changes 10]

The station serves moe on loopback. The speed in its routine is changed again and again, in turn
from the page and on the disk, as an editor would. Exits 1 if a median is over two seconds.
"""

from __future__ import annotations

import argparse
import asyncio
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import aiohttp

from matchtree import stock

SLOWEST = 2.0  # s
ROUTINE = "trees/moe_auto.yaml"


async def time_changes(url: str, path: Path, changes: int) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {"from the page": [], "on the disk": []}
    topics: dict[str, Any] = {}
    async with aiohttp.ClientSession() as session, session.ws_connect(url + "ws") as link:

        async def next_preview() -> None:
            topics.pop("preview", None)
            while "preview" not in topics:
                topics.update(await link.receive_json())

        await link.send_json({"do": "view", "views": ["editor"]})
        await next_preview()
        original = path.read_text("utf-8")
        for count in range(2 * changes):
            text = original.replace("1.2 m/s", f"{1.19 - count / 100:.2f} m/s")
            began, way = time.monotonic(), list(times)[count % 2]
            if way == "on the disk":
                path.write_text(text, "utf-8")
            else:
                version = topics["editor"]["files"][ROUTINE]["version"]
                edit = {"do": "text", "file": ROUTINE, "version": version, "text": text}
                await session.post(url + "edit", params={"key": topics["key"]}, json=edit)
            await next_preview()
            times[way].append(time.monotonic() - began)
    return times


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--changes", type=int, default=10)
    changes = parser.parse_args().changes
    with TemporaryDirectory() as folder:
        path = Path(folder, ROUTINE)
        path.parent.mkdir()
        path.write_bytes((stock.ROOT / ROUTINE).read_bytes())
        command = [sys.executable, "-m", "matchtree", "station", "moe", "--port=0"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as station:
            try:
                assert station.stdout
                url = station.stdout.readline().split()[-1]
                times = asyncio.run(time_changes(url, path, changes))
            finally:
                station.terminate()
    for way, each in times.items():
        print(f"{way:<14} median {statistics.median(each):.2f} s, slowest {max(each):.2f} s")
    used = os.times().children_user + os.times().children_system
    print(f"processor time {used / (2 * changes + 1):.2f} s a change, with the station's start")
    return any(statistics.median(each) > SLOWEST for each in times.values())


if __name__ == "__main__":
    sys.exit(main())
