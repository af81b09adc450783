"""Whether the match loop holds its rate while the station has viewers, good and bad.

python benchmarks/station.py [--seconds 20]

One client drives moe in circles in the simulator, with a log being recorded. Each viewer asks for
every signal and the camera. The clients run in another process, on loopback.
Exits 1 if the loop misses its rate or a viewer is starved.
"""

from __future__ import annotations

import argparse
import asyncio
import json
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import aiohttp

if TYPE_CHECKING:
    from matchtree.match.frame import Frame

LEAST_RATE = 49.5  # Hz
LEAST_FRAME_RATE = 20  # Hz, at each viewer
LATE = 0.03  # s between two ticks
CASES = {
    "the driver alone": (0, False),
    "five viewers": (5, False),
    "five, and bad clients": (5, True),
}


class Stopwatch:
    """A watcher that notes when each tick of teleop ends."""

    def __init__(self) -> None:
        self.ticks: list[tuple[float, float, bool]] = []
        self.ended = False

    def begin(self, match: object) -> None:
        pass

    def tick(self, frame: Frame) -> None:
        if frame.phase == "teleop":
            moving = any(frame.commands.outputs.get(name) for name in ("front_left", "back_left"))
            self.ticks.append((time.monotonic(), time.process_time(), moving))

    def end(self, result: object) -> None:
        self.ended = True


async def follow(link: aiohttp.ClientWebSocketResponse, topics: dict[str, Any]) -> None:
    async for message in link:
        news = json.loads(message.data)
        topics["frames"] += news.get("now", {}).get("phase") == "teleop"
        topics.update(news)


async def flood(session: aiohttp.ClientSession, url: str) -> None:
    """Nonsense and oversized messages as fast as they will go, coming back when dropped."""
    while True:
        for text in ("{nonsense}", "x" * 100_000):
            with suppress(aiohttp.ClientError, ConnectionError):
                async with session.ws_connect(url, params={"watch": ""}) as link:
                    for _ in range(2000 if len(text) < 100 else 1):
                        await link.send_str(text)
                        await asyncio.sleep(0)


async def be_clients(url: str, viewers: int, bad: bool, seconds: float) -> float:
    async with aiohttp.ClientSession() as session:
        links = [await session.ws_connect(url) for _ in range(1 + viewers)]
        seen: list[dict[str, Any]] = [{"frames": 0} for _ in links]
        tasks = [asyncio.create_task(follow(*each)) for each in zip(links, seen, strict=True)]
        if bad:
            links.append(await session.ws_connect(url))  # it never reads
            tasks.append(asyncio.create_task(flood(session, url)))
        for link in links[1:]:
            await link.send_json({"do": "view", "views": ["signals", "editor"]})
        driver, topics = links[0], seen[0]
        await driver.send_json({"do": "init"})
        while topics.get("desk", {}).get("state") != "waiting":
            await asyncio.sleep(0.05)
        await driver.send_json({"do": "start", "at": time.monotonic()})
        while (now := topics["now"])["time"] < seconds:
            free = now["phase"] == "teleop" and not now["trouble"]
            pads = {"driver": {"axes": {"right_x": 0.6} if free else {}}}
            await driver.send_json({"do": "pads", "at": time.monotonic(), "pads": pads})
            await asyncio.sleep(0.02)
        await driver.send_json({"do": "stop"})
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)
        return min(int(topics["frames"]) for topics in seen) / seconds


def run_clients(url: str, viewers: int, bad: bool, seconds: float) -> float:
    return asyncio.run(be_clients(url, viewers, bad, seconds))


def measure(viewers: int, bad: bool, seconds: float) -> dict[str, float]:
    from matchtree.project.options import Options
    from matchtree.project.project import Setup
    from matchtree.station.access import Access
    from matchtree.station.station import Station

    watch, options = Stopwatch(), Options(start="1.2,-0.3,90", phases="teleop")
    with TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as pool:
        station = Station(Setup("moe", folder=Path(folder)), options, Access(), True, [watch])
        clients = pool.submit(run_clients, station.url + "ws", viewers, bad, seconds)
        station.serve(until=lambda: watch.ended or clients.done())
        frame_rate = clients.result()
    times, work, moving = zip(*watch.ticks, strict=True)
    gaps = [later - earlier for earlier, later in pairwise(times)]
    return {
        "Hz": len(gaps) / sum(gaps),
        "p99 ms": 1000 * statistics.quantiles(gaps, n=100)[-1],
        "worst ms": 1000 * max(gaps),
        "late %": 100 * sum(gap > LATE for gap in gaps) / len(gaps),
        "CPU ms": 1000 * (work[-1] - work[0]) / len(gaps),
        "driven %": 100 * sum(moving) / len(moving),
        "viewer Hz": frame_rate,
    }


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--seconds", type=float, default=20)
    seconds, held = parser.parse_args().seconds, True
    for row, (name, (viewers, bad)) in enumerate(CASES.items()):
        figures = measure(viewers, bad, seconds)
        if not row:
            print(" " * 22, *(f"{heading:>9}" for heading in figures))
        print(f"{name:<22}", *(f"{figure:9.2f}" for figure in figures.values()), flush=True)
        held &= figures["Hz"] >= LEAST_RATE and figures["viewer Hz"] >= LEAST_FRAME_RATE
    return not held


if __name__ == "__main__":
    sys.exit(main())
