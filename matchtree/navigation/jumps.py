"""The tables behind jump point search: from any cell, how far to the next cell that matters.

Cells are numbered row by row on a grid with a blocked border, so a direction is a fixed step
between numbers. An entry n > 0 means a jump point n steps on; -n means n free steps, then a wall.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from matchtree.navigation.grid import Mask
from matchtree.navigation.resumable import Job, bands

Table = NDArray[np.int16]

COMPASS = ((1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1))
# Step costs are whole, so equal paths tie exactly. Their ratio is the root of two to seven places.
STRAIGHT, DIAGONAL = 5741, 8119
EXTRA = DIAGONAL - STRAIGHT
CELLS_PER_UNIT = 130  # of a table, filled in one unit of work


def jump_tables(free: Mask) -> Job[list[Table]]:
    """One table for each direction of the compass. `free` has a blocked border."""
    width = free.shape[1]
    margin = width + 1
    cells = np.pad(free.ravel(), margin)

    def beside(step: int) -> Mask:
        return cells[margin + step : margin + step + free.size]

    tables: dict[tuple[int, int], Table] = {}
    for dx, dy in COMPASS[::2]:
        step, side = dx + dy * width, dy + dx * width
        # A shortest path turns only where a wall beside it has just ended.
        corner = (beside(side) > beside(side - step)) | (beside(-side) > beside(-side - step))
        tables[dx, dy] = yield from _distances(step, beside(0), corner)
    for dx, dy in COMPASS[1::2]:
        enterable = beside(0) & beside(-dx) & beside(-dy * width)
        sees_corner = (tables[dx, 0] > 0) | (tables[0, dy] > 0)
        tables[dx, dy] = yield from _distances(dx + dy * width, enterable, sees_corner)
    return [tables[direction] for direction in COMPASS]


def _distances(step: int, enterable: Mask, jump_point: Mask) -> Job[Table]:
    """Steps from each cell to the next one that is a jump point or cannot be entered.

    Folded into rows `step` long, each line of travel is a column that numpy sweeps in one call.
    """
    stride, size = abs(step), enterable.size
    lines = size // stride + 2
    # Looking backwards lets the sweep run forwards; the other directions work on a reversed view.
    order = slice(None, None, -1 if step > 0 else 1)
    stops, jumps = np.ones((lines, stride), bool), np.zeros((lines, stride), bool)
    stops.ravel()[stride : stride + size] = (jump_point | ~enterable)[order]
    jumps.ravel()[stride : stride + size] = (jump_point & enterable)[order]
    table = np.empty((lines, stride), np.int16)
    latest = np.zeros(stride, np.int32)
    yield size // CELLS_PER_UNIT // 6  # masks are far quicker than the sweep
    for band in bands(lines, stride):
        line = np.arange(band.start, band.stop, dtype=np.int32)[:, None]
        # Twice the line number, with the lowest bit for the kind of stop.
        marks = (2 * line + jumps[band]) * stops[band]
        np.maximum(marks[0], latest, out=marks[0])
        np.maximum.accumulate(marks, axis=0, out=marks)
        latest = marks[-1]
        between, is_jump = (line - (marks >> 1)).astype(np.int16), marks.astype(np.int16) & 1
        table[band] = is_jump * (2 * between + 1) - between
        yield marks.size // CELLS_PER_UNIT
    return np.ascontiguousarray(table.ravel()[:size][order])
