"""A picture of a grid, with the margin grown round its obstacles and a path across it."""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil, floor, log10
from pathlib import Path

import numpy as np

from matchtree.drawing.raster import png
from matchtree.drawing.shapes import (
    AMBER,
    BLUE,
    GREEN,
    INK,
    MUTED,
    PAPER,
    RED,
    RULE,
    Box,
    Drawing,
    Element,
    Line,
    Text,
    disc,
)
from matchtree.files.problems import Where, refuse
from matchtree.geometry import Point
from matchtree.navigation.grid import Grid, Mask
from matchtree.navigation.maps.chart import Answer

SIDE = 720  # pixels along the longer side of the map
LEFT, TOP, RIGHT, BOTTOM = 56, 44, 28, 68
MOST_TICKS = 10
MOSTLY = 0.6  # a map is cropped if its free part spans less of it than this
MARGIN = 8  # cells shown round the free part of a map that is mostly unknown
Rectangle = tuple[int, int, int, int]  # first column and row, then those after the last


class PlanPicture:
    """Starts as the map with its axes; a query may then be laid on it."""

    def __init__(self, title: str, ground: Grid, grid: Grid, *, y_down: bool = False) -> None:
        rows, columns = _span(ground.free), _span(ground.free.T)
        self._cells = columns.stop - columns.start, rows.stop - rows.start
        x, y = grid.centre((columns.start, rows.start))
        self._corner = x - grid.resolution / 2, y - grid.resolution / 2
        self._side, self._y_down = grid.resolution, y_down
        self._scale = SIDE / max(self._cells)
        width, height = (cells * self._scale for cells in self._cells)
        self._legend_x, self._legend_y = float(LEFT), TOP + height + 50
        heading = Text(LEFT, 28, title, 15, bold=True)
        self.drawing = Drawing(
            title, max(SIDE, heading.width) + LEFT + RIGHT, height + TOP + BOTTOM, [heading]
        )
        elements = self.drawing.elements
        if (grid.free != ground.free).any():
            elements += self._shaded(~grid.free[rows, columns], RULE)
            self._explain(RULE, "too near for the robot's centre")
        elements += self._shaded(~ground.free[rows, columns], INK)
        self._explain(INK, "obstacle")
        elements += [Box(LEFT, TOP, width, height, stroke=MUTED), *self._axes(height)]

    def add_query(self, start: Point, goal: Point, answer: Answer | None) -> None:
        if answer:
            turns = [self._pixel(point) for point in answer.points]
            self.drawing.elements += [
                Line(turns, BLUE.ink, 2),
                *(disc(p, 3, BLUE.ink) for p in turns),
            ]
            self._explain(BLUE.ink, "shortest path")
        if answer and answer.route:
            self.drawing.elements.append(
                Line([*map(self._pixel, answer.route)], AMBER.ink, 2, dash=6)
            )
            self._explain(AMBER.ink, "eased route")
        for point, colour, name in (start, GREEN.ink, "start"), (goal, RED.ink, "goal"):
            x, y = self._pixel(point)
            if 0 <= x <= self.drawing.width and 0 <= y <= self.drawing.height:
                self.drawing.elements.append(disc((x, y), 7, colour, PAPER, 2))
                self._explain(colour, name)

    def save(self, path: Path) -> None:
        if path.suffix.lower() not in (".png", ".svg"):
            raise refuse(Where(str(path)), "is not a picture's name", "End it in .png or .svg.")
        is_svg = path.suffix.lower() == ".svg"
        path.write_bytes(self.drawing.svg().encode() if is_svg else png(self.drawing))

    def _pixel(self, point: Point) -> Point:
        column, row = ((point[i] - self._corner[i]) / self._side for i in (0, 1))
        down = row if self._y_down else self._cells[1] - row
        return LEFT + column * self._scale, TOP + down * self._scale

    def _shaded(self, cells: Mask, colour: str) -> Iterator[Box]:
        # Cells smaller than a pixel are pooled, so that a thin wall still shows.
        pool = ceil(1 / self._scale)
        for axis in (0, 1):
            cells = np.logical_or.reduceat(cells, np.arange(0, cells.shape[axis], pool), axis)
        scale = self._scale * pool
        for left, top, right, bottom in _rectangles(cells if self._y_down else cells[::-1]):
            size = (right - left) * scale, (bottom - top) * scale
            # The hairline hides the seams that smoothing leaves between neighbours.
            yield Box(LEFT + left * scale, TOP + top * scale, *size, colour, colour, 0.4)

    def _axes(self, height: float) -> Iterator[Element]:
        least = max(self._cells) * self._side / MOST_TICKS
        power = 10.0 ** floor(log10(least))
        step = next(power * digit for digit in (1, 2, 5, 10) if power * digit >= least)
        for axis, (low, cells) in enumerate(zip(self._corner, self._cells, strict=True)):
            for count in range(ceil(low / step), floor((low + cells * self._side) / step) + 1):
                x, y = self._pixel((count * step, count * step))
                label = Text(0, 0, f"{count * step:.8g}", 12, MUTED)
                if axis == 0:
                    yield Line([(x, TOP + height), (x, TOP + height + 5)], MUTED)
                    yield label._replace(x=x - label.width / 2, y=TOP + height + 20)
                else:
                    yield Line([(LEFT - 5, y), (LEFT, y)], MUTED)
                    yield label._replace(x=LEFT - 9 - label.width, y=y + 4)

    def _explain(self, colour: str, meaning: str) -> None:
        label = Text(self._legend_x + 17, self._legend_y, meaning, 12, MUTED)
        self.drawing.elements += [Box(self._legend_x, self._legend_y - 10, 12, 12, colour), label]
        self._legend_x = label.x + label.width + 18


def _span(free: Mask) -> slice:
    """The rows worth showing."""
    used = np.flatnonzero(free.any(axis=1))
    if not len(used) or used[-1] - used[0] > len(free) * MOSTLY:
        return slice(0, len(free))
    return slice(max(0, int(used[0]) - MARGIN), min(len(free), int(used[-1]) + 1 + MARGIN))


def _rectangles(cells: Mask) -> Iterator[Rectangle]:
    """The set cells, as runs along rows that are joined to equal runs in the next row."""
    since: dict[tuple[int, int], int] = {}
    for row, line in enumerate(np.pad(cells, ((0, 1), (1, 1)))):
        ends = np.flatnonzero(line[1:] != line[:-1]).tolist()
        runs = {run: since.pop(run, row) for run in zip(ends[::2], ends[1::2], strict=True)}
        yield from ((left, top, right, row) for (left, right), top in since.items())
        since = runs
