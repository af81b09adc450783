"""The instructions of a `steps` script. Bearings and turns are clockwise, as on a compass.

Moves go by the drive wheels alone. A wheel that spins still counts, so a move into a wall ends.
"""

from __future__ import annotations

from math import cos, sin
from typing import Annotated

from pydantic import AfterValidator

from matchtree import Angle, Duration, Failure, Length, Robot, Steps, Twist, behaviour
from matchtree.leaves import Invalid, Ratio, closed_or_open

from .basic import wait

SIDEWAYS = 1e-6  # m; less than this is only the rounding of a sine


def _power(power: float) -> float:
    if not 0 < abs(power) <= 1:
        raise Invalid(f"a power is from -1 to 1 and cannot be 0, but this is {power:g}")
    return abs(power)  # the bearing alone says which way to go


Power = Annotated[Ratio, AfterValidator(_power)]
ClawPosition = Annotated[float, closed_or_open("claw")]
HookPosition = Annotated[float, closed_or_open("hook")]


@behaviour(commands=["claw"], name="GRAB")
def grab(robot: Robot, close: ClawPosition) -> Steps:
    """Start the `claw` towards `closed` (true) or `open` (false). It does not wait."""
    robot.claw.go(close)
    yield


@behaviour(commands=["hook"], name="HOOK")
def hook(robot: Robot, close: HookPosition) -> Steps:
    """Start the `hook` towards `closed` (true) or `open` (false). It does not wait."""
    robot.hook.go(close)
    yield


@behaviour(commands=["drive"], name="MOVE", resumes=True)
def move(
    robot: Robot, bearing: Angle, power: Power, distance: Length, mirror: bool = False
) -> Steps:
    """Move without turning: bearing 0 is forward, 90 is right and 180 is back."""
    right = distance * sin(-bearing if mirror else bearing)
    if abs(right) > SIDEWAYS and not robot.drive.holonomic:
        raise Failure("this drivetrain cannot move sideways: the bearing must be 0 or 180")
    yield from robot.navigator.roll(Twist(distance * cos(bearing), -right, 0.0), power)


@behaviour(commands=["drive"], name="PRESS", resumes=True)
def press(
    robot: Robot, bearing: Angle, power: Power, distance: Length, mirror: bool = False
) -> Steps:
    """A MOVE that is meant to end against a wall, so the contact is no collision."""
    with robot.touching():
        yield from move(robot, bearing, power, distance, mirror)


@behaviour(commands=["drive"], name="TURN", resumes=True)
def turn(robot: Robot, angle: Angle, power: Power, mirror: bool = False) -> Steps:
    """Turn clockwise by an angle. It is not wrapped: -225 is 225 deg to the left."""
    yield from robot.navigator.roll(Twist(0.0, 0.0, angle if mirror else -angle), power)


@behaviour(name="SLEEP", resumes=True)
def sleep(robot: Robot, time: Duration) -> Steps:
    """Do nothing for a time."""
    yield from wait(robot, time)


@behaviour(name="AUDIO")
def audio(robot: Robot, sound: str) -> Steps:
    """Start a sound file. It does not wait."""
    robot.play(sound)
    robot.note(f"playing {sound}")
    yield
