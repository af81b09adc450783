"""A Limelight, by the NetworkTables entries that are its published interface."""

from __future__ import annotations

from math import degrees, inf, radians, sqrt
from typing import Any

from pydantic import Field

from matchtree import Model
from matchtree.drivers import Bench, Claim, DeviceError, Invalid, PoseReading, Wire

from .coprocessor import Coprocessor, every_result, networktables

# Places in `botpose_wpiblue`, which is in metres, degrees and milliseconds.
X, Y, YAW, LATENCY, TAGS, DISTANCE, LENGTH = 0, 1, 5, 6, 7, 9, 11


class Limelight(Coprocessor):
    """The robot's pose from AprilTags (MegaTag 1), for a `pose` with `source: tags`.

    Give the Limelight its place on the robot, and the field's layout, on its own web page.
    """

    kind = "limelight"
    serves = ("pose",)

    class Settings(Model):
        name: str = Field(default="limelight", min_length=1)  # its table in NetworkTables

    settings: Settings

    def claims(self) -> list[Claim]:
        if self.device.source != "tags":
            raise Invalid("a Limelight finds its pose from tags", "Give the device 'source: tags'.")
        return [Claim(f"the Limelight '{self.settings.name}'")]

    def topic(self) -> Any:
        path = f"/{self.settings.name}/botpose_wpiblue"
        return networktables().get_double_array_topic(path)

    def make(self) -> Any:
        return self.topic().subscribe([], every_result())

    def read(self) -> PoseReading | None:
        if not (results := self.chip.read_queue()):
            self.mind_silence()
            return None
        pose = results[-1].value
        if len(pose) < LENGTH:
            raise DeviceError(f"its botpose has {len(pose)} numbers, not {LENGTH}: update it")
        self.heard_at(results[-1].time, pose[LATENCY])
        heading, tags = radians(pose[YAW]), round(pose[TAGS])
        return PoseReading.from_tags(pose[X], pose[Y], heading, tags, pose[DISTANCE])

    def fake(self, bench: Bench, bus: None) -> Wire:
        self.chip_on(bench)
        camera = bench.shared(f"simulated {self.key}", lambda: self.topic().publish(every_result()))

        def show(seen: PoseReading | None) -> None:
            if seen is None:
                return
            pose = [0.0] * LENGTH
            pose[LATENCY] = 1000 * bench.age(self.name)
            if seen.spread < inf:
                pose[X], pose[Y], pose[YAW], pose[TAGS] = seen.x, seen.y, degrees(seen.heading), 1
                pose[DISTANCE] = _distance_with(seen.spread)
            camera.set(pose)

        return Wire(show=show)


def _distance_with(spread: float) -> float:
    """How far off one tag is when it gives a fix of this spread."""
    near, at_a_metre = (PoseReading.from_tags(0, 0, 0, 1, metres).spread for metres in (0, 1))
    return sqrt(max(0.0, spread - near) / (at_a_metre - near))
