"""Faults: how they are written, and which fit which device."""

from __future__ import annotations

import re
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from matchtree.files.problems import Invalid, unknown
from matchtree.files.robot_file import RobotFile
from matchtree.files.units import to_seconds

ROBOT = "robot"
SENSOR_FAULTS = ("dead", "frozen", "wild", "nan", "late")
MOTOR_FAULTS = ("dead", "weak", "jammed")
ROBOT_FAULTS = ("shove", "pinned")
# Faults that give believable values, by the kind of sensor.
QUIET_FAULTS = {
    "encoder": ("scaled", "backwards"),
    "gyro": ("scaled", "biased", "backwards"),
    "range": ("scaled", "biased"),
    "pose": ("scaled", "biased"),
    "camera": ("scaled", "biased"),
    "colour": ("scaled",),
    "voltage": ("scaled",),
    "current": ("scaled",),
}
# `backwards` for these is a mistake that shows in the pit, so it happens only if it is asked for.
REVERSIBLE = ("motor", "switch")


class Fault(NamedTuple):
    """One that starts at 0 is there from power-on, as a cable left loose in the pit would be."""

    device: str
    kind: str
    start: float = 0.0
    duration: float = inf

    def active(self, time: float) -> bool:
        early = self.start == 0 and self.device != ROBOT
        return (early or time >= self.start) and time < self.start + self.duration

    def __str__(self) -> str:
        length = "" if self.duration == inf else f"+{self.duration:g}"
        return f"{self.device}:{self.kind}@{self.start:g}{length}"


def faults_that_fit(robot: RobotFile) -> dict[str, tuple[str, ...]]:
    """What can go wrong with each device during a match."""
    by_kind = {"motor": MOTOR_FAULTS, "servo": MOTOR_FAULTS, "light": (), "speaker": ()}
    fits = {
        name: by_kind.get(device.kind, SENSOR_FAULTS + QUIET_FAULTS.get(device.kind, ()))
        for name, device in robot.devices.items()
    }
    return {**{name: kinds for name, kinds in fits.items() if kinds}, ROBOT: ROBOT_FAULTS}


def parse_fault(text: str, robot: RobotFile) -> Fault:
    """`DEVICE:KIND@START+DURATION`. The times may be left out."""
    if not (match := re.fullmatch(r"([^:@]+):([^:@]+)(?:@([^+]+)(?:\+(.+))?)?", text.strip())):
        raise Invalid(f"'{text}' is not a fault", "Write DEVICE:KIND@SECONDS, such as imu:dead@2.")
    device, kind, start, duration = match.groups()
    fits = faults_that_fit(robot)
    if device not in fits:
        raise unknown("device", device, fits)
    kinds = fits[device] + (("backwards",) if device in robot.named(*REVERSIBLE) else ())
    if kind not in kinds:
        raise unknown(f"fault for {device}", kind, kinds)
    return Fault(device, kind, to_seconds(start or 0), to_seconds(duration) if duration else inf)


def kind_at(faults: Sequence[Fault], time: float) -> str:
    """Which of one device's faults is in force, or ""."""
    for fault in reversed(faults):
        if fault.active(time):
            return fault.kind
    return ""
