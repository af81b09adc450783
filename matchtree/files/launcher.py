"""A launcher's settings. The simulator throws by them, and a flywheel works out its shots."""

from __future__ import annotations

from math import radians
from typing import Annotated

from pydantic import Field

from matchtree.files.model import Model
from matchtree.files.robot_file import MotorName
from matchtree.files.shapes import Size
from matchtree.files.units import Angle, Duration, Ratio, Speed, XYHeading


class Spread(Model):
    """How one throw differs from the next, as standard deviations. Assumed, not measured."""

    direction: Annotated[Angle, Field(ge=0)] = radians(1)  # both sideways and up
    speed: Annotated[Ratio, Field(ge=0)] = 0.02  # as a share of the speed


class Launcher(Model):
    """A piece leaves at a speed in proportion to the wheels', ready or not, plus the robot's."""

    wheels: Annotated[list[MotorName], Field(min_length=1)]  # the flywheels' motors
    feeder: MotorName  # it brings one piece at a time from the store to the wheels
    takes: Annotated[Duration, Field(gt=0)] = 0.3  # for the feeder to do that, at top speed
    at: XYHeading  # where a piece leaves, and which way, in the robot's frame
    turret: MotorName | None = None  # its travel turns the launcher to the left
    height: Size  # at which a piece leaves
    pitch: Angle  # above level
    speed: Annotated[Speed, Field(gt=0)]  # of a piece, with the wheels at their top speed
    slows: Annotated[Ratio, Field(ge=0, lt=1)] = 0.08  # the share of their speed that one takes
    spread: Spread = Spread()  # how one throw differs from the next
