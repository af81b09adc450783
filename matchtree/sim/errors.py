"""`--error NAME=SIZE`: one physical quantity made wrong, unknown to the robot."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from math import tau
from typing import Any, NamedTuple, TypeVar

from pydantic import BaseModel

from matchtree.files.dimensions import LENGTH, PLAIN, TIME, Dimension
from matchtree.files.problems import Invalid, unknown
from matchtree.files.units import to_si
from matchtree.geometry import Pose, rotate
from matchtree.robot.design import Design
from matchtree.sim.conditions import Conditions

M = TypeVar("M", bound=BaseModel)


class Quantity(NamedTuple):
    """What an error in it is measured in, and the least and the most that it may be."""

    dimension: Dimension
    least: float
    most: float


QUANTITIES = {
    "top_speed": Quantity(PLAIN, -0.9, 9),  # of the drive motors
    "mass": Quantity(PLAIN, -0.9, 9),
    "grip": Quantity(PLAIN, -0.9, 9),
    "delay": Quantity(TIME, 0, 2),  # of commands, in place of `noise.command_delay`
    "dead_band": Quantity(PLAIN, 0, 1),  # in place of `noise.dead_band`
    "odometry_scale": Quantity(PLAIN, -0.9, 9),  # of the unpowered wheels, or else the driven ones
    "start_error": Quantity(LENGTH, 0, 1),  # in a direction drawn from the seed
    "field_error": Quantity(LENGTH, 0, 1),  # the most, in x and in y, in place of `noise.field`
    "launch_speed": Quantity(PLAIN, -0.9, 9),  # in place of `noise.launch_speed`
}


def parse_error(text: str) -> tuple[str, float]:
    name, equals, size = text.partition("=")
    if not equals:
        raise Invalid(f"'{text}' is not NAME=SIZE", "Write mass=20% or 'delay=80 ms'.")
    if name not in QUANTITIES:
        raise unknown("quantity", name, QUANTITIES)
    dimension, least, most = QUANTITIES[name]
    if not least <= (value := to_si(size.removeprefix("+"), dimension)) <= most:
        raise Invalid(f"{name} takes {written(name, least)} to {written(name, most)}, not {size}")
    return name, value


def written(name: str, size: float) -> str:
    """An error as a person would write it."""
    factor, unit = {PLAIN: (100, "%"), TIME: (1000, "ms"), LENGTH: (100, "cm")}[
        QUANTITIES[name].dimension
    ]
    return f"{size * factor:g}{unit}"


def with_errors(design: Design, conditions: Conditions) -> tuple[Design, Conditions]:
    """The robot as it really is, and where it is really set down."""
    for name, size in conditions.errors.items():
        if name == "start_error":
            dx, dy = rotate(size, 0.0, conditions.chance(name).uniform(0, tau))
            x, y, heading = conditions.start
            conditions = replace(conditions, start=Pose(x + dx, y + dy, heading))
        else:
            design = _made_wrong(design, name, size)
    return design, conditions


def _made_wrong(design: Design, name: str, size: float) -> Design:
    robot, chassis = design.file, design.chassis
    driven = list(chassis.driven) if chassis else []

    def devices(names: list[str], change: Callable[[Any], Any]) -> dict[str, Any]:
        return {"devices": robot.devices | {each: change(robot.devices[each]) for each in names}}

    if name == "grip":
        subsystems = {
            key: (kind, _times(settings, "grip", 1 + size) if settings is chassis else settings)
            for key, (kind, settings) in design.subsystems.items()
        }
        return replace(design, subsystems=subsystems)
    if name == "mass":
        changes: dict[str, Any] = {"body": _times(robot.body, "mass", 1 + size)}
    elif name == "top_speed":
        changes = devices(driven, lambda motor: _times(motor, "top_speed", 1 + size))
    elif name == "odometry_scale":
        encoders = {each: robot.devices[each] for each in robot.named("encoder")}
        unpowered = [each for each, encoder in encoders.items() if encoder.at]
        wheels = unpowered or [each for each, it in encoders.items() if it.motor in driven]
        changes = devices(wheels, lambda encoder: _times(encoder, "counts", 1 + size))
    else:
        key = {"delay": "command_delay", "field_error": "field"}.get(name, name)
        span = -size if name == "field_error" else size, size
        changes = {"noise": robot.noise.model_copy(update={key: span})}
    return replace(design, file=robot.model_copy(update=changes))


def _times(model: M, key: str, factor: float) -> M:
    return model.model_copy(update={key: getattr(model, key) * factor})
