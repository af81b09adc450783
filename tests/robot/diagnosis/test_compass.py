"""Second opinions on the gyro, from made-up pictures and counts with a known answer."""

from math import radians
from types import SimpleNamespace

import numpy as np
import pytest

from matchtree.geometry import Pose
from matchtree.navigation.estimator import Belief, Measurement
from matchtree.robot.estimation.compass import Compass, wheels_bear_out
from matchtree.robot.estimation.explanation import Innovation

BELIEF = Belief.start(Pose(0, 0), [0.01] * 3)
SLOPES = np.array([[-1.0, 0, 0], [0, -1, -2], [0, 0, -1]])  # of a tag that is 2 m ahead
NOISE = np.diag(np.square([0.08, 0.08, radians(4)]))


def compass_after(errors, is_spinning=False):
    """Each error is how far the true x, y and heading are from the estimate's."""
    compass = Compass()
    for error in errors:
        comparison = BELIEF.compare(Measurement(SLOPES.dot(error), SLOPES, NOISE))
        window = SimpleNamespace(is_spinning=is_spinning)
        compass.note(window, [Innovation("camera", comparison, 0.0, 1.0)])
    return compass


def test_it_bears_out_a_turn_of_about_the_right_size_and_no_other():
    compass = compass_after([(0.3, -0.2, radians(10))] * 15)
    turns = [turn for turn in (-10, 0, 6, 14, 25) if compass.bears_out(radians(turn))]
    assert turns == [6, 14]


@pytest.mark.parametrize(
    "errors",
    [
        [(0, 0.05 * n, 0) for n in range(15)],
        [(0, 0, radians(60 * (n % 3 == 0))) for n in range(15)],
        [(0, 0, radians(10))] * 3,
        [(0, 0, radians(4))] * 15,
    ],
    ids=["sliding sideways", "some tags face wrongly", "too few", "within the noise"],
)
def test_what_only_looks_like_a_turn_is_not_borne_out(errors):
    compass = compass_after(errors)
    assert compass.has_tags
    assert not any(compass.bears_out(radians(turn)) for turn in range(-30, 30))


def test_pictures_from_a_fast_spin_do_not_count():
    assert not compass_after([(0, 0, radians(10))] * 15, is_spinning=True).bears_out(radians(10))


def turning(count, by_wheels, grips=True):
    """Windows in which the gyro counted 5 degrees, and the wheels this share of that."""
    parities, turn = [SimpleNamespace(of_wheels=grips)], radians(5)
    return [SimpleNamespace(turn=turn, turn_by_wheels=by_wheels * turn, parities=parities)] * count


@pytest.mark.parametrize(
    ("windows", "is_borne_out"),
    [
        (turning(8, 1.3), True),
        (turning(8, 1.3) + turning(3, 4.0), True),
        (turning(8, 1.0), False),
        (turning(8, 1.6), False),
        (turning(3, 1.3), False),
        (turning(8, 1.3, grips=False), False),
    ],
    ids=["agreed", "a few slips", "with the gyro", "with neither", "too little", "in contact"],
)
def test_gripping_wheels_bear_out_a_scale_that_they_rolled_too(windows, is_borne_out):
    assert wheels_bear_out(windows, lambda window: 1.3 * window.turn) == is_borne_out


def test_one_reading_turns_a_belief_no_further_than_it_may_and_leaves_it_less_sure():
    belief = Belief.start(Pose(0, 0), [0.01, 0.01, radians(5)])
    comparison = belief.compare(Measurement(SLOPES.dot((0, 0, radians(6))), SLOPES, NOISE))
    whole, gentle = belief.corrected(comparison), belief.corrected(comparison, None, radians(1))
    assert (whole.pose.heading > radians(5), gentle.pose.heading) == (
        True,
        pytest.approx(radians(1)),
    )
    assert whole.heading_spread < gentle.heading_spread < belief.heading_spread
