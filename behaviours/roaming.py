"""Leaves for a robot that has to find things: going somewhere by chance, and spotting pieces."""

from __future__ import annotations

from contextlib import closing
from math import atan2, dist

from matchtree import Failure, Health, Length, Place, Pose, Robot, Steps, behaviour
from matchtree.leaves import (
    Area,
    DetectorName,
    PieceFinder,
    Point,
    PositiveLength,
    PositiveSpeed,
    Spot,
)
from matchtree.subsystems import Camera

from .drive import drive_to

TRIES = 50  # spots considered for one move
SPARE = 0.05  # m of room beyond what turning takes, so that a small correction spoils no spot
NEAR_ENOUGH = 0.04  # m


@behaviour(commands=["drive"])
def approach(
    robot: Robot, goal: Place, short_by: Length = 0.0, speed: PositiveSpeed | None = None
) -> Steps:
    """Drive as `drive_to` does, but fail as soon as there is no room left to turn at the end.

    With `short_by`, stop that far before the goal and face it.
    """
    end = _short_of(goal.point, short_by, robot)
    facing = goal if short_by else None
    with closing(drive_to(robot, goal, speed, "hold", facing, short_by, NEAR_ENOUGH)) as driving:
        for _ in driving:
            if robot.navigator.room(end) < 0:
                raise Failure(f"there is no room at {goal}")
            yield


@behaviour(commands=["drive"])
def wander(
    robot: Robot,
    within: Area,
    at_most: PositiveLength | None = None,
    behind: bool = False,
    speed: PositiveSpeed | None = None,
) -> Steps:
    """Drive to a free spot in a zone, chosen by chance: `at_most` so far away, or `behind`."""
    for _ in range(TRIES):
        area = robot.random.choice(within)
        left, bottom, right, top = area.bounds
        if at_most:
            x, y = robot.pose.point
            left, bottom = max(left, x - at_most), max(bottom, y - at_most)
            right, top = min(right, x + at_most), min(top, y + at_most)
        spot = robot.random.uniform(left, right), robot.random.uniform(bottom, top)
        if (
            area.distance(spot) == 0
            and robot.navigator.room(spot) > SPARE
            and (at_most is None or dist(spot, robot.pose.point) <= at_most)
            and not (behind and robot.pose.to_local(*spot)[0] > -robot.file.body.length)
        ):
            yield from approach(robot, Spot(*spot), speed=speed)
            return
    raise Failure("there is no free spot to go to")


@behaviour(commands=["camera"], needs={"camera": Health.GREEN}, remembers=["spotted", "spot"])
def look_for(
    robot: Robot,
    detector: DetectorName,
    size: PositiveLength,
    camera: Camera,
    within: Area | None = None,
    short_by: Length = 0.0,
) -> Steps:
    """Watch the floor, until halted, for pieces of one size. It takes a `spots` detector.

    `$spotted` is true while two pictures in a row show one, and `$spot` keeps the place of the
    nearest. A piece counts only if the robot has room to stand `short_by` before it.
    """
    finder = PieceFinder(robot, camera, detector, size, within)
    try:
        while True:
            if (pieces := finder.look()) is not None:
                room = robot.navigator.room
                good = [piece for piece in pieces if room(_short_of(piece, short_by, robot)) > 0]
                robot.memory["spotted"] = bool(good)
                if good:
                    robot.memory["spot"] = Spot(*good[0])
            yield
    finally:
        robot.memory["spotted"] = False


def _short_of(goal: Point, distance: float, robot: Robot) -> Point:
    x, y = robot.pose.point
    return Pose(*goal, atan2(goal[1] - y, goal[0] - x)).to_field(-distance, 0.0)
