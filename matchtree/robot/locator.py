"""The pose estimate: odometry, corrected by walls and tags as they come into view."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Generator
from math import hypot, radians
from statistics import median

from matchtree.files.field import Field
from matchtree.files.robot_file import RobotFile
from matchtree.geometry import Point, Pose, as_pose, wrap
from matchtree.navigation.estimator import Estimator, advanced
from matchtree.robot.devices import Devices
from matchtree.robot.failure import Failure
from matchtree.robot.locating.anchors import SWING, Anchors
from matchtree.robot.locating.claims import Claim
from matchtree.robot.locating.cross_check import LONG, CrossCheck
from matchtree.robot.locating.odometry import Odometry, Window
from matchtree.robot.locating.tag_fixes import PoseFixes, TagFixes
from matchtree.robot.locating.wall_fixes import WallFixes
from matchtree.robot.locating.wheels import Drivetrain

START_SPREAD, START_HEADING_SPREAD = 0.012, radians(1.2)  # the best that a team is trusted to do
ASSUMED_SPREAD = 0.04  # m
JUMP = 0.05  # m of correction, in a short while, that makes a route worth planning again
JUMP_MEMORY = 0.9  # how much of the recent correction still counts a tick later
HISTORY = 1.3  # s of dead reckoning kept, to carry a late measurement forward to now
WINDOW = 0.095  # s; sensors are compared, and the spread grows, this often
LEAST_TICKS = 4  # in a window, for its work to be shared out among them
SANE_READINGS = 5  # enough for the median to shrug off two wild ones
SLIPS = 0.7  # of their travel: the most by which wheels that strain are taken to be out
SHOVED = 0.25  # m by which a robot may have moved unseen, in a window in which sensors disagree


class Locator:
    """Carries on with whichever sources still work. Those in `distrust` are left out."""

    def __init__(
        self,
        devices: Devices,
        file: RobotFile,
        field: Field,
        start: Pose,
        distrust: Collection[str],
    ) -> None:
        self._parts = devices, file, field, start, distrust
        self.jumps = 0  # rises whenever the estimate is moved by much
        self.echoes: list[tuple[str, Point]] = []  # this tick's returns that the map cannot explain
        self._reckoned = Pose(0.0, 0.0)
        self._history: deque[tuple[float, Pose]] = deque(maxlen=round(HISTORY * file.rate))
        self._shift = 0.0, 0.0
        self._has_time_for_all = file.rate * WINDOW < LEAST_TICKS
        self.count_by(Drivetrain())

    def count_by(self, drive: Drivetrain) -> None:
        """Start afresh with a drivetrain, which is built later than this is."""
        devices, file, field, start, distrust = self._parts
        spread = max(START_SPREAD, file.noise.start_position)
        heading_spread = max(START_HEADING_SPREAD, file.noise.start_heading)
        self.estimator = estimator = Estimator(start, spread, heading_spread)
        self.odometry = Odometry(devices, drive, file.noise, distrust)
        self._cross_check = CrossCheck(self.odometry, estimator)
        self.anchors = Anchors()
        self.claim = Claim(estimator, self.anchors)
        self.walls: dict[str, WallFixes] = {}
        self._tags: list[TagFixes] = []
        for name, sensor in devices.sensors.items():
            device, parts = sensor.device, (sensor, field, estimator, self.anchors, self.claim)
            if name in distrust:
                continue
            if device.kind == "range" and device.at:
                self.walls[name] = WallFixes(*parts, self.pose_at)
            elif device.kind == "camera" and device.at:
                self._tags.append(TagFixes(*parts))
            elif device.kind == "pose" and device.source == "tags":
                self._tags.append(PoseFixes(*parts))
        self._waiting: list[TagFixes] = []  # each has a picture that is yet to be used
        self._unjudged: Window | None = None
        self._blamed: list[WallFixes | TagFixes] = []

    @property
    def pose(self) -> Pose:
        return self.estimator.pose

    @property
    def spread(self) -> float:
        """The standard deviation of the position, in metres. A claim in doubt widens it."""
        return hypot(self.estimator.spread, hypot(*self.claim.doubt) / 2)

    @property
    def worst_spread(self) -> float:
        """The same, in the direction in which it is largest."""
        return hypot(self.estimator.worst_spread, hypot(*self.claim.doubt) / 2)

    @property
    def is_in_doubt(self) -> bool:
        """Whether sensors disagree, though none has been named."""
        return bool(self.claim.sensor) or self._cross_check.unease.is_felt

    @property
    def is_deciding(self) -> bool:
        """Whether a sensor objects that may be late. Standing for a moment will show it."""
        return self.anchors.time - self.anchors.undecided_at < WINDOW

    @property
    def may_be_askew(self) -> bool:
        """Whether it is the heading that is in doubt."""
        return self._cross_check.unease.is_about_heading

    def pose_at(self, time: float) -> Pose:
        """Where the robot was at a moment just past, on the clock of the readings."""
        offset = self._offset_at(time)
        return self.pose.then(offset) if offset else self.pose

    def assume(self, point: Point, heading: float | None = None) -> None:
        """Believe a position without having measured it."""
        turned = 0.0 if heading is None else wrap(heading - self.pose.heading)
        pose = Pose(*point, self.pose.heading + turned)
        self.estimator.reset(pose, ASSUMED_SPREAD, self.estimator.heading_spread)
        self.claim.drop()
        self.anchors.upset()

    def fix_by_walls(self, within: float) -> Generator[None, None, None]:
        """Wait for sane readings from every range sensor that is trusted, and believe them."""
        if not self.walls:
            raise Failure("the robot has no range sensor that it trusts")
        sane: dict[WallFixes, list[float]] = {wall: [] for wall in self.walls.values()}
        while any(len(readings) < SANE_READINGS for readings in sane.values()):
            yield
            for wall, readings in sane.items():
                if wall.sensor.fresh and not wall.sensor.problem:
                    error = wall.error(wall.sensor.value)
                    if error is not None and abs(error) < within:
                        readings.append(wall.sensor.value)
        for wall, readings in sane.items():
            wall.fix(median(readings[-SANE_READINGS:]))

    def update(self, now: float, dt: float) -> bool:
        """Move by one tick's odometry, and take in what was seen. Says whether a window closed."""
        odometry, estimator = self.odometry, self.estimator
        odometry.update(dt)
        movement, velocity = odometry.movement, odometry.velocity
        estimator.move(movement)
        if self.claim.sensor:
            self.claim.move(movement)
        self._reckoned = advanced(self._reckoned, movement)
        self._history.append((now, self._reckoned))
        self.anchors.time = now
        closes, unjudged = odometry.seconds > WINDOW, self._unjudged
        self._unjudged = odometry.close_window(estimator) if closes else None
        if self._has_time_for_all:
            unjudged, self._unjudged = self._unjudged, None

        # Closing a window, judging it and taking in a picture are long jobs: a tick has one.
        unfixed = estimator.pose
        if unjudged:
            self._judge(unjudged)
        for tags in self._tags:
            if tags.sensor.fresh and tags not in self._waiting:
                self._waiting.append(tags)
        while self._waiting and (self._has_time_for_all or not (closes or unjudged)):
            tags = self._waiting.pop(0)
            if tags.sensor.value is not None:
                tags.take(self._offset_at(tags.sensor.time), velocity)
        self.echoes = []
        for name, wall in self.walls.items():
            if wall.sensor.fresh:
                then = self._offset_at(wall.sensor.time)
                if echo := wall.take(then, self._reckoned, velocity):
                    self.echoes.append((name, echo))
        self._count_jump(unfixed)
        return closes

    def _judge(self, window: Window) -> None:
        """Compare the sensors with each other. What one that is found out has added is undone."""
        anchors, check, claim = self.anchors, self._cross_check, self.claim
        fixes: list[WallFixes | TagFixes] = [*self.walls.values(), *self._tags]
        verdicts, (forward, left, turn) = check.verdicts, window.movement
        check.judge(window)
        if fixes:  # which can then decide. With none, the spread would never narrow again
            self.estimator.widen_heading(check.unease.askew)
        distance = hypot(forward, left) + SWING * abs(turn)
        strayed = distance * (SLIPS if window.strained else check.gaps.strays)
        anchors.travel(distance, strayed + SHOVED * (check.is_unsure or window.slipped))
        if check.verdicts > verdicts:
            anchors.upset()
            claim.drop()
            for each in fixes:
                each.pardon(2 * LONG * WINDOW)
        for each in fixes:
            if each.sensor.name == claim.refuted:
                each.refute()
        blamed, refuted, claim.refuted = [it for it in fixes if it.verdict], claim.refuted, ""
        if any(each not in self._blamed for each in blamed):
            if claim.sensor in [each.sensor.name for each in blamed]:
                claim.withdraw()
            elif not refuted:
                check.reckon_again()
            for wall in self.walls.values():
                if wall.verdict:
                    wall.forget()
        self._blamed = blamed

    def _offset_at(self, time: float) -> Pose | None:
        """Where the robot was at a moment just past, in its own frame of now. None is here."""
        if not self._history or time >= self._history[-1][0]:
            return None
        now, (later, then) = self._reckoned, self._history[-1]
        for earlier, before in reversed(self._history):
            if earlier <= time:
                share = (time - earlier) / (later - earlier)
                (x, y, heading), (x1, y1, heading1) = before, then
                heading += share * (heading1 - heading)
                then = as_pose((x + share * (x1 - x), y + share * (y1 - y), heading))
                break
            later, then = earlier, before
        return Pose(*now.to_local(then.x, then.y), then.heading - now.heading)

    def _count_jump(self, unfixed: Pose) -> None:
        pose, anchors = self.estimator.pose, self.anchors
        x, y = pose.x - unfixed.x, pose.y - unfixed.y
        anchors.shifted = anchors.shifted[0] + x, anchors.shifted[1] + y
        x, y = x + self._shift[0] * JUMP_MEMORY, y + self._shift[1] * JUMP_MEMORY
        jumped = hypot(x, y) > JUMP
        self.jumps += jumped
        self._shift = (0.0, 0.0) if jumped else (x, y)
