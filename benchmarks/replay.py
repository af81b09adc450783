"""Matches that are recorded by another Python, and replayed by this one.

python benchmarks/replay.py OTHER_PYTHON [--matches 4] [--seed 0]

The other needs matchtree, and may be a script that starts an emulator. Each match is the robot's
autonomous and then 20 s of random teleop. Every second one has a fault. Exits 1 if any differs.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import matchtree
from matchtree.project.loading import load
from matchtree.project.project import Setup
from matchtree.sim.faults import faults_that_fit

ROBOTS = ("frcbot", "ftcbot", "moe", "pibot", "mustang", "lightning", "owo", "ester")
STEPS = 20  # of a second each
BUTTONS = ("a", "b", "x", "y", "left_bumper", "right_bumper", "dpad_up", "dpad_down")


def random_teleop(chance: Random) -> str:
    steps: list[dict[str, object]] = []
    for _ in range(STEPS):
        sticks = chance.sample(["left_x", "left_y", "right_x", "right_y"], chance.randrange(4))
        button = chance.choice(["", "operator."]) + chance.choice(BUTTONS)
        steps.append({it: round(chance.uniform(-1, 1), 2) for it in sticks})
        steps[-1] |= {"for": "1 s", "hold": button}
    return json.dumps({"format": 1, "steps": steps})


def record(python: str, robot: str, seed: int, folder: Path) -> Path:
    chance, log, script = Random(seed), folder / f"{robot}-{seed}.mcap", folder / "pads.yaml"
    script.write_text(random_teleop(chance), encoding="utf-8")
    words = ["run", robot, "--seed", str(seed), "--gamepad", str(script), "--log", str(log)]
    if seed % 2:
        device, kinds = chance.choice(list(faults_that_fit(load(Setup(robot)).robot).items()))
        words += ["--fault", f"{device}:{chance.choice(kinds)}@{chance.randrange(10)}"]
    subprocess.run([python, "-m", "matchtree", *words], cwd=folder, check=True, capture_output=True)
    return log


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python")
    parser.add_argument("--matches", type=int, default=4, help="for each robot")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    verdicts = []
    with TemporaryDirectory() as folder:
        for robot in ROBOTS:
            for seed in range(arguments.seed, arguments.seed + arguments.matches):
                log = record(arguments.python, robot, seed, Path(folder))
                verdicts.append(verdict := matchtree.replay(log))
                if not verdict.identical:
                    print(f"{robot}, seed {seed}:", *verdict.lines(), sep="\n  ")
    same, ticks = sum(it.identical for it in verdicts), sum(it.ticks for it in verdicts)
    print(f"{same} of {len(verdicts)} logs replay exactly, over {ticks:,} ticks")
    return int(same < len(verdicts))


if __name__ == "__main__":
    sys.exit(main())
