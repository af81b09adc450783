"""Ports with fake chips behind them, in place of a Raspberry Pi's."""

from __future__ import annotations

import errno
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from matchtree.devices.drivers.fakes import FakePin, Wire
from matchtree.devices.drivers.ports import FindTags, I2cPort, Program, SerialPort, VideoPort
from matchtree.devices.signals import Sight
from matchtree.rig.mock_pins import BenchFactory, SpiChip
from matchtree.rig.ports import Detectors
from matchtree.rig.wiring import Wiring
from matchtree.rig.wpilib.shared import SharedObjects

Pictures = Callable[[str], Any]  # what a camera sees now, in RGB
BLANK = np.zeros((1, 1, 3), np.uint8)


class FakePorts(SharedObjects):
    """A bench with one fake for each part of `built`. Its clock moves when `time` is set."""

    def __init__(
        self, built: Wiring, detectors: Detectors | None = None, pictures: Pictures | None = None
    ) -> None:
        super().__init__()
        self.time = 0.0
        self.spent = 0.0  # seconds that drivers would have waited
        self.stamps: dict[str, float] = {}  # when each reading on show was measured
        self.pictures: dict[str, Any] = {}
        self.i2c_ports: dict[int, I2cPort] = {}
        self.spi_chips: dict[int, SpiChip] = {}
        self.serial_ports: dict[str, SerialPort] = {}
        self.launched: list[tuple[Sequence[str], str]] = []
        self._videos: dict[int | str, _Video] = {}
        self._cameras: dict[str, _Video] = {}
        self._detectors, self._pictures = detectors or {}, pictures or (lambda camera: BLANK)
        self._factory = BenchFactory(self.now, self.spi_chips)
        self.buses: dict[str, Any] = {}
        for name, bus in built.buses.items():
            self.buses[name] = bus.fake(self, bus.bus and self.buses[bus.bus.name])
        self.wires: dict[str, Wire] = {}
        self.unbuilt: dict[str, Exception] = {}  # a vendor's library may refuse a device
        for name, driver in built.drivers.items():
            try:
                self.wires[name] = driver.fake(self, driver.bus and self.buses[driver.bus.name])
            except Exception as error:
                self.wires[name], self.unbuilt[name] = Wire(), error.with_traceback(None)

    def now(self) -> float:
        return self.time

    def sleep(self, seconds: float) -> None:
        self.spend(seconds)

    def spend(self, seconds: float) -> None:
        self.spent += seconds

    def age(self, device: str) -> float:
        return self.time - self.stamps.get(device, self.time)

    def pins(self) -> Any:
        return self._factory

    def pin(self, number: int) -> FakePin:
        pin: FakePin = self._factory.pin(number)
        return pin

    def i2c(self, number: int) -> I2cPort:
        if number not in self.i2c_ports:
            raise _absent(f"/dev/i2c-{number}")
        return self.i2c_ports[number]

    def serial(self, path: str, baud: int, timeout: float) -> SerialPort:
        if path not in self.serial_ports:
            raise _absent(path)
        return self.serial_ports[path]

    def film(self, camera: str, source: int | str, latency: float = 0.0) -> Wire:
        video = _Video(camera, self._pictures, lambda: max(0.0, self.age(camera) - latency))
        self._videos[source] = self._cameras[camera] = video
        return Wire(show=video.show)

    def video(self, source: int | str, width: int, height: int) -> VideoPort:
        if source not in self._videos or self._videos[source].sight is None:
            raise _absent(f"camera {source}")
        return self._videos[source]

    def look(self, camera: str, rgb: Any, detector: str, find_tags: FindTags) -> Sight:
        """The detector runs on the picture. Tags are not drawn in it, so they are passed on."""
        video = self._cameras[camera]
        video.detector = detector
        tags = video.sight.tags if video.sight else ()
        if not detector or rgb.shape == BLANK.shape:
            return Sight(tags)
        return Sight(tags, detector, self._detectors[detector](rgb))

    def launch(self, command: Sequence[str], text: str = "") -> Program:
        self.launched.append((command, text))
        return _Finished()


class _Video:
    """Has a frame whenever the simulator's camera has. It is drawn only for a detector."""

    def __init__(self, camera: str, pictures: Pictures, age: Callable[[], float]) -> None:
        self.age, self._age = 0.0, age
        self.sight: Sight | None = None
        self.detector = ""
        self._draw: Callable[[], Any] = lambda: pictures(camera)[:, :, ::-1]
        self._fresh = False

    def show(self, sight: Sight | None) -> None:
        self.sight, self._fresh = sight, True

    def read(self) -> tuple[bool, Any]:
        fresh, self._fresh, self.age = self._fresh, False, self._age()
        if self.sight is None or not fresh:
            return self.sight is not None, None
        return True, self._draw() if self.detector else BLANK

    def release(self) -> None:
        """There is nothing to release."""


class _Finished:
    def poll(self) -> int:
        return 0

    def kill(self) -> None:
        """It has ended already."""


def _absent(what: str) -> OSError:
    return FileNotFoundError(errno.ENOENT, "No such file or directory", what)
