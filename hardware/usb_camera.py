"""A USB camera, through OpenCV."""

from __future__ import annotations

from pydantic import Field

from matchtree import Duration, Length, Model
from matchtree.drivers import Bench, Claim, DeviceError, Driver, FilePath, Sight, Wire, tag_finder


class UsbCamera(Driver):
    """Captures and detects on a thread of its own. A sample's time is that of its picture."""

    kind = "usb_camera"
    serves = ("camera",)
    libraries = ("cv2",)
    advice = "Check the USB cable, and that `source` is its number or its path under /dev/v4l."

    class Settings(Model):
        source: int | str = 0  # its number, or its path under /dev/v4l
        width: int = Field(default=640, gt=0)  # of a picture, in pixels
        height: int = Field(default=480, gt=0)  # of a picture, in pixels
        latency: Duration = 0.0  # from the light to the frame
        calibration: FilePath | None = None  # without one, an ideal lens of the device's `fov`
        tag_size: Length | None = Field(default=None, gt=0)  # without one, tags are not looked for

    settings: Settings
    detector = ""
    age = 0.0

    @property
    def thread(self) -> str:
        return self.name

    @property
    def latency(self) -> float:
        return self.settings.latency + self.age

    def claims(self) -> list[Claim]:
        return [Claim(f"camera {self.settings.source}")]

    def prepare(self) -> None:
        wanted = self.settings
        pixels = wanted.width, wanted.height
        self.find_tags = tag_finder(self.device, pixels, wanted.tag_size, wanted.calibration)

    def open(self) -> None:
        wanted = self.settings
        self.video = self.ports.video(wanted.source, wanted.width, wanted.height)
        self.held.callback(self.video.release)

    def write(self, value: str) -> None:
        self.detector = value

    def off(self) -> None:
        self.detector = ""

    def read(self) -> Sight | None:
        began = self.ports.now()
        connected, frame = self.video.read()
        self.age = self.video.age - (self.ports.now() - began)  # as of the start of this call
        if not connected:
            raise DeviceError("it gave no picture")
        if frame is None:
            return None
        return self.ports.look(self.name, frame[:, :, ::-1].copy(), self.detector, self.find_tags)

    def fake(self, bench: Bench, bus: None) -> Wire:
        return bench.film(self.name, self.settings.source, self.settings.latency)
