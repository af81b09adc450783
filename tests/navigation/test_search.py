from itertools import pairwise, product
from math import hypot, inf

import numpy as np
import pytest

from matchtree.files.problems import Invalid
from matchtree.navigation import resumable
from matchtree.navigation.grid import Grid, regions
from matchtree.navigation.maps.moving_ai import read_moving_ai, read_scenarios
from matchtree.navigation.moves import length
from matchtree.navigation.resumable import finish
from matchtree.navigation.search import ALGORITHMS, Search

MAPS = ["arena", "den520d", "Berlin_0_256", "16room_000", "random512-25-0"]


def may_step(free, x, y, dx, dy):
    grid = Grid(free)
    return all(map(grid.is_free, [(x, y), (x + dx, y + dy), (x + dx, y), (x, y + dy)]))


def distances_by_relaxing(free, start):
    best = {start: 0.0} if free[start[1], start[0]] else {}
    pending = list(best)
    for x, y in pending:
        for dx, dy in product((-1, 0, 1), repeat=2):
            to, cost = (x + dx, y + dy), best[x, y] + hypot(dx, dy)
            if cost < best.get(to, inf) - 1e-9 and may_step(free, x, y, dx, dy):
                best[to] = cost
                pending.append(to)
    return best


def assert_legal(free, turns):
    for (x, y), (to_x, to_y) in pairwise(turns):
        count = max(abs(to_x - x), abs(to_y - y))
        dx, dy = (to_x - x) // count, (to_y - y) // count
        assert (x + count * dx, y + count * dy) == (to_x, to_y)
        assert all(may_step(free, x + i * dx, y + i * dy, dx, dy) for i in range(count))


@pytest.mark.parametrize("name", MAPS)
@pytest.mark.parametrize(("algorithm", "count"), [("jps", 20), ("astar", 4), ("dijkstra", 2)])
def test_lengths_are_those_published(data, name, algorithm, count):
    grid = read_moving_ai(data / "movingai" / f"{name}.map")
    scenarios = read_scenarios(data / "movingai" / f"{name}.map.scen", grid)
    search, stride = finish(Search.prepare(grid.free)), len(scenarios) // count
    for start, goal, published in scenarios[stride // 2 :: stride]:
        path = search.path(start, goal, algorithm)
        assert length(path) == pytest.approx(published, rel=1e-5)
        assert_legal(grid.free, path)


@pytest.mark.parametrize("seed", range(20))
def test_every_goal_on_a_small_grid_matches_brute_force(seed, monkeypatch):
    monkeypatch.setattr(resumable, "CELLS_AT_ONCE", 40)  # so that the tables are built in bands
    chance = np.random.default_rng(seed)
    free = chance.random(chance.integers(1, 15, 2)) > chance.choice([0.05, 0.2, 0.35])
    start = int(chance.integers(free.shape[1])), int(chance.integers(free.shape[0]))
    truth, labels = distances_by_relaxing(free, start), regions(free)
    search = finish(Search.prepare(free))
    for (y, x), algorithm in product(np.ndindex(free.shape), ALGORITHMS):
        path = search.path(start, (x, y), algorithm)
        joined = free[y, x] and labels[y, x] == labels[start[1], start[0]]
        assert (path is not None) == ((x, y) in truth) == joined
        for turns in (path, finish(search.tidy(path))) if path else ():
            assert (turns[0], turns[-1]) == (start, (x, y))
            assert length(turns) == pytest.approx(truth[x, y])
            assert_legal(free, turns)


def test_only_long_queries_in_clutter_are_handed_to_a_star(monkeypatch):
    asked = []
    monkeypatch.setattr(Search, "_spread", lambda _, start, goal, guided: asked.append(goal))
    for noise, goal in product((0.02, 0.25), ((20, 20), (90, 90))):
        free = np.random.default_rng(0).random((100, 100)) > noise
        finish(Search.prepare(free)).find((0, 0), goal)
    assert asked == [(90, 90)]


@pytest.mark.parametrize(
    "goal", [(-1, 0), (3, 0), (4, 0), (5, 0), (0, -1), (0, 3), (0, -9), (0, 99)]
)
def test_a_cell_off_the_grid_has_no_path(goal):
    assert finish(Search.prepare(np.ones((3, 3), bool))).path((1, 1), goal) is None


def test_an_unknown_algorithm_is_named():
    with pytest.raises(Invalid, match="unknown algorithm 'bfs'"):
        finish(Search.prepare(np.ones((3, 3), bool))).path((0, 0), (1, 1), "bfs")
