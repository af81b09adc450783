"""How wheel speeds and the movement of a chassis follow from each other."""

from __future__ import annotations

from collections.abc import Sequence
from math import cos, hypot, pi, remainder, sin, sqrt

import numpy as np

from matchtree.geometry import Point, Pose, Triple

# How far one wheel rolls for a metre forward, a metre to the left and a radian of turn.
Row = tuple[float, float, float]


def mecanum_rows(track: float, wheelbase: float, strafe: float) -> list[Row]:
    """Front left, front right, back left, back right. `strafe` is sideways over forward speed."""
    side, arm = 1 / strafe, (track + wheelbase) / 2
    return [(1, -side, -arm), (1, side, arm), (1, side, -arm), (1, -side, arm)]


def omni_rows(track: float, wheelbase: float) -> list[Row]:
    """Four omni wheels at 45 degrees in the corners, in the order of `mecanum_rows`."""
    half, arm = sqrt(0.5), hypot(track, wheelbase) / 2
    return [(half, -half, -arm), (half, half, arm), (half, half, -arm), (half, -half, arm)]


def wheel_row(mount: Pose) -> Row:
    """A wheel that rolls along its heading and slides freely across it."""
    c, s = cos(mount.heading), sin(mount.heading)
    return c, s, mount.x * s - mount.y * c


def module_rows(points: Sequence[Point]) -> list[Row]:
    """For each swerve module in turn: how it moves forwards, and then how it moves to the left."""
    return [row for x, y in points for row in ((1.0, 0.0, -y), (0.0, 1.0, x))]


def module_velocities(points: Sequence[Point], twist: Triple) -> list[Point]:
    """How fast the chassis carries each swerve module forwards and to the left."""
    forward, left, turn = twist
    return [(forward - turn * y, left + turn * x) for x, y in points]


def shorter_turn(angle: float, direction: float) -> float:
    """The turn, of a quarter at most, that lines a wheel up with a direction, either way round."""
    return remainder(direction - angle, pi)


def rolled(row: Row, twist: Triple) -> float:
    """How far a wheel rolls while the chassis makes a movement."""
    return row[0] * twist[0] + row[1] * twist[1] + row[2] * twist[2]


def inverse(rows: Sequence[Sequence[float]]) -> list[list[float]]:
    """What each wheel's travel adds to the movement that fits all wheels best."""
    return np.linalg.pinv(np.array(rows, dtype=float)).T.tolist() if rows else []


def rank(rows: Sequence[Row]) -> int:
    """In how many independent ways of moving these wheels tell the chassis's movement."""
    return int(np.linalg.matrix_rank(np.array(rows, dtype=float))) if rows else 0
