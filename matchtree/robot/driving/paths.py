"""Following a path that someone else chose: a list of places, or a file from a path editor."""

from __future__ import annotations

from collections.abc import Callable
from math import dist, inf

from matchtree.geometry import Point, Pose
from matchtree.navigation.drawn import DrawnPath
from matchtree.navigation.following.stages import stages
from matchtree.navigation.resumable import HURRIED, in_slices
from matchtree.robot.driving.motion import Motion, Steps
from matchtree.robot.failure import Failure

AT_THE_START = 0.08  # m from a path's first point; from nearer, the follower just merges with it
ENDED = " ends"  # after a marker's name, it stands for the far end of the marker's stretch
ROUNDING = 1e-6  # s


class Paths:
    """Drives drawn paths, and keeps their markers."""

    def __init__(self, motion: Motion) -> None:
        self._motion, self._robot = motion, motion.robot
        self._ahead: list[tuple[float, str]] = []
        self._passed: list[str] = []

    def wait_for_marker(self, marker: str, end: bool) -> Steps:
        name = marker + ENDED * end
        yield  # the path may begin later in this same tick
        while name not in self._passed:
            if all(name != ahead for _, ahead in self._ahead):
                raise Failure(f"no marker '{marker}' lies ahead on the path being followed")
            yield
        self._passed.remove(name)

    def follow(
        self,
        path: DrawnPath,
        speed: float | None,
        flip: bool,
        drive_to: Callable[[Point, float | None, float | None], Steps],
    ) -> Steps:
        robot, field = self._robot, self._robot.field
        x, y = field.bounds[:2]
        if path.centre is not None:
            x, y = field.centre[0] - path.centre[0], field.centre[1] - path.centre[1]

        def place(pose: Pose) -> Pose:
            pose = Pose(pose.x + x, pose.y + y, pose.heading)
            return field.own(pose) if flip else pose

        for feature in path.unsupported:
            robot.note(f"left out of the path: {feature}")
        marks = [(marker.distance, marker.name) for marker in path.markers]
        marks += [(m.distance if m.end is None else m.end, m.name + ENDED) for m in path.markers]
        self._ahead, self._passed = sorted(marks, key=lambda m: m[0]), []
        try:
            start = place(Pose(*path.samples[0][:3]))
            trip = self._motion.trip_to(start.point, None, speed)
            if dist(robot.pose.point, start.point) >= AT_THE_START:
                yield from drive_to(start.point, start.heading if trip.holonomic else None, speed)
            for stage in (yield from in_slices(stages(path), HURRIED)):
                laying = stage.course(place, trip.limits, trip.holonomic)
                course = yield from in_slices(laying, HURRIED)
                for follower in self._motion.pursue(course):
                    self._pass_markers(stage.start + follower.travelled)
                    yield
                self._pass_markers(stage.end)
                end = robot.time + stage.stop.wait - ROUNDING
                while robot.time < end:
                    yield
            self._pass_markers(inf)
        finally:
            self._ahead = []

    def _pass_markers(self, distance: float) -> None:
        while self._ahead and self._ahead[0][0] <= distance:
            name = self._ahead.pop(0)[1]
            self._passed.append(name)
            if not name.endswith(ENDED):
                self._robot.note(f"passed the marker '{name}'")
