"""The path of a thrown ball, with gravity and drag but no spin, and the speeds that score."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from math import atan2, cos, hypot, radians, sin
from typing import NamedTuple

from matchtree.files.dimensions import GRAVITY

AIR = 1.2  # kg/m^3
DRAG = 0.47  # the drag coefficient of a sphere
STEP = 0.02  # s
SPEEDS = 150  # tried for one table
FLATTEST = radians(20)  # a piece that comes down less steeply skims across a level mouth


class Throw(NamedTuple):
    """All that decides a path, but for its speed."""

    height: float
    pitch: float
    drag: float


def drag_of(area: float, mass: float) -> float:
    """A ball's deceleration, for each unit of its speed squared."""
    return AIR * DRAG * area / 2 / mass


def slowed(level: float, up: float, drag: float, seconds: float) -> tuple[float, float]:
    """The speed over the ground and the speed upwards, a moment later."""
    kept = 1 / (1 + drag * hypot(level, up) * seconds)
    return level * kept, up * kept - GRAVITY * seconds


def trajectory(throw: Throw, speed: float) -> Iterator[tuple[float, float]]:
    """Distances and heights, a moment apart, until it is at the floor."""
    far, high = 0.0, throw.height
    level, up = speed * cos(throw.pitch), speed * sin(throw.pitch)
    yield far, high
    while high > 0:
        next_level, next_up = slowed(level, up, throw.drag, STEP)
        far, high = far + (level + next_level) / 2 * STEP, high + (up + next_up) / 2 * STEP
        level, up = next_level, next_up
        yield far, high


def crossings(throw: Throw, speed: float, height: float) -> Iterator[tuple[float, float]]:
    """Each distance at which it is at a height, and how steeply it then comes down."""
    for (near, before), (far, after) in pairwise(trajectory(throw, speed)):
        if (before > height) != (after > height):
            share = (height - before) / (after - before)
            yield near + share * (far - near), atan2(before - after, far - near)


@lru_cache(maxsize=64)
def shot_table(
    throw: Throw, fastest: float, height: float, from_above: bool
) -> tuple[tuple[float, float], ...]:
    """Distances, nearest first, each with the speed that meets a goal at this height there."""
    speeds = (fastest * n / SPEEDS for n in range(1, SPEEDS + 1))
    shots = {
        distance: speed
        for speed in speeds
        for distance, steepness in crossings(throw, speed, height)
        if steepness >= FLATTEST or not from_above
    }
    return tuple(sorted(shots.items()))
