"""Whether one series of counts copies another, from made-up turns with a known answer."""

from math import radians

import numpy as np
import pytest

from matchtree.robot.diagnosis.correlation import (
    delay_of,
    delay_of_a_swing,
    mirrors_a_swing,
    was_forced,
)

LEAST = radians(2)
WINDOWS = np.arange(26.0)[:, None]
KNOWN = np.full(len(WINDOWS), True)


def swinging(windows, size=15):
    return radians(size) * np.sin(0.45 * windows)


def test_a_gyro_that_mirrors_a_swing_is_backwards_but_one_that_is_spun_steadily_is_not():
    swing, steady = np.sin(np.linspace(0.2, 3, 8))[:, None] / 4, np.full((8, 1), 0.25)
    assert mirrors_a_swing(-swing, swing, LEAST)
    assert not mirrors_a_swing(-steady, swing, LEAST)
    assert not mirrors_a_swing(-steady, steady, LEAST)
    assert not mirrors_a_swing(swing, swing, LEAST)


@pytest.mark.parametrize(
    "turns",
    [(0.3, 1.7, 4.5, 1.1, 0.1), (0, 0, 0, -12.6, -10.2), (0, 0, -0.3, 7.2, 3.1), (0, 2, 9, 7, 3)],
)
def test_a_knock_that_the_wheels_fought_is_too_brief_to_be_a_swing(turns):
    wheels = np.radians([0, 0, 0, *turns])[:, None]
    assert not mirrors_a_swing(-0.8 * wheels, wheels, LEAST)


def test_a_gyro_far_from_the_wheels_in_size_shows_a_force_and_a_backwards_one_does_not():
    wheels = np.radians([0, 0.4, 6.3, 3.2, 2.5])[:, None]
    assert not was_forced(-1.3 * wheels, wheels, LEAST)
    assert was_forced(np.radians([0, -7.4, -9.3, -3.1, -3])[:, None], wheels, LEAST)
    assert was_forced(np.radians([0, -0.2, -0.5, -2.9, -2.3])[:, None], wheels, LEAST)


@pytest.mark.parametrize("delay", [0, 1, 2.5, 5])
def test_a_delay_is_found_with_or_without_grip(delay):
    own, wheels = 1.2 * swinging(WINDOWS - delay), swinging(WINDOWS)
    assert delay_of(own, wheels, KNOWN, LEAST) == delay
    assert delay_of_a_swing(own, wheels, LEAST) == delay


def test_a_robot_that_is_held_and_then_breaks_free_has_no_late_gyro():
    wheels = np.where(WINDOWS < 12, radians(4), radians(16))
    wheels[22:] = radians(13)
    own = np.where(WINDOWS < 18, radians(3), radians(12))
    assert delay_of(own, wheels, KNOWN, LEAST) is None


def test_without_grip_a_swing_must_be_wide_and_closely_copied():
    assert delay_of_a_swing(swinging(WINDOWS - 2, 3), swinging(WINDOWS, 3), LEAST) is None
    roughly = swinging(WINDOWS - 2) + radians(3) * np.sin(2 * WINDOWS)
    assert delay_of_a_swing(roughly, swinging(WINDOWS), LEAST) is None
