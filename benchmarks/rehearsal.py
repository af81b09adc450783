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
import tarfile
import tempfile
from pathlib import Path
from statistics import median
from time import process_time
from typing import Any

from matchtree.match.match import Match
from matchtree.project.loading import load
from matchtree.project.options import Options
from matchtree.project.project import Setup

ROOT = Path(__file__).resolve().parents[1]
RELEASED = "859ee9f"
ROUNDS, RUNS = 5, 12  # the two sides take turns, so that a busy spell slows both
SIX = [f"{side}_{place}" for side in ("red", "blue") for place in ("depot", "crater")]
SIX += ["0,1.3,180", "0,-1.3,0"]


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
    rounds = [
        [
            run(source, "rehearse", "moe", "--runs", RUNS, "--seed", n * RUNS)[0]
            for source in (released, ROOT)
        ]
        for n in range(ROUNDS)
    ]
    for name, found in zip(("released", "now"), zip(*rounds, strict=True), strict=True):
        cpu_s, sim_s = (sum(each[key] for each in found) for key in ("cpu_s", "sim_s"))
        print(
            f"{name}: {ROUNDS * RUNS / cpu_s:.2f} matches a second, {sim_s / cpu_s:.0f}x real time"
        )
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


def robots() -> None:
    """Six get in each other's way, so their match is longer too."""
    moe, costs = load(Setup("moe")), {1: [0.0, 0.0], 6: [0.0, 0.0]}
    Match(moe, Options()).play()
    for seed in range(ROUNDS):
        for count, total in costs.items():
            others = tuple(f"moe@{start}" for start in SIX[1:count])
            began = process_time()
            match = Match(moe, Options(seed, SIX[0], others=others), others=[moe] * len(others))
            match.play()
            assert match.simulator is not None
            total[0] += process_time() - began
            total[1] += match.simulator.world.time
    (one, alone), (six, together) = costs.values()
    print(f"six robots: {six / one:.1f} times one for a match")
    print(f"six robots: {six / together / (one / alone):.1f} times one for a simulated second")


if __name__ == "__main__":
    wanted = sys.argv[1:] or ["matches", "faults", "robots"]
    archive = subprocess.run(
        ["git", "archive", RELEASED], cwd=ROOT, check=True, capture_output=True
    )
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
            tar.extractall(folder, filter="data")
        for measure in (matches, faults):
            if measure.__name__ in wanted:
                measure(Path(folder))
    if "robots" in wanted:
        robots()
