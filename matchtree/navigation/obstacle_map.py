"""A lasting map of what range sensors have met, as small marks."""

from __future__ import annotations

from dataclasses import dataclass
from math import cos, dist, inf, sin

from matchtree.geometry import Point, Pose, Shape

RADIUS = 0.07  # m: a thin post, with some to spare for the error of the pose
BEHIND = 0.03  # m from the surface that a beam meets to the centre of its mark
DEPTH = 0.25  # m that a thing wider than a post is taken to go on, behind the side that is seen
SAME = 0.09  # m within which a return belongs to a mark
WITNESSES = 3  # returns that make a mark; wild readings scatter, and so seldom agree
SMOOTHING = 12  # returns that a mark's position is the mean of, so that it follows a drifting pose
SHIFT = 0.02  # m that a mark moves before routes are told
OCCASION = 0.8  # s; beams nearer together in time than this belong to one look
THROUGH = 0.025  # m from a mark's centre within which a beam should have been stopped
BEYOND = 0.15  # m past a mark that a beam must go, to show that nothing is there
MOST_TRUST = 3


@dataclass(eq=False)
class SeenObstacle:
    x: float
    y: float
    born: float
    seen: float
    hits: int = 1
    trust: int = 1  # the looks that found it, less those that went through it
    doubted: float = inf  # when a beam first went through it, since the last that met it
    shape: Shape | None = None  # once enough returns agree


class ObstacleMap:
    """Time alone removes no mark. One goes when as many looks miss it as have found it."""

    def __init__(self) -> None:
        self.marks: list[SeenObstacle] = []
        self.shapes: tuple[Shape, ...] = ()  # a new object whenever it changes

    def hit(self, beam: Pose, distance: float, time: float) -> None:
        """A beam met something that is not on the map."""
        x, y = point = beam.to_field(distance + BEHIND, 0.0)
        mark = min(self.marks, key=lambda mark: dist((mark.x, mark.y), point), default=None)
        if mark is None or dist((mark.x, mark.y), point) > SAME:
            self.marks.append(SeenObstacle(x, y, time, time))
            return
        mark.trust = min(MOST_TRUST, mark.trust + (time - mark.seen > OCCASION))
        mark.hits, mark.seen, mark.doubted = mark.hits + 1, time, inf
        weight = 1 / min(mark.hits, SMOOTHING)
        mark.x, mark.y = mark.x + weight * (x - mark.x), mark.y + weight * (y - mark.y)
        if mark.hits >= WITNESSES:
            self._outline(mark, beam.heading)

    def passed(self, beam: Pose, distance: float, time: float) -> None:
        """A beam went this far and met nothing."""
        c, s = cos(beam.heading), sin(beam.heading)
        for mark in self.marks:
            dx, dy = mark.x - beam.x, mark.y - beam.y
            through = abs(c * dy - s * dx) < THROUGH and 0 < c * dx + s * dy < distance - BEYOND
            # A beam that sweeps over a post misses it just before and just after it meets it.
            if through and (mark.shape is None or time - mark.seen > OCCASION):
                mark.doubted = min(mark.doubted, time)

    def settle(self, time: float) -> None:
        """Drop what was never confirmed, and what has been seen to be gone."""
        for mark in self.marks.copy():
            if mark.shape is None and time - mark.seen > OCCASION:
                mark.trust = 0
            elif time - mark.doubted > OCCASION:
                mark.trust, mark.doubted = mark.trust - 1, inf
            if not mark.trust:
                self.marks.remove(mark)
                if mark.shape:
                    self._publish()

    def _outline(self, mark: SeenObstacle, heading: float) -> None:
        """A mark alone is a post. Beside others it is a larger thing, with a side out of sight."""
        points: list[Point] = [(mark.x, mark.y)]
        others = (other for other in self.marks if other.shape and other is not mark)
        if any(dist(points[0], (other.x, other.y)) < DEPTH for other in others):
            points.append(Pose(mark.x, mark.y, heading).to_field(DEPTH, 0.0))
        old = mark.shape.points if mark.shape else ()
        if not old or dist(old[0], points[0]) > SHIFT or dist(old[-1], points[-1]) > SAME:
            mark.shape = Shape(tuple(points), RADIUS)
            self._publish()

    def _publish(self) -> None:
        self.shapes = tuple(mark.shape for mark in self.marks if mark.shape)
