"""Leaves that only a swerve drive can run."""

from __future__ import annotations

from math import inf

from matchtree import Duration, Robot, Steps, behaviour
from matchtree.subsystems import SwerveDrive

from .basic import wait


@behaviour(commands=["drive"], resumes=True)
def lock_wheels(robot: Robot, drive: SwerveDrive, duration: Duration = inf) -> Steps:
    """Turn the wheels into an X, so that the robot is hard to push: until halted, or for a time.

    It lasts at least until they are there, and they stay so until the next move.
    """
    for _ in wait(robot, duration):
        drive.lock()
        yield
    while not drive.is_pointing:
        drive.lock()
        yield
