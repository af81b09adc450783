"""Routes across a field for a robot of one size."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from math import dist, hypot, isfinite, sqrt, tau

import numpy as np

from matchtree.geometry import Point, Shape
from matchtree.navigation.clearance import Clearance, signed_distance
from matchtree.navigation.easing import SPARE, Easing, dips, sampled
from matchtree.navigation.grid import Cell, Grid, regions
from matchtree.navigation.moves import length
from matchtree.navigation.resumable import HURRIED, SLICE, Job, finish, in_slices
from matchtree.navigation.search import Search

RAYS = np.exp(1j * tau * np.arange(32) / 32)[:, None]  # the ways out of a tight spot to try
LONGEST_LEG = 2.0  # radii: enough to leave a corner, too little to sneak through a long gap
LEG_SAMPLES = 48
HORIZON = 2.0  # metres; farther obstacles change no route, and a big map is prepared sooner
WORK_PER_LEG = 200
SQUEEZE_COST = 20.0  # metres of leg that are worth a metre less of squeezing past something


class NoRoute(Exception):
    """There is no way to the goal. The message says why."""


class Planner:
    """Plans for one robot on one field. It never changes once built, so matches can share it.

    `radius` is the room that the robot needs to turn, with any margin. `inner_radius` is how near
    its centre can come to a wall at best. `extra` obstacles are those found during a match.
    """

    def __init__(
        self,
        boundary: Shape,
        obstacles: Sequence[Shape],
        *,
        radius: float,
        inner_radius: float,
        resolution: float,
    ) -> None:
        self.radius, self.inner_radius = radius, min(radius, inner_radius)
        self._boundary = boundary
        # A little more than the radius, so that no corner reaches a line between two free cells.
        self._room = hypot(radius, resolution / sqrt(2))
        self._field = Clearance.of(boundary, obstacles, resolution, max(HORIZON, 2 * self._room))
        self.grid = self._field.grid(self._room)
        self._regions = regions(self.grid.free)
        self._search = finish(Search.prepare(self.grid.free))

    def route(
        self, start: Point, goal: Point, extra: Sequence[Shape] = (), algorithm: str = "jps"
    ) -> Generator[None, None, list[Point]]:
        """A few points from exactly `start` to exactly `goal`, with spare room where there is any.

        Advance it once a tick; the route is its return value. Raises `NoRoute`.
        """
        return in_slices(self._route(start, goal, extra, algorithm), HURRIED if extra else SLICE)

    def grid_route(
        self, start: Point, goal: Point, extra: Sequence[Shape] = (), algorithm: str = "jps"
    ) -> Generator[None, None, list[Point]]:
        """Like `route`, but the shortest path's own turning points: cell centres, 45 deg apart."""
        return in_slices(self._grid_route(start, goal, extra, algorithm))

    def distance(
        self, start: Point, goal: Point, extra: Sequence[Shape] = ()
    ) -> Generator[None, None, float]:
        """About how long a `route` would be. It takes a fraction of the time to find."""
        return in_slices(self._distance(start, goal, extra), HURRIED if extra else SLICE)

    def clear(self, points: Sequence[Point], extra: Sequence[Shape] = ()) -> bool:
        """Whether the robot's centre may follow a line.

        It must keep `radius` from everything, except that it may begin by drawing away from a
        tight spot, and end by closing in to as little as `inner_radius`.
        """
        if not all(map(self._is_near_field, points)):
            return False
        easing = Easing(self._field, self._room)
        line = sampled(points, easing.spacing)
        room = self._field.along(line)
        for shape in extra:
            room = np.minimum(room, finish(signed_distance(shape, line.real, line.imag)))
        return bool(dips(room, self._room) <= easing.slack) and self._fits(float(room[-1]))

    def clearance(self, point: Point, extra: Sequence[Shape] = ()) -> float:
        """Metres from a point to the nearest obstacle or wall: 0 inside one, at most `HORIZON`."""
        nearest = max(0.0, self._field.at(point))
        return min([nearest, *(shape.distance(point) for shape in extra)])

    def ground(self) -> Grid:
        """The cells that are clear of obstacles before these are grown; `grid` is after."""
        return self._field.grid(0.51 * self.grid.resolution)  # over half, or a thin wall is missed

    def _is_near_field(self, point: Point) -> bool:
        """Whether a point is on the field, or as little beyond it as a poor estimate might be."""
        (left, bottom), (columns, rows) = self.grid.origin, self.grid.size
        x, y, side = point[0] - left, point[1] - bottom, self.grid.resolution
        beyond = self._room
        return -beyond <= x <= columns * side + beyond and -beyond <= y <= rows * side + beyond

    def _fits(self, room: float) -> bool:
        """Whether the robot can stand there. Interpolation can lose half a cell in a corner."""
        return room > 0 and room >= self.inner_radius - self.grid.resolution / 2

    def _route(
        self, start: Point, goal: Point, extra: Sequence[Shape], algorithm: str
    ) -> Job[list[Point]]:
        field, line = yield from self._rough_route(start, goal, extra, algorithm)
        return (yield from Easing(field, self._room).ease(line)) if len(line) > 2 else line

    def _distance(self, start: Point, goal: Point, extra: Sequence[Shape]) -> Job[float]:
        _, line = yield from self._rough_route(start, goal, extra, "jps")
        return length(line)

    def _rough_route(
        self, start: Point, goal: Point, extra: Sequence[Shape], algorithm: str
    ) -> Job[tuple[Clearance, list[Point]]]:
        """The field with the extra obstacles, and a line across it that has yet to be eased."""
        if start == goal and self._is_near_field(start):
            return self._field, [start, goal]
        self._check_ends(start, goal, extra)
        if dist(start, goal) <= self._room and self.clear([start, goal], extra):
            return self._field, [start, goal]
        field = yield from self._field_with(extra)
        _, cells = yield from self._shortest(field, start, goal, algorithm)
        return field, [start, *map(self.grid.centre, cells), goal]

    def _grid_route(
        self, start: Point, goal: Point, extra: Sequence[Shape], algorithm: str
    ) -> Job[list[Point]]:
        self._check_ends(start, goal, extra)
        field = yield from self._field_with(extra)
        search, cells = yield from self._shortest(
            field, start, goal, algorithm, rebuild=bool(extra)
        )
        return [self.grid.centre(cell) for cell in (yield from search.tidy(cells))]

    def _check_ends(self, start: Point, goal: Point, extra: Sequence[Shape]) -> None:
        if not all(map(isfinite, (*start, *goal))):
            raise NoRoute("the start or the goal is not a number")
        if not self._is_near_field(start):
            raise NoRoute(f"the start {_shown(start)} is outside the field")
        room = self.clearance(goal, extra)
        if self._fits(room):
            return
        if self._boundary.distance(goal) > 0:
            raise NoRoute(f"the goal {_shown(goal)} is outside the field")
        if room == 0:
            raise NoRoute(f"the goal {_shown(goal)} is inside an obstacle")
        raise NoRoute(
            f"the goal {_shown(goal)} is {room:.2f} m from an obstacle or wall, "
            f"and the robot needs {self.inner_radius:.2f} m"
        )

    def _field_with(self, extra: Sequence[Shape]) -> Job[Clearance]:
        if not extra:
            return self._field
        reach = self._room * (1 + SPARE) + 2 * self.grid.resolution
        return (yield from self._field.with_obstacles(extra, reach))

    def _end_cells(
        self, field: Clearance, grid: Grid, start: Point, goal: Point
    ) -> Job[tuple[Cell, Cell]]:
        """The free cells nearest to each end that the fixed obstacles do not keep apart."""
        entries = yield from self._ways_out(field, grid, goal, squeeze_to=self._room)
        if not entries:
            raise NoRoute(f"the goal {_shown(goal)} is in a space too narrow for the robot")
        exits = yield from self._ways_out(field, grid, start, squeeze_to=self.inner_radius)
        if not exits:
            raise NoRoute(f"the start {_shown(start)} is hemmed in by obstacles")
        for region, cell in exits.items():
            if region in entries:
                return cell, entries[region]
        raise NoRoute(f"the goal {_shown(goal)} is walled off: no gap is wide enough")

    def _shortest(
        self, field: Clearance, start: Point, goal: Point, algorithm: str, rebuild: bool = False
    ) -> Job[tuple[Search, list[Cell]]]:
        """The turning points of a shortest path, and the search that found them.

        Unless asked, the tables are rebuilt only if a new obstacle lies across the usual path.
        """
        search, changed = self._search, field is not self._field
        grid = field.grid(self._room) if changed else self.grid
        ends = yield from self._end_cells(field, grid, start, goal)
        cells = yield from search.find(*ends, algorithm)
        if cells and changed:
            line = sampled([grid.centre(cell) for cell in cells], grid.resolution)
            if rebuild or field.along(line).min() < self._room:
                yield WORK_PER_LEG
                search = yield from Search.prepare(grid.free)
                cells = yield from search.find(*ends, algorithm)
        if cells is None:
            raise NoRoute(f"the goal {_shown(goal)} is walled off by an obstacle in the way")
        return search, cells

    def _ways_out(
        self, field: Clearance, grid: Grid, point: Point, squeeze_to: float
    ) -> Job[dict[int, Cell]]:
        """For each region within a short straight leg of a point, its best cell; best first."""
        cell = grid.cell(point)
        if grid.is_free(cell):
            return {int(self._regions[cell[1], cell[0]]): cell}
        side, here, origin = grid.resolution, complex(*point), complex(*grid.origin)
        shares = np.arange(LEG_SAMPLES + 1) / LEG_SAMPLES
        longest = LONGEST_LEG * self._room + 2 * side - min(0.0, field.at(point))
        tips = (here + RAYS * (longest * shares) - origin) / side
        columns = tips.real.astype(np.intp).clip(0, grid.size[0] - 1)
        rows = tips.imag.astype(np.intp).clip(0, grid.size[1] - 1)
        free = grid.free[rows, columns]
        rays = np.flatnonzero(free.any(axis=1))
        first = rays, free[rays].argmax(axis=1)
        columns, rows = columns[first], rows[first]
        legs = origin + (columns + 0.5 + 1j * (rows + 0.5)) * side - here
        room = field.along(here + legs[:, None] * shares)
        costs = abs(legs) + SQUEEZE_COST * dips(room, self._room)
        passable = dips(room, max(squeeze_to, side)) <= Easing(field, self._room).slack
        ways: dict[int, Cell] = {}
        for leg in np.argsort(costs, kind="stable"):
            if passable[leg]:
                column, row = int(columns[leg]), int(rows[leg])
                ways.setdefault(int(self._regions[row, column]), (column, row))
        yield WORK_PER_LEG
        return ways


def _shown(point: Point) -> str:
    return f"({point[0]:.2f}, {point[1]:.2f}) m"
