"""An I2C bus that Adafruit's drivers accept, and that none of them can hang."""

from __future__ import annotations

import time
from contextlib import closing
from typing import Annotated, Any

from pydantic import Field

from matchtree.devices.drivers.base import Bus, Claim, DeviceError
from matchtree.devices.drivers.fakes import Bench, FakeI2c

# A driver stuck in a polling loop makes many transfers; one that was merely pre-empted makes few.
TRANSFERS_BEFORE_TIMEOUT = 16

Address = Annotated[int, Field(ge=0x08, le=0x77)]


class I2cBus(Bus):
    """Pass this to an Adafruit driver as its `i2c`."""

    @property
    def thread(self) -> str:
        return "i2c"  # one for all buses: some Adafruit classes share a buffer between chips

    @property
    def number(self) -> int:
        """The N of /dev/i2c-N."""
        raise NotImplementedError

    def address(self, address: int, share: str = "") -> Claim:
        """A claim on an address of this bus."""
        return Claim(f"address {address:#04x} on '{self.name}'", share)

    def open(self) -> None:
        self._port = self.held.enter_context(closing(self.ports.i2c(self.number)))

    def begin(self, patience: float) -> None:
        self._deadline = time.monotonic() + patience
        self._transfers = 0

    def transfer(self, address: int, data: bytes, count: int = 0) -> bytes:
        """Write `data` to a chip, then read `count` bytes from it."""
        self._transfers += 1
        if self._transfers > TRANSFERS_BEFORE_TIMEOUT and time.monotonic() > self._deadline:
            raise DeviceError(f"the chip at {address:#04x} never became ready")
        try:
            return self._port.transfer(address, data, count)
        except OSError as error:
            raise OSError(f"no answer at address {address:#04x} on '{self.name}'") from error

    def fake(self, bench: Bench, bus: Any) -> FakeI2c:
        bench.i2c_ports[self.number] = double = FakeI2c(bench.spend)
        return double

    def try_lock(self) -> bool:
        return True  # one thread owns the bus, so there is no lock for an error to leave held

    def unlock(self) -> None:
        """See `try_lock`."""

    def writeto(self, address: int, buffer: Any, *, start: int = 0, end: int | None = None) -> None:
        self.transfer(address, bytes(buffer[start:end]))

    def readfrom_into(
        self, address: int, buffer: Any, *, start: int = 0, end: int | None = None
    ) -> None:
        buffer[start:end] = self.transfer(address, b"", len(buffer[start:end]))

    def writeto_then_readfrom(
        self,
        address: int,
        buffer_out: Any,
        buffer_in: Any,
        *,
        out_start: int = 0,
        out_end: int | None = None,
        in_start: int = 0,
        in_end: int | None = None,
    ) -> None:
        data, count = bytes(buffer_out[out_start:out_end]), len(buffer_in[in_start:in_end])
        buffer_in[in_start:in_end] = self.transfer(address, data, count)
