"""The real computer's pins, buses, cameras and programs."""

from __future__ import annotations

import os
import subprocess
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

from matchtree.devices.drivers.base import DeviceError
from matchtree.devices.drivers.ports import FindTags, I2cPort, Program, SerialPort, VideoPort
from matchtree.devices.signals import Sight
from matchtree.files.problems import Invalid
from matchtree.rig.video import NewestFrames
from matchtree.rig.wpilib.shared import SharedObjects

# Long, because pyserial also times out a write that succeeded, if its thread was then held up.
WRITE_TIMEOUT = 1.0

# The chips behind the header: of a Pi 5, a Pi 4, and the rest. Their numbers vary with the kernel.
HEADER_CHIPS = ("pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835")
MOST_CHIPS = 32

Detectors = Mapping[str, Callable[[Any], str]]


class RealPorts(SharedObjects):
    """Nothing is opened until a driver asks for it."""

    def __init__(self, detectors: Detectors | None = None) -> None:
        super().__init__()
        self._detectors = detectors or {}
        self._zero = time.monotonic()
        self._factory: Any = None
        self._lock = threading.Lock()
        self._warm = False
        self.pictures: dict[str, Any] = {}  # each camera's last

    def now(self) -> float:
        return time.monotonic() - self._zero

    def sleep(self, seconds: float) -> None:
        time.sleep(seconds)

    def pins(self) -> Any:
        with self._lock:
            if self._factory is None:
                self._factory = _pin_factory()
            return self._factory

    def i2c(self, number: int) -> I2cPort:
        return _LinuxI2c(number)

    def serial(self, path: str, baud: int, timeout: float) -> SerialPort:
        import serial

        try:
            port = serial.Serial(
                path, baud, timeout=timeout, write_timeout=WRITE_TIMEOUT, exclusive=True
            )
        except serial.SerialException as error:
            reason = os.strerror(error.errno) if error.errno else error
            raise DeviceError(f"cannot open {path}: {reason}") from None
        with suppress(ValueError, NotImplementedError):  # only some USB adapters have the setting
            port.set_low_latency_mode(True)
        return port

    def video(self, source: int | str, width: int, height: int) -> VideoPort:
        return NewestFrames(source, width, height)

    def look(self, camera: str, rgb: Any, detector: str, find_tags: FindTags) -> Sight:
        self.pictures[camera] = rgb
        if not self._warm:  # a detector's first run is its slowest, so have it before the match
            self._warm = True
            for detect in self._detectors.values():
                detect(rgb)
        return Sight(find_tags(rgb), detector, self._detectors[detector](rgb) if detector else "")

    def launch(self, command: Sequence[str], text: str = "") -> Program:
        quiet = subprocess.DEVNULL
        program = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)
        assert program.stdin is not None
        with suppress(BrokenPipeError), program.stdin:
            program.stdin.write(text.encode(errors="replace"))
        return program

    def close(self) -> None:
        super().close()
        factory, self._factory = self._factory, None
        if factory is None:
            return
        # gpiozero would leave the pins floating, and a floating motor input may read as on.
        for pin in factory.pins.values():
            with suppress(Exception):
                pin.close()
                pin.pull = pin.info.pull or "down"
        factory.pins.clear()
        factory.close()
        from gpiozero import Device

        Device.pin_factory = None


def _pin_factory() -> Any:
    """lgpio, which works on every Pi, unless the user has chosen another. Never a fallback."""
    try:
        from gpiozero import Device

        if os.environ.get("GPIOZERO_PIN_FACTORY"):
            Device.ensure_pin_factory()
        else:
            from gpiozero.pins.lgpio import LGPIOFactory

            # gpiozero's software SPI looks for its factory nowhere else.
            Device.pin_factory = LGPIOFactory(_header_chip())
        return Device.pin_factory
    except Exception as error:
        raise Invalid(
            f"this computer has no GPIO pins that can be used ({error})",
            "Run it on a Raspberry Pi with matchtree's 'pi' extra, or use --backend wired.",
        ) from None


def _header_chip() -> int | None:
    """The N of the header's /dev/gpiochipN, or None to leave it to gpiozero."""
    lgpio = import_module("lgpio")
    numbers: dict[str, int] = {}
    for number in range(MOST_CHIPS):
        with suppress(Exception):  # most numbers are no chip
            handle = lgpio.gpiochip_open(number)
            try:
                numbers.setdefault(lgpio.gpio_get_chip_info(handle)[3], number)
            finally:
                lgpio.gpiochip_close(handle)
    return next((numbers[label] for label in HEADER_CHIPS if label in numbers), None)


class _LinuxI2c:
    def __init__(self, number: int) -> None:
        from smbus2 import SMBus, i2c_msg

        self._bus, self._message = SMBus(number), i2c_msg

    def transfer(self, address: int, data: bytes, count: int) -> bytes:
        messages = [self._message.write(address, data)] if data or not count else []
        if count:
            messages.append(self._message.read(address, count))
        self._bus.i2c_rdwr(*messages)
        return bytes(messages[-1]) if count else b""

    def close(self) -> None:
        self._bus.close()
