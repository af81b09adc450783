"""A competition controller's own clock and I2C ports."""

from __future__ import annotations

import errno
from typing import Any

from matchtree.devices.drivers.base import DeviceError
from matchtree.devices.drivers.ports import I2cPort
from matchtree.rig.ports import Detectors, RealPorts
from matchtree.rig.wpilib.seasons import Adapted, wpilib_class


class ControllerPorts(RealPorts):
    def __init__(self, detectors: Detectors | None = None) -> None:
        super().__init__(detectors)
        self._clock = Adapted(wpilib_class("Timer")).get_timestamp
        self._zero = self._clock()

    def now(self) -> float:
        return float(self._clock() - self._zero)

    def pins(self) -> Any:
        raise DeviceError("this controller has no GPIO pins; use a WPILib driver")

    def i2c(self, number: int) -> I2cPort:
        return _ControllerI2c(number)


class _ControllerI2c:
    def __init__(self, number: int) -> None:
        self._i2c = wpilib_class("I2C")
        self._port = getattr(Adapted(self._i2c.Port), f"PORT_{number}")
        self._chips: dict[int, Adapted] = {}

    def transfer(self, address: int, data: bytes, count: int) -> bytes:
        if address not in self._chips:
            self._chips[address] = Adapted(self._i2c(self._port, address))
        chip, answer = self._chips[address], bytearray(count)
        if data:
            aborted = chip.transaction(data, answer) if count else chip.write_bulk(data)
        else:
            aborted = chip.read_only(answer) if count else chip.address_only()
        if aborted:
            raise OSError(errno.EIO, "the transfer was aborted")
        return bytes(answer)

    def close(self) -> None:
        self._chips.clear()
