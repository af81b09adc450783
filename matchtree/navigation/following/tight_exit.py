"""How a tank drive leaves a spot that is too tight to turn in. It enters one the same way."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import dist, radians
from typing import NamedTuple

from matchtree.geometry import Point, Pose

PROBE = 0.04  # m between the spots tried in search of room to turn
PROBES = 15
ROOMY = PROBE / 2  # m to spare at the end of a lead
STEP, STEPS = 0.25, 40  # of a curved lead, in half lengths of the robot
# The tail swings towards the wall as the nose turns from it. It may use this share of the gap
# beside the robot; the rest is for the errors of the estimate and of the follower.
SWING = 0.5
LEAST_ANGLE = radians(2)  # with no gap at all, the tail slides along the wall at first


class Surroundings(NamedTuple):
    """A robot's size, and the distance from any point to the nearest obstacle."""

    half_length: float
    half_width: float
    radius: float  # the room that it needs to turn
    clearance: Callable[[Point], float]

    def room(self, point: Point) -> float:
        """The free space round a robot that turns at this point; negative if it cannot."""
        return self.clearance(point) - self.radius


def lead(pose: Pose, towards: Point, around: Surroundings, wary: bool = False) -> list[Pose]:
    """The poses from this one to one with room to turn; only this one if none is needed or found.

    The way is straight ahead or behind if that will do. Alongside a wall it is a widening curve,
    in whichever direction ends nearer to `towards`. A `wary` robot reverses only if it must.
    """
    if around.room(pose.point) >= 0:
        return [pose]
    if end := (wary and _straight(pose, around, [1])) or _straight(pose, around, [-1, 1]):
        return [pose, end]
    curves = [list(_curve(pose, sign, around)) for sign in (1, -1)]
    ways = [curve for curve in curves if around.room(curve[-1].point) >= ROOMY]
    return min(ways, key=lambda way: dist(way[-1].point, towards), default=[pose])


def _straight(pose: Pose, around: Surroundings, signs: list[int]) -> Pose | None:
    here = around.room(pose.point)
    for step in range(1, PROBES + 1):
        for sign in tuple(signs):
            spot = pose.to_field(sign * step * PROBE, 0.0)
            if (there := around.room(spot)) >= ROOMY:
                return Pose(*spot, pose.heading)
            if there < here - ROOMY:
                signs.remove(sign)  # this way leads into the obstacle
    return None


def _curve(pose: Pose, sign: int, around: Surroundings) -> Iterator[Pose]:
    """Forwards (1) or backwards (-1) and away from the nearer side, until free or blocked."""
    length, width, _, clearance = around
    hand = 1 if clearance(pose.to_field(0.0, width)) > clearance(pose.to_field(0.0, -width)) else -1
    turned = 0.0
    yield pose
    for _ in range(STEPS):
        pose = pose.then(Pose(sign * STEP * length, 0.0))
        if clearance(pose.to_field(sign * length, 0.0)) < width / 2:
            return
        gap = max(0.0, clearance(pose.point) - width)
        spare = clearance(pose.to_field(-sign * length, -hand * width)) - (1 - SWING) * gap
        turn = max(0.0, spare / length, LEAST_ANGLE - turned)
        pose, turned = pose.then(Pose(0.0, 0.0, sign * hand * turn)), turned + turn
        yield pose
        if around.room(pose.point) >= ROOMY:
            return
