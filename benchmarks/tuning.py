"""What `tune` wins back from spoiled stock robots, and what it gains for a sound one.

python benchmarks/tuning.py [spoiled] [sound] [wide] [jobs] [--matches 600] [--seed 0] [--jobs N]

Every result is judged by a rehearsal on seeds that the tuning never met.
"""

from __future__ import annotations

import argparse
import os
from collections.abc import Mapping
from statistics import fmean
from typing import NamedTuple

import matchtree
from matchtree.project.loading import load
from matchtree.project.options import Options
from matchtree.project.project import Setup
from matchtree.rehearsal.rehearse import Programme, rehearse
from matchtree.rehearsal.tuning.result import Value, Values
from matchtree.rehearsal.tuning.space import as_text

JUDGING_SEED = 900_000


class Case(NamedTuple):
    """The stock values lie within the ranges, and at the middle of none of them."""

    robot: str
    spoiled: Mapping[str, Value]
    vary: tuple[str, ...]


SPOILED = (
    Case(
        "mustang",
        {"place.trench_end": [7.8, -1.2], "collecting_speed": "0.5 m/s"},
        ("place.trench_end=60 cm", "collecting_speed=0.3..2.5 m/s"),
    ),
    Case(
        "moe",
        {"place.own_depot": [0.95, -1.05, 0], "speed": "0.1 m/s"},
        ("place.own_depot=80 cm", "speed=0.05..1.5 m/s"),
    ),
    Case(
        "pibot",
        {"place.past_the_carton": [0.72, 1.1, 180], "speed": "0.1 m/s"},
        ("place.past_the_carton=35 cm", "speed=0.05..0.7 m/s"),
    ),
)
SOUND = Case(
    "mustang",
    {},
    ("collecting_speed=1.5..3 m/s", "place.trench_end=40 cm", "place.trench_mouth=1.2 m"),
)
# The quick shooting spots are a small part of this range, beyond a band that loses points.
WIDE = Case(
    "mustang",
    {},
    ("collecting_speed=1.5..2.8 m/s", "place.trench_end=50 cm", "place.shooting_spot=3 m"),
)


class Judged(NamedTuple):
    score: float
    seconds: float
    collisions: int


def judge(robot: str, values: Mapping[str, Value], how: argparse.Namespace) -> Judged:
    settings = tuple(f"{name}={as_text(value)}" for name, value in values.items())
    project, programme = load(Setup(robot, settings=settings)), Programme(how.judged, jobs=how.jobs)
    findings, plain = rehearse(project, Options(JUDGING_SEED), programme)
    whole = project.map.clock.autonomous
    seconds = fmean(each.finished if each.succeeded else whole for each in plain)
    return Judged(findings.mean_score, seconds, findings.collisions)


def tuned(case: Case, how: argparse.Namespace) -> Values:
    """The values that a team would go on with: the earlier ones, unless these were saved."""
    tuning = matchtree.tune(
        case.robot,
        case.vary,
        params=case.spoiled,
        matches=how.matches,
        seed=how.seed,
        jobs=how.jobs,
    )
    print(f"{case.robot}: {tuning.values}\n  {tuning.verdict}", flush=True)
    return tuning.values if tuning.improved else dict(case.spoiled)


def spoiled(how: argparse.Namespace) -> None:
    for case in SPOILED:
        stock, before, after = (
            judge(case.robot, values, how).score for values in ({}, case.spoiled, tuned(case, how))
        )
        share = f"{(after - before) / (stock - before):.0%}" if stock > before else "nothing lost"
        print(f"  stock {stock:.1f}, spoiled {before:.1f}, tuned {after:.1f}. Won back: {share}")


def sound(how: argparse.Namespace, case: Case = SOUND) -> None:
    values = tuned(case, how)
    before, after = judge(case.robot, {}, how), judge(case.robot, values, how)
    for name, each in (("stock", before), ("tuned", after)):
        print(f"  {name}: {each.score:.2f} in {each.seconds:.2f} s, {each.collisions} collisions")
    print(f"  {1 - after.seconds / before.seconds:.1%} quicker")


def wide(how: argparse.Namespace) -> None:
    sound(how, WIDE)


def jobs(how: argparse.Namespace) -> None:
    alone, shared = (
        matchtree.tune(SOUND.robot, SOUND.vary, matches=min(how.matches, 60), jobs=count)
        for count in (1, 3)
    )
    print("the same answer on one worker and on three:", alone == shared)


if __name__ == "__main__":
    measures = {measure.__name__: measure for measure in (spoiled, sound, wide, jobs)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measures", nargs="*", default=list(measures))
    parser.add_argument("--matches", type=int, default=600, help="for each tuning")
    parser.add_argument("--seed", type=int, default=0, help="of each tuning")
    parser.add_argument("--judged", type=int, default=60, help="matches for each set of values")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    for wanted in arguments.measures:
        measures[wanted](arguments)
