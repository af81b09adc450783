"""A camera that PhotonVision runs, through PhotonLib."""

from __future__ import annotations

import itertools
from importlib import import_module
from typing import Any

from pydantic import Field

from matchtree import Model
from matchtree.drivers import Bench, Claim, Sight, TagSighting, Wire, wpilib_class

from .base import is_simulation
from .coprocessor import Coprocessor, every_result, networktables


class PhotonVision(Coprocessor):
    """The AprilTags that a 3D pipeline finds. It sends no picture, so no detector runs on it."""

    kind = "photonvision"
    serves = ("camera",)
    libraries = ("wpilib", "photonlibpy")

    class Settings(Model):
        name: str = Field(min_length=1)  # the camera's name in PhotonVision
        ambiguity: float = Field(default=0.2, ge=0, le=1)  # a tag with more than this is left out

    settings: Settings

    @property
    def thread(self) -> str:
        return self.name  # PhotonLib takes most of a millisecond to unpack a result

    def claims(self) -> list[Claim]:
        return [Claim(f"the PhotonVision camera '{self.settings.name}'")]

    def make(self) -> Any:
        library = import_module("photonlibpy.photonCamera")
        if is_simulation():
            library.setVersionCheckEnabled(False)
            library.inst.start = lambda: None  # its time server listens on every network
        return library.PhotonCamera(self.settings.name)

    def read(self) -> Sight | None:
        if not (results := self.chip.get_all_unread_results()):
            self.mind_silence()
            return None
        result = results[-1]
        self.heard_at(result.ntReceiveTimestampMicros, result.getLatencyMillis())
        most = self.settings.ambiguity
        tags = [each for each in result.targets if each.fiducialId >= 0]
        return Sight(tuple(self._from_above(tag) for tag in tags if 0 <= tag.poseAmbiguity <= most))

    def _from_above(self, tag: Any) -> TagSighting:
        seen, pitch = tag.bestCameraToTarget, self.device.pitch
        level = wpilib_class("Transform3d")(0, 0, 0, wpilib_class("Rotation3d")(0, pitch, 0)) + seen
        return TagSighting(tag.fiducialId, level.x, level.y, level.rotation().z)

    def fake(self, bench: Bench, bus: None) -> Wire:
        from photonlibpy.targeting import (
            PhotonPipelineMetadata,
            PhotonPipelineResult,
            PhotonTrackedTarget,
        )

        self.chip_on(bench)
        form = PhotonPipelineResult.photonStruct
        topic = networktables().get_raw_topic(f"/photonvision/{self.settings.name}/rawBytes")
        type_name = f"photonstruct:PhotonPipelineResult:{form.MESSAGE_VERSION}"
        camera = bench.shared(
            f"simulated {self.key}", lambda: topic.publish(type_name, every_result())
        )
        transform, rotation = wpilib_class("Transform3d"), wpilib_class("Rotation3d")
        tilt = transform(0, 0, 0, rotation(0, -self.device.pitch, 0))

        sequence = itertools.count()

        def show(sight: Sight | None) -> None:
            if sight is None:
                return
            targets = [
                PhotonTrackedTarget(
                    fiducialId=tag.id,
                    bestCameraToTarget=tilt
                    + transform(tag.x, tag.y, 0, rotation(0, 0, tag.facing)),
                )
                for tag in sight.tags
            ]
            times = PhotonPipelineMetadata(0, round(bench.age(self.name) * 1e6), next(sequence), 0)
            camera.set(form.pack(PhotonPipelineResult(0, targets, times)).getData())

        return Wire(show=show)
