"""Any kind of map, grown for one robot and ready for single queries away from a match."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass
from math import isclose, pi
from pathlib import Path
from typing import NamedTuple

from matchtree.files.field import Field
from matchtree.files.map_file import MapFile
from matchtree.files.model import validate
from matchtree.files.problems import Invalid, Problems
from matchtree.files.workspace import Workspace
from matchtree.geometry import Point
from matchtree.navigation.grid import Cell, Grid, regions
from matchtree.navigation.maps.moving_ai import Scenario, read_moving_ai
from matchtree.navigation.maps.navgrid import read_navgrid
from matchtree.navigation.maps.ros import is_ros_map, read_ros_map
from matchtree.navigation.moves import Move, least_strafe_heading, length, moves_along
from matchtree.navigation.planner import NoRoute, Planner
from matchtree.navigation.resumable import finish
from matchtree.navigation.search import Search

PUBLISHED_PRECISION = 1e-5  # scenario files give six figures


def is_in_cells(name: str) -> bool:
    """Whether a map is a Moving AI one: measured in cells, with y downwards."""
    return name.lower().endswith(".map")


def open_map(name: str, start: str = "") -> Field | Grid:
    """A map of the workspace, or the file of a matchtree, ROS, PathPlanner or Moving AI map."""
    if is_in_cells(name):
        return read_moving_ai(Path(name))
    if name.lower().endswith(".json"):
        return read_navgrid(Path(name)).cells
    workspace, problems = Workspace(Path.cwd()), Problems()
    document = workspace.extended("map", workspace.find("map", name), problems)
    problems.raise_any()
    if is_ros_map(document):
        return read_ros_map(document)
    return Field(validate(MapFile, document), start)


@dataclass(frozen=True)
class Answer:
    """A shortest path's turning points and, on a field, the eased route that a robot drives."""

    points: list[Point]
    route: list[Point] | None = None

    def moves(self, heading: float | None, y_down: bool) -> tuple[float, list[Move]]:
        """A heading, by default the one that strafes least, and the moves while facing it."""
        points = [(x, -y) for x, y in self.points] if y_down else self.points
        if heading is None:
            heading = least_strafe_heading(points, facing=pi / 2)
        return heading, moves_along(points, heading)


class FieldChart:
    """A map of shapes, planned on just as in a match."""

    def __init__(self, field: Field, radius: float, resolution: float | None = None) -> None:
        self._planner = Planner(
            field.boundary,
            field.keep_clear(),
            radius=radius,
            inner_radius=radius,
            resolution=resolution or field.resolution,
        )
        if min(self._planner.grid.size) < 2:
            raise Invalid("one cell spans the whole field", "A number with no unit is in metres.")
        self.ground, self.grid = self._planner.ground(), self._planner.grid

    def answer(self, start: Point, goal: Point, algorithm: str) -> Answer:
        # In a match such a start is an error of the estimate, and forgiven; here it is a mistake.
        if not self._planner.clearance(start):
            raise NoRoute("the start is inside an obstacle or outside the field")
        return Answer(
            finish(self._planner.grid_route(start, goal, (), algorithm)),
            finish(self._planner.route(start, goal, (), algorithm)),
        )


class GridChart:
    """A map that is already cells."""

    def __init__(self, ground: Grid, radius: float) -> None:
        self.ground, self.grid = ground, ground.grown(radius)
        self._regions = regions(self.grid.free).data
        self._search = finish(Search.prepare(self.grid.free))

    def path(self, start: Cell, goal: Cell, algorithm: str) -> list[Cell] | None:
        """The turning points between two cells of the grid; None at once if nothing joins them."""
        if self._regions[start[1], start[0]] != self._regions[goal[1], goal[0]]:
            return None
        return self._search.path(start, goal, algorithm)

    def answer(self, start: Point, goal: Point, algorithm: str) -> Answer:
        ends = self.grid.cell(start), self.grid.cell(goal)
        for name, cell in zip(("start", "goal"), ends, strict=True):
            if not self.grid.holds(cell):
                raise NoRoute(f"the {name} is outside the map")
            if not self.ground.is_free(cell):
                raise NoRoute(f"the {name} is inside an obstacle")
            if not self.grid.is_free(cell):
                raise NoRoute(f"the {name} is nearer than the radius to an obstacle or the edge")
        if (cells := self.path(*ends, algorithm)) is None:
            raise NoRoute("the goal is walled off: no gap is wide enough")
        return Answer([self.grid.centre(cell) for cell in finish(self._search.tidy(cells))])


class Trial(NamedTuple):
    lengths: list[float | None]
    as_published: int
    prepare_s: float
    search_s: float


def try_scenarios(
    ground: Grid, radius: float, scenarios: Sequence[Scenario], algorithm: str
) -> Trial:
    """The length of every scenario's shortest path, and the time taken."""
    began = time.perf_counter()
    chart = GridChart(ground, radius)
    prepared = time.perf_counter()
    paths = [chart.path(start, goal, algorithm) for start, goal, _ in scenarios]
    searched = time.perf_counter()
    lengths = [length(path) if path else None for path in paths]
    same = sum(
        found is not None and isclose(found, scenario.published, rel_tol=PUBLISHED_PRECISION)
        for found, scenario in zip(lengths, scenarios, strict=True)
    )
    return Trial(lengths, same, prepared - began, searched - prepared)
