"""Poses, angles and flat shapes, in metres and radians.

Field frame: x right, y up, heading counter-clockwise from +x. Robot frame: x forward, y left.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from math import atan2, cos, hypot, inf, pi, sin, tau
from typing import NamedTuple

Point = tuple[float, float]
Edge = tuple[Point, Point]
Triple = tuple[float, float, float]


def wrap(angle: float) -> float:
    """The same direction, between -pi and pi."""
    return (angle + pi) % tau - pi


def clamp(value: float, limit: float) -> float:
    """The value, kept between -limit and limit."""
    return limit if value > limit else -limit if value < -limit else value


def between(value: float, least: float, most: float) -> float:
    """The value, kept between two limits."""
    return most if value > most else least if value < least else value


def rotate(x: float, y: float, angle: float) -> Point:
    """A vector turned counter-clockwise."""
    c, s = cos(angle), sin(angle)
    return c * x - s * y, s * x + c * y


class Pose(NamedTuple):
    """A position and a heading."""

    x: float
    y: float
    heading: float = 0.0

    @property
    def point(self) -> Point:
        return self[:2]

    def to_field(self, x: float, y: float) -> Point:
        """Where a point given in this pose's own frame lies in the frame around it."""
        x0, y0, heading = self
        c, s = cos(heading), sin(heading)
        return x0 + c * x - s * y, y0 + s * x + c * y

    def to_local(self, x: float, y: float) -> Point:
        """How far ahead and to the left of this pose a point lies."""
        x0, y0, heading = self
        c, s, x, y = cos(heading), sin(heading), x - x0, y - y0
        return c * x + s * y, c * y - s * x

    def then(self, offset: Pose) -> Pose:
        """The pose of something mounted on this one at an offset."""
        (x0, y0, heading), (x, y, turn) = self, offset
        c, s = cos(heading), sin(heading)
        return as_pose((x0 + c * x - s * y, y0 + s * x + c * y, heading + turn))


class Twist(NamedTuple):
    """A velocity, or a small movement, in the robot's frame."""

    forward: float = 0.0
    left: float = 0.0
    turn: float = 0.0


# For what runs in every tick: these take a plain tuple, and are quicker than calling the class.
as_pose: Callable[[Triple], Pose] = partial(tuple.__new__, Pose)
as_twist: Callable[[Triple], Twist] = partial(tuple.__new__, Twist)


@dataclass(frozen=True)
class Shape:
    """Everything within `radius` of one point, one segment, or a filled polygon."""

    points: tuple[Point, ...]
    radius: float = 0.0

    @classmethod
    def box(cls, centre: Pose, length: float, width: float) -> Shape:
        """A rectangle whose length lies along the heading."""
        corners = ((1, 1), (-1, 1), (-1, -1), (1, -1))
        return cls(tuple(centre.to_field(i * length / 2, j * width / 2) for i, j in corners))

    @cached_property
    def edges(self) -> list[Edge]:
        if len(self.points) < 3:
            return [(self.points[0], self.points[-1])]
        return list(zip(self.points, self.points[1:] + self.points[:1], strict=True))

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """The least x and y, and the greatest."""
        xs, ys = zip(*self.points, strict=True)
        spare = self.radius
        return min(xs) - spare, min(ys) - spare, max(xs) + spare, max(ys) + spare

    @cached_property
    def reach(self) -> float:
        """How far it extends from the origin of its frame."""
        return max(hypot(*point) for point in self.points) + self.radius

    def outline(self) -> list[Edge]:
        """The edges of a polygon that stands in for this shape, its radius included."""
        if len(self.points) > 2 or not self.radius:
            return self.edges
        (ax, ay), (bx, by) = self.edges[0]
        along = atan2(by - ay, bx - ax)
        ends = Pose(bx, by, along), Pose(ax, ay, along + pi)
        turns = (-pi / 2, -pi / 4, 0, pi / 4, pi / 2)
        corners = (end.to_field(*rotate(self.radius, 0, turn)) for end in ends for turn in turns)
        return Shape(tuple(corners)).edges

    def placed(self, pose: Pose) -> Shape:
        """This shape, given in the frame of `pose`, in the frame around it."""
        x0, y0, heading = pose
        c, s = cos(heading), sin(heading)
        points = [(x0 + c * x - s * y, y0 + s * x + c * y) for x, y in self.points]
        return Shape(tuple(points), self.radius)

    def distance(self, point: Point) -> float:
        """How far a point is from the shape; 0 inside it."""
        if encloses(self.points, point):
            return 0.0
        return max(0.0, min(distance_to_edge(point, edge) for edge in self.edges) - self.radius)

    def contains(self, point: Point) -> bool:
        """Whether a point is in the shape, or on its edge."""
        (left, bottom, right, top), (x, y) = self.bounds, point
        return left <= x <= right and bottom <= y <= top and not self.distance(point)

    def overlaps(self, other: Shape) -> bool:
        """Whether the two shapes share any point."""
        a, b = self.bounds, other.bounds
        if a[0] > b[2] or b[0] > a[2] or a[1] > b[3] or b[1] > a[3]:
            return False
        return (
            any(self.distance(point) <= other.radius for point in other.points)
            or any(other.distance(point) <= self.radius for point in self.points)
            or any(crosses(mine, theirs) for mine in self.edges for theirs in other.edges)
        )

    def holds(self, other: Shape) -> bool:
        """Whether the other shape lies wholly in this one."""
        a, b = self.bounds, other.bounds
        if b[0] < a[0] or b[1] < a[1] or b[2] > a[2] or b[3] > a[3]:
            return False
        if len(self.points) < 3:
            spare = self.radius - other.radius
            return all(distance_to_edge(point, self.edges[0]) <= spare for point in other.points)
        return all(
            encloses(self.points, point)
            and all(distance_to_edge(point, edge) >= other.radius for edge in self.edges)
            for point in other.points
        ) and not any(crosses(mine, theirs) for mine in self.edges for theirs in other.edges)


def encloses(polygon: Sequence[Point], point: Point) -> bool:
    """Whether a point is inside a polygon, convex or not."""
    x, y = point
    inside = False
    ax, ay = polygon[-1]
    for bx, by in polygon:
        if (ay > y) != (by > y) and x < ax + (y - ay) * (bx - ax) / (by - ay):
            inside = not inside
        ax, ay = bx, by
    return inside and len(polygon) > 2


def distance_to_edge(point: Point, edge: Edge) -> float:
    """How far a point is from a segment."""
    (ax, ay), (bx, by) = edge
    dx, dy, px, py = bx - ax, by - ay, point[0] - ax, point[1] - ay
    squared = dx * dx + dy * dy
    along = between((px * dx + py * dy) / squared, 0.0, 1.0) if squared else 0.0
    return hypot(px - along * dx, py - along * dy)


def crosses(first: Edge, second: Edge) -> bool:
    """Whether two segments cut through each other."""
    ((ax, ay), (bx, by)), ((cx, cy), (dx, dy)) = first, second
    ux, uy, vx, vy = bx - ax, by - ay, dx - cx, dy - cy
    if (ux * (cy - ay) - uy * (cx - ax)) * (ux * (dy - ay) - uy * (dx - ax)) >= 0:
        return False  # both ends of the second are on one side of the first
    return (vx * (ay - cy) - vy * (ax - cx)) * (vx * (by - cy) - vy * (bx - cx)) < 0


def cast(ray: Pose, edges: Iterable[Edge]) -> tuple[float, Edge | None]:
    """The distance along a ray to the first edge it meets, and that edge."""
    x, y, heading = ray
    c, s = cos(heading), sin(heading)
    nearest, hit, line = inf, None, c * y - s * x
    for edge in edges:
        (ax, ay), (bx, by) = edge
        if (c * ay - s * ax > line) != (c * by - s * bx > line):
            left_a, left_b = c * ay - s * ax, c * by - s * bx
            share = (left_a - line) / (left_a - left_b)
            ahead = c * (ax + share * (bx - ax) - x) + s * (ay + share * (by - ay) - y)
            if 0.0 <= ahead < nearest:
                nearest, hit = ahead, edge
    return nearest, hit
