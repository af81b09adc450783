"""Where on the floor the pieces are that a camera sees."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from math import cos, dist, sin, tan

from matchtree.files.robot_file import Device
from matchtree.geometry import Point, Pose, Shape
from matchtree.robot.state import RobotState
from matchtree.robot.subsystems.sensors import Camera
from matchtree.vision.spots import read_patches

SAME_PIECE = 0.15  # m between its places in two pictures
SIZE_ERROR = 1.6  # a patch this many times too wide or too narrow for its distance is no piece
POSES_KEPT = 64  # ticks; a picture is some tenths of a second old when its answer comes


class PieceFinder:
    """Runs a `spots` detector for pieces of one size, anywhere or only `within` a zone."""

    def __init__(
        self,
        robot: RobotState,
        camera: Camera,
        detector: str,
        size: float,
        within: Sequence[Shape] | None = None,
    ) -> None:
        self._robot, self._camera, self._detector = robot, camera, detector
        self._size, self._within = size, within
        self._poses: deque[tuple[float, Pose]] = deque(maxlen=POSES_KEPT)
        self._earlier: list[Point] = []

    def look(self) -> list[Point] | None:
        """Call it each tick. With a new picture: those that two in a row show, nearest first."""
        robot, within = self._robot, self._within
        self._poses.append((robot.readings.time, robot.pose))
        if (answer := self._camera.look(self._detector)) is None:
            return None
        sensor = robot.devices.sensors[self._camera.settings.camera]
        _, then = min(self._poses, key=lambda past: abs(past[0] - sensor.time))
        earlier = self._earlier
        self._earlier = list(_on_the_floor(answer, self._size, sensor.device, then))
        pieces = [
            point
            for point in self._earlier
            if any(dist(point, other) < SAME_PIECE for other in earlier)
            and (within is None or any(area.contains(point) for area in within))
        ]
        return sorted(pieces, key=lambda point: dist(point, then.point))


def _on_the_floor(answer: str, size: float, camera: Device, robot: Pose) -> Iterator[Point]:
    """Follow each patch's line of sight down to the height of a piece's middle.

    One with no width is the foot of a clump, which is on the floor.
    """
    lens, focal = robot.then(camera.at or Pose(0, 0)), 0.5 / tan(camera.fov / 2)
    for right, down, width in read_patches(answer):
        fall = sin(camera.pitch) + down / focal * cos(camera.pitch)  # for each metre of depth
        depth = (camera.height - (size / 2 if width else 0.0)) / fall if fall > 0 else 0.0
        if size / SIZE_ERROR < width / focal * depth < size * SIZE_ERROR if width else depth:
            ahead = cos(camera.pitch) - down / focal * sin(camera.pitch)
            yield lens.to_field(depth * ahead, -depth * right / focal)
