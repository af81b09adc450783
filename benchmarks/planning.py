"""Path search beside pyastar2d (C++) and pathfinding (Python), in CPU time.

pip install pyastar2d pathfinding
python benchmarks/planning.py [--all-scenarios]

Rounds start cold, and each batch of queries counts its best round. pyastar2d counts a diagonal
step as 1 and cuts corners, so it solves a slightly easier problem; pathfinding solves the same one.
"""

import argparse
import os
import random
import statistics
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from math import isclose
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pyastar2d
from pathfinding.core.diagonal_movement import DiagonalMovement
from pathfinding.core.grid import Grid as PeerGrid
from pathfinding.finder.a_star import AStarFinder

from matchtree.files.field import Field
from matchtree.geometry import Pose, Shape
from matchtree.navigation.grid import Cell, Grid, Mask, regions
from matchtree.navigation.maps.chart import open_map, try_scenarios
from matchtree.navigation.maps.moving_ai import Scenario, read_moving_ai, read_scenarios
from matchtree.navigation.moves import length
from matchtree.navigation.planner import NoRoute, Planner
from matchtree.navigation.resumable import finish
from matchtree.navigation.search import ALGORITHMS, Search

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("MATCHTREE_TEST_DATA", ROOT.parent / "shared" / "data"))
INCH = 0.0254
FIELD_QUERIES, MAP_QUERIES, BATCHES, ROUNDS = 1000, 20, 20, 3

T = TypeVar("T")
Query = tuple[Cell, Cell]
Finder = Callable[[Cell, Cell], Any]


def timed(function: Callable[..., T], *arguments: object) -> tuple[T, float]:
    began = time.process_time()
    result = function(*arguments)
    return result, time.process_time() - began


def megabytes(build: Callable[[], object]) -> float:
    """The memory still held by what `build` makes."""
    tracemalloc.start()
    kept = build()
    size = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    del kept
    return size / 1e6


def answer_all(search: Finder, queries: list[Query]) -> list[Any]:
    return [search(start, goal) for start, goal in queries]


def prepare(free: Mask) -> Search:
    return finish(Search.prepare(free))


def compare(
    name: str, free: Mask, queries: list[Query], peer: Finder, wanted: int, rounds: int
) -> None:
    """Print one row."""
    size = len(queries) // BATCHES
    batches = [queries[first : first + size] for first in range(0, len(queries), size)]
    times = []
    for _ in range(rounds):
        search, preparing = timed(prepare, free)
        sides = [[timed(answer_all, side, b)[1] for b in batches] for side in (search.path, peer)]
        times.append([preparing, *sides[0], *sides[1]])
    best = np.min(times, axis=0) * 1000
    preparing, (ours, theirs) = best[0], best[1:].reshape(2, -1).sum(axis=1) / len(queries)

    def used() -> Search:
        search = prepare(free)
        answer_all(search.path, queries)
        return search

    print(
        f"{name:22} {ours:9.3f} {theirs:9.3f} {theirs / ours:6.1f}x {wanted:5}x "
        f"{preparing:10.1f} {megabytes(partial(prepare, free)):6.1f} {megabytes(used):8.1f}"
    )


def heading(peer: str) -> None:
    print(f"\nAgainst {peer}")
    print(f"{'':22}   ours ms theirs ms   ratio wanted prepare ms     MB  MB used")


def field_planner(radius: float) -> Planner:
    field = open_map("rover_ruckus")
    assert isinstance(field, Field)
    side = (field.bounds[2] - field.bounds[0]) / 288
    shapes = field.boundary, field.keep_clear()
    return Planner(*shapes, radius=radius, inner_radius=0.7 * radius, resolution=side)


def random_queries(free: Mask, count: int) -> list[Query]:
    """Pairs of cells from the largest open region."""
    labels = regions(free)
    cells = [(x, y) for y, x in np.argwhere(labels == np.bincount(labels[free]).argmax()).tolist()]
    chance = random.Random(0)
    return [(chance.choice(cells), chance.choice(cells)) for _ in range(count)]


def against_pyastar2d() -> None:
    heading("pyastar2d, on the 288 by 288 field")
    for inches in 0, 9, 11:
        free = field_planner(inches * INCH).grid.free
        weights = np.ascontiguousarray(np.where(free, 1, np.inf).T, np.float32)
        peer = partial(pyastar2d.astar_path, weights, allow_diagonal=True)
        queries = random_queries(free, FIELD_QUERIES)
        compare(f"radius {inches} in", free, queries, peer, 10, 9)


def pathfinding_peer(free: Mask) -> Finder:
    grid = PeerGrid(matrix=free.astype(int).tolist())
    finder = AStarFinder(diagonal_movement=DiagonalMovement.only_when_no_obstacle)

    def search(start: Cell, goal: Cell) -> list[Cell]:
        nodes, _ = finder.find_path(grid.node(*start), grid.node(*goal), grid)
        return [(node.x, node.y) for node in nodes]

    return search


def public_maps() -> Iterator[tuple[str, Grid, list[Scenario]]]:
    for file in sorted((DATA / "movingai").glob("*.map")):
        grid = read_moving_ai(file)
        yield file.stem, grid, read_scenarios(file.with_suffix(".map.scen"), grid)


def against_pathfinding() -> None:
    heading("pathfinding's A*, on scenarios spread evenly through each public file")
    for name, grid, scenarios in public_maps():
        stride = len(scenarios) // MAP_QUERIES
        queries = [scenario[:2] for scenario in scenarios[stride // 2 :: stride]]
        peer = pathfinding_peer(grid.free)
        compare(name, grid.free, queries, peer, 5, ROUNDS)
        paths = (answer_all(side, queries) for side in (prepare(grid.free).path, peer))
        if not all(isclose(length(a), length(b)) for a, b in zip(*paths, strict=True)):
            raise SystemExit(f"The two disagree on a length in {name}.")


def slices(route: Iterator[None]) -> list[float]:
    """The CPU time of each slice of a route, in ms."""
    times, running = [], True
    while running:
        result, seconds = timed(next, route, "done")
        times.append(seconds * 1000)
        running = result is None
    return times


def whole_routes() -> None:
    planner, seconds = timed(field_planner, 11 * INCH)
    print(f"\nEased routes at a radius of 11 in. Loaded and prepared in {seconds * 1000:.0f} ms.")
    queries = [[*map(planner.grid.centre, ends)] for ends in random_queries(planner.grid.free, 200)]
    for name, size in ("as mapped", 0), ("a 10 cm box half way", 0.1):
        routes = []
        for start, goal in queries:
            usual = finish(planner.route(start, goal))
            middle = np.mean(usual[len(usual) // 2 - 1 :][:2], axis=0).tolist()
            extra = [Shape.box(Pose(*middle), size, size)] if size else []
            try:
                runs = [slices(planner.route(start, goal, extra)) for _ in range(ROUNDS)]
            except NoRoute:
                continue
            routes.append(np.min(runs, axis=0))
        print(
            f"{name:22} median {statistics.median(map(sum, routes)):.1f} ms in "
            f"{statistics.median(map(len, routes)):.0f} slices; "
            f"longest slice {max(map(max, routes)):.2f} ms; {len(routes)} routes"
        )


def all_scenarios() -> None:
    for name, grid, scenarios in public_maps():
        for algorithm in ALGORITHMS:
            right = try_scenarios(grid, 0, scenarios, algorithm).as_published
            print(f"{name:22} {algorithm:9} {right} of {len(scenarios)} as published", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all-scenarios", action="store_true", help="check lengths; slow")
    if parser.parse_args().all_scenarios:
        all_scenarios()
    else:
        against_pyastar2d()
        whole_routes()
        against_pathfinding()
