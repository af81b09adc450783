"""Rehearsals beside the released commit's, which is taken from git; and six robots beside one.

python benchmarks/rehearsal.py [matches] [faults] [robots]
"""

from __future__ import annotations

import io
import json
import os
import resource
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from statistics import median
from time import process_time
from typing import Any

from matchtree.match.match import Match
from matchtree.project.loading import load
from matchtree.project.options import Options
from matchtree.project.project import Project, Setup

ROOT = Path(__file__).resolve().parents[1]
RELEASED = "91188c9"
ROUNDS = 5  # the two sides take turns, so that a busy spell slows both
MATCH_ROUNDS = 20  # one round can be out by 5%
RUNS = {"moe": 12, "frcbot": 6}  # in a round
SIDES = ("red", "blue")
SIX = {
    "frcbot": [f"{side}_{at}" for side in SIDES for at in ("right_bump", "hub", "left_bump")],
    # Its field is made for four.
    "moe": [f"{side}_{at}" for side in SIDES for at in ("depot", "crater")]
    + ["0,1.3,180", "0,-1.3,0"],
}


def run(source: Path, *words: object) -> tuple[dict[str, Any], float]:
    """A command's JSON and its CPU seconds, those of its forks included."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as empty:
        done = subprocess.run(
            [sys.executable, "-m", "matchtree", *map(str, words), "--jobs", "1", "--json"],
            cwd=empty,
            env={**os.environ, "PYTHONPATH": str(source)},
            check=True,
            capture_output=True,
        )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return json.loads(done.stdout), sum(after[:2]) - sum(before[:2])


def matches(released: Path) -> None:
    for robot, runs in RUNS.items():
        print(robot)
        matches_of(robot, runs, released)


def matches_of(robot: str, runs: int, released: Path) -> None:
    rounds = [
        [
            run(source, "rehearse", robot, "--runs", runs, "--seed", n * runs)[0]
            for source in (released, ROOT)
        ]
        for n in range(MATCH_ROUNDS)
    ]
    for name, found in zip(("released", "now"), zip(*rounds, strict=True), strict=True):
        cpu_s, sim_s = (sum(each[key] for each in found) for key in ("cpu_s", "sim_s"))
        rate = MATCH_ROUNDS * runs / cpu_s
        print(f"{name}: {rate:.2f} matches a second, {sim_s / cpu_s:.0f}x real time")
    ratios = [then["cpu_s"] / now["cpu_s"] for then, now in rounds]
    print(f"{median(ratios):.2f} times as fast ({min(ratios):.2f} to {max(ratios):.2f})")


def faults(released: Path) -> None:
    """The cost of starting, and of the ordinary match, is taken off."""
    words, costs, results = ("rehearse", "moe", "--runs", 1), {}, {}
    ways = {"released": [], "from the start": ["--from-start"], "forked": []}
    for name, flags in ways.items():
        source = released if name == "released" else ROOT
        results[name], seconds = run(source, *words, "--single-faults", *flags)
        tried = results[name]["matches"] - 1
        costs[name] = (seconds - run(source, *words)[1]) / tried
        ratio = costs["released"] / costs[name]
        print(f"{name}: {1000 * costs[name]:.0f} ms for each of {tried} faults, {ratio:.2f}x")
        del results[name]["cpu_s"]
    print("the same results:", results["forked"] == results["from the start"])


def play(project: Project, starts: list[str], seeds: range) -> tuple[float, float]:
    """The CPU seconds of a match, and of a simulated second, with a robot at each start."""
    others = tuple(f"{project.name}@{start}" for start in starts[1:])
    began, simulated = process_time(), 0.0
    for seed in seeds:
        options = Options(seed, starts[0], others=others)
        match = Match(project, options, others=[project] * len(others))
        match.play()
        assert match.simulator is not None
        simulated += match.simulator.world.time
    seconds = process_time() - began
    return seconds / len(seeds), seconds / simulated


def robots(robot: str) -> None:
    """One robot plays six matches a round, so that a busy spell is as likely on either side."""
    project, starts = load(Setup(robot)), SIX[robot]
    play(project, starts, range(1))  # which fills the planner's tables
    rounds = [
        (play(project, starts[:1], range(n, n + 6)), play(project, starts, range(n, n + 1)))
        for n in range(2 * ROUNDS)
    ]
    for index, unit in enumerate(("a match", "a simulated second")):
        ratios = [six[index] / one[index] for one, six in rounds]
        spread = f"{min(ratios):.1f} to {max(ratios):.1f}"
        print(f"six {robot}s: {median(ratios):.1f} times one for {unit} ({spread})")


if __name__ == "__main__":
    wanted = sys.argv[1:] or ["matches", "faults", "robots"]
    archive = subprocess.run(
        ["git", "archive", "--format=zip", RELEASED], cwd=ROOT, check=True, capture_output=True
    )
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
        for measure in (matches, faults):
            if measure.__name__ in wanted:
                measure(Path(folder))
    for robot in SIX if "robots" in wanted else ():
        robots(robot)
