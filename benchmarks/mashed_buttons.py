"""False alarms in mechanisms: the stock robots' own teleop, with every control pressed at random.

python benchmarks/mashed_buttons.py [MATCHES] [FIRST SEED] [ROBOTS] [JOBS]

No part is broken, so every alarm is wrong. Every other match leaves the driver's sticks alone. In
half of them, the mechanisms' motors and weights are up to 20% from what the robot file says.
"""

import json
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from random import Random
from typing import Any

from wrong_files import made_wrong

from matchtree.devices.gamepad import AXES, BUTTONS, PADS
from matchtree.files.dimensions import LENGTH
from matchtree.match.match import Match
from matchtree.project.gamepad_script import Scripted, Step
from matchtree.project.loading import load
from matchtree.project.options import Options
from matchtree.project.project import Project, Setup
from matchtree.tree.inputs import Control

ROBOTS = "moe,owo,uwu,mustang,ester,ftcbot,frcbot,reefbot"
LONGEST_TELEOP = 180.0  # s
CONTROLS = [Control(pad, name) for pad, name in product(PADS, (*AXES, *BUTTONS))]
STICKS = [Control(PADS[0], name) for name in ("left_x", "left_y", "right_x")]


def truth_of(stock: Project, chance: Random) -> dict[str, Any]:
    """Each figure is wrong, half of them by the most, and the battery is tired."""
    wrong = partial(made_wrong, chance=chance)
    robot, design = stock.robot, stock.design
    assert design.chassis
    devices: dict[str, Any] = {}
    for name in robot.named("motor"):
        motor = robot.devices[name]
        if name in design.chassis.driven or name in design.leaders:
            continue
        speed = f"{wrong(motor.top_speed)} {'m' if motor.travel is LENGTH else 'rad'}/s"
        devices[name] = {"gearing": wrong(motor.gearing)} if motor.model else {"top_speed": speed}
    devices |= {follower: devices[leader] for follower, leader in design.leaders.items()}
    masses = {
        name: getattr(settings, "mass", 0) for name, (_, settings) in design.subsystems.items()
    }
    return {
        "devices": devices,
        "subsystems": {name: {"mass": f"{wrong(kg)} kg"} for name, kg in masses.items() if kg},
        "battery_resistance": f"{robot.power_supply.resistance * 1.5} ohm",
    }


def project_of(robot: str, seed: int) -> Project:
    stock = load(Setup(robot))
    if seed % 4 < 2:
        return stock
    file = {"format": 1, "extends": robot, "simulated": truth_of(stock, Random(f"file {seed}"))}
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "worn.yaml")).write_text(json.dumps(file))
        return load(Setup(str(path)))


def position_of(control: Control, chance: Random) -> float:
    if control.name in BUTTONS:
        return 1.0
    way = 1 if "trigger" in control.name else chance.choice((-1, 1))
    return way * chance.choice((1.0, chance.random()))


def mashing(chance: Random, drives: bool) -> list[Step]:
    """Spells in which a few controls are tapped, held and reversed, from slowly to frantically."""
    steps = [Step(0.2, {})]
    free = [control for control in CONTROLS if control not in STICKS]
    while sum(step.duration for step in steps) < LONGEST_TELEOP:
        favourites = chance.sample(free, 8) + STICKS * drives
        longest = chance.choice((0.2, 0.6, 3.0))
        for _ in range(chance.randint(2, 12)):
            used = [control for control in favourites if chance.random() < 0.4]
            values = {control: position_of(control, chance) for control in used}
            steps.append(Step(chance.uniform(0.04, longest), values))
    return steps


def play(robot: str, seed: int) -> tuple[float, list[str]]:
    """The seconds that were played, and each alarm or exception."""
    match = Match(project_of(robot, seed), Options(seed, phases="both"))
    steps = mashing(Random(f"buttons {seed}"), drives=bool(seed % 2))
    match.backend = Scripted(match.backend, steps, match.controller.teleop_from)
    told = (entry for entry in match.play().timeline if entry.kind in ("health", "error"))
    return match.robot.time, [
        f"{it.time:.1f} s: {it.text}" for it in told if "GREEN" not in it.text
    ]


def main(count: int = 4, first: int = 0, robots: str = ROBOTS, jobs: int = 2) -> None:
    cases = list(product(robots.split(","), range(first, first + count)))
    seconds, alarmed = 0.0, 0
    with ProcessPoolExecutor(jobs) as pool:
        played = pool.map(play, *zip(*cases, strict=True))
        for (robot, seed), (length, alarms) in zip(cases, played, strict=True):
            seconds, alarmed = seconds + length, alarmed + bool(alarms)
            if alarms:
                print(f"{robot}, seed {seed}", *alarms[:2], sep="\n    ", flush=True)
    print(f"{seconds / 60:.0f} minutes: an alarm in {alarmed} of {len(cases)} matches")


if __name__ == "__main__":
    main(*(int(word) if word.isdigit() else word for word in sys.argv[1:]))  # type: ignore[arg-type]
