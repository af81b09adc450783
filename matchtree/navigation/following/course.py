"""A path made ready to drive: straight pieces, each with its heading and its safe speed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import dist, inf, sqrt
from typing import NamedTuple

from matchtree.geometry import Point, wrap
from matchtree.navigation.following.control import BRAKING
from matchtree.navigation.limits import Limits
from matchtree.navigation.resumable import Job

SHORTEST = 0.004  # m; the direction of a shorter piece is mostly rounding error
WIDEST_CORNER = 0.05  # m over which a corner counts as turning, however long its sides
CREEP = 0.08  # m/s, so that even a hairpin is passed and not just approached
WINDING = 0.6  # share of the turn acceleration; changes of speed during a turn use the rest
WORK_PER_PIECE = 3  # in each of two passes


class Waypoint(NamedTuple):
    """A point to pass, the heading to have there, and the speed limit from there on."""

    point: Point
    heading: float = 0.0  # unwrapped: the robot turns by the difference to the next one
    speed: float = inf


class Piece(NamedTuple):
    """One straight stretch of a course."""

    x: float
    y: float
    dx: float  # dx and dy make a unit vector
    dy: float
    length: float
    start: float  # distance along the course
    heading: float
    twist: float  # radians of heading for each metre
    speed: float
    exit_speed: float  # slow enough for everything that follows


@dataclass(frozen=True)
class Course:
    """What a follower drives. With no pieces it is a turn on the spot."""

    pieces: tuple[Piece, ...]
    end: Point
    heading: float | None  # at the end; None leaves a tank drive as it arrives
    limits: Limits
    backwards: bool = False  # a tank drive goes tail first
    spin: bool = False  # the heading counts whole turns

    @property
    def length(self) -> float:
        return self.pieces[-1].start + self.pieces[-1].length if self.pieces else 0.0

    def turn_from(self, heading: float) -> float:
        """The angle from a heading to the final one. A turn on the spot may go the long way."""
        if self.heading is None:
            return 0.0
        return self.heading - heading if self.spin else wrap(self.heading - heading)

    @property
    def points(self) -> list[Point]:
        return [*((piece.x, piece.y) for piece in self.pieces), self.end]


def lay_course(
    waypoints: Sequence[Waypoint], heading: float | None, limits: Limits, backwards: bool = False
) -> Job[Course]:
    """Join waypoints, and work back from the end to the speed at which each may be passed."""
    kept = [waypoints[0]]
    for waypoint in waypoints[1:]:
        if dist(waypoint.point, kept[-1].point) >= SHORTEST:
            kept.append(waypoint)
    pieces, start = [], 0.0
    for ((x, y), facing, speed), (to, next_facing, _) in pairwise(kept):
        length = dist((x, y), to)
        twist = (next_facing - facing) / length
        speed = min(
            speed, limits.speed, max(CREEP, BRAKING * limits.turn_rate / abs(twist or 1e-9))
        )
        dx, dy = (to[0] - x) / length, (to[1] - y) / length
        pieces.append(Piece(x, y, dx, dy, length, start, facing, twist, speed, 0.0))
        start += length
        yield WORK_PER_PIECE
    braking = 2 * BRAKING * limits.acceleration
    leaving = _corner_speed(pieces[-2], pieces[-1], limits) if len(pieces) > 1 else inf
    for index in reversed(range(len(pieces) - 1)):
        piece, after = pieces[index], pieces[index + 1]
        entering = _corner_speed(pieces[index - 1], piece, limits) if index else inf
        stoppable = sqrt(after.exit_speed**2 + braking * after.length)
        speed = min(piece.speed, max(entering, leaving))
        pieces[index] = Piece(*piece[:-2], speed, min(after.speed, stoppable, leaving))
        leaving = entering
        yield WORK_PER_PIECE
    return Course(tuple(pieces), waypoints[-1].point, heading, limits, backwards)


def _corner_speed(before: Piece, after: Piece, limits: Limits) -> float:
    """The speed at which neither the bend nor the change in rate of turn breaks a limit."""
    span = min((before.length + after.length) / 2, WIDEST_CORNER)
    cosine = before.dx * after.dx + before.dy * after.dy
    curvature = 2 * sqrt(max(0.0, 1 - cosine) / max(1e-9, 1 + cosine)) / span
    sideways = min(limits.cornering, BRAKING * limits.acceleration)
    winding = abs(after.twist - before.twist) / span
    strain = max(curvature / sideways, winding / (WINDING * limits.turn_acceleration), 1e-9)
    return max(CREEP, sqrt(1 / strain))


def advance(pieces: Sequence[Piece], index: int, x: float, y: float) -> tuple[int, float]:
    """The first piece from `index` on whose end has not been passed, and how far along it we are.

    Progress never jumps to a nearer part of the path, so loops and crossings are driven in order.
    """
    last = len(pieces) - 1
    while True:
        piece = pieces[index]
        along = (x - piece.x) * piece.dx + (y - piece.y) * piece.dy
        if along < piece.length or index == last:
            return index, along
        index += 1


def safe_speed(piece: Piece, along: float, limits: Limits) -> float:
    """The fastest that this point of a piece may be passed."""
    left = max(0.0, piece.length - along)
    return min(piece.speed, sqrt(piece.exit_speed**2 + 2 * BRAKING * limits.acceleration * left))
