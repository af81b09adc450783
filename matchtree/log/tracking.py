"""What each part of the robot was asked for, beside what it did."""

from __future__ import annotations

from matchtree.files.dimensions import ANGLE, LENGTH, SPEED, TURN_RATE, Dimension
from matchtree.geometry import Twist
from matchtree.robot.robot import Robot

# What is wanted, or None while nothing is, and what is measured.
Tracked = dict[str, tuple[float | None, float]]

STEPS = 10_000.0  # in one unit: values are kept to four decimals
UNITS = {LENGTH: "m", ANGLE: "rad", SPEED: "m/s", TURN_RATE: "rad/s"}
DRIVE_UNITS = {"drive/forward": "m/s", "drive/left": "m/s", "drive/turn": "rad/s"}


class Tracker:
    """Follows the drive, and every subsystem that offers trees a `position` or a `speed`."""

    def __init__(self, robot: Robot) -> None:
        self._robot, self._drive = robot, robot.subsystems.get("drive")
        self.units = dict(DRIVE_UNITS) if self._drive else {}
        self._followed = []
        for name, subsystem in robot.subsystems.items():
            values = {**subsystem.values, **subsystem.settings.values}
            for value in ("position", "speed"):
                if isinstance(dimension := values.get(value), Dimension) and dimension in UNITS:
                    self.units[f"{name}/{value}"] = UNITS[dimension]
                    self._followed.append((f"{name}/{value}", subsystem, value))
                    break

    def now(self) -> Tracked:
        tracked: Tracked = {}
        if self._drive:
            asked = self._drive.last_request
            wanted = asked if isinstance(asked, Twist) else (None, None, None)
            tracked.update(zip(DRIVE_UNITS, map(_pair, wanted, self._robot.velocity), strict=True))
        for name, subsystem, value in self._followed:
            if isinstance(measured := getattr(subsystem, value, None), int | float):
                tracked[name] = _pair(subsystem.last_request, measured)
        return tracked


def _pair(wanted: object, measured: float) -> tuple[float | None, float]:
    """Rounded by arithmetic, which is ten times as quick as `round`."""
    measured = (measured * STEPS + 0.5) // 1.0 / STEPS
    return (wanted * STEPS + 0.5) // 1.0 / STEPS if isinstance(wanted, float) else None, measured
