"""The DC motor model that control, diagnosis and the simulator share, and motors' data sheets.

The model works in shares: speed of the top speed, voltage of the nominal voltage, and current of
the stall current. In those terms a motor's current, and so its torque, is `voltage - speed`.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import inf, sqrt, tau
from typing import NamedTuple

MOST_FRICTION = 0.1  # of the torque at the current limit; a gearbox is built for that torque


class Battery(NamedTuple):
    """What a battery and its wires do under load."""

    resistance: float  # ohms
    brownout: float  # V below which the robot's controller switches the motors off


FRC_BATTERY = Battery(0.02, 6.75)  # WPILib's figures for a lead-acid battery and a roboRIO 2
FTC_BATTERY = Battery(0.12, 7.0)  # assumed, from recordings in which it sags to 8.4 V


class DataSheet(NamedTuple):
    """A motor at its output shaft, at 12 V."""

    stall_torque: float  # N m
    stall_current: float  # A
    free_rpm: float
    inertia: float  # kg m^2 of its rotor; makers do not publish it, so it is assumed
    battery: Battery  # of the robots that use it

    @property
    def free_speed(self) -> float:
        """In rad/s."""
        return self.free_rpm * tau / 60


def _frc(torque: float, current: float, rpm: float, inertia: float = 6e-5) -> DataSheet:
    return DataSheet(torque, current, rpm, inertia, FRC_BATTERY)


def _ftc(torque: float, current: float, rpm: float) -> DataSheet:
    """Each is a 6000 rpm motor, whose gearbox multiplies its rotor's inertia."""
    return DataSheet(torque, current, rpm, 4e-6 * (6000 / rpm) ** 2, FTC_BATTERY)


# FRC's are WPILib's figures, and the rest are their makers'.
DATA_SHEETS = {
    "kraken_x60": _frc(7.09, 366, 6000),
    "kraken_x60_foc": _frc(9.37, 483, 5800),
    "kraken_x44": _frc(4.11, 279, 7758, 3e-5),
    "kraken_x44_foc": _frc(5.01, 329, 7368, 3e-5),
    "falcon_500": _frc(4.69, 257, 6380),
    "falcon_500_foc": _frc(5.84, 304, 6080),
    "neo": _frc(2.6, 105, 5676),
    "vortex": _frc(3.6, 211, 6784),
    "neo_550": _frc(0.97, 100, 11000, 1e-5),
    "minion": _frc(3.17, 211, 7704, 3e-5),
    "cim": _frc(2.42, 133, 5310),
    "mini_cim": _frc(1.41, 89, 5840, 4e-5),
    "gobilda_6000": _ftc(0.144, 9.2, 6000),
    "gobilda_1620": _ftc(0.53, 9.2, 1620),
    "gobilda_1150": _ftc(0.775, 9.2, 1150),
    "gobilda_435": _ftc(1.83, 9.2, 435),
    "gobilda_312": _ftc(2.38, 9.2, 312),
    "gobilda_223": _ftc(3.73, 9.2, 223),
    "gobilda_117": _ftc(6.71, 9.2, 117),
    "gobilda_60": _ftc(13.06, 9.2, 60),
    "rev_hd_hex": _ftc(0.105, 8.5, 6000),
    "rev_core_hex": _ftc(3.2, 4.4, 125),
    "pololu_25d_230": DataSheet(0.46, 1.8, 230, 4e-4, FTC_BATTERY),  # medium power, 34:1
}


@dataclass(frozen=True, slots=True)
class DcMotor:
    """A motor behind its controller, which keeps to its limits by lowering the voltage."""

    limit: float = inf  # of the current in its windings
    supply_limit: float = inf  # of the current from the battery

    def current(self, voltage: float, speed: float, battery: float) -> float:
        """The current that flows when a voltage is asked for. It has the sign of the torque."""
        current = voltage - speed
        if current * voltage > self.supply_limit * battery:
            # The battery gives `current * voltage / battery`, so this solves a quadratic.
            root = sqrt(speed * speed + 4 * self.supply_limit * battery)
            current = ((root if current > 0 else -root) - speed) / 2
        limit = self.limit
        return limit if current > limit else -limit if current < -limit else current

    def friction(self, usual: float) -> float:
        """The torque that friction takes, given its `usual` share for a motor with no limit."""
        return min(usual, MOST_FRICTION * self.limit)
