"""How far every spot on a field is from the nearest obstacle or wall.

Arrays of points are complex numbers, x + iy, which keeps the geometry short.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from matchtree.geometry import Point, Shape
from matchtree.navigation.grid import Grid, check_size
from matchtree.navigation.resumable import Job, bands, finish

Points = NDArray[np.complex128]
Metres = NDArray[np.floating[Any]]

BORDER = 1  # cells kept beyond the boundary, so that there is something to interpolate towards
CELLS_PER_UNIT = 140  # measured against one edge in one unit of work
WORK_PER_EDGE = 15


def signed_distance(shape: Shape, x: Metres, y: Metres) -> Job[Metres]:
    """How far points are from a shape's outline: negative inside. `x` and `y` broadcast."""
    size = np.broadcast(x, y).shape
    squared, inside = np.full(size, inf, x.dtype), np.zeros(size, bool)
    for (ax, ay), (bx, by) in shape.edges:
        dx, dy, px, py = bx - ax, by - ay, x - ax, y - ay
        scale = 1 / max(dx * dx + dy * dy, 1e-18)
        along = (px * (dx * scale) + py * (dy * scale)).clip(0, 1)
        np.minimum(squared, (px - along * dx) ** 2 + (py - along * dy) ** 2, out=squared)
        if abs(dy) > 1e-18 and len(shape.points) > 2:
            inside ^= ((y < ay) != (y < by)) & (px < py * (dx / dy))
        yield WORK_PER_EDGE + squared.size // CELLS_PER_UNIT
    distance = np.sqrt(squared)
    np.negative(distance, out=distance, where=inside)
    return distance - shape.radius


@dataclass(frozen=True, eq=False)
class Clearance:
    """The distance at the centre of each cell, negative inside an obstacle or beyond a wall."""

    metres: Metres
    resolution: float
    corner: Point  # the outer corner of the border

    @classmethod
    def of(
        cls, boundary: Shape, obstacles: Sequence[Shape], resolution: float, horizon: float
    ) -> Clearance:
        """The clearance on a field, counted no higher than `horizon`."""
        left, bottom, right, top = boundary.bounds
        across, up = (right - left) / resolution, (top - bottom) / resolution
        check_size(across, up)
        size = [max(1, ceil(cells - 1e-6)) + 2 * BORDER for cells in (up, across)]
        corner = left - BORDER * resolution, bottom - BORDER * resolution
        field = cls(np.empty(size, np.float32), resolution, corner)
        x, y = field._centres()
        for band in bands(len(y), len(x)):
            field.metres[band] = np.minimum(-finish(signed_distance(boundary, x, y[band])), horizon)
        for obstacle in obstacles:
            finish(field._add(obstacle, reach=horizon))
        field.metres.flags.writeable = False
        return field

    def with_obstacles(self, obstacles: Sequence[Shape], reach: float) -> Job[Clearance]:
        """A copy with more obstacles, right to within `reach` of them."""
        field = Clearance(self.metres.copy(), self.resolution, self.corner)
        for obstacle in obstacles:
            yield from field._add(obstacle, reach)
        return field

    def grid(self, radius: float) -> Grid:
        """The cells where a robot of this radius may have its centre."""
        inner = self.metres[BORDER:-BORDER, BORDER:-BORDER]
        x, y = (value + BORDER * self.resolution for value in self.corner)
        return Grid(inner >= radius, self.resolution, (x, y))

    def at(self, point: Point) -> float:
        """The clearance at one point, interpolated between cell centres."""
        rows, columns = self.metres.shape
        x = (point[0] - self.corner[0]) / self.resolution - 0.5
        y = (point[1] - self.corner[1]) / self.resolution - 0.5
        if not (0 <= x < columns - 1 and 0 <= y < rows - 1):
            return -self.resolution
        column, row, value = int(x), int(y), self.metres.item
        x, y, node = x - column, y - row, row * columns + column
        low = value(node) * (1 - x) + value(node + 1) * x
        high = value(node + columns) * (1 - x) + value(node + columns + 1) * x
        return float(low + (high - low) * y)

    def along(self, points: Points) -> Metres:
        """The clearance at many points."""
        rows, columns = self.metres.shape
        scaled = (points - complex(*self.corner)) * (1 / self.resolution) - (0.5 + 0.5j)
        x = np.minimum(np.maximum(scaled.real, 0.0), columns - 1.000001)
        y = np.minimum(np.maximum(scaled.imag, 0.0), rows - 1.000001)
        column, row, value = x.astype(np.intp), y.astype(np.intp), self.metres.ravel()
        x, y, node = x - column, y - row, row * columns + column
        low, high = value.take(node), value[columns:].take(node)
        low = low + (value[1:].take(node) - low) * x
        high = high + (value[columns + 1 :].take(node) - high) * x
        result: Metres = low + (high - low) * y
        return result

    def _centres(self) -> tuple[Metres, Metres]:
        """The x of each column, and the y of each row standing upright."""
        rows, columns = self.metres.shape
        x = self.corner[0] + (np.arange(columns) + 0.5) * self.resolution
        y = self.corner[1] + (np.arange(rows) + 0.5) * self.resolution
        return x.astype(np.float32), y.astype(np.float32)[:, None]

    def _add(self, obstacle: Shape, reach: float) -> Job[None]:
        x, y = self._centres()
        left, bottom, right, top = Shape(obstacle.points, obstacle.radius + reach).bounds
        columns = slice(*x.searchsorted([left, right]))
        rows = slice(*y[:, 0].searchsorted([bottom, top]))
        window, x, y = self.metres[rows, columns], x[columns], y[rows]
        for band in bands(len(y), len(x)):
            distance = yield from signed_distance(obstacle, x, y[band])
            np.minimum(window[band], distance, out=window[band])
