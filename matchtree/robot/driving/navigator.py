"""The driving verbs that leaves use, as `robot.navigator`."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Sequence
from contextlib import closing
from math import dist

from matchtree.files.shapes import Spot
from matchtree.geometry import Point, Pose, Shape, Twist
from matchtree.navigation.drawn import DrawnPath
from matchtree.navigation.following.course import Course
from matchtree.navigation.planner import NoRoute, Planner
from matchtree.robot.driving.by_wheels import roll
from matchtree.robot.driving.motion import PRECISE, Motion, Steps
from matchtree.robot.driving.obstacles import Obstacles
from matchtree.robot.driving.paths import AT_THE_START, Paths
from matchtree.robot.driving.route import Route
from matchtree.robot.driving.vehicle import Vehicle
from matchtree.robot.driving.wall_contact import believe_wall
from matchtree.robot.failure import Failure


class Navigator:
    """A verb that returns `Steps` is used with `yield from`, and may raise `Failure`."""

    def __init__(self, robot: Vehicle, planner: Planner) -> None:
        self._robot, self.planner = robot, planner
        self.known = Obstacles(planner)
        self._motion = Motion(robot, self.known)
        self.route, self._paths = Route(self._motion), Paths(self._motion)

    @property
    def obstacles(self) -> tuple[Shape, ...]:
        """Those found during the match."""
        return self.known.found

    @property
    def path(self) -> Sequence[Point]:
        """The line that is being followed now; a new object when it changes."""
        return self._motion.path

    def update(self, pose: Pose, echoes: Iterable[tuple[str, Point]], time: float) -> None:
        """Take in one tick's unexplained range returns."""
        self.known.update(pose, echoes, time)

    def room(self, point: Point) -> float:
        """The free space round a robot that turns at this point; negative if it cannot."""
        return self.known.room(point)

    def move(self, velocity: Twist) -> None:
        """For one tick, work towards a velocity as fast as the drivetrain's limits allow."""
        self._motion.move(velocity)

    def stop(self) -> Steps:
        """Brake to a stand."""
        return self._motion.stop()

    def turn_by(self, angle: float, tolerance: float = PRECISE.angle) -> Steps:
        """Turn on the spot; positive is left, and whole turns count."""
        pose, limits = self._robot.pose, self._robot.drive.limits
        course = Course((), pose.point, pose.heading + angle, limits, spin=True)
        yield from self._motion.follow(course, PRECISE._replace(angle=tolerance))

    def drive_straight(
        self,
        goal: Point,
        heading: float | None = None,
        speed: float | None = None,
        backwards: bool = False,
    ) -> Steps:
        """Drive to a point in one line, whatever the map says."""
        yield from self._motion.along([goal], self._motion.trip_to(goal, heading, speed, backwards))

    def drive_to(
        self,
        goal: Point,
        heading: float | None = None,
        speed: float | None = None,
        *,
        tolerance: float = PRECISE.distance,
        least_strafe: bool = False,
    ) -> Steps:
        """Drive to a point round the obstacles, planning again whenever the route goes stale."""
        yield from self.plan(goal, heading, speed, tolerance=tolerance, least_strafe=least_strafe)
        with closing(self.route.follow()) as following:
            for _ in zip(self.route.keep_fresh(), following, strict=False):
                yield

    def plan(
        self,
        goal: Point,
        heading: float | None = None,
        speed: float | None = None,
        *,
        tolerance: float = PRECISE.distance,
        least_strafe: bool = False,
    ) -> Steps:
        """The first part of `drive_to`. `route.follow()` and `route.keep_fresh()` are the rest."""
        if heading is None and not least_strafe and self._robot.drive.holonomic:
            heading = self._robot.pose.heading  # fixed now, so that a new route undoes a knock
        within = PRECISE._replace(distance=tolerance)
        yield from self.route.plan(
            self._motion.trip_to(goal, heading, speed, least_strafe=least_strafe, tolerance=within)
        )

    def follow(
        self,
        path: Sequence[Spot] | DrawnPath,
        speed: float | None = None,
        *,
        least_strafe: bool = False,
        backwards: bool = False,
        flip: bool = True,
    ) -> Steps:
        """Drive along a drawn path, or through places with a stop at each that has a heading."""
        if isinstance(path, DrawnPath):
            yield from self._paths.follow(path, speed, flip, self.drive_to)
            return
        here, points = self._robot.pose.point, []
        if len(path) > 1 and path[0].heading is None and dist(here, path[0].point) < AT_THE_START:
            path = path[1:]
        for number, place in enumerate(path, start=1):
            points.append(place.point)
            if place.heading is not None or number == len(path):
                trip = self._motion.trip_to(
                    place.point, place.heading, speed, backwards, least_strafe
                )
                yield from self._motion.along(points, trip, self.room)
                points = []

    def wait_for_marker(self, marker: str, end: bool = False) -> Steps:
        """Wait until a path that is being followed passes one of its event markers."""
        return self._paths.wait_for_marker(marker, end)

    def roll(self, movement: Twist, power: float) -> Steps:
        """Make a movement by the drive wheels alone, the fastest at `power` of its top speed."""
        return roll(self._robot, movement, power)

    def back_off(self, distance: float, speed: float) -> Steps:
        """Retreat from whatever blocked the last move, and keep clear of it in the next routes."""
        pose, bump = self._robot.pose, self._motion.bump
        if bump is None:
            return
        (ahead, left), scale = pose.to_local(*bump), -distance / dist(pose.point, bump)
        floor = min(0.0, self.room(pose.point)) - PRECISE.distance
        for share in (1.0, 0.5, 0.25):
            spot = pose.to_field(ahead * scale * share, left * scale * share)
            if self.room(spot) >= floor:
                yield from self.drive_straight(spot, pose.heading, speed, backwards=ahead > 0)
                break
        # A robot that is held, and not just blocked from one side, fails above and learns nothing.
        self.known.add(pose.point, bump)

    def believe_wall(self, bearing: float) -> None:
        """Correct the estimate, now that the side of the robot at this bearing lies on a wall."""
        believe_wall(self._robot, bearing)

    def corners(self, goal: Point) -> Generator[None, None, list[Point]]:
        """The turning points of a shortest way to a point on the map's grid, by A*."""
        here, cell = self._robot.pose.point, self._robot.field.resolution
        try:
            found = yield from self.planner.grid_route(here, goal, self.obstacles, "astar")
        except NoRoute as error:
            raise Failure(str(error)) from None
        # Its ends are the centres of cells, which only stand in for the start and the goal.
        ends = self._robot.pose.point, goal
        return [corner for corner in found if all(dist(corner, end) > cell for end in ends)]
