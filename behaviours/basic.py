"""Leaves that need no subsystem: ending, speaking, waiting and remembering."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import WithJsonSchema

from matchtree import Condition, Duration, Failure, Robot, Steps, behaviour

ROUNDING = 1e-6  # s; a sum of ticks may fall this short of the time that it stands for
Values = Annotated[dict[str, Any], WithJsonSchema({"type": "object", "title": "names and values"})]


@behaviour()
def succeed(robot: Robot) -> None:
    """Succeed at once."""


@behaviour()
def fail(robot: Robot, reason: str = "the tree says to fail") -> None:
    """Fail at once, with a reason."""
    raise Failure(reason)


@behaviour()
def say(robot: Robot, text: str) -> None:
    """Speak, without waiting for the words to end."""
    robot.say(text)


@behaviour(resumes=True)
def wait(robot: Robot, duration: Duration) -> Steps:
    """Do nothing for a time."""
    end = robot.leaf_time + duration - ROUNDING
    while robot.leaf_time < end:
        yield


@behaviour()
def wait_until(robot: Robot, condition: Condition) -> Steps:
    """Do nothing until a condition holds. A `timeout` beside it says when to give up."""
    while not condition.holds(robot):
        yield


@behaviour()
def idle(robot: Robot) -> Steps:
    """Do nothing until halted. In a `race`, it leaves the ending to the others."""
    while True:
        yield


@behaviour(remembers=["values"])
def remember(robot: Robot, values: Values) -> None:
    """Keep some values, which the tree can then read as `$name`."""
    robot.memory.update(values)
