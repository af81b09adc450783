"""ST's VL53L0X laser ranger, which is also inside REV's 2m distance sensor."""

from __future__ import annotations

import struct
from math import inf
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
    Invalid,
    Pin,
    RegisterChip,
    Restarted,
    Wire,
    pins,
)

BOOT_ADDRESS = 0x29
BOOT_TIME = 0.002
OUT_OF_RANGE = 8190  # millimetres
LONGEST_WAIT = 0.3  # seconds; a measurement takes 33 ms
RANGE_STATUS = 0x14  # bits 3 to 6 hold one of these codes, as ST's own library reads them
VALID, NO_TARGET, LASER_FAULT = 11, (4, 6, 9), (1, 2, 3)


class Vl53l0x(Driver):
    """Every one wakes at 0x29. To share a bus, give each an `xshut` pin and its own `address`."""

    kind = "vl53l0x"
    serves = ("range",)
    on = I2cBus
    libraries = ("adafruit_vl53l0x",)
    advice = "Check its supply, SDA, SCL and XSHUT, and peel the film off its window."

    class Settings(Model):
        address: Address = BOOT_ADDRESS  # the one that it is moved to after waking
        xshut: Pin | None = None  # the pin wired to XSHUT, which holds it asleep

    settings: Settings
    bus: I2cBus
    awake: Any = None

    def claims(self) -> list[Claim]:
        address, xshut = self.settings.address, self.settings.xshut
        if address == BOOT_ADDRESS:
            return [self.bus.address(address), *pins(xshut)]
        if xshut is None:
            raise Invalid("a VL53L0X needs `xshut` to move from 0x29", "Wire XSHUT to a free pin.")
        return [self.bus.address(BOOT_ADDRESS, self.kind), self.bus.address(address), *pins(xshut)]

    def prepare(self) -> None:
        from gpiozero import OutputDevice

        if self.settings.xshut is not None:
            self.awake = OutputDevice(self.settings.xshut, pin_factory=self.ports.pins())

    def open(self) -> None:
        from adafruit_vl53l0x import VL53L0X

        if self.awake is not None:
            self.held.callback(self.awake.off)  # a failed one sleeps, which keeps 0x29 free
            self.ports.sleep(BOOT_TIME)
            self.awake.on()
            self.ports.sleep(BOOT_TIME)
        self.chip = VL53L0X(self.bus, BOOT_ADDRESS, io_timeout_s=LONGEST_WAIT)
        if self.settings.address != BOOT_ADDRESS:
            self.chip.set_address(self.settings.address)
        self.chip.start_continuous()
        self.answered = self.ports.now()

    def read(self) -> float | None:
        if not self.chip.data_ready:
            if self.ports.now() - self.answered > LONGEST_WAIT:
                raise Restarted("it stopped measuring")
            return None
        self.answered = self.ports.now()
        status = self.bus.transfer(self.settings.address, bytes([RANGE_STATUS]), 1)[0] >> 3 & 0xF
        millimetres: int = self.chip.read_range()
        if status in LASER_FAULT:
            raise DeviceError(f"its laser has failed (range status {status})")
        if status in NO_TARGET or millimetres >= OUT_OF_RANGE:
            return inf
        return millimetres / 1000 if status == VALID else None

    def fake(self, bench: Bench, bus: FakeI2c) -> Wire:
        chip = FakeVl53l0x(BOOT_ADDRESS)
        if self.settings.xshut is not None:
            bench.pin(self.settings.xshut).when_set = chip.xshut
        return bus.plug(chip)


class FakeVl53l0x(RegisterChip):
    """Forgets its address without power or with XSHUT low, and measures only once started."""

    START, CLEAR, READY, RANGE, SPAD_READY, NEW_ADDRESS, IDENTITY, PAGE = (
        0x00, 0x0B, 0x13, 0x1E, 0x83, 0x8A, 0xC0, 0xFF,
    )  # fmt: skip
    SINGLE, CONTINUOUS = 1, 2

    enabled = True
    metres: float | None = None

    def reset(self) -> None:
        self.address = BOOT_ADDRESS
        self.ranging = False
        self.registers[self.IDENTITY : self.IDENTITY + 3] = b"\xee\xaa\x10"

    def xshut(self, level: float) -> None:
        self.enabled = bool(level)
        self.show(self.metres)

    def show(self, value: float | None) -> None:
        self.metres = value
        super().show(value if self.enabled else None)

    def written(self, register: int, value: int) -> None:
        if register == self.SPAD_READY:
            self.registers[register] = value or 0x10
        elif self.registers[self.PAGE]:
            return  # tuning registers, at the same numbers as those below
        elif register == self.NEW_ADDRESS:
            self.address = value
        elif register == self.CLEAR:
            self.registers[self.READY] = 0
        elif register == self.START:
            self.ranging = value == self.CONTINUOUS
            self.registers[self.START] = 0
            self.registers[self.READY] = 4 if value & self.SINGLE else 0
            self.show(self.metres)

    def measure(self, value: float) -> None:
        if self.ranging:
            millimetres = round(min(max(value * 1000, 0), OUT_OF_RANGE))
            struct.pack_into(">H", self.registers, self.RANGE, millimetres)
            status = VALID if millimetres < OUT_OF_RANGE else NO_TARGET[0]
            self.registers[RANGE_STATUS] = status << 3
            self.registers[self.READY] = 4
