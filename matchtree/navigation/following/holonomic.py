"""Following a course with wheels that can also move the robot sideways."""

from __future__ import annotations

from math import cos, hypot, radians, sin

from matchtree.geometry import Pose, Twist, rotate, wrap
from matchtree.navigation.following.control import Arrival, Tolerance, approach, ramp
from matchtree.navigation.following.course import Course, advance, safe_speed

HOMING = 0.04  # m from the end, where the path stops mattering and only the goal does
ASKEW = radians(6)  # beyond this error in heading the robot slows down to let the turn catch up
HALTING = radians(20)  # and at this error it waits
ADRIFT = 0.25  # m off the path at which it only drives back to it


class HolonomicFollower:
    """Drives along the path at its planned speed, and corrects across it and in heading."""

    def __init__(self, course: Course, velocity: Twist, tolerance: Tolerance) -> None:
        self.course = course
        self.travelled = 0.0  # along the course
        self.off_path = 0.0
        self.turn_left = 0.0  # radians to the heading now wanted
        self._command = velocity
        self._arrival = Arrival(tolerance)
        self._length = course.length
        self._index = 0
        self._homing = not course.pieces

    def step(self, pose: Pose, velocity: Twist, dt: float, gain: float) -> Twist | None:
        """This tick's velocity, or None on arrival. `pose` is where that will take effect."""
        x, y, heading = pose
        vx, vy, turn = (
            self._home(x, y, heading, gain) if self._homing else self._track(x, y, heading, gain)
        )
        if self._homing and self._arrival.reached(
            self.off_path, self.turn_left, self._command, velocity, dt
        ):
            return None
        c, s = cos(heading), sin(heading)
        # Acceleration is limited over the ground, so the last command is turned with the robot.
        forward, left, turning = self._command
        last = Twist(*rotate(forward, left, -turning * dt), turning)
        self._command = ramp(
            last, Twist(c * vx + s * vy, c * vy - s * vx, turn), self.course.limits, dt
        )
        return self._command

    def _track(self, x: float, y: float, heading: float, gain: float) -> tuple[float, float, float]:
        limits, pieces = self.course.limits, self.course.pieces
        self._index, along = advance(pieces, self._index, x, y)
        piece = pieces[self._index]
        along = min(max(along, 0.0), piece.length)
        self.travelled = piece.start + along
        left = self._length - self.travelled
        if left < HOMING:
            self._homing = True
            return self._home(x, y, heading, gain)
        back_x, back_y = piece.x + piece.dx * along - x, piece.y + piece.dy * along - y
        self.off_path = off = hypot(back_x, back_y)
        self.turn_left = askew = wrap(piece.heading + piece.twist * along - heading)
        speed = min(safe_speed(piece, along, limits), approach(left, limits.acceleration, gain))
        speed *= max(0.0, min(1.0, (HALTING - abs(askew)) / (HALTING - ASKEW), 1.2 - off / ADRIFT))
        pull = approach(off, limits.acceleration, gain) / off if off else 0.0
        making = min(speed, hypot(self._command.forward, self._command.left))
        return (
            piece.dx * speed + back_x * pull,
            piece.dy * speed + back_y * pull,
            piece.twist * making + approach(askew, limits.turn_acceleration, gain),
        )

    def _home(self, x: float, y: float, heading: float, gain: float) -> tuple[float, float, float]:
        course = self.course
        dx, dy = course.end[0] - x, course.end[1] - y
        self.travelled = self._length
        self.off_path = gap = hypot(dx, dy)
        self.turn_left = course.turn_from(heading)
        speed = approach(gap, course.limits.acceleration, gain)
        if course.pieces:
            speed = min(speed, course.pieces[-1].speed)
        pull = speed / gap if gap else 0.0
        return dx * pull, dy * pull, approach(self.turn_left, course.limits.turn_acceleration, gain)
