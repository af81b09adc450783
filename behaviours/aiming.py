"""Pointing the whole chassis at a place, for a shooter that has no turret."""

from __future__ import annotations

from contextlib import closing
from math import radians
from typing import Annotated

from pydantic import Field

from matchtree import Angle, Place, Robot, Steps, Twist, behaviour
from matchtree.leaves import Aim, wrap
from matchtree.subsystems import Flywheel

PositiveAngle = Annotated[Angle, Field(gt=0)]

ON_TARGET = radians(2)
CENTRED, STRAYED = 0.1, 0.3  # of a fine tolerance: where the wheels stop, and start again


@behaviour(commands=["drive"], remembers=["aimed"])
def aim_chassis(
    robot: Robot,
    at: Place,  # what to point at
    side: Angle = 0.0,  # which side of the robot points there: 0 the front, 180 the back
    tolerance: PositiveAngle = ON_TARGET,  # within which `$aimed` is true
) -> Steps:
    """Stand and keep the robot pointing at a place, until halted. `$aimed` says when it does.

    While it is well within its tolerance, the wheels rest.
    """
    aim = Aim(at.point, side)

    def turning() -> Steps:
        rests = False
        while True:
            error = abs(wrap(aim.heading_at(robot.pose.point) - robot.pose.heading))
            rests = error < min(tolerance, ON_TARGET) * (STRAYED if rests else CENTRED)
            robot.navigator.move(Twist(turn=0.0 if rests else robot.navigator.turn_rate_for(aim)))
            yield

    yield from telling_aim(robot, aim, turning(), tolerance)


def leading_shooter(robot: Robot) -> Flywheel | None:
    """The robot's flywheel, if it allows for the robot's own motion."""
    shooters = (part for part in robot.subsystems.values() if isinstance(part, Flywheel))
    return next((shooter for shooter in shooters if shooter.settings.leads), None)


def led(robot: Robot, aim: Aim) -> Aim:
    """An aim, moved so that a shot from the moving robot lands there."""
    shooter = leading_shooter(robot)
    return aim._replace(point=shooter.aim_point(aim.point)) if shooter else aim


def telling_aim(robot: Robot, aim: Aim | None, move: Steps, tolerance: float = ON_TARGET) -> Steps:
    """Make a move. If it has an aim, `$aimed` says meanwhile whether the robot is on target."""
    leads = aim and leading_shooter(robot)
    with closing(move):
        try:
            for _ in move:
                if aim:
                    heading = (led(robot, aim) if leads else aim).heading_at(robot.pose.point)
                    robot.memory["aimed"] = abs(wrap(heading - robot.pose.heading)) < tolerance
                yield
        finally:
            if aim:
                robot.memory["aimed"] = False
