"""What recording costs: processor time a tick, bytes a match, and memory as a log grows.

python benchmarks/logging_cost.py [--rounds 15] [--seconds 150]

Processor time includes the thread that compresses and writes. Exits 1 if a limit is missed.
"""

from __future__ import annotations

import argparse
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

MOST_OVERHEAD = 0.25
MOST_BYTES_A_SECOND = 10e6 / 150
MOST_MEMORY_GROWTH = 1.03  # peak memory varies by a little from one run to the next
TURN = 50  # ticks; the two matches take turns, so that a busy machine slows both alike

# A robot that never stands still, so that no reading repeats and the log compresses badly.
PATROL = {
    "maps/long.yaml": "extends: rover_ruckus\nclock: {autonomous: SECONDS}\n",
    "robots/patrol.yaml": "extends: moe\nmap: long\nroutines: {patrol: patrol}\n",
    "trees/patrol.yaml": """root:
  sequence:
    - drive_to: [1.4, -1.4]
    - drive_to: [1.4, 0, 90]
  repeat: 100000
""",
}


def take_a_turn(match: Any) -> None:
    for _ in range(TURN):
        if not match.over:
            match.step()


def tick_cost(folder: Path, rounds: int) -> tuple[float, float, float]:
    """Microseconds a tick without a log and with one, and the median overhead of a pair."""
    from matchtree.log.recorder import Recorder
    from matchtree.match.match import Match
    from matchtree.project.loading import load
    from matchtree.project.options import Options
    from matchtree.project.project import Setup

    project, pairs = load(Setup("moe")), []
    for seed in range(rounds + 1):
        recorder = Recorder(folder / f"{seed}.mcap")
        bare, recorded = (Match(project, Options(seed=seed), each) for each in ([], [recorder]))
        start, bare_time = time.process_time(), 0.0
        recorder.begin(recorded)
        while not bare.over:
            before = time.thread_time()
            take_a_turn(bare)
            bare_time += time.thread_time() - before
            take_a_turn(recorded)
        recorder.end(recorded.result())
        times = bare_time, time.process_time() - start - bare_time
        pairs.append([each / bare.ticks * 1e6 for each in times])
    del pairs[0]  # it paid for imports and the planner's grid
    plain, logged = (statistics.median(times) for times in zip(*pairs, strict=True))
    return plain, logged, statistics.median(b / a - 1 for a, b in pairs)


def peak_memory(folder: Path, *arguments: str) -> float:
    """Megabytes, of a command in a process of its own."""
    command = [sys.executable, "-m", "matchtree", *arguments, "--json"]
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(arguments)} failed")
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def patrol(folder: Path, seconds: float) -> tuple[int, float, float]:
    """The log's bytes, and the peak memory of writing it and of replaying it."""
    for name, text in PATROL.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text.replace("SECONDS", f"{seconds:g}"))
    writing = peak_memory(
        folder, "run", "patrol", "--routine", "patrol", "--start", "1.4,0,90", "--log", "a.mcap"
    )
    return (folder / "a.mcap").stat().st_size, writing, peak_memory(folder, "replay", "a.mcap")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=15)
    parser.add_argument("--seconds", type=float, default=150)
    options = parser.parse_args()
    with TemporaryDirectory() as name:
        # First, while this process is small: a child's peak memory starts from its parent's.
        lengths = options.seconds, 10 * options.seconds
        short, long = (patrol(Path(name, f"{each:g}"), each) for each in lengths)
        plain, logged, overhead = tick_cost(Path(name), options.rounds)

    print(f"a tick: {plain:.0f} us, and {logged:.0f} us with a log ({overhead:+.0%})")
    for seconds, (size, writing, replaying) in zip(lengths, (short, long), strict=True):
        memory = f"peak memory {writing:.1f} MB to write, {replaying:.1f} MB to replay"
        print(f"{seconds:g} s: {size / 1e6:.2f} MB; {memory}")
    growth = max(long[1] / short[1], long[2] / short[2])
    too_large = short[0] > MOST_BYTES_A_SECOND * options.seconds
    sys.exit(overhead > MOST_OVERHEAD or too_large or growth > MOST_MEMORY_GROWTH)


if __name__ == "__main__":
    main()
