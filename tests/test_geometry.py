from math import inf, pi, sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from matchtree.geometry import Pose, Shape, cast, wrap

SQUARE = Shape.box(Pose(0, 0), 2, 2)
ELL = Shape(((0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)))
numbers = st.floats(-10, 10)


def test_the_short_way_from_179_to_minus_179_degrees_is_two():
    assert wrap(-179 / 180 * pi - 179 / 180 * pi) == pytest.approx(2 / 180 * pi)


@given(numbers, numbers, numbers, numbers, numbers)
def test_to_local_undoes_to_field(x, y, heading, a, b):
    pose = Pose(x, y, heading)
    assert pose.to_local(*pose.to_field(a, b)) == pytest.approx((a, b), abs=1e-9)


def test_distance_is_zero_inside_and_to_the_nearest_edge_outside():
    assert [SQUARE.distance(p) for p in ((0.5, 0), (3, 0), (2, 2))] == pytest.approx(
        [0, 2, sqrt(2)]
    )
    assert ELL.distance((1.5, 1.5)) == 0.5


@given(numbers, numbers)
def test_a_shape_contains_just_the_points_at_no_distance(x, y):
    for shape in (SQUARE, ELL, Shape(((1, 1), (4, 5)), 2)):
        assert shape.contains((x, y)) == (shape.distance((x, y)) == 0)


def test_shapes_that_cross_overlap_though_neither_holds_a_corner_of_the_other():
    assert Shape.box(Pose(0, 0), 4, 1).overlaps(Shape.box(Pose(0, 0), 1, 4))
    assert not ELL.overlaps(Shape(((1.6, 1.6),), 0.5))


def test_holding_means_wholly():
    assert SQUARE.holds(Shape(((0.5, 0),), 0.4))
    assert not SQUARE.holds(Shape(((0.5, 0),), 0.6))
    assert not ELL.holds(Shape(((1.8, 0.8), (0.8, 1.8))))


def test_a_ray_meets_the_nearest_edge_ahead():
    assert cast(Pose(-3, 0, 0), SQUARE.edges)[0] == pytest.approx(2)
    assert cast(Pose(-3, 0, pi), SQUARE.edges) == (inf, None)
    assert cast(Pose(-3, 0, 0), Shape(((0, 0),), 1).outline())[0] == pytest.approx(2)
