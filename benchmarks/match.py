"""The speed and memory of whole matches, of one control tick, of a large tree and of `check`.

python benchmarks/match.py [MATCHES]
"""

from __future__ import annotations

import gc
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median, quantiles

from py_trees.trees import BehaviourTree

from matchtree.match.match import Match
from matchtree.project.loading import load
from matchtree.project.options import Options
from matchtree.project.project import Project, Setup

ROBOT = "moe"


def peak_megabytes(who: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(who).ru_maxrss / 1024


def nth_match(project: Project, number: int) -> Match:
    starts = list(project.field().starts)
    return Match(project, Options(seed=number, start=starts[number % len(starts)]))


def whole_matches(project: Project, count: int) -> None:
    """Building the robot and the world is counted; reading the files is not."""
    began, simulated, peaks = time.process_time(), 0.0, []
    for number in range(count):
        simulated += nth_match(project, number).play().ticks / project.robot.rate
        peaks.append(peak_megabytes())
    print(f"{count} matches: {simulated / (time.process_time() - began):.0f}x real time")
    print(f"peak memory: {peaks[count // 10]:.1f} MB after a tenth, {peaks[-1]:.1f} MB after all")


def control_ticks(project: Project) -> None:
    """From readings to commands: health, the estimate, planning and the tree."""
    costs = []
    for number in range(24):
        match = nth_match(project, number)
        while not match.over:
            readings = match.backend.read()
            began = time.thread_time()
            commands = match.controller.tick(readings)
            costs.append(1000 * (time.thread_time() - began))
            match.backend.write(commands)
    p99 = quantiles(costs, n=100)[98]
    print(
        f"control tick: median {median(costs):.2f} ms, p99 {p99:.2f} ms, most {max(costs):.1f} ms"
    )


def microseconds(call: Callable[[], object], times: int) -> float:
    gc.collect()
    began = time.process_time()
    for _ in range(times):
        call()
    return 1e6 * (time.process_time() - began) / times


def large_tree() -> None:
    """The same 1,000 nodes, three of them active, under our loop and under py_trees' own."""
    step = "{sequence: [" + ", ".join(["idle"] * 36) + "]}"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.yaml")
        path.write_text("root: {sequence: [" + ", ".join([step] * 27) + "]}")
        match = Match(load(Setup(ROBOT, str(path))), Options())
    while not match.ticks:
        match.step()
    root = match.controller.root
    assert root is not None
    ours, theirs = microseconds(root.tick_once, 20_000), microseconds(BehaviourTree(root).tick, 500)
    size = len(list(root.iterate()))
    print(
        f"{size} nodes: {ours:.1f} us a tick against {theirs:.0f} us, {theirs / ours:.0f}x faster"
    )


def commands() -> None:
    """Whole processes, from the interpreter's start."""
    for command in ("check", "run"):
        seconds = []
        for _ in range(5):
            began = time.perf_counter()
            words = [sys.executable, "-m", "matchtree", command, ROBOT]
            subprocess.run(words, check=True, capture_output=True)
            seconds.append(time.perf_counter() - began)
        memory = peak_megabytes(resource.RUSAGE_CHILDREN)
        print(f"matchtree {command} {ROBOT}: {median(seconds):.2f} s, at most {memory:.0f} MB")


if __name__ == "__main__":
    commands()
    moe = load(Setup(ROBOT))
    whole_matches(moe, int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
    control_ticks(moe)
    large_tree()
