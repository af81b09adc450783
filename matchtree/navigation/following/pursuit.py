"""Pure pursuit: a tank drive steers along the arc that meets the path a little way ahead."""

from __future__ import annotations

from math import atan2, hypot, inf, pi, radians, sqrt

from matchtree.geometry import Point, Pose, Twist, clamp, wrap
from matchtree.navigation.following.control import (
    NEAR,
    Arrival,
    Pace,
    Tolerance,
    approach,
    ramp,
)
from matchtree.navigation.following.course import Course, advance, safe_speed
from matchtree.navigation.following.shaping import HAIRPIN
from matchtree.navigation.following.tuning import PursuitTuning
from matchtree.navigation.limits import Limits

SHORTEST_LOOK = 0.4  # share of the lookahead that is left at a standstill
PIVOT_FROM = radians(50)  # an arc to a point this far to the side would swing wide: turn first
PIVOT_UNTIL = radians(6)
CUT = 0.2  # share of the lookahead by which the robot passes inside a corner


def speed_within(room: float, tuning: PursuitTuning, limits: Limits) -> float:
    """The speed at which the lookahead is too short to cut a corner by more than this room."""
    return limits.speed * max(SHORTEST_LOOK, room / CUT / tuning.lookahead)


def curvature_to(ahead: float, left: float) -> float:
    """Of the arc from the robot to a point in its frame; positive bends left."""
    return 2 * left / (ahead * ahead + left * left or inf)


def wheel_speeds(speed: float, curvature: float, track: float) -> tuple[float, float]:
    """The left and right wheel speeds that drive an arc."""
    return speed * (1 - curvature * track / 2), speed * (1 + curvature * track / 2)


class PursuitFollower:
    """Chases a lookahead point, then aims at the goal itself, then turns to the final heading."""

    def __init__(
        self,
        course: Course,
        velocity: Twist,
        tolerance: Tolerance,
        tuning: PursuitTuning,
        track: float,
        pace: Pace | None = None,
    ) -> None:
        self.course = course
        self.travelled = 0.0  # along the course
        self.off_path = 0.0
        self.turn_left = 0.0  # radians still to turn on the spot
        self.command = Twist(velocity.forward, 0.0, velocity.turn)
        self._tolerance, self._arrival = tolerance, Arrival(tolerance)
        self._tuning, self._track = tuning, track
        self._pace, self._limits = pace or Pace(), course.limits
        self._length = course.length
        self._index = 0
        self._pivoting = abs(velocity.forward) < course.limits.speed / 4
        self._homing = not course.pieces
        self._parked = False

    def step(self, pose: Pose, velocity: Twist, dt: float, gain: float) -> Twist | None:
        """This tick's velocity, or None on arrival. `pose` is where that will take effect."""
        wanted = self._home(pose, gain) if self._homing else self._chase(pose, dt, gain)
        if not self._homing and self._pace.passes(self._length - self.travelled, self.off_path):
            return None
        if self._parked and self._arrival.reached(
            0, self.turn_left, self.command, velocity, dt, gain
        ):
            return None
        if abs(wanted.turn) > self._pace.most_turn:  # slower along the same arc
            wanted = Twist(*(part * self._pace.most_turn / abs(wanted.turn) for part in wanted))
        self.command = ramp(self.command, wanted, self._limits, dt)
        return self.command

    def _chase(self, pose: Pose, dt: float, gain: float) -> Twist:
        course, limits = self.course, self.course.limits
        making = abs(self.command.forward)
        reach = self._tuning.lookahead * max(SHORTEST_LOOK, min(1.0, making / limits.speed))
        target = self._look_ahead(pose.x, pose.y, reach)
        self._index, along = advance(course.pieces, self._index, pose.x, pose.y)
        piece = course.pieces[self._index]
        along = min(max(along, 0.0), piece.length)
        self.travelled = piece.start + along
        self.off_path = abs((pose.y - piece.y) * piece.dx - (pose.x - piece.x) * piece.dy)
        self._limits = piece.limits
        left = round(self._length - self.travelled, 9)  # or a tie would go by the last bit
        if left < self._tuning.lookahead * SHORTEST_LOOK and not self._pace.passes(
            0, self.off_path
        ):
            self._homing = True
            return self._home(pose, gain)
        speed = min(
            safe_speed(piece, along, left, self._pace, gain), making + piece.limits.along * dt
        )
        return self._steer(*pose.to_local(*target), speed, course.backwards, gain)

    def _look_ahead(self, x: float, y: float, reach: float) -> Point:
        """Where the path leaves a circle round the robot. Progress moves to the nearest piece."""
        pieces = self.course.pieces
        current = piece = pieces[self._index]
        nearest = inf
        for index in range(self._index, len(pieces)):
            if pieces[index].dx * current.dx + pieces[index].dy * current.dy < HAIRPIN:
                break
            piece = pieces[index]
            along = (x - piece.x) * piece.dx + (y - piece.y) * piece.dy
            across = (y - piece.y) * piece.dx - (x - piece.x) * piece.dy
            gap = hypot(across, max(-along, along - piece.length, 0.0))
            if gap < nearest:
                nearest, self._index = gap, index
            leaves_at = along + sqrt(max(0.0, reach * reach - across * across))
            if leaves_at < piece.length:
                break
        else:
            if self._pace.exit is None:
                return self.course.end
        leaves_at = max(leaves_at, 0.0)
        return piece.x + piece.dx * leaves_at, piece.y + piece.dy * leaves_at

    def _home(self, pose: Pose, gain: float) -> Twist:
        """Drive at the goal with whichever end is nearer, which cannot become an orbit."""
        course, close = self.course, self._tolerance.distance
        ahead, left = pose.to_local(*course.end)
        self.travelled = self._length
        self.off_path = gap = hypot(ahead, left)
        # A small miss to the side is kept: mending it would take two quarter turns.
        self._parked = gap < 2 * NEAR * close if self._parked else hypot(ahead, left / 2) < close
        speed = approach(ahead, course.limits.acceleration, gain)
        if self._parked:
            self.turn_left = course.turn_from(pose.heading)
            return Twist(
                speed, 0.0, approach(self.turn_left, course.limits.turn_acceleration, gain)
            )
        if abs(left) < close / 2:
            left = 0.0  # so close to the goal, steering for it would only chase noise
        speed = min(approach(gap, course.limits.acceleration, gain), self._pace.most)
        if course.pieces:
            speed = min(speed, course.pieces[-1].speed)
        return self._steer(ahead, left, speed, ahead < 0, gain)

    def _steer(
        self, ahead: float, left: float, speed: float, backwards: bool, gain: float
    ) -> Twist:
        limits = self._limits
        bearing = wrap(atan2(left, ahead) + (pi if backwards else 0.0))
        self._pivoting = abs(bearing) > (PIVOT_UNTIL if self._pivoting else PIVOT_FROM)
        if self._pivoting:
            self.turn_left = bearing
            return Twist(0.0, 0.0, approach(bearing, limits.turn_acceleration, gain))
        self.turn_left = 0.0
        curvature = curvature_to(ahead, left)
        if bend := abs(curvature):
            turning = min(self._tuning.turning, limits.turn_rate)
            speed = min(speed, turning / bend, sqrt(limits.cornering / bend))
        track = self._track * self._tuning.track_scale
        speed = min(speed, limits.speed / (1 + bend * track / 2))  # the outer wheel's limit
        forward = -speed if backwards else speed
        # Steer for the speed that the robot has, not the one that it is working up to.
        last = self.command.forward
        port, starboard = wheel_speeds(last + clamp(forward - last, 0.05), curvature, track)
        return Twist(forward, 0.0, (starboard - port) / self._track)
