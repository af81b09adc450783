"""Which way a holonomic robot faces along a path."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import atan2, dist, sqrt
from typing import NamedTuple

from matchtree.geometry import Point, wrap
from matchtree.navigation.following.shaping import Room
from matchtree.navigation.limits import Limits

SETTLED_BY = 0.8  # share of the open stretch in which turning is over, so it ends aligned
EASED_PEAK = 1.5  # an eased turn's top rate over its mean rate
EASED_KICK = 6.0  # its top acceleration, for one radian in one second


class Aim(NamedTuple):
    """A point at which to keep one side of the robot pointing."""

    point: Point
    side: float = 0.0  # radians to the left of the robot's front

    def heading_at(self, here: Point) -> float:
        return atan2(self.point[1] - here[1], self.point[0] - here[0]) - self.side


def aimed_headings(
    points: Sequence[Point], start: float, aim: Aim, limits: Limits, room: Room
) -> list[float]:
    """A heading for each point: from `start` on to the aim as soon as may be, and then with it."""
    aimed = list(accumulate(map(aim.heading_at, points), lambda a, b: a + wrap(b - a)))
    errors = spread_turns(points, wrap(start - aimed[0]), None, 0.0, limits, room)
    return [heading + error for heading, error in zip(aimed, errors, strict=True)]


def spread_turns(
    points: Sequence[Point],
    start: float,
    travel: float | None,
    end: float,
    limits: Limits,
    room: Room,
) -> list[float]:
    """A heading for each point: from `start` to `end`, by way of `travel` if there is one.

    Turning begins once a tight start is left, and is over before a tight goal is entered.
    """
    first = wrap((end if travel is None else travel) - start)
    second = wrap(end - start - first)
    if abs(first) + abs(second) < 1e-9 or len(points) < 2:
        return [start] * len(points)
    along = list(accumulate((dist(a, b) for a, b in pairwise(points)), initial=0.0))
    opens, closes = (along[index] for index in _open_stretch(points, room))
    usable = (closes - opens) * SETTLED_BY
    wanted = _turning_distance(first, limits), _turning_distance(second, limits)
    early, late = (length * min(1.0, usable / sum(wanted)) for length in wanted)
    return [
        start + first * _ease(s - opens, early) + second * _ease(s - (opens + usable - late), late)
        for s in along
    ]


def _open_stretch(points: Sequence[Point], room: Room) -> tuple[int, int]:
    """The first and last points with room to turn. If none has any, those with the most."""
    indices = range(len(points))
    first = next((index for index in indices if room(points[index]) >= 0), None)
    if first is not None:
        return first, next(index for index in reversed(indices) if room(points[index]) >= 0)
    rooms = [room(point) for point in points]
    best = max(rooms) - 0.01
    roomiest = [index for index in indices if rooms[index] >= best]
    return roomiest[0], roomiest[-1]


def _turning_distance(angle: float, limits: Limits) -> float:
    """How far the robot cruises while it makes an eased turn."""
    size = round(abs(angle), 9)  # or the root would make something of a rounding error
    by_rate = EASED_PEAK * size / limits.turn_rate
    return limits.speed * max(by_rate, sqrt(EASED_KICK * size / limits.turn_acceleration))


def _ease(done: float, whole: float) -> float:
    """From 0 to 1, starting and ending gently."""
    if done >= whole:
        return 1.0
    share = max(0.0, done / whole) if whole else 0.0
    return share * share * (3 - 2 * share)
