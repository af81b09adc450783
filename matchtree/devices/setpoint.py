"""A command for a loop that runs on the motor controller itself."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple


class Setpoint(NamedTuple):
    """A velocity to hold or, with a `position_gain`, a position. The controller applies

        feedforward + speed_gain * (speed - its speed) + position_gain * (position - its position)

    volts. Travel is the mechanism's own, in metres or radians, and `Device.motor_turns` turns it
    into the motor's. A controller's encoder has another zero, which `travel` gives away.
    """

    speed: float  # travel in a second
    feedforward: float  # V
    speed_gain: float  # V for an error of one unit of travel in a second
    travel: float  # where the mechanism was at this tick's readings
    position: float = 0.0
    position_gain: float = 0.0  # V for an error of one unit of travel

    def reversed(self) -> Setpoint:
        """The same, for a motor that is mounted the other way round."""
        speed, feedforward, speed_gain, travel, position, position_gain = self
        return Setpoint(-speed, -feedforward, speed_gain, -travel, -position, position_gain)


# For what runs in every tick: it takes a plain tuple, and is quicker than calling the class.
as_setpoint: Callable[[tuple[float, ...]], Setpoint] = partial(tuple.__new__, Setpoint)
