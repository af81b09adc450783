"""A path made ready to drive: straight pieces, each with its heading and its safe speed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import copysign, dist, hypot, inf, sqrt
from typing import NamedTuple

from matchtree.geometry import Point, wrap
from matchtree.navigation.following.control import BRAKING, Pace, approach
from matchtree.navigation.limits import Limits
from matchtree.navigation.resumable import Job

SHORTEST = 0.004  # m; the direction of a shorter piece is mostly rounding error
WIDEST_CORNER = 0.05  # m over which a corner counts as turning, however long its sides
CREEP = 0.08  # m/s, so that even a hairpin is passed and not just approached
TURNING = 0.9  # share of the limits on turning that plans use; the rest corrects errors
HARD = 0.75  # share of the acceleration limit for braking that a path did not plan for
LEAST_SHARE = 0.25  # of a limit, that is left for changing speed however hard the robot turns
WORK_PER_PIECE = 3  # in each of two passes


class Waypoint(NamedTuple):
    """A point to pass, the heading to have there, and the limits from there on."""

    point: Point
    heading: float = 0.0  # unwrapped: the robot turns by the difference to the next one
    speed: float = inf
    limits: Limits | None = None  # if they are not those of the whole course


@dataclass(slots=True)
class Piece:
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
    limits: Limits
    bend: float = 0.0  # the curvature at its start
    winding: float = 0.0  # how fast `twist` changes there, for each metre
    exit_speed: float = inf  # slow enough for every limit that follows
    braking: float = 0.0  # down to that speed
    reserve: float = 0.0  # the square of the speed at its end from which it can stop at the goal
    stopping: float = 0.0  # the braking that it then has on this piece
    turning_after: float = 0.0  # radians that the later pieces turn through, either way

    def acceleration(self, speed: float, sign: int, along: float | None = None) -> float:
        """What the bend and the turn leave for gaining (1) or losing (-1) speed."""
        limits, square = self.limits, speed * speed
        most = limits.acceleration
        left = sqrt(max(most**2 - (self.bend * square) ** 2, (LEAST_SHARE * most) ** 2))
        if self.twist:
            turning = limits.turn_acceleration
            spare = TURNING * turning - sign * copysign(1, self.twist) * self.winding * square
            left = min(left, max(spare, LEAST_SHARE * turning) / abs(self.twist))
        return min(left, along or limits.along, most if sign > 0 else BRAKING * most)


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
    def last_turn(self) -> float:
        """What is left to turn on the spot, once a holonomic robot has driven all the pieces."""
        if not self.pieces:
            return 0.0
        last = self.pieces[-1]
        return self.turn_from(last.heading + last.twist * last.length)

    @property
    def points(self) -> list[Point]:
        return [(piece.x, piece.y) for piece in self.pieces] + [self.end]


def lay_course(
    waypoints: Sequence[Waypoint], heading: float | None, limits: Limits, backwards: bool = False
) -> Job[Course]:
    """Join waypoints, and work back from the end to the speed at which each may be passed."""
    kept = [waypoints[0]]
    for waypoint in waypoints[1:]:
        if dist(waypoint.point, kept[-1].point) >= SHORTEST:
            kept.append(waypoint)
    pieces: list[Piece] = []
    start = 0.0
    for ((x, y), facing, speed, own), (to, next_facing, *_) in pairwise(kept):
        length, own = dist((x, y), to), own or limits
        twist = (next_facing - facing) / length
        speed = min(speed, own.speed, max(CREEP, TURNING * own.turn_rate / abs(twist or 1e-9)))
        dx, dy = (to[0] - x) / length, (to[1] - y) / length
        pieces.append(Piece(x, y, dx, dy, length, start, facing, twist, speed, own))
        if len(pieces) > 1:
            _join(*pieces[-2:])
        start += length
        yield WORK_PER_PIECE
    entering, reserve, leaving, turning = inf, 0.0, inf, 0.0
    for piece in reversed(pieces):
        piece.turning_after, turning = turning, turning + abs(piece.twist) * piece.length
        corner = _corner_speed(piece)
        if piece.start:
            piece.speed = min(piece.speed, max(corner, leaving if leaving < inf else corner))
        piece.exit_speed, piece.reserve = min(entering, piece.speed), reserve
        piece.braking = piece.acceleration(piece.exit_speed, -1)
        piece.stopping = piece.acceleration(min(piece.exit_speed, sqrt(reserve)), -1)
        reserve += 2 * piece.stopping * piece.length
        entering, leaving = min(corner, _within_limits(piece, 0.0)), corner
        yield WORK_PER_PIECE
    return Course(tuple(pieces), waypoints[-1].point, heading, limits, backwards)


def _join(before: Piece, after: Piece) -> None:
    span = min((before.length + after.length) / 2, WIDEST_CORNER)
    apart = hypot(after.dx - before.dx, after.dy - before.dy)
    together = hypot(after.dx + before.dx, after.dy + before.dy)
    after.bend = 2 * apart / max(1e-5, together) / span  # their ratio is tan(half the corner)
    after.winding = (after.twist - before.twist) / span


def _corner_speed(piece: Piece) -> float:
    """The speed at its start at which neither the bend nor the change of turn breaks a limit."""
    limits = piece.limits
    sideways = min(limits.cornering, TURNING * limits.acceleration)
    winding = abs(piece.winding) / (TURNING * limits.turn_acceleration)
    return max(CREEP, sqrt(1 / max(piece.bend / sideways, winding, 1e-9)))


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


def _within_limits(piece: Piece, along: float) -> float:
    return min(piece.speed, sqrt(piece.exit_speed**2 + 2 * piece.braking * (piece.length - along)))


def safe_speed(piece: Piece, along: float, left: float, pace: Pace, gain: float) -> float:
    """The fastest that this point of a piece may be passed, with a distance `left` to go."""
    reserve = piece.reserve + 2 * piece.stopping * (piece.length - along)
    if left <= 0:
        ending = pace.exit or 0.0
    elif pace.exit is None:
        ending = approach(left, reserve / (2 * left * BRAKING), gain)
    else:
        share, hardest = (
            max(0.0, 1 - pace.early / left),
            2 * HARD * piece.limits.acceleration * left,
        )
        planned = max(pace.exit, pace.planned_exit) ** 2 + reserve * share
        ending = sqrt(min(planned, pace.exit**2 + max(reserve, hardest) * share))
    return min(_within_limits(piece, along), ending, pace.most)
