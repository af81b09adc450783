"""What a rival may suppose of the past, from a made-up camera with a known answer."""

from math import inf

import numpy as np
import pytest

from matchtree.geometry import Pose
from matchtree.navigation.estimator import FIRST_ERROR, Belief, Measurement
from matchtree.robot.estimation.branching import _most_so_far
from matchtree.robot.estimation.errors import LastingError

AHEAD, NOISE = 4.0, 0.02  # m


def after_a_picture(innovation, spread, scale_spread):
    """The camera gives x, which its scale multiplies. `spread` is that of x beforehand."""
    belief = Belief.start(Pose(AHEAD, 0), [spread, spread, 0.01, scale_spread])
    slopes = np.array([[1.0, 0.0, 0.0, AHEAD]])
    picture = Measurement(np.array([innovation]), slopes, np.array([[NOISE**2]]))
    return belief.corrected(belief.compare(picture))


def most_scale(belief):
    return _most_so_far(LastingError(FIRST_ERROR, "camera", "camera", "scale", 0.002), belief)


def test_a_camera_that_agreed_with_a_known_place_cannot_have_been_scaled_all_along():
    assert most_scale(after_a_picture(0.0, 0.01, 0.002)) < 0.03


def test_it_can_have_been_if_it_disagreed_or_the_place_was_not_known_or_it_saw_nothing():
    assert most_scale(after_a_picture(1.0, 0.01, 0.002)) == pytest.approx(0.25, abs=0.03)
    assert most_scale(after_a_picture(0.0, 1.0, 0.002)) > 0.5
    assert most_scale(Belief.start(Pose(0, 0), [0.01, 0.01, 0.01, 0.003])) == inf


def test_supposing_a_camera_sound_puts_the_robot_where_that_camera_said():
    scaled = after_a_picture(1.0, 0.3, 0.25)
    sound = scaled.supposing_none(FIRST_ERROR)
    assert scaled.pose.x < AHEAD + 0.1
    assert sound.pose.x == pytest.approx(AHEAD + 1.0, abs=0.01)


def test_supposing_a_range_sound_moves_neither_the_heading_nor_the_gyros_drift():
    together = np.full((5, 5), 0.005) + np.diag([0.005] * 5)
    late = Belief(Pose(1, 2, 0.5), np.array([0, 0, 0, 0.001, 0.2]), together)
    sound = late.supposing_none(4)
    assert (*sound.pose, sound.errors[3]) == pytest.approx((0.9, 1.9, 0.5, 0.001))
