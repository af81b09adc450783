"""The computer's own connections. Drivers reach the world only through these."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Protocol

from matchtree.devices.signals import Sight, TagSighting

FindTags = Callable[[Any], tuple[TagSighting, ...]]


class I2cPort(Protocol):
    def transfer(self, address: int, data: bytes, count: int) -> bytes:
        """Write `data`, then read `count` bytes. Raises `OSError` if no chip answers."""

    def close(self) -> None: ...


class SerialPort(Protocol):
    """The part of pyserial that drivers use. A read comes back short when it times out."""

    def read(self, size: int, /) -> bytes: ...

    def write(self, data: bytes, /) -> object: ...

    def reset_input_buffer(self) -> None: ...

    def close(self) -> None: ...


class VideoPort(Protocol):
    """The part of OpenCV's `VideoCapture` that drivers use. Frames are blue, green, red."""

    age: float  # seconds from the last frame's arrival in the computer to the end of its `read`

    def read(self) -> tuple[bool, Any]: ...

    def release(self) -> None: ...


class Program(Protocol):
    """The part of `subprocess.Popen` that drivers use."""

    def poll(self) -> int | None: ...

    def kill(self) -> None: ...


class Ports(Protocol):
    """A Raspberry Pi, or the bench that stands in for one."""

    pictures: dict[str, Any]  # each camera's last

    def now(self) -> float:
        """Seconds, on the clock of `Readings.time`."""

    def sleep(self, seconds: float) -> None: ...

    def pins(self) -> Any:
        """The gpiozero pin factory."""

    def i2c(self, number: int) -> I2cPort: ...

    def serial(self, path: str, baud: int, timeout: float) -> SerialPort: ...

    def video(self, source: int | str, width: int, height: int) -> VideoPort: ...

    def look(self, camera: str, rgb: Any, detector: str, find_tags: FindTags) -> Sight:
        """Find the tags in a picture, and run the robot's detector on it if one is named."""

    def shared(self, key: str, make: Callable[[], Any]) -> Any:
        """A vendor's object, `Adapted`. It is made once for each key, and kept until `close`."""

    def launch(self, command: Sequence[str], text: str = "") -> Program:
        """Start a program with `text` as its input. Raises `OSError` if it is not installed."""

    def close(self) -> None: ...
