"""What every move does underneath: run a follower on the robot, and notice a stall."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from math import degrees, hypot, inf, isfinite

from matchtree.geometry import Point, Twist
from matchtree.navigation.following.control import Tolerance, ramp
from matchtree.navigation.following.course import Course
from matchtree.navigation.following.holonomic import HolonomicFollower
from matchtree.navigation.following.jammed_wheel import JammedWheelFollower
from matchtree.navigation.following.progress import Progress
from matchtree.navigation.following.pursuit import PursuitFollower
from matchtree.navigation.following.shaping import Room
from matchtree.navigation.following.trip import Trip, shape, unbounded
from matchtree.robot.driving.obstacles import Obstacles
from matchtree.robot.driving.vehicle import Vehicle
from matchtree.robot.failure import Failure

Follower = HolonomicFollower | PursuitFollower
Steps = Generator[None, None, None]

PRECISE = Tolerance()


class Motion:
    """Gives the drivetrain its commands."""

    def __init__(self, robot: Vehicle, obstacles: Obstacles) -> None:
        self.robot, self.obstacles = robot, obstacles
        self.path: Sequence[Point] = ()  # being followed now; a new object when it changes
        self.bump: Point | None = None  # where the last move that stalled was pressing
        self._command, self._commanded_at = Twist(), -inf

    def trip_to(
        self,
        goal: Point,
        heading: float | None,
        speed: float | None = None,
        backwards: bool = False,
        least_strafe: bool = False,
        tolerance: Tolerance = PRECISE,
    ) -> Trip:
        """A trip for this robot's drivetrain."""
        drive, body = self.robot.drive, self.robot.file.body
        kind = drive.limits.at_most(speed), drive.holonomic, drive.pursuit
        half_size = body.length / 2, body.width / 2
        return Trip(goal, heading, *kind, tolerance, least_strafe, backwards, half_size)

    def move(self, wanted: Twist) -> bool:
        """One tick towards a velocity. False, with no command, once it is told to stand."""
        robot = self.robot
        last = self._command if robot.time - self._commanded_at < 1.5 * robot.dt else robot.velocity
        self._command = ramp(last, wanted, robot.drive.limits, robot.dt)
        self._commanded_at = robot.time
        if moving := any(self._command):
            robot.drive.move(self._command)
        return moving

    def stop(self) -> Steps:
        """Come to a stop, no harder than the limits allow."""
        while self.move(Twist()):
            yield

    def along(self, points: Sequence[Point], trip: Trip, room: Room = unbounded) -> Steps:
        """Drive a trip from here through some points, whatever the map says."""
        pose = self.robot.pose
        course = yield from shape([pose.point, *points], pose.heading, trip, room)
        yield from self.follow(course, trip.tolerance)

    def follow(self, course: Course, tolerance: Tolerance = PRECISE) -> Steps:
        """Drive a course to its end."""
        for _ in self.pursue(course, tolerance):
            yield

    def pursue(
        self, course: Course, tolerance: Tolerance = PRECISE, progress: Progress | None = None
    ) -> Iterator[Follower]:
        """Drive a course, giving the follower after each tick's command. Fails if it stalls."""
        robot, drive = self.robot, self.robot.drive
        follower: Follower
        if drive.holonomic:
            follower = HolonomicFollower(course, robot.velocity, tolerance)
        else:
            follower = PursuitFollower(
                course, robot.velocity, tolerance, drive.pursuit, drive.track
            )
        length, progress = course.length, progress or Progress(course.limits.speed)
        self.path, self.bump = course.points, None
        try:
            while command := follower.step(drive.foreseen, robot.velocity, robot.dt, drive.gain):
                if not isfinite(sum(command)):
                    raise Failure("the robot does not know where it is")
                if (jammed := drive.jammed) and not isinstance(follower, JammedWheelFollower):
                    size, clearance = (
                        (robot.file.body.length, robot.file.body.width),
                        self.obstacles.clearance,
                    )
                    follower = JammedWheelFollower(
                        course, drive.foreseen, jammed, size, clearance, tolerance
                    )
                if isinstance(follower, JammedWheelFollower) and follower.is_planning:
                    progress.restart()
                    yield follower
                    continue
                left = length - follower.travelled + follower.off_path
                if progress.stalled(left, follower.turn_left, robot.velocity, robot.dt):
                    raise self._blocked(command, left, follower.turn_left)
                drive.move(command)
                yield follower
            progress.restart()
        finally:
            self.path = ()

    def _blocked(self, command: Twist, distance: float, angle: float) -> Failure:
        pose, push = self.robot.pose, hypot(command.forward, command.left)
        radius = self.obstacles.planner.radius
        if push > abs(command.turn) * radius:
            reach = radius / push
            self.bump = pose.to_field(command.forward * reach, command.left * reach)
        left = f"{distance:.2f} m" if distance > 0.02 else f"{abs(degrees(angle)):.0f} deg"
        return Failure(f"blocked at ({pose.x:.2f}, {pose.y:.2f}) with {left} to go")
