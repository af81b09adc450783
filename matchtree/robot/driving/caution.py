"""Slowing down where the robot may meet something, and owning up when it is lost."""

from __future__ import annotations

from bisect import bisect_right
from math import copysign, degrees, hypot, inf, radians, sqrt
from operator import attrgetter

from matchtree.geometry import Point, Pose, Twist, between, rotate
from matchtree.navigation.estimator import Belief
from matchtree.navigation.following.control import BRAKING, Pace
from matchtree.navigation.following.course import Course
from matchtree.robot.driving.obstacles import Obstacles
from matchtree.robot.failure import Failure
from matchtree.robot.state import RobotState

TOUCH = 0.2  # m/s at which meeting an obstacle does no harm, even by wheels that count 25% short
SPREADS = 2.5  # standard deviations by which an unsure robot allows for being out
SURE = 0.25  # of its width: with sound sensors and a spread below this, it keeps full speed
UNSURE = 0.35  # and from this spread on it takes full care
ASKEW = radians(3)  # of doubt about its heading
ASKEW_SPEED = 1.2  # m/s; any faster, a wrong heading carries it off its way before a fix comes
LEAST_CLOSING = 0.2  # share of its speed with which even a glancing robot may hit
FACES = 0.3  # cosine; a side of the robot that faces an obstacle by more may meet its corner
STRAYED = 0.2  # m that a robot may have gone astray, before its sensors are seen to disagree
PROBE = 0.08  # m between the points ahead at which the room is looked at
ASTRAY = 0.1  # m; a robot that is further off its course may stray as far again
LOST = 0.3  # m of spread, or half the robot's length if that is more
LOST_HEADING = radians(20)


class Caution:
    """Turns the estimate's spread into limits on a move."""

    def __init__(self, robot: RobotState, obstacles: Obstacles) -> None:
        self._robot, self._obstacles = robot, obstacles
        self._width = min(robot.file.body.length, robot.file.body.width)
        self._belief: Belief | None = None
        self._unsure = 0.0  # the care that this belief's spread calls for

    def limit(self, pace: Pace, course: Course, travelled: float, off_path: float) -> None:
        """Set the speeds that are safe this far along a course, and this far off it."""
        doubts = self._robot.locator.estimate.doubts
        is_askew = doubts and any(abs(doubt.heading) > ASKEW for doubt in doubts)
        pace.most, pace.most_turn = ASKEW_SPEED if is_askew else inf, inf
        astray = off_path if off_path > ASTRAY else 0.0
        if spreads := SPREADS * (1.0 if astray else self._care()):
            for doubt in (Pose(0.0, 0.0), *doubts):
                self._near_obstacles(pace, course, travelled, spreads, doubt, astray)

    def allow(self, command: Twist) -> Twist:
        """While its odometry disagrees with itself, it may be going any way: keep room to brake."""
        robot = self._robot
        if not robot.locator.estimate.is_puzzled:
            return command
        radius, braking = robot.file.body.radius, BRAKING * robot.drive.limits.acceleration
        room = max(0.0, self._obstacles.clearance(robot.pose.point) - radius - STRAYED)
        most, speed = sqrt(TOUCH**2 + braking * room), hypot(command.forward, command.left)
        return command if speed <= most else Twist(*(part * most / speed for part in command))

    def confirm(self, tolerance: float | None, heading: bool) -> None:
        """Fail a move whose position or heading the estimate cannot vouch for."""
        belief, body = self._robot.locator.estimate.belief, self._robot.file.body
        spread, askew = belief.worst_spread, belief.heading_spread
        if tolerance is not None and spread > max(tolerance, LOST, body.length / 2):
            doubt = f"position may be {2 * spread:.1f} m"
        elif heading and askew > LOST_HEADING:
            doubt = f"heading may be {2 * degrees(askew):.0f} deg"
        else:
            return
        raise Failure(f"the robot cannot know that it has arrived: its {doubt} out")

    def _care(self) -> float:
        """From 0 to 1. Paths are drawn for the usual errors, but not for a sensor's failure."""
        robot = self._robot
        if robot.locator.estimate.doubts:
            return 1.0
        for name in robot.devices.troubles:
            device = robot.file.devices[name]
            is_odometry = device.kind in ("gyro", "pose") or (
                device.kind == "encoder" and device.at
            )
            if is_odometry or name in robot.drive.condition.devices:
                return 1.0
        if (belief := robot.locator.estimate.belief) is not self._belief:
            share = belief.worst_spread / self._width
            self._belief, self._unsure = belief, between((share - SURE) / (UNSURE - SURE), 0.0, 1.0)
        return self._unsure

    def _near_obstacles(
        self,
        pace: Pace,
        course: Course,
        travelled: float,
        spreads: float,
        doubt: Pose,
        astray: float,
    ) -> None:
        """Be no faster than a touch wherever it could meet something, if it is out by `doubt`."""
        robot, body, pieces = self._robot, self._robot.file.body, course.pieces
        radius, braking = hypot(body.length, body.width) / 2, BRAKING * course.limits.acceleration
        belief, (x, y, askew) = robot.locator.estimate.belief, doubt
        margin = spreads * belief.worst_spread + astray
        veer = spreads * belief.heading_spread + abs(askew)
        clearance = self._obstacles.clearance(point := (robot.pose.x + x, robot.pose.y + y))
        if clearance < radius + spreads * belief.spread_towards(*self._away(point, clearance)):
            pace.most_turn = 2 * TOUCH / radius  # a corner meets a wall at a slant
        horizon = (hypot(*robot.velocity[:2]) + TOUCH) ** 2 / (2 * braking)
        ahead = 0.0
        while pieces and ahead <= min(horizon, course.length - travelled):
            piece = pieces[bisect_right(pieces, travelled + ahead, key=attrgetter("start")) - 1]
            along = travelled + ahead - piece.start
            point = piece.x + piece.dx * along + x, piece.y + piece.dy * along + y
            clearance = self._obstacles.clearance(point)
            if clearance < radius + margin + veer * ahead:  # which most points are not
                away = self._away(point, clearance)
                forward, left = rotate(*away, -robot.pose.heading)
                reach = (abs(forward) * body.length + abs(left) * body.width) / 2
                reach = min(radius, reach + veer * radius)  # one that is askew leads with a corner
                unsure_by = belief.spread_towards(*away)
                if not ahead and unsure_by > max(clearance - reach, SURE * self._width):
                    self._stop_if_lost(unsure_by)
                if clearance < reach + spreads * unsure_by + astray + veer * ahead:
                    way = rotate(piece.dx, piece.dy, -robot.pose.heading)
                    closing = veer + _closing(way, (-forward, -left)) if clearance else 1.0
                    speed = TOUCH / min(1.0, max(LEAST_CLOSING, closing))
                    room = max(0.0, ahead - PROBE)
                    pace.most = min(pace.most, sqrt(speed**2 + 2 * braking * room))
            ahead += max(PROBE, clearance - radius - margin - veer * horizon)

    def _stop_if_lost(self, spread: float) -> None:
        """With no gyro it would stray further with every metre, and it may already be at a wall."""
        robot = self._robot
        has_lost_gyro = any(robot.file.devices[it].kind == "gyro" for it in robot.devices.troubles)
        if has_lost_gyro and robot.locator.gyro_trouble:
            raise Failure(
                f"the robot is lost without its gyro: it may be {2 * spread:.1f} m out, and is "
                "too near an obstacle to go on"
            )

    def _away(self, point: Point, here: float) -> Point:
        """The direction away from the nearest obstacle, which is `here` from the point."""
        (x, y), clearance, step = point, self._obstacles.clearance, self._robot.field.resolution
        dx, dy = clearance((x + step, y)) - here, clearance((x, y + step)) - here
        slope = hypot(dx, dy)
        return (dx / slope, dy / slope) if slope else (1.0, 0.0)


def _closing(way: Point, towards: Point) -> float:
    """The share of its speed with which a robot meets something: a wall, or a corner."""
    sides = [way[i] * copysign(1.0, towards[i]) for i in (0, 1) if abs(towards[i]) > FACES]
    return max(way[0] * towards[0] + way[1] * towards[1], *sides)
