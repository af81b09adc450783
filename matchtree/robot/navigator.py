"""The robot's sense of where it is going: the trip, its route, and what has got in the way."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Sequence
from contextlib import suppress
from itertools import repeat
from math import dist

from matchtree.geometry import Point, Pose, Shape
from matchtree.navigation.following.course import Course
from matchtree.navigation.following.sightings import MEMORY, Sightings
from matchtree.navigation.following.tight_exit import Surroundings
from matchtree.navigation.following.trip import Trip, plan
from matchtree.navigation.planner import NoRoute, Planner

MAP_ERROR = 0.15  # m; a return this near to something on the map is that thing, misjudged
IN_VIEW = 0.3  # s; an obstacle seen this lately is certainly still there
BERTH = 0.15  # m more, where there is space, since a ray may have met only an obstacle's edge
BRUSH = 0.02  # m of a guessed outline that a route may cut without being planned again


class Navigator:
    """Plans on the map and round the obstacles found during the match."""

    def __init__(self, planner: Planner) -> None:
        self.planner = planner
        self.path: Sequence[Point] = ()  # being followed now; a new object when it changes
        self.trip: Trip | None = None
        self.courses: tuple[Course, ...] = ()  # for the trip; empty while it is being planned
        self.bump: Point | None = None  # where the last move that stalled was pressing
        self.markers_ahead: list[tuple[float, str]] = []  # on a drawn path, by distance along it
        self.markers_passed: list[str] = []
        self._sightings = Sightings()
        self._mapped: tuple[Shape, ...] = ()
        self.obstacles: tuple[Shape, ...] = ()  # found in the match; a new object when it changes
        self._considered: tuple[Shape, ...] = ()  # those that the route allows for
        self._points: list[Point] = []  # of all the courses
        self._time = 0.0

    @property
    def mapped(self) -> tuple[Shape, ...]:
        """Obstacles that something else has surveyed. These are never forgotten here."""
        return self._mapped

    @mapped.setter
    def mapped(self, shapes: tuple[Shape, ...]) -> None:
        self._mapped = shapes
        self._gather()

    def update(self, pose: Pose, echoes: Iterable[tuple[str, Point]], time: float) -> None:
        """Take in one tick's unexplained range returns."""
        self._time = time
        for _, point in echoes:
            if self._sightings.confirms(point, time):
                self.add_obstacle(pose.point, point)
        if self._sightings.obstacles:
            self._forget(time - MEMORY)

    def add_obstacle(self, viewpoint: Point, point: Point) -> None:
        """Believe in something at a point, unless the map has it already."""
        if self.planner.clearance(point, self._mapped) > MAP_ERROR:
            self._sightings.add(viewpoint, point, self._time)
            self._gather()

    def _forget(self, unseen_since: float) -> bool:
        if forgot := self._sightings.forget(unseen_since):
            self._gather()
        return forgot

    def _gather(self) -> None:
        self.obstacles = self._mapped + self._sightings.obstacles

    def room(self, point: Point) -> float:
        """The free space round a robot that turns at this point; negative if it cannot."""
        return self._clearance(point) - self.planner.radius

    def _clearance(self, point: Point) -> float:
        return self.planner.clearance(point, self.obstacles)

    def route(self, start: Point, goal: Point) -> Generator[None, None, Sequence[Point]]:
        """The turning points of a way to the goal, over as many ticks as it takes.

        Raises `NoRoute`, but not on account of an obstacle that may have moved on.
        """
        if sighted := self._sightings.obstacles:
            widened = [Shape(shape.points, shape.radius + BERTH) for shape in sighted]
            with suppress(NoRoute):
                return (yield from self.planner.route(start, goal, [*self._mapped, *widened]))
        while True:
            try:
                return (yield from self.planner.route(start, goal, self.obstacles))
            except NoRoute:
                if not self._forget(self._time - IN_VIEW):
                    raise

    def plan(self, pose: Pose, trip: Trip) -> Generator[None, None, None]:
        """Make this the current trip and work out its courses."""
        self.trip, self.courses = trip, ()
        self._considered = self.obstacles
        around = Surroundings(*trip.half_size, self.planner.radius, self._clearance)
        try:
            # Starting and ending nodes is a fair tick's work, so planning keeps off those ticks.
            yield
            courses = yield from plan(pose, trip, self.route, around)
            yield
            self.courses = courses
            self._points = [point for course in self.courses for point in course.points]
        finally:
            if not self.courses:
                self.trip = None

    def off_route(self, here: Point) -> float:
        """How far it is to the nearest point of the trip's route."""
        return min(map(dist, self._points, repeat(here)))

    def newly_blocked(self, here: Point) -> bool:
        """Whether an obstacle found since the last look lies on what is left of the trip."""
        known, self._considered = self._considered, self.obstacles
        if known is self.obstacles:
            return False
        points = self._points
        nearest = min(range(len(points)), key=lambda index: dist(points[index], here), default=0)
        reach = self.planner.radius - BRUSH
        return any(
            shape.distance(point) < reach
            for shape in self.obstacles
            if shape not in known
            for point in points[nearest::2]
        )
