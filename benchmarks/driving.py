"""How precisely the robot drives, and what following costs.

python benchmarks/driving.py [SEEDS] [FOLDER OF DRAWN PATHS]
"""

import json
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from math import degrees, dist, radians
from pathlib import Path
from statistics import median

from matchtree.geometry import Point, Pose, Twist, wrap
from matchtree.match.match import Match
from matchtree.navigation.drawn import READERS, read_drawn_path
from matchtree.navigation.following.holonomic import HolonomicFollower
from matchtree.navigation.following.pursuit import PursuitFollower
from matchtree.navigation.following.trip import Trip, shape
from matchtree.navigation.following.tuning import PursuitTuning
from matchtree.navigation.limits import Limits
from matchtree.navigation.moves import length
from matchtree.navigation.resumable import finish
from matchtree.project.loading import load
from matchtree.project.options import Options
from matchtree.project.project import Setup

MAPS = Path(__file__).resolve().parents[1] / "tests/behaviours/driving/maps"
HALL_CENTRE = 17.55 / 2, 8.05 / 2  # from the corner that PathPlanner and Choreo measure from
ROUTE = 3.0, 3.5  # m: the least and the most for a planned drive


def write(folder: Path, name: str, **content: object) -> str:
    (folder / name).write_text(json.dumps({"format": 1, **content}))
    return str(folder / name)


def random_drives() -> Iterator[tuple[Point, Point]]:
    """Starts and goals anywhere on the robot's field where it can turn."""
    project, chance = load(Setup("moe")), random.Random(0)
    planner, (left, bottom, right, top) = project.planner, project.field().bounds
    while True:
        start, goal = ((chance.uniform(left, right), chance.uniform(bottom, top)) for _ in range(2))
        is_open = min(map(planner.clearance, (start, goal))) > planner.radius
        if is_open and ROUTE[0] <= length(finish(planner.route(start, goal))) <= ROUTE[1]:
            yield start, goal


def planned_drives(folder: Path, seeds: int) -> None:
    misses, good, chance = [], 0, random.Random(1)
    for seed, ((x, y), goal) in zip(range(seeds), random_drives(), strict=False):
        first, last = chance.uniform(-180, 180), chance.uniform(-180, 180)
        tree = write(folder, "drive.yaml", root={"drive_to": [*goal, last]})
        result = Match(load(Setup("moe", tree)), Options(seed, f"{x},{y},{first}")).play()
        misses.append(dist(result.final_pose[:2], goal))
        askew = abs(degrees(wrap(radians(result.final_pose[2] - last))))
        clean = result.status == "success" and not result.collisions
        good += clean and misses[-1] <= 0.03 and askew <= 2
    print(
        f"planned drives: {good} of {seeds} within 3 cm and 2 deg; "
        f"median {median(misses) * 100:.1f} cm, worst {max(misses) * 100:.1f} cm"
    )


def drawn_misses(folder: Path, file: Path, map: str, seeds: int) -> Iterator[tuple[float, ...]]:
    """For each seed, the miss: truly, by the estimate, and from the placing of the robot alone."""
    bare = dict.fromkeys(("routines", "teleop", "mechanisms"))
    field = str(MAPS / f"{map}.yaml")
    robot = write(folder, "robot.yaml", extends="moe", map=field, start="red_middle", **bare)
    tree = write(folder, "path.yaml", root={"follow_path": str(file.resolve())})
    project, path = load(Setup(robot, tree)), read_drawn_path(file)
    x, y = path.centre or HALL_CENTRE
    start, end = (Pose(s.x - x, s.y - y, s.heading) for s in (path.samples[0], path.samples[-1]))
    for seed in range(seeds):
        match = Match(project, Options(seed, f"{start.x},{start.y},{start.heading} rad"))
        assert match.simulator
        flawless = match.simulator.world.pose.to_field(*start.to_local(*end.point))
        ends = match.play().final_pose[:2], match.robot.pose.point, flawless
        yield tuple(dist(point, end.point) for point in ends)


def drawn_paths(folder: Path, paths: Path, seeds: int) -> None:
    files = sorted(file for file in paths.rglob("*") if file.suffix in READERS)
    for title, ftc, frc in ("no landmarks", "hall", "hall"), ("landmarks", "square", "tagged_hall"):
        runs = []
        for file in files:
            misses = list(drawn_misses(folder, file, ftc if file.suffix == ".pp" else frc, seeds))
            print(f"  {file.name}: truly off by up to {max(misses)[0] * 100:.1f} cm")
            runs += misses
        ways = "truly", "by the estimate", "by the placing alone"
        for way, column in zip(ways, zip(*runs, strict=True), strict=True):
            print(
                f"{title}, {way}: {sum(miss <= 0.05 for miss in column)} of {len(runs)} within "
                f"5 cm; median {median(column) * 100:.1f} cm, worst {max(column) * 100:.1f} cm"
            )


def cost(holonomic: bool, repeats: int = 100) -> None:
    points, limits = [(0, 0), (1, 0), (1.7, 0.7), (2.7, 0.7)], Limits(1.2, 1.8, 3.5, 8.7, 1.5)
    trip = Trip(points[-1], 1.5, limits, holonomic, PursuitTuning())
    began = time.process_time()
    for _ in range(repeats):
        course = finish(shape(points, 0.0, trip, lambda point: 0.08))
    preparing, stepping, ticks = (time.process_time() - began) / repeats, 0.0, 0

    def follower() -> HolonomicFollower | PursuitFollower:
        if holonomic:
            return HolonomicFollower(course, Twist(), trip.tolerance)
        return PursuitFollower(course, Twist(), trip.tolerance, trip.tuning, 0.35)

    states, first = [(Pose(0, 0), Twist(), 0.02, 9.0)], follower()
    while velocity := first.step(*states[-1]):
        states.append(
            (states[-1][0].then(Pose(*(v * 0.02 for v in velocity))), velocity, 0.02, 9.0)
        )
    for _ in range(repeats):
        step, began = follower().step, time.process_time()
        for state in states:
            step(*state)
        stepping, ticks = stepping + time.process_time() - began, ticks + len(states)
    name = "holonomic" if holonomic else "pure pursuit"
    print(f"{name}: {stepping / ticks * 1e6:.1f} us a tick, {preparing * 1e3:.2f} ms to shape 3 m")


if __name__ == "__main__":
    cost(holonomic=True)
    cost(holonomic=False)
    seeds = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    with tempfile.TemporaryDirectory() as scratch:
        planned_drives(Path(scratch), seeds)
        if len(sys.argv) > 2:
            drawn_paths(Path(scratch), Path(sys.argv[2]), max(1, seeds // 10))
