"""Shortest paths on a grid: eight directions, and no cutting of corners."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush

import numpy as np

from matchtree.files.problems import unknown
from matchtree.navigation.dijkstra import spread
from matchtree.navigation.grid import Cell, Mask
from matchtree.navigation.jumps import COMPASS, DIAGONAL, EXTRA, STRAIGHT, jump_tables
from matchtree.navigation.moves import turning_points
from matchtree.navigation.resumable import Job, finish

ALGORITHMS = ("jps", "astar", "dijkstra")

WORK_AT_ONCE = 80
WORK_PER_NODE = 5
LONGEST_STAIRCASE = 48  # turns that are looked ahead in tidying
MOST_REMEMBERED = 2000  # jump points; a competition field has a few hundred
# Where this share of the free cells have a jump point as their neighbour, jumps skip nothing, and
# A* in numpy is quicker over all but short distances. Random noise of 12% comes to this.
CLUTTER = 0.18
FAR_IN_CLUTTER = 100  # columns and rows

# For each straight direction: to either hand, the way sideways and the diagonal towards it.
_TURNS = [[((way + 2 * hand) % 8, (way + hand) % 8) for hand in (1, -1)] for way in range(8)]
_PARTS = [(way - 1, (way + 1) % 8) for way in range(8)]  # the straight directions in a diagonal

# A jump point's number, column and row, the cost of getting there, and its state: eight times its
# number, plus the direction of arrival.
Jump = tuple[int, int, int, int, int]
Outlook = tuple[list[int], list[Jump]]  # from a jump point: the diagonals worth taking, and jumps
Trail = tuple[int, int, "Trail | None"]  # a column and row, and the way that led there


@dataclass(frozen=True, eq=False)
class Search:
    """A grid prepared for any number of queries."""

    width: int  # with the blocked border
    free: bytes
    tables: Sequence[memoryview]
    steps: Sequence[int]  # between the numbers of neighbouring cells, for each direction
    cluttered: bool
    # Saves reading the tables twice. It changes neither a path nor the count of work.
    _remembered: dict[int, Outlook] = field(default_factory=dict)

    @classmethod
    def prepare(cls, free: Mask) -> Job[Search]:
        bordered = np.pad(free, 1)
        tables = yield from jump_tables(bordered)
        width = bordered.shape[1]
        steps = [dx + dy * width for dx, dy in COMPASS]
        cramped = np.count_nonzero((tables[0] == 1) & bordered.ravel())
        cluttered = bool(cramped > CLUTTER * np.count_nonzero(free))
        return cls(width, bordered.tobytes(), [table.data for table in tables], steps, cluttered)

    def path(self, start: Cell, goal: Cell, algorithm: str = "jps") -> list[Cell] | None:
        """A shortest path as cells joined by straight or diagonal lines; None if there is none."""
        return finish(self.find(start, goal, algorithm))

    def find(self, start: Cell, goal: Cell, algorithm: str = "jps") -> Job[list[Cell] | None]:
        """`path`, as a job that can pause."""
        (x, y), (goal_x, goal_y) = start, goal
        if algorithm == "jps":
            if not self.cluttered or abs(goal_x - x) + abs(goal_y - y) < FAR_IN_CLUTTER:
                return self._jump(start, goal)
        elif algorithm not in ALGORITHMS:
            raise unknown("algorithm", algorithm, ALGORITHMS)
        return self._spread(start, goal, guided=algorithm != "dijkstra")

    def tidy(self, turns: list[Cell]) -> Job[list[Cell]]:
        """A shortest path with its staircases, where there is room, replaced by single turns."""
        cells, first = turns[:1], 0
        while first < len(turns) - 1:
            for last in range(min(first + LONGEST_STAIRCASE, len(turns) - 1), first, -1):
                ends = turns[first], turns[last]
                if elbow := self._open_elbow(*ends) or self._open_elbow(*reversed(ends)):
                    cells += elbow, turns[last]
                    break
            yield (LONGEST_STAIRCASE + first - last + 1) * 2
            first = last
        return turning_points(cells)

    def _open_elbow(self, start: Cell, end: Cell) -> Cell | None:
        offset = end[0] - start[0], end[1] - start[1]
        return _elbow(*start, *offset) if self._sees(self._node(start), *offset) else None

    def _node(self, cell: Cell) -> int:
        """A cell's number, or 0 if it is blocked or off the grid."""
        (x, y), width, free = cell, self.width, self.free
        node = (y + 1) * width + x + 1
        return node if 0 <= x < width - 1 and 0 <= node < len(free) and free[node] else 0

    def _spread(self, start: Cell, goal: Cell, guided: bool) -> Job[list[Cell] | None]:
        if not ((source := self._node(start)) and (target := self._node(goal))):
            return None
        cells = yield from spread(self.free, self.width, source, target, guided)
        return cells and turning_points(cells)

    def _jump(self, start: Cell, goal: Cell) -> Job[list[Cell] | None]:
        """Jump point search: A* over only the cells just past the corner of an obstacle."""
        if not ((source := self._node(start)) and self._node(goal)):
            return None
        (x, y), (goal_x, goal_y) = start, goal
        remembered, sees = self._remembered, self._sees
        trail: Trail = x, y, None
        if sees(source, goal_x - x, goal_y - y):
            return _trace(goal, trail)
        costs, so_far, work = {source: 0}, 0, 0
        jumps = self._look(source, (0, 2, 4, 6), (1, 3, 5, 7))
        # Of equal estimates, the one that is nearest to the goal goes first.
        waiting: list[tuple[int, int, Jump, Trail]] = []
        while True:
            for jump in jumps:
                node, x, y, cost, _ = jump
                cost += so_far
                if node not in costs or cost < costs[node]:
                    costs[node] = cost
                    a = x - goal_x if x > goal_x else goal_x - x
                    b = y - goal_y if y > goal_y else goal_y - y
                    left = a * STRAIGHT + b * EXTRA if a > b else b * STRAIGHT + a * EXTRA
                    heappush(waiting, (cost + left, left, jump, trail))
            work += WORK_PER_NODE + len(jumps)
            if work >= WORK_AT_ONCE:
                yield work
                work = 0
            while True:
                if not waiting:
                    return None
                total, left, (node, x, y, _, state), trail = heappop(waiting)
                if (so_far := total - left) == costs[node]:
                    break
            trail = x, y, trail
            diagonals, jumps = remembered.get(state) or self._look_on(state)
            dx, dy = goal_x - x, goal_y - y
            towards = (1 if dx > 0 else 3) if dy > 0 else (7 if dx > 0 else 5)
            # The estimate is exact where the way is open, so the first such node is the best.
            if (towards in diagonals or not dx or not dy) and sees(node, dx, dy):
                return _trace(goal, trail)

    def _look_on(self, state: int) -> Outlook:
        """Where a shortest path may go next, having come to a jump point in a straight line."""
        free, steps, (node, arrival) = self.free, self.steps, divmod(state, 8)
        straights, diagonals, behind = [arrival], [], node - steps[arrival]
        for side, diagonal in _TURNS[arrival]:
            if free[node + steps[side]] and not free[behind + steps[side]]:
                straights.append(side)
                diagonals.append(diagonal)
        outlook = diagonals, self._look(node, straights, diagonals)
        if len(self._remembered) < MOST_REMEMBERED:
            self._remembered[state] = outlook
        return outlook

    def _look(self, node: int, straights: Sequence[int], diagonals: Sequence[int]) -> list[Jump]:
        """The jump points that lie in some directions, or straight on from a diagonal one."""
        tables, steps, width = self.tables, self.steps, self.width
        jumps = []
        for way in straights:
            if (far := tables[way][node]) > 0:
                to = node + far * steps[way]
                jumps.append((to, to % width - 1, to // width - 1, far * STRAIGHT, to * 8 + way))
        for diagonal in diagonals:
            at, cost, table, step = node, 0, tables[diagonal], steps[diagonal]
            while (far := table[at]) > 0:
                at, cost = at + far * step, cost + far * DIAGONAL
                for way in _PARTS[diagonal]:
                    if (far := tables[way][at]) > 0:
                        to, whole = at + far * steps[way], cost + far * STRAIGHT
                        jumps.append((to, to % width - 1, to // width - 1, whole, to * 8 + way))
        return jumps

    def _sees(self, node: int, dx: int, dy: int) -> bool:
        """Whether the way to a cell, diagonally and then straight, is open."""
        if dx > 0:
            a, across, way = dx, 0, 1 if dy > 0 else 7
        else:
            a, across, way = -dx, 4, 3 if dy > 0 else 5
        b = dy if dy > 0 else -dy
        count, table, step = b if a > b else a, self.tables[way], self.steps[way]
        while 0 < (far := table[node]) < count:
            node, count = node + far * step, count - far
        if far < count > -far:
            return False
        node += count * step
        way, count = (across, a - b) if a > b else (2 if dy > 0 else 6, b - a)
        table, step = self.tables[way], self.steps[way]
        while 0 < (far := table[node]) < count:
            node, count = node + far * step, count - far
        return far >= count or -far >= count


def _trace(goal: Cell, trail: Trail | None) -> list[Cell]:
    """The cells of a trail, from the start. Each hop goes diagonally first, then straight."""
    cells, (to_x, to_y) = [goal], goal
    while trail:
        x, y, trail = trail
        dx, dy = to_x - x, to_y - y
        if dx and dy and dx != dy != -dx:
            cells.append(_elbow(x, y, dx, dy))
        if dx or dy:
            cells.append((x, y))
        to_x, to_y = x, y
    cells.reverse()
    return cells


def _elbow(x: int, y: int, dx: int, dy: int) -> Cell:
    """Where the way from a cell, by an offset, turns from diagonal to straight."""
    hand = 1 if dx * dy > 0 else -1
    return (x + hand * dy, y + dy) if dx * dx > dy * dy else (x + dx, y + hand * dx)
