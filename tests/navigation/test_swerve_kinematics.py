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


def test_a_running_robot_reckons_the_movement_that_wpilib_does(team):
    points = [[0.4, 0.1], [0.2, -0.35], [-0.1, 0.3], [-0.35, -0.2]]
    text = "format: 1\nextends: bases/swerve.yaml\nmap: infinite_recharge\n"
    robot = team.write("robots/crab.yaml", f"{text}subsystems: {{drive: {{modules: {points}}}}}")
    theirs = kinematics.SwerveDrive4Kinematics(*[geometry.Translation2d(*p) for p in points])
    match = team.match("drive_straight: {goal: [4.5, -2.5, 90], speed: 1.5 m/s}", robot)
    drive, ours, wpilibs = match.robot.drive, np.zeros(3), np.zeros(3)
    while not match.over:
        match.step()
        angles = [geometry.Rotation2d(m.travel - m.moved / 2) for m in drive.steering.values()]
        moves = map(kinematics.SwerveModulePosition, [m.moved for m in drive.motors], angles)
        fit = theirs.toTwist2d(tuple(moves))
        ours, wpilibs = ours + drive.movement, wpilibs + np.array([fit.dx, fit.dy, fit.dtheta])
    assert min(abs(wpilibs)) > 0.3
    assert ours == pytest.approx(
        wpilibs, rel=0.005
    )  # ours gives less weight to a wheel that strains


def test_the_shorter_turn_is_wpilibs(chance):
    now, wanted = chance.uniform(-20, 20), chance.uniform(-pi, pi)
    state = kinematics.SwerveModuleState(1.0, geometry.Rotation2d(wanted))
    state.optimize(geometry.Rotation2d(now))
    turn = shorter_turn(now, wanted)
    assert turn == pytest.approx(wrap(state.angle.radians() - now), **CLOSE)
    assert cos(wanted - now - turn) == pytest.approx(state.speed)
