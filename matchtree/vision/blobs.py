"""Joining the marked pixels of a picture into blobs that could be game pieces."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Channel = NDArray[np.float32]
Run = tuple[int, int, int]  # a row, its first marked column, and one past its last

LEAST_FILL = 0.45  # of the bounding box: a ball fills 0.79 and a cube on its corner 0.5
MOST_STRETCH = 2.2  # long side to short; shade can take half of a piece, but tape is thinner
FRAME = 3  # pixels from a blob to its surroundings, clear of its blurred edge


class Blob(NamedTuple):
    """A compact patch: its centre in pixels from the top left, and its extent."""

    x: float
    y: float
    size: float  # the side of a square of the same area
    rows: slice
    columns: slice


def find_blobs(mask: Mask, smallest: float, largest: float) -> list[Blob]:
    """The compact patches between two sizes, largest first.

    A stretch wider than `largest` is floor or wall. It is cut away before the rest is joined, so
    a piece that stands in front of its own colour keeps the part that does not overlap it. A patch
    that runs off the top or bottom of the picture is left out, since its shape is not known.
    """
    rows, columns = mask.shape
    padded = np.zeros((rows, columns + 2), np.bool_)
    padded[:, 1:-1] = mask
    padded[1:-1, 1:-1] |= mask[:-2] & mask[2:]  # bridge the slots and ribs of a moulded piece
    for row, start, end in _runs(padded):
        if end - start > largest:  # with a row each side, where its edge is ragged
            padded[max(0, row - 1) : row + 2, start + 1 : end + 1] = False
    blobs = []
    for patch in _join(_runs(padded)):
        area = sum(end - start for _, start, end in patch)
        if area < smallest**2:
            continue
        ys, starts, ends = zip(*patch, strict=True)
        top, bottom, left, right = min(ys), max(ys) + 1, min(starts), max(ends)
        short, long = sorted((bottom - top, right - left))
        compact = long <= min(largest, MOST_STRETCH * short) and area >= LEAST_FILL * short * long
        if compact and top > 0 and bottom < rows:
            x, y = (left + right) / 2, (top + bottom) / 2
            blobs.append(Blob(x, y, area**0.5, slice(top, bottom), slice(left, right)))
    return sorted(blobs, key=lambda blob: -blob.size)


def find_feet(mask: Mask, smallest: float) -> list[tuple[float, float]]:
    """The lowest point of each patch of any shape, lowest first: where it meets the floor."""
    patches = _join(_runs(np.pad(mask, ((0, 0), (1, 1)))))
    large = (it for it in patches if sum(end - start for _, start, end in it) >= smallest**2)
    lowest = [max(patch, key=lambda run: (run[0], run[2] - run[1])) for patch in large]
    return [((start + end) / 2, row + 1.0) for row, start, end in sorted(lowest, reverse=True)]


def strength(blob: Blob, channel: Channel) -> float:
    """A blob's typical level: above the median, since its box's corners are not the piece."""
    inside = np.sort(channel[blob.rows, blob.columns], axis=None)
    return float(inside[len(inside) * 2 // 3])


def stands_out(blob: Blob, channel: Channel, ratio: float, share: float) -> bool:
    """Whether a blob is `ratio` times as strong as a `share` of the frame around it.

    An object has an edge. A pool of light, or a finger over the lens, only fades away.
    """
    around = channel[
        max(0, blob.rows.start - FRAME) : blob.rows.stop + FRAME,
        max(0, blob.columns.start - FRAME) : blob.columns.stop + FRAME,
    ]
    frame = np.concatenate((around[0], around[-1], around[:, 0], around[:, -1]))
    return bool(np.count_nonzero(frame * ratio < strength(blob, channel)) >= share * len(frame))


def _runs(padded: Mask) -> list[Run]:
    """The marked stretches, in reading order, of a mask that has an empty column at each side."""
    changes = padded[:, 1:] != padded[:, :-1]
    row, column = np.divmod(np.flatnonzero(changes), changes.shape[1])
    return list(zip(row[::2].tolist(), column[::2].tolist(), column[1::2].tolist(), strict=True))


def _join(runs: list[Run]) -> list[list[Run]]:
    """Group runs, given in reading order, with those that they touch in the row above."""
    leader = list(range(len(runs)))

    def lead(index: int) -> int:
        while leader[index] != index:
            leader[index] = leader[leader[index]]
            index = leader[index]
        return index

    first = 0
    for index, (row, start, end) in enumerate(runs):
        while (runs[first][0], runs[first][2]) <= (row - 1, start):
            first += 1
        above = first
        while runs[above][0] < row and runs[above][1] < end:
            leader[lead(above)] = lead(index)
            above += 1
    patches: dict[int, list[Run]] = {}
    for index, run in enumerate(runs):
        patches.setdefault(lead(index), []).append(run)
    return list(patches.values())
