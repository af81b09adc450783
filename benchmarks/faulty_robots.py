"""One faulty sensor in each match: whether it is found, who is blamed, and what it costs.

python benchmarks/faulty_robots.py tuning|held_out ROBOT[,ROBOT] [MATCHES] [FIRST SEED] [JOBS]

A third of the sizes, and all seeds from a million up, are held out: never look at those while
changing health. Half of the faults are there from the start, and the rest begin during the run.
"""

import re
import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import repeat
from random import Random
from statistics import fmean
from typing import NamedTuple

from matchtree.match.match import Match
from matchtree.project.loading import load
from matchtree.project.options import Options
from matchtree.project.project import Project, Setup
from matchtree.sim.faults import faults_that_fit, size_of, written_size

HARD = 0.3  # m/s
HELD_OUT_SEEDS = 1_000_000
SOUND = 200  # matches with no fault, whose mean score the others are set against
# For tuning, and held out. A bias is so many times the usual one.
SIZES = {
    "scaled": ((0.5, 0.7, 0.75, 0.9, 1.1, 1.25, 1.3, 1.5), (0.6, 0.85, 1.15, 1.4)),
    "biased": ((-2, -1, 0.33, 1), (-0.5, 1.5)),
    "late": ((0.1, 0.25, 0.3, 0.5), (0.15, 0.4)),
}


class Played(NamedTuple):
    fault: str
    seed: int
    group: str  # its kind and size
    score: float
    is_found: bool
    wrongly_blamed: str
    hardest_hit: float


@cache
def project_of(robot: str) -> Project:
    return load(Setup(robot))


def sound(robot: str, seed: int) -> tuple[float, float]:
    result = Match(project_of(robot), Options(seed)).play()
    return result.score or 0, result.finished_s


def faulty(robot: str, seed: int, length: float) -> Played:
    project, chance = project_of(robot), Random(f"fault {robot} {seed}")
    devices = project.robot.devices
    sensors = [name for name, it in devices.items() if it.gives_readings and it.kind != "motor"]
    fits = faults_that_fit(project.robot)
    device, kind = chance.choice([(name, kind) for name in sensors for kind in fits[name]])
    group = what = kind
    if size := size_of(kind, devices[device].kind):
        drawn = chance.choice(SIZES[kind][seed >= HELD_OUT_SEEDS])
        si = drawn * size.usual if kind == "biased" else drawn
        what, group = f"{kind}={written_size(si, size.dimension)}", f"{kind} {drawn:g}"
    fault = f"{device}:{what}@{chance.uniform(0, 0.8 * length) * (seed % 2):.1f}"
    result = Match(project, Options(seed, faults=(fault,))).play()
    is_found, wrongly = False, ""
    for entry in result.timeline:
        reason = entry.text.partition(": ")[2] if entry.kind == "health" else ""
        named = devices.keys() & re.findall(r"\w+", reason)
        is_found = is_found or device in named
        if named and device not in named and "the wheels" not in reason:
            wrongly = wrongly or f"{entry.time:.1f} s: {entry.text}"
    hit = max(result.collision_speeds, default=0.0)
    return Played(fault, seed, group, result.score or 0, is_found, wrongly, hit)


def summary(played: list[Played], usual: float) -> str:
    cost = f"{1 - fmean(it.score for it in played) / usual:6.1%}" if usual else "   n/a"
    return (
        f"{len(played):5} matches: found in {fmean(it.is_found for it in played):4.0%}, "
        f"a sound device blamed in {fmean(bool(it.wrongly_blamed) for it in played):5.1%}, "
        f"a hard hit in {fmean(it.hardest_hit > HARD for it in played):5.1%}, cost {cost}"
    )


def main(which: str, robots: str, count: int = 200, first: int = 0, jobs: int = 2) -> None:
    first += {"tuning": 0, "held_out": HELD_OUT_SEEDS}[which]
    for robot in robots.split(","):
        with ProcessPoolExecutor(jobs) as pool:
            seeds = range(first, first + min(SOUND, count // 5))
            scores, lengths = zip(*pool.map(sound, repeat(robot), seeds), strict=True)
            seeds, usual = range(first, first + count), fmean(scores)
            played, groups = [], defaultdict(list)
            for it in pool.map(faulty, repeat(robot), seeds, repeat(min(lengths))):
                played.append(it)
                groups[it.group].append(it)
                if it.wrongly_blamed or it.hardest_hit > HARD or it.score < 0.8 * usual:
                    print(f"--fault {it.fault} --seed {it.seed}: scored {it.score:g},", end=" ")
                    print(f"found {it.is_found}, hit at {it.hardest_hit:.2f} m/s", end=" ")
                    print(it.wrongly_blamed, flush=True)
        for group in sorted(groups):
            print(f"  {group:12}", summary(groups[group], usual))
        print(f"{robot:14}", summary(played, usual), f"of {usual:.1f}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], *map(int, sys.argv[3:]))
