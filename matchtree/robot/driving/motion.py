"""What every move does underneath: run a follower on the robot, and notice a stall."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from math import degrees, dist, hypot, isfinite, radians

from matchtree.geometry import Point, Pose, Twist, rotate
from matchtree.navigation.following.control import BRAKING, NEAR, Pace, Tolerance, ramp
from matchtree.navigation.following.course import Course
from matchtree.navigation.following.holonomic import HolonomicFollower
from matchtree.navigation.following.jammed_wheel import JammedWheelFollower
from matchtree.navigation.following.progress import Progress
from matchtree.navigation.following.pursuit import PursuitFollower
from matchtree.robot.driving.caution import Caution
from matchtree.robot.driving.lookout import Lookout
from matchtree.robot.driving.obstacles import Obstacles
from matchtree.robot.driving.placed_path import LaidAhead
from matchtree.robot.failure import Failure
from matchtree.robot.state import RobotState

Follower = HolonomicFollower | PursuitFollower | JammedWheelFollower
Steps = Generator[None, None, None]
Ending = Callable[[Course, Pace], None]  # says in each tick whether to pass the end, and how fast

PRECISE = Tolerance()
HELD = 0.1  # s beyond its delay; a robot that lags its command by more is being held back
BRIEFLY = 0.25  # s without headway, which ends a path that need not settle against something
SWUNG = radians(10)  # a robot that turns this far meanwhile is not being held
PRESSED_ASKEW = radians(45)  # a corner that meets a wall first may keep this much of a turn undone


class Motion:
    """Gives the drivetrain its commands, and keeps them smooth from one move to the next."""

    def __init__(self, robot: RobotState, obstacles: Obstacles) -> None:
        self.robot, self.obstacles = robot, obstacles
        self.caution, self.lookout = Caution(robot, obstacles), Lookout(robot, obstacles)
        self.path: list[Point] = []  # being followed now; a new object when it changes
        self.bump: Point | None = None  # where the last move that stalled was pressing
        self.rolling = False  # a move has ended under way, and no other has taken over
        self.laid_ahead: LaidAhead | None = None  # by the last move that led into a path
        self._last: Twist | None = None  # the command of the tick before
        self._sent: Twist | None = None
        self._left_by: object = None

    def update(self) -> None:
        """Begin a tick. A robot that was left rolling brakes, unless a leaf says otherwise."""
        self._last, self._sent = self._sent, None
        if self.rolling:
            is_taken = self.robot.drive.requester not in (None, self._left_by)
            self.rolling = not is_taken and self._last is not None and self.move(Twist())

    def move(self, wanted: Twist) -> bool:
        """One tick towards a velocity. False, with no command, once it is told to stand."""
        robot = self.robot
        forward, left, turn = self._command
        if robot.drive.holonomic:  # acceleration is limited over the ground
            forward, left = rotate(forward, left, -turn * robot.dt)
        limits = robot.drive.limits.at_most(robot.drive.most_speed)
        command = ramp(Twist(forward, left, turn), wanted, limits, robot.dt)
        if moving := any(command):
            self._send(command)
        return moving

    def stop(self) -> Steps:
        """Come to a stop, no harder than the limits allow."""
        while self.move(Twist()):
            yield

    def resting_point(self) -> Point:
        """Where the robot would come to rest if it braked now."""
        drive, (forward, left, _) = self.robot.drive, self._command
        seconds = hypot(forward, left) / (2 * BRAKING * drive.limits.acceleration)
        pose: Pose = drive.foreseen
        return pose.to_field(forward * seconds, left * seconds)

    def carry_on(self, start: Callable[[], Steps]) -> Steps:
        """Run a move, and start it again from wherever an interrupt has left the robot."""
        while True:
            with closing(start()) as steps:
                for _ in steps:
                    yield
                    if self.robot.resumed:
                        break
                else:
                    return

    def follow(
        self, course: Course, tolerance: Tolerance = PRECISE, ending: Ending | None = None
    ) -> Steps:
        """Drive a course to its end."""
        for _ in self.pursue(course, tolerance, ending):
            yield

    def pursue(
        self,
        course: Course,
        tolerance: Tolerance = PRECISE,
        ending: Ending | None = None,
        progress: Progress | None = None,
        entry: float = 0.0,
        pressing: float = 0.0,
    ) -> Iterator[Follower]:
        """Drive a course, giving the follower after each tick's command. Fails if it stalls.

        Within `pressing` of the end, a robot that something stops has arrived.
        """
        robot, drive, pace = self.robot, self.robot.drive, Pace(entry=entry)
        follower = self._follower(course, tolerance, pace)
        progress = progress or Progress(course.limits.speed)
        self.path, self.bump = (path := course.points), None
        has_been_near = False
        try:
            while True:
                if drive.jammed and not isinstance(follower, JammedWheelFollower):
                    follower = self._follower(course, tolerance, pace)
                if ending and course.pieces:
                    ending(course, pace)
                self.caution.limit(pace, course, follower.travelled, follower.off_path)
                pace.most = min(pace.most, drive.most_speed)
                command = follower.step(drive.foreseen, robot.velocity, robot.dt, drive.gain)
                if command is None:
                    if not (robot.locator.is_deciding and tolerance.settles and pace.exit is None):
                        break
                    yield follower
                    continue
                if not isfinite(sum(command)):
                    raise Failure("the robot does not know where it is")
                left, turn = (
                    course.length - follower.travelled + follower.off_path,
                    follower.turn_left,
                )
                miss = max(left / tolerance.distance, abs(turn) / tolerance.angle)
                if miss < NEAR and not has_been_near:
                    has_been_near = True
                    progress.allow_settling()
                stalled = self._stalled(follower, progress, left)
                if stalled and has_been_near and miss < 2 * NEAR:
                    break
                is_at_end = left < pressing and abs(turn) < PRESSED_ASKEW
                if is_at_end and (stalled or (not tolerance.settles and self._is_held(progress))):
                    if miss > NEAR:
                        robot.note(f"the path ends against something, with {_to_go(left, turn)}")
                    break
                if stalled:
                    raise self._blocked(command, left, turn)
                self._send(command)
                if self._sent and not isinstance(follower, JammedWheelFollower):
                    follower.command = self._sent
                yield follower
            progress.restart()
            if pace.exit is not None or not tolerance.settles:
                self.rolling, self._left_by = self.move(Twist()), robot.owner
        finally:
            if self.path is path:
                self.path = []

    def _stalled(self, follower: Follower, progress: Progress, left: float) -> bool:
        robot, turn, told = self.robot, abs(follower.turn_left), self._last
        if isinstance(follower, HolonomicFollower):
            turn += follower.turning_ahead
        elif isinstance(follower, JammedWheelFollower):
            told = None  # much of its driving is to line up, and gains nothing
            if follower.is_planning:
                progress.restart()
        return progress.stalled(left, turn, robot.velocity, robot.dt, robot.drive.gain, told)

    def _is_held(self, progress: Progress) -> bool:
        """Whether it has just lost its headway, and not because it was told to go slowly."""
        making, told = hypot(*self.robot.velocity[:2]), hypot(*self._command[:2])
        is_swinging = abs(progress.turned) > SWUNG  # past its heading, and it waits to swing back
        return progress.stopped_for > BRIEFLY and making < told / 2 and not is_swinging

    @property
    def _command(self) -> Twist:
        return self._last or self.robot.velocity

    def _send(self, command: Twist) -> None:
        self._sent = self.lookout.allow(self.caution.allow(command))
        self.robot.drive.move(self._sent)

    def _follower(self, course: Course, tolerance: Tolerance, pace: Pace) -> Follower:
        drive, body = self.robot.drive, self.robot.file.body
        if drive.jammed:
            around = (body.length, body.width), self.obstacles.clearance
            return JammedWheelFollower(course, drive.foreseen, drive.jammed, *around, tolerance)
        start, making = self._command, self.robot.velocity
        if dist(start[:2], making[:2]) > drive.limits.acceleration * (drive.delay + HELD):
            start = making
        if drive.holonomic:
            return HolonomicFollower(course, start, tolerance, pace)
        return PursuitFollower(course, start, tolerance, drive.pursuit, drive.track, pace)

    def _blocked(self, command: Twist, distance: float, angle: float) -> Failure:
        pose, push = self.robot.pose, hypot(command.forward, command.left)
        radius = self.obstacles.planner.radius
        if push > abs(command.turn) * radius:
            reach = radius / push
            self.bump = pose.to_field(command.forward * reach, command.left * reach)
        return Failure(f"blocked at ({pose.x:.2f}, {pose.y:.2f}) with {_to_go(distance, angle)}")


def _to_go(distance: float, angle: float) -> str:
    return f"{distance:.2f} m to go" if distance > 0.02 else f"{abs(degrees(angle)):.0f} deg to go"
