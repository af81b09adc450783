"""The walls and obstacles as they are really built: a little off from where the map has them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from math import atan2, dist, inf

import pymunk

from matchtree.files.field import Field
from matchtree.files.goals import Move, moved
from matchtree.files.map_file import Obstacle
from matchtree.geometry import Edge, Point, Pose, Shape, cast, encloses, wrap
from matchtree.sim.bodies import OBSTACLE_TYPE, solid

WALL = "the wall"
WALL_THICKNESS = 0.2  # m, outside the boundary, so that nothing is squeezed through
STOPS_ALL = 1  # the first of pymunk's categories; each other one is an obstacle's profile
MOST_PROFILES = 31
INWARDS = 0.0005  # m, to find out which side of a wall is inside

Surface = tuple[float, float, float, float, list[Edge], str]  # its bounds, its edges and its name


class Scenery:
    """`misplace` gives a new small error each time that it is called."""

    def __init__(self, field: Field, space: pymunk.Space, misplace: Callable[[], Move]) -> None:
        self._space, self._wall_height = space, field.map.wall_height
        self.names: dict[pymunk.Shape, str] = {}  # of all that a robot must not touch
        self.boundary = moved(field.boundary, lambda corner: misplace()(corner))
        self.obstacles = [(name, moved(at, misplace()), it) for name, at, it in field.all_obstacles]
        self._profiles: dict[tuple[float, float | None, float], tuple[int, Obstacle]] = {}
        self._filters: dict[tuple[float, float], pymunk.ShapeFilter] = {}
        # Between one of these heights and the next, a level beam meets the same surfaces.
        ends = (height for *_, it in self.obstacles for height in (it.bottom, it.height))
        self._levels = sorted({self._wall_height, *ends})
        self._surfaces: dict[tuple[int, bool], list[Surface]] = {}
        self._add_walls()
        for name, shape, spec in self.obstacles:
            only = pymunk.ShapeFilter(categories=self._category(spec))
            for part in self.add_obstacle(name, shape):
                part.filter = only

    def add_obstacle(
        self, name: str, shape: Shape, body: pymunk.Body | None = None
    ) -> list[pymunk.Shape]:
        """Something that the robot must not touch: fixed, or in the frame of a moving body."""
        solids = []
        for part in [shape] if _is_convex(shape) else [Shape(edge) for edge in shape.edges]:
            made = solid(body or self._space.static_body, part)
            made.collision_type = OBSTACLE_TYPE
            self.names[made] = name
            self._space.add(made)
            solids.append(made)
        return solids

    def filter_for(self, clearance: float, height: float) -> pymunk.ShapeFilter:
        """What lets something pass over and under the obstacles that it clears."""
        if (clearance, height) not in self._filters:
            bits = (bit for bit, it in self._profiles.values() if it.blocks(clearance, height))
            self._filters[clearance, height] = pymunk.ShapeFilter(mask=STOPS_ALL | sum(bits))
        return self._filters[clearance, height]

    def first_met(self, ray: Pose, height: float, reach: float, walls: bool) -> tuple[float, str]:
        """How far a level beam at some height goes, and what it meets, if within `reach`."""
        if not (surfaces := self._surfaces_at(height, walls)):
            return inf, ""
        (x0, y0, _), (x1, y1) = ray, ray.to_field(reach, 0.0)
        x0, x1 = (x0, x1) if x0 < x1 else (x1, x0)
        y0, y1 = (y0, y1) if y0 < y1 else (y1, y0)
        nearest = inf, ""
        for left, bottom, right, top, edges, name in surfaces:
            is_near = left <= x1 and x0 <= right and bottom <= y1 and y0 <= top
            if is_near and (distance := cast(ray, edges)[0]) < nearest[0]:
                nearest = distance, name
        return nearest

    def _surfaces_at(self, height: float, walls: bool) -> list[Surface]:
        if (key := (bisect_right(self._levels, height), walls)) not in self._surfaces:
            shapes = [(n, at) for n, at, it in self.obstacles if it.bottom <= height < it.height]
            if walls and self._wall_height > height:
                shapes.append((WALL, self.boundary))
            self._surfaces[key] = [(*at.bounds, at.outline(), name) for name, at in shapes]
        return self._surfaces[key]

    def is_taken(self, point: Point, height: float) -> bool:
        """Whether a point is in an obstacle that stops a piece of some height."""
        return any(at.contains(point) and it.blocks(0.0, height) for _, at, it in self.obstacles)

    def _category(self, spec: Obstacle) -> int:
        profile = spec.bottom, spec.step, spec.height
        if profile not in self._profiles and len(self._profiles) < MOST_PROFILES:
            self._profiles[profile] = 2 << len(self._profiles), spec
        return self._profiles[profile][0] if profile in self._profiles else STOPS_ALL

    def _add_walls(self) -> None:
        for a, b in self.boundary.edges:
            middle = Pose((a[0] + b[0]) / 2, (a[1] + b[1]) / 2, atan2(b[1] - a[1], b[0] - a[0]))
            outwards = -1 if encloses(self.boundary.points, middle.to_field(0, INWARDS)) else 1
            centre = middle.then(Pose(0, outwards * WALL_THICKNESS / 2))
            self.add_obstacle(WALL, Shape.box(centre, dist(a, b), WALL_THICKNESS))


def _is_convex(shape: Shape) -> bool:
    directions = [atan2(b[1] - a[1], b[0] - a[0]) for a, b in shape.edges]
    turns = [wrap(b - a) for a, b in zip(directions, directions[1:] + directions[:1], strict=True)]
    return min(turns) >= 0 or max(turns) <= 0
