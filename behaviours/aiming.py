"""Pointing the whole chassis at a place, for a shooter that has no turret."""

from __future__ import annotations

from contextlib import closing
from math import radians
from typing import Annotated

from pydantic import Field

from matchtree import Angle, Place, Robot, Steps, Twist, behaviour
from matchtree.leaves import Aim, wrap

PositiveAngle = Annotated[Angle, Field(gt=0)]

ON_TARGET = radians(2)


@behaviour(commands=["drive"], remembers=["aimed"])
def aim_chassis(
    robot: Robot,
    at: Place,  # what to point at
    side: Angle = 0.0,  # which side of the robot points there: 0 the front, 180 the back
    tolerance: PositiveAngle = ON_TARGET,  # within which `$aimed` is true
) -> Steps:
    """Stand and keep the robot pointing at a place, until halted. `$aimed` says when it does."""
    aim = Aim(at.point, side)

    def turning() -> Steps:
        while True:
            robot.navigator.move(Twist(turn=robot.navigator.turn_rate_for(aim)))
            yield

    yield from telling_aim(robot, aim, turning(), tolerance)


def telling_aim(robot: Robot, aim: Aim | None, move: Steps, tolerance: float = ON_TARGET) -> Steps:
    """Make a move. If it has an aim, `$aimed` says meanwhile whether the robot is on target."""
    with closing(move):
        try:
            for _ in move:
                if aim:
                    error = wrap(aim.heading_at(robot.pose.point) - robot.pose.heading)
                    robot.memory["aimed"] = abs(error) < tolerance
                yield
        finally:
            if aim:
                robot.memory["aimed"] = False
