"""Following a line of tape."""

from __future__ import annotations

from collections import deque
from math import inf
from statistics import median
from typing import Annotated

from matchtree import Failure, Robot, Steps, Twist, behaviour
from matchtree.leaves import PositiveLength, PositiveSpeed, device_of

ColourSensor = Annotated[str, device_of("colour")]
RangeSensor = Annotated[str, device_of("range")]

DARK = 0.45  # between black tape and a pale floor
BEND_PACE, STEERING = 0.6, 4.0  # with one sensor off the line: a share of the speed, and rad/m
SEARCH_RATE = 1.5  # rad/s on the spot, while both are off
SEARCH_TIME = 0.8  # s to one side, and then twice that to the other
RANGE_READINGS = 5  # that must agree before it stops or speeds up, since some may be wild
AGREE_SHARE, AGREE_WITHIN = 0.1, 0.03  # of the distance, and in metres
APPROACH, CRAWL = 2.0, 0.04  # it slows to this share of the room left each second, or to m/s


@behaviour(commands=["drive"])
def follow_line(
    robot: Robot,
    left: ColourSensor,  # the sensor over the tape's left half
    right: ColourSensor,  # the sensor over its right half
    ranger: RangeSensor,  # one that looks ahead
    gap: PositiveLength = 0.15,  # what the ranger reads at the end
    speed: PositiveSpeed = 0.25,  # on the straight
) -> Steps:
    """Follow dark tape, with two sensors that both fit on it, until something is `gap` ahead.

    Fails if the line is lost and a look to each side does not find it.
    """
    side, lost_for, room = 1.0, 0.0, inf
    ranges = deque([inf] * RANGE_READINGS, maxlen=RANGE_READINGS)
    while True:
        agree = max(ranges) <= min(ranges) * (1 + AGREE_SHARE) + AGREE_WITHIN
        room = min(median(ranges) - gap, inf if agree else room)
        if agree and room <= 0:
            break
        pace = min(speed, max(CRAWL, APPROACH * room))
        on_left, on_right = _sees_tape(robot, left), _sees_tape(robot, right)
        lost_for = 0.0 if on_left or on_right else lost_for + robot.dt
        if lost_for > 3 * SEARCH_TIME:
            raise Failure("lost the line")
        if lost_for:
            wanted = Twist(turn=SEARCH_RATE * (side if lost_for < SEARCH_TIME else -side))
        elif on_left and on_right:
            wanted = Twist(pace)
        else:
            side = 1.0 if on_left else -1.0
            wanted = Twist(BEND_PACE * pace, 0.0, side * STEERING * pace)
        robot.navigator.move(wanted)
        yield
        room -= wanted.forward * robot.dt
        if (sensor := robot.devices.sensors[ranger]).fresh:
            ranges.append(sensor.value)
        elif sensor.problem:
            raise Failure(sensor.problem)
    yield from robot.navigator.stop()


def _sees_tape(robot: Robot, sensor: str) -> bool:
    if (colour := robot.reading(sensor)) is None:
        raise Failure(f"{sensor} gives no reading")
    return bool(sum(colour) / 3 < DARK)
