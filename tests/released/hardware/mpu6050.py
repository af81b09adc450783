"""InvenSense's MPU6050, as a gyro."""

from __future__ import annotations

import struct
from math import degrees, radians
from statistics import fmean
from typing import Any, Literal

from matchtree.devices.driver import Claim, DeviceError, Driver, Restarted
from matchtree.devices.driver_fakes import Bench, FakeI2c, RegisterChip, Wire
from matchtree.devices.driver_i2c import Address, I2cBus
from matchtree.files.model import Model
from matchtree.geometry import wrap

BIAS_SAMPLES, BETWEEN_SAMPLES = 100, 0.004
STILL = radians(3)  # rad/s; a wider spread of rates means that someone is moving the robot
LONGEST_STEP = 0.1  # seconds; one rate says little about a longer gap


class Mpu6050(Driver):
    """The chip gives only a rate of turn. Its bias is measured once, with the robot still."""

    kind = "mpu6050"
    serves = ("gyro",)
    on = I2cBus
    libraries = ("adafruit_mpu6050",)
    advice = "Check its supply, SDA and SCL (AD0 high makes it 0x69). Keep still at start-up."

    class Settings(Model):
        address: Address = 0x68
        up: Literal["x", "y", "z"] = "z"  # the chip's axis that points at the ceiling

    settings: Settings
    bus: I2cBus
    chip: Any = None
    bias: float | None = None
    heading = 0.0

    def claims(self) -> list[Claim]:
        return [self.bus.address(self.settings.address)]

    def open(self) -> None:
        from adafruit_mpu6050 import MPU6050, Bandwidth, GyroRange

        # Construction resets the chip and holds the bus for 0.4 s, so a rejoin does without it.
        if self.chip is None:
            self.chip = MPU6050(self.bus, self.settings.address)
        self.chip.sleep = False
        self.chip.gyro_range = GyroRange.RANGE_1000_DPS
        self.chip.filter_bandwidth = Bandwidth.BAND_44_HZ  # below half the polling rate
        if self.bias is None:
            self.bias = self._resting_rate()
        self.read_at = self.ports.now()

    def _rate(self) -> float:
        return float(self.chip.gyro["xyz".index(self.settings.up)])

    def _resting_rate(self) -> float:
        rates = []
        for _ in range(BIAS_SAMPLES):
            self.ports.sleep(BETWEEN_SAMPLES)
            rates.append(self._rate())
            if max(rates) - min(rates) > STILL:
                raise DeviceError("the robot moved while the gyro's bias was being measured")
        return fmean(rates)

    def read(self) -> float:
        if self.chip.sleep:
            raise Restarted("it lost power for a moment")
        rate, now = self._rate() - (self.bias or 0.0), self.ports.now()
        self.heading += rate * min(now - self.read_at, LONGEST_STEP)
        self.read_at = now
        return self.heading

    def fake(self, bench: Bench, bus: FakeI2c) -> Wire:
        return bus.plug(FakeMpu6050(self.settings.address, "xyz".index(self.settings.up), bench))


class FakeMpu6050(RegisterChip):
    """Starts asleep, and has a bias as every real one does."""

    GYRO_CONFIG, GYRO_OUT, POWER, WHO_AM_I = 0x1B, 0x43, 0x6B, 0x75
    RESET, ASLEEP = 0x80, 0x40
    STEPS_PER_DEGREE = (131.0, 65.5, 32.8, 16.4)
    BIAS = 2.5  # degrees a second

    def __init__(self, address: int, axis: int, bench: Bench) -> None:
        super().__init__(address)
        self.axis, self.bench = axis, bench

    def reset(self) -> None:
        self.registers[self.WHO_AM_I] = 0x68
        self.registers[self.POWER] = self.ASLEEP
        self.rate = 0.0
        self.last: tuple[float, float] | None = None

    def written(self, register: int, value: int) -> None:
        if register == self.POWER and value & self.RESET:
            self.registers[self.POWER] = self.ASLEEP
        self._publish()

    def measure(self, value: float) -> None:
        now = self.bench.now()
        if self.last and now > self.last[0]:
            self.rate = degrees(wrap(value - self.last[1])) / (now - self.last[0])
        self.last = now, value
        self._publish()

    def _publish(self) -> None:
        scale = self.STEPS_PER_DEGREE[self.registers[self.GYRO_CONFIG] >> 3 & 0b11]
        steps = max(-0x8000, min(0x7FFF, round((self.rate + self.BIAS) * scale)))
        awake = not self.registers[self.POWER] & self.ASLEEP
        struct.pack_into(">h", self.registers, self.GYRO_OUT + 2 * self.axis, steps * awake)
