"""What is in the robot's way: the map, and whatever has been found during the match."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Sequence
from contextlib import suppress
from math import dist

from matchtree.geometry import Point, Pose, Shape
from matchtree.navigation.following.sightings import MEMORY, Sightings
from matchtree.navigation.planner import NoRoute, Planner

MAP_ERROR = 0.15  # m; a return this near to something on the map is that thing, misjudged
IN_VIEW = 0.3  # s; an obstacle seen this lately is certainly still there
BERTH = 0.15  # m more, where there is space, since a ray may have met only an obstacle's edge
PASSING = 0.5  # m from the start of a prepared route, within which it is still a good one


class Obstacles:
    """Finds room and routes among them."""

    def __init__(self, planner: Planner) -> None:
        self.planner = planner
        self.found: tuple[Shape, ...] = ()  # not on the map; a new object when it changes
        self.surveyed: tuple[Shape, ...] = ()  # those of them that are never forgotten here
        self._sightings = Sightings()
        self._time = 0.0
        self._prepared: Sequence[Point] = ()  # the route of a drive that is yet to begin

    def survey(self, shapes: tuple[Shape, ...]) -> None:
        """Take these as the obstacles that something else keeps track of."""
        self.surveyed = shapes
        self._gather()

    def update(self, pose: Pose, echoes: Iterable[tuple[str, Point]], time: float) -> None:
        """Take in one tick's unexplained range returns."""
        self._time = time
        for _, point in echoes:
            if self._sightings.confirms(point, time):
                self.add(pose.point, point)
        if self._sightings.obstacles:
            self._forget(time - MEMORY)

    def add(self, viewpoint: Point, point: Point) -> None:
        """Believe in something at a point, unless the map has it already."""
        if self.planner.clearance(point, self.surveyed) > MAP_ERROR:
            self._sightings.add(viewpoint, point, self._time)
            self._gather()

    def clearance(self, point: Point) -> float:
        """Metres from a point to the nearest of them."""
        return self.planner.clearance(point, self.found)

    def room(self, point: Point) -> float:
        """The free space round a robot that turns at this point; negative if it cannot."""
        return self.clearance(point) - self.planner.radius

    def route_ahead(self, start: Point, goal: Point) -> Generator[None, None, Sequence[Point]]:
        """Like `route`, which can then give it at once to a robot that is passing the start."""
        self._prepared = yield from self.route(start, goal)
        return self._prepared

    def route(self, start: Point, goal: Point) -> Generator[None, None, Sequence[Point]]:
        """The turning points of a way to the goal, over as many ticks as it takes.

        Raises `NoRoute`, but not on account of an obstacle that may have moved on.
        """
        prepared, self._prepared = self._prepared, ()
        if prepared and prepared[-1] == goal and dist(start, prepared[0]) < PASSING:
            points = [start, *prepared[1:]]
            if self.planner.clear(points, self.found):
                return points
        if sighted := self._sightings.obstacles:
            widened = [Shape(shape.points, shape.radius + BERTH) for shape in sighted]
            with suppress(NoRoute):
                return (yield from self.planner.route(start, goal, [*self.surveyed, *widened]))
        while True:
            try:
                return (yield from self.planner.route(start, goal, self.found))
            except NoRoute:
                if not self._forget(self._time - IN_VIEW):
                    raise

    def _forget(self, unseen_since: float) -> bool:
        if forgot := self._sightings.forget(unseen_since):
            self._gather()
        return forgot

    def _gather(self) -> None:
        self.found = self.surveyed + self._sightings.obstacles
