"""The pose estimate: odometry, corrected by walls and tags as they come into view."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection
from math import hypot, radians, sqrt

from matchtree.files.field import Field
from matchtree.geometry import Point, Pose, Twist, wrap
from matchtree.navigation.estimator import Estimator, advanced
from matchtree.robot.devices import Devices
from matchtree.robot.odometry import Odometry
from matchtree.robot.tag_fixes import TagFixes
from matchtree.robot.wall_fixes import WallFixes

START_SPREAD, START_HEADING_SPREAD = 0.012, radians(1.2)  # how well a team places its robot
ASSUMED_SPREAD = 0.04  # m
JUMP = 0.05  # m of correction, in a short while, that makes a route worth planning again
JUMP_MEMORY = 0.9  # how much of the recent correction still counts a tick later
HISTORY = 64  # ticks of dead reckoning kept, to carry a late measurement forward to now


class Locator:
    """Carries on with whichever sources still work."""

    def __init__(
        self, devices: Devices, field: Field, start: Pose, distrust: Collection[str]
    ) -> None:
        self.estimator = Estimator(start, START_SPREAD, START_HEADING_SPREAD)
        self.odometry = Odometry(devices, distrust)
        placed = [s for s in devices.sensors.values() if s.device.at and s.name not in distrust]
        self.walls = {
            s.name: WallFixes(s, field, self.estimator) for s in placed if s.device.kind == "range"
        }
        self._cameras = [
            TagFixes(s, field, self.estimator) for s in placed if s.device.kind == "camera"
        ]
        self.jumps = 0  # rises whenever fixes move the estimate by much
        self.echoes: list[tuple[str, Point]] = []  # this tick's returns that the map cannot explain
        self._reckoned = Pose(0.0, 0.0)
        self._history: deque[tuple[float, Pose]] = deque(maxlen=HISTORY)
        self._shift = 0.0, 0.0
        self._unfixed = start

    @property
    def pose(self) -> Pose:
        return self.estimator.pose

    @property
    def spread(self) -> float:
        """The standard deviation of the position, in metres."""
        return self.estimator.spread

    @property
    def worst_spread(self) -> float:
        """The same, in the direction in which it is largest."""
        e = self.estimator
        return sqrt((e.xx + e.yy) / 2 + hypot((e.xx - e.yy) / 2, e.xy))

    def spread_towards(self, x: float, y: float) -> float:
        """The same, along one direction on the field."""
        e, squared = self.estimator, x * x + y * y
        along = e.xx * x * x + 2 * e.xy * x * y + e.yy * y * y
        return sqrt(max(0.0, along) / squared) if squared else self.worst_spread

    def pose_at(self, time: float) -> Pose:
        """Where the robot was at a moment just past, on the clock of the readings."""
        return self.pose.then(self._pose_at(time))

    def update(self, driven: Twist, strained: bool, now: float, dt: float) -> None:
        """Move by one tick's odometry, then take in what the sensors saw."""
        self._count_jump()
        odometry = self.odometry
        odometry.update(driven, strained, dt)
        self.estimator.move(odometry.movement, odometry.variance, odometry.heading_variance)
        self._unfixed = self.estimator.pose
        self._reckoned = advanced(self._reckoned, odometry.movement)
        self._history.append((now, self._reckoned))

        confirmed = False
        for camera in self._cameras:
            if camera.sensor.fresh:
                camera.take(self._pose_at(camera.sensor.time), self._reckoned)
            confirmed = confirmed or camera.agrees(now)
        self.echoes = []
        for name, wall in self.walls.items():
            if wall.sensor.fresh:
                then = self._pose_at(wall.sensor.time)
                if echo := wall.take(then, self._reckoned, confirmed):
                    self.echoes.append((name, echo))

    def assume(self, point: Point, heading: float | None = None) -> None:
        """Believe a position without having measured it."""
        turned = 0.0 if heading is None else wrap(heading - self.pose.heading)
        pose = Pose(*point, self.pose.heading + turned)
        self.estimator.reset(pose, ASSUMED_SPREAD, self.estimator.heading_spread)

    def _pose_at(self, time: float) -> Pose:
        """Where the robot was at a moment just past, in its own frame of now."""
        now = self._reckoned
        later, then = self._history[-1]
        if time >= later:
            return Pose(0.0, 0.0)
        for earlier, before in reversed(self._history):
            if earlier <= time:
                share = (time - earlier) / (later - earlier)
                then = Pose(*[a + share * (b - a) for a, b in zip(before, then, strict=True)])
                break
            later, then = earlier, before
        return Pose(*now.to_local(then.x, then.y), then.heading - now.heading)

    def _count_jump(self) -> None:
        pose, unfixed = self.estimator.pose, self._unfixed
        x = self._shift[0] * JUMP_MEMORY + pose.x - unfixed.x
        y = self._shift[1] * JUMP_MEMORY + pose.y - unfixed.y
        jumped = hypot(x, y) > JUMP
        self.jumps += jumped
        self._shift = (0.0, 0.0) if jumped else (x, y)
