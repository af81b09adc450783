"""Slowing down for a gyro and wheels that disagree about a turn, before either is named."""

from math import radians
from types import SimpleNamespace

import pytest

from matchtree.geometry import Twist
from matchtree.robot.locating.unease import Unease


@pytest.mark.parametrize(("degrees_a_metre", "doubts"), [(1.8, False), (5.0, True)])
def test_unequal_wheels_do_not_slow_a_fast_straight_run(degrees_a_metre, doubts):
    odometry = SimpleNamespace(wheel_rows=[0, 1], skids_round=False)
    unease, way = Unease(odometry, SimpleNamespace(turn_step=0.0)), Twist(0.3, 0.0, 0.0)
    veer = radians(degrees_a_metre) * way.forward
    window = SimpleNamespace(movement=way, wheels_turn=veer, scatter=0.0, strained=True)
    for _ in range(30):
        unease.look(window, False, 0.0)
    assert unease.is_about_heading == doubts
