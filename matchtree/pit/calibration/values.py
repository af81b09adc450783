"""The settings of a robot file that calibration can find, and a robot with other values in them."""

from __future__ import annotations

from collections.abc import Mapping
from math import degrees, radians
from typing import Any, NamedTuple

from pydantic import BaseModel

from matchtree.files.robot_file import RobotFile
from matchtree.geometry import Pose
from matchtree.robot.chassis import Chassis, MecanumChassis, SwerveChassis

Key = tuple[str, ...]
Value = float | Pose | tuple[float, float]
DRIVE = ("subsystems", "drive")


class Change(NamedTuple):
    """One setting of the robot file, in SI. `spread` is the standard deviation of `after`."""

    key: Key
    before: Value
    after: Value
    unit: str = ""
    spread: Value | None = None

    def written(self, value: Value, digits: int = 6) -> str:
        """A value as YAML, with units, whatever the file's own."""
        if isinstance(value, Pose):
            return f"[{value.x:z.4f} m, {value.y:z.4f} m, {degrees(value.heading):z.2f} deg]"
        if isinstance(value, tuple):
            return f"[{', '.join(self.written(end, 3) for end in value)}]"
        return f"{degrees(value) if self.unit == 'deg' else value:z.{digits}g} {self.unit}".strip()


class Unknown(NamedTuple):
    """One number of the geometry. `prior` and `enough` are standard deviations."""

    key: Key
    believed: float
    prior: float  # how wrong a file is likely to be
    enough: float  # the runs show it if they leave less doubt than this
    needs: str  # what a run must have in it to show it
    unit: str = "m"
    alike: float = 0.0  # how far it may differ from the others of its sort, which share an error
    part: str = ""  # of a mounting: x, y, heading, or `across` its own heading


def unknowns(robot: RobotFile, chassis: Chassis) -> list[Unknown]:
    found = []

    def size(key: Key, believed: float, needs: str, unit: str = "m", alike: float = 0.0) -> None:
        found.append(Unknown(key, believed, believed / 2, believed / 40, needs, unit, alike))

    for name, device in robot.devices.items():
        key = ("devices", str(name))
        if device.kind == "encoder" and device.motor in chassis.rows():
            size((*key, "per"), device.per, "driving, with some truth", alike=0.05)
        elif device.kind == "encoder" and device.at:
            size((*key, "per"), device.per, "driving along that wheel, with some truth")
            found.append(Unknown((*key, "at"), 0.0, 0.1, 0.01, "turning", part="across"))
        elif device.absolute and device.motor in getattr(chassis, "steering", ()):
            spreads = radians(5), radians(1.5)
            needs = "driving forwards and sideways, with some truth"
            found.append(Unknown((*key, "offset"), device.offset, *spreads, needs, "deg", 0.3))
        elif device.kind == "gyro":
            needs = "turning, with a true heading, tags or walls"
            found.append(Unknown((*key, "scale_by"), device.scale_by, 0.015, 0.005, needs, ""))
        elif device.kind == "camera" and device.at:
            needs = "tags seen from several places and headings"
            found += [Unknown((*key, "at"), 0.0, 0.1, 0.025, needs, part=part) for part in "xy"]
            found.append(Unknown((*key, "at"), 0.0, 0.1, radians(1), needs, part="heading"))
    if not isinstance(chassis, SwerveChassis):
        size((*DRIVE, "track"), chassis.track, "turning, with a gyro or some truth")
    if isinstance(chassis, MecanumChassis):
        size((*DRIVE, "strafe"), chassis.strafe, "driving sideways, with some truth", "")
    return found


def settings_of(robot: RobotFile, values: Mapping[Unknown, float]) -> dict[Key, Any]:
    """The parts of each mounting, put together."""
    settings: dict[Key, Any] = {}
    for unknown, value in values.items():
        if not unknown.part:
            settings[unknown.key] = float(value)
            continue
        mount = settings.get(unknown.key) or robot.devices[unknown.key[1]].at
        assert mount is not None
        if unknown.part == "across":
            settings[unknown.key] = mount.then(Pose(0.0, float(value)))
        else:
            moved = getattr(mount, unknown.part) + float(value)
            settings[unknown.key] = mount._replace(**{unknown.part: moved})
    return settings


def altered(
    robot: RobotFile, chassis: Chassis, settings: Mapping[Key, Any]
) -> tuple[RobotFile, Chassis]:
    for key, value in settings.items():
        if key[:2] == DRIVE:
            chassis = _with(chassis, key[2:], value)
        else:
            robot = _with(robot, key, value)
    return robot, chassis


def setting(robot: RobotFile, chassis: Chassis, key: Key) -> Any:
    value, steps = (chassis, key[2:]) if key[:2] == DRIVE else (robot, key)
    for step in steps:
        value = value[step] if isinstance(value, dict) else getattr(value, step)
    return value


def _with(model: Any, key: Key, value: object) -> Any:
    if not key:
        return value
    if isinstance(model, BaseModel):
        return model.model_copy(update={key[0]: _with(getattr(model, key[0]), key[1:], value)})
    return {**model, key[0]: _with(model[key[0]], key[1:], value)}
