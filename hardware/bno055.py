"""Bosch's BNO055, as a gyro."""

from __future__ import annotations

import struct
from math import degrees, radians
from typing import Any

from matchtree import Model
from matchtree.drivers import (
    Address,
    Bench,
    Claim,
    DeviceError,
    Driver,
    FakeI2c,
    I2cBus,
    RegisterChip,
    Restarted,
    Unwrapped,
    Wire,
)

CHIP_ID, HEADING, MODE = 0x00, 0x1A, 0x3D
IMU_MODE = 0x08  # fusion without the magnetometer, which motors disturb
STEPS_PER_DEGREE = 16


class Bno055(Driver):
    """Its heading is clockwise and wraps at 360 degrees; the reading is neither."""

    kind = "bno055"
    serves = ("gyro",)
    on = I2cBus
    libraries = ("adafruit_bno055",)
    advice = "Check its supply, SDA and SCL. It stretches the clock: try a software I2C bus."

    class Settings(Model):
        address: Address = 0x28  # 0x28, or 0x29 with ADR high

    settings: Settings
    bus: I2cBus
    chip: Any = None

    def claims(self) -> list[Claim]:
        return [self.bus.address(self.settings.address)]

    def prepare(self) -> None:
        self.heading = Unwrapped(360.0)

    def open(self) -> None:
        from adafruit_bno055 import BNO055_I2C

        # Construction resets the chip and holds the bus for 0.8 s, so a rejoin does without it.
        if self.chip is None:
            self.chip = BNO055_I2C(self.bus, self.settings.address)
        if self.chip.mode != IMU_MODE:
            self.chip.mode = IMU_MODE
            self.heading.forget()

    def read(self) -> float:
        heading = self.chip.euler[0]
        if heading is None:
            raise Restarted("it lost power for a moment")
        if not 0 <= heading <= 360:  # a stretched clock can flip the top bit
            raise DeviceError(f"it gave a heading of {heading:.0f} degrees")
        return -radians(self.heading(heading))

    def fake(self, bench: Bench, bus: FakeI2c) -> Wire:
        return bus.plug(FakeBno055(self.settings.address))


class FakeBno055(RegisterChip):
    """Its heading starts from zero whenever fusion starts."""

    def reset(self) -> None:
        self.registers[CHIP_ID] = 0xA0
        self.zero = self.angle = 0.0

    def written(self, register: int, value: int) -> None:
        if register == MODE:
            self.zero = self.angle
            self.measure(self.angle)

    def measure(self, value: float) -> None:
        self.angle = value
        steps = round(degrees(self.zero - value) * STEPS_PER_DEGREE) % (360 * STEPS_PER_DEGREE)
        fusing = self.registers[MODE] >= IMU_MODE
        struct.pack_into("<h", self.registers, HEADING, steps if fusing else 0)
