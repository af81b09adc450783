"""Routes are checked against exact geometry, not against the planner's own distance field."""

import random
from itertools import pairwise
from math import ceil, dist, inf, nan

import pytest

from matchtree.files.problems import Invalid
from matchtree.geometry import Pose, Shape, distance_to_edge
from matchtree.navigation.moves import length
from matchtree.navigation.planner import NoRoute, Planner
from matchtree.navigation.resumable import finish

RADIUS, INNER, CELL = 0.28, 0.2, 0.0127
BOUNDARY = Shape.box(Pose(0, 0), 3.6, 3.6)
BLOCK = Shape.box(Pose(0, 0), 0.8, 0.8)


def planner(*obstacles, radius=RADIUS, inner=INNER, cell=CELL):
    return Planner(BOUNDARY, obstacles, radius=radius, inner_radius=inner, resolution=cell)


@pytest.fixture(scope="module")
def blocked():
    return planner(BLOCK)


def room(point, obstacles):
    walls = min(distance_to_edge(point, edge) for edge in BOUNDARY.edges)
    return min([walls, *(shape.distance(point) for shape in obstacles)])


def walk(points, step=0.01):
    for a, b in pairwise(points):
        count = max(1, ceil(dist(a, b) / step))
        for i in range(count + 1):
            yield a[0] + (b[0] - a[0]) * i / count, a[1] + (b[1] - a[1]) * i / count


def least_room(points, obstacles):
    return min(room(point, obstacles) for point in walk(points))


def random_shape(chance):
    x, y = chance.uniform(-1.6, 1.6), chance.uniform(-1.6, 1.6)
    return chance.choice(
        [
            Shape(((x, y),), chance.uniform(0.02, 0.25)),
            Shape(((x, y), (x + chance.uniform(-1, 1), y + chance.uniform(-1, 1)))),
            Shape.box(Pose(x, y, chance.uniform(0, 3)), chance.uniform(0.05, 0.8), 0.2),
        ]
    )


def test_open_ground_is_crossed_in_one_line(blocked):
    assert finish(blocked.route((-1.2, -1.1), (1.3, -0.9))) == [(-1.2, -1.1), (1.3, -0.9)]


@pytest.mark.parametrize("algorithm", ["jps", "astar", "dijkstra"])
def test_a_corner_is_rounded_with_room_to_spare_and_little_detour(blocked, algorithm):
    route = finish(blocked.route((-1.2, 0.0), (1.2, 0.0), algorithm=algorithm))
    assert least_room(route, [BLOCK]) > RADIUS + 0.05
    assert length(route) < 1.08 * 2.96  # two tangents, two arcs and a side of the block
    assert len(route) <= 8


def test_a_narrow_gap_is_taken_down_its_middle():
    gap = 2 * RADIUS + 0.033
    fence = [Shape(((0, -1.8), (0, 1.8 - gap - 0.035)), 0.035)]
    route = finish(planner(*fence).route((-1.2, 0.0), (1.2, 0.0)))
    assert least_room(route, fence) > RADIUS + 0.008


@pytest.mark.parametrize("seed", range(12))
def test_routes_on_random_fields_never_come_too_near(seed):
    chance = random.Random(seed)
    radius, cell = chance.choice([(0.28, CELL), (0.2, 0.05), (0.03, 0.03)])
    shapes = [random_shape(chance) for _ in range(5)]
    built = planner(*shapes[1:], radius=radius, inner=0.7 * radius, cell=cell)
    found = 0
    for _ in range(16):
        start, goal = ((chance.uniform(-1.7, 1.7), chance.uniform(-1.7, 1.7)) for _ in "ab")
        needed = min(radius, room(start, shapes), room(goal, shapes))
        if needed < 0.7 * radius:
            continue
        try:
            route = finish(built.route(start, goal, extra=shapes[:1]))
        except NoRoute:
            continue
        found += 1
        assert (route[0], route[-1]) == (start, goal)
        assert least_room(route, shapes) > (needed if needed == radius else 0.7 * radius) - 0.002
        if needed == radius:
            assert built.clear(route, shapes[:1])
    assert found


@pytest.mark.parametrize("start", [(-1.6, 1.0), (-1.6, -1.6), (-1.83, 0.3), (-0.37, 0.1)])
def test_a_start_against_or_inside_something_draws_away_from_it(blocked, start):
    route = finish(blocked.route(start, (1.2, 1.2)))
    on_field = [point for point in walk(route) if BOUNDARY.distance(point) == 0]
    rooms = [min(RADIUS, room(point, [BLOCK])) for point in on_field]
    assert route[0] == start
    assert all(after > before - 0.001 for before, after in pairwise(rooms))
    assert blocked.clear(route)


def test_a_start_beside_a_thin_wall_does_not_leave_through_it():
    wall = [Shape(((0, -1.8), (0, 0.8)))]
    route = finish(planner(*wall).route((-0.03, -1.0), (0.5, -1.0)))
    assert least_room(route, wall) > 0.029
    assert length(route) > 3.6


def test_a_goal_against_a_wall_is_reached_by_a_short_leg(blocked):
    route = finish(blocked.route((-1.2, 1.5), (1.2, 1.8 - INNER)))
    tight = [point for point in walk(route) if room(point, [BLOCK]) < RADIUS]
    assert route[-1] == (1.2, 1.8 - INNER)
    assert length(tight) < 0.3


@pytest.mark.parametrize("goal", [(-1.6, 1.0), (-1.6, 1.05)])
def test_no_move_or_a_tiny_one_along_a_wall_makes_no_excursion(blocked, goal):
    assert finish(blocked.route((-1.6, 1.0), goal)) == [(-1.6, 1.0), goal]


@pytest.mark.parametrize(
    ("start", "goal", "reason"),
    [
        ((-1, -1), (1.0, 1.0), "inside an obstacle"),
        ((-1, -1), (2.5, 0.0), "outside the field"),
        ((-1, -1), (-1.7, 0.0), "0.10 m from an obstacle or wall"),
        ((-1, -1), (1.0, -1.0), "walled off"),
        ((-1, -1), (nan, 0.0), "not a number"),
        ((inf, 0), (-1, -1), "not a number"),
        ((-9, 0), (-1, -1), "start .* outside the field"),
    ],
)
def test_an_unreachable_goal_fails_in_the_first_slice_with_its_reason(start, goal, reason):
    split = planner(Shape(((0, -1.8), (0, 1.3))), Shape(((1, 1),), 0.2), cell=0.05)
    with pytest.raises(NoRoute, match=reason):
        next(split.route(start, goal))


def test_a_new_obstacle_is_avoided_over_many_slices_and_then_forgotten():
    built, rival = planner(), Shape.box(Pose(0, 0, 0.4), 0.45, 0.45)
    assert 5 <= sum(1 for _ in built.route((-1.2, 0), (1.2, 0), [rival])) <= 10
    for plan in built.route, built.grid_route:
        assert least_room(finish(plan((-1.2, 0), (1.2, 0), [rival])), [rival]) >= RADIUS
    assert finish(built.route((-1.2, 0), (1.2, 0))) == [(-1.2, 0), (1.2, 0)]


def test_a_new_obstacle_that_closes_the_only_way_is_named():
    built = planner(Shape(((0, -1.8), (0, 1.0))))
    with pytest.raises(NoRoute, match="obstacle in the way"):
        finish(built.route((-1, 0), (1, 0), [Shape(((0, 1.4),), 0.2)]))


def test_a_query_takes_as_many_slices_whatever_was_asked_before():
    built = planner(BLOCK, Shape(((1.0, 0.9),), 0.1))
    counts = [sum(1 for _ in built.route((-1.2, -1.2), (1.45, 1.45))) for _ in range(3)]
    assert counts[0] > 0
    assert len(set(counts)) == 1


@pytest.mark.parametrize("goal", [(1.45, 1.45), (1.2, -0.3), (-1.2, 0.9), (-1.2, -1.1)])
def test_a_distance_is_about_a_routes_length_and_is_found_sooner(blocked, goal):
    jobs = blocked.distance, blocked.route
    distance, route = (finish(job((-1.2, -1.2), goal)) for job in jobs)
    assert distance == pytest.approx(length(route), rel=0.08)
    quick, slow = (sum(1 for _ in job((-1.2, -1.2), goal)) for job in jobs)
    assert quick <= slow / 2


def test_grid_turning_points_are_few_and_45_degrees_apart():
    post = Shape(((0, 0),), 0.3)
    points = finish(planner(post).grid_route((-1.2, 0.0), (1.2, 0.0)))
    for (ax, ay), (bx, by) in pairwise(points):
        sides = sorted([abs(bx - ax), abs(by - ay)])
        assert sides[0] in (pytest.approx(0), pytest.approx(sides[1]))
    assert len(points) <= 6
    assert least_room(points, [post]) >= RADIUS


def test_clear_refuses_a_graze_a_new_obstacle_and_nonsense(blocked):
    line = [(-1.2, 0.7), (1.2, 0.7)]
    assert blocked.clear(line)
    assert not blocked.clear([(-1.2, 0.67), (1.2, 0.67)])
    assert not blocked.clear(line, [Shape(((0, 0.9),), 0.02)])
    assert not blocked.clear([(-1.2, 0.0), (0.0, 0.0)])
    assert not blocked.clear([(-1.2, 0.7), (nan, 0.7)])


def test_clearance_is_within_half_a_cell_of_the_true_distance(blocked):
    chance, post = random.Random(1), Shape(((1, 1),), 0.1)
    for _ in range(200):
        point = chance.uniform(-1.8, 1.8), chance.uniform(-1.8, 1.8)
        truth = room(point, [BLOCK, post])
        assert blocked.clearance(point, [post]) == pytest.approx(truth, abs=CELL / 2)


@pytest.mark.parametrize("cells", [72, 288])
def test_the_grid_has_the_resolution_asked_for(cells):
    assert planner(cell=3.6 / cells).grid.size == (cells, cells)


def test_a_grid_past_the_limit_is_refused_before_it_is_built():
    with pytest.raises(Invalid, match="too big"):
        planner(cell=1e-6)
