"""Swerve kinematics, against WPILib's own."""

import random
from math import atan2, cos, hypot, pi

import numpy as np
import pytest

from matchtree.geometry import Twist, wrap
from matchtree.navigation.kinematics import module_velocities, rolled, shorter_turn
from matchtree.robot.chassis import SwerveChassis

geometry = pytest.importorskip("wpimath.geometry")
kinematics = pytest.importorskip("wpimath.kinematics")

CLOSE = {"abs": 1e-9}


@pytest.fixture(params=range(10))
def chance(request):
    return random.Random(request.param)


def modules_anywhere(chance):
    points = [(chance.uniform(-0.5, 0.5), chance.uniform(-0.5, 0.5)) for _ in range(4)]
    theirs = kinematics.SwerveDrive4Kinematics(*[geometry.Translation2d(*p) for p in points])
    return SwerveChassis.model_construct(motors=tuple("abcd"), modules=points), theirs


def test_each_module_gets_wpilibs_speed_and_angle(chance):
    ours, theirs = modules_anywhere(chance)
    twist = Twist(*[chance.uniform(-4, 4) for _ in range(3)])
    states = theirs.toSwerveModuleStates(kinematics.ChassisSpeeds(*twist))
    rows = ours.rows_at([state.angle.radians() for state in states]).values()
    for (x, y), row, state in zip(module_velocities(ours.points, twist), rows, states, strict=True):
        assert (hypot(x, y), atan2(y, x)) == pytest.approx((state.speed, state.angle.radians()))
        assert rolled(row, twist) == pytest.approx(state.speed)


def test_modules_that_disagree_give_wpilibs_movement(chance):
    ours, theirs = modules_anywhere(chance)
    speeds, angles = [[chance.uniform(-3, 3) for _ in range(4)] for _ in range(2)]
    states = map(kinematics.SwerveModuleState, speeds, map(geometry.Rotation2d, angles))
    fit = theirs.toChassisSpeeds(tuple(states))
    assert ours.movement(speeds, angles) == pytest.approx((fit.vx, fit.vy, fit.omega), **CLOSE)
    whole_run = ours.movement(np.outer(speeds, [1, 2]), np.outer(angles, [1, 1]))
    assert whole_run.turn == pytest.approx([fit.omega, 2 * fit.omega], **CLOSE)


def test_the_shorter_turn_is_wpilibs(chance):
    now, wanted = chance.uniform(-20, 20), chance.uniform(-pi, pi)
    state = kinematics.SwerveModuleState(1.0, geometry.Rotation2d(wanted))
    state.optimize(geometry.Rotation2d(now))
    turn = shorter_turn(now, wanted)
    assert turn == pytest.approx(wrap(state.angle.radians() - now), **CLOSE)
    assert cos(wanted - now - turn) == pytest.approx(state.speed)
