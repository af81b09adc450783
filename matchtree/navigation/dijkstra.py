"""Dijkstra's algorithm and A*, taking a whole wave of cells at a time so that numpy does the work.

No step costs less than a straight one, so for Dijkstra every waiting cell within that of the
cheapest is already final. A* may have to visit a cell again, and does.
"""

from __future__ import annotations

import numpy as np

from matchtree.navigation.grid import Cell
from matchtree.navigation.jumps import COMPASS, DIAGONAL, EXTRA, STRAIGHT
from matchtree.navigation.resumable import Job

UNREACHED = 2**62
GUIDED_WAVE = 8 * STRAIGHT  # A* advances slowly in narrow waves, and repeats itself in wide ones
WORK_PER_WAVE = 50
CELLS_PER_UNIT = 4


def spread(
    free: bytes, width: int, source: int, target: int, guided: bool
) -> Job[list[Cell] | None]:
    """Every cell of a shortest path between two cell numbers. Guided by the goal, this is A*."""
    is_free, (goal_y, goal_x) = np.frombuffer(free, bool), divmod(target, width)
    steps = np.array([dx + dy * width for dx, dy in COMPASS])[:, None]
    lengths = np.array([DIAGONAL if dx and dy else STRAIGHT for dx, dy in COMPASS])[:, None]
    costs, slot = np.full(len(free), UNREACHED), np.empty(len(free), np.intp)
    costs[source] = 0
    waiting = np.array([source])
    while waiting.size:
        estimates = costs[waiting]
        if guided:
            y, x = np.divmod(waiting, width)
            a, b = abs(x - goal_x), abs(y - goal_y)
            estimates += np.maximum(a, b) * STRAIGHT + np.minimum(a, b) * EXTRA
        least = estimates.min()
        if costs[target] <= least:
            break
        due = estimates < least + (GUIDED_WAVE if guided else STRAIGHT)
        wave = waiting[due]
        to, cost = wave + steps, costs[wave] + lengths
        allowed = is_free[to]
        allowed[1::2] &= allowed[::2] & allowed[[2, 4, 6, 0]]  # both sides of each diagonal
        better = allowed & (cost < costs[to])
        to = to[better]
        np.minimum.at(costs, to, cost[better])
        # Of a cell listed twice, only the entry that wrote its slot last is kept.
        waiting = np.concatenate([waiting[~due], to])
        slot[waiting] = order = np.arange(waiting.size)
        waiting = waiting[slot[waiting] == order]
        yield WORK_PER_WAVE + (wave.size + waiting.size // 8) // CELLS_PER_UNIT
    return _downhill(free, width, costs.data, target) if costs[target] < UNREACHED else None


def _downhill(free: bytes, width: int, costs: memoryview, node: int) -> list[Cell]:
    """The way back to the start, keeping to one direction for as long as that is shortest."""
    nodes, ways = [node], [(dx, dy * width) for dx, dy in COMPASS]
    while costs[node]:
        for across, up in ways:
            length = DIAGONAL if across and up else STRAIGHT
            beside = free[node + across] and free[node + up]
            if beside and costs[node + across + up] == costs[node] - length:
                break
        ways.remove((across, up))
        ways.insert(0, (across, up))
        nodes.append(node := node + across + up)
    return [(node % width - 1, node // width - 1) for node in reversed(nodes)]
