"""Finding tags in the pictures of one of the robot's cameras."""

from __future__ import annotations

from pathlib import Path

from matchtree.devices.drivers.ports import FindTags
from matchtree.files.calibration import Calibration, read_calibration
from matchtree.files.robot_file import Device


def tag_finder(
    camera: Device, pixels: tuple[int, int], tag_size: float | None, calibration: Path | None
) -> FindTags:
    """What `Ports.look` takes. Without a calibration, the lens is an ideal one of the `fov`."""
    if not tag_size:
        return lambda rgb: ()
    from matchtree.vision.tags import TagFinder

    ideal = Calibration.from_fov(camera.fov, *pixels)
    lens = read_calibration(calibration) if calibration else ideal
    return TagFinder(lens, size=tag_size, pitch=camera.pitch).find
