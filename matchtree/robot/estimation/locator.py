"""The pose estimate: odometry, corrected by walls and tags as they come into view."""

from __future__ import annotations

from collections.abc import Collection, Generator
from functools import partial
from math import ceil, hypot, radians
from statistics import median

from matchtree.files.field import Field
from matchtree.files.robot_file import RobotFile
from matchtree.geometry import Point, Pose, Twist, wrap
from matchtree.navigation.estimator import HEADING, Belief, X, Y, advanced
from matchtree.robot.devices import Devices
from matchtree.robot.estimation.branching import ASKEW, shoved
from matchtree.robot.estimation.errors import CountErrors, LastingErrors
from matchtree.robot.estimation.estimate import Estimate
from matchtree.robot.estimation.explanation import Model
from matchtree.robot.estimation.history import History
from matchtree.robot.estimation.inquiry import Inquiry
from matchtree.robot.estimation.odometry import Odometry
from matchtree.robot.estimation.ranges import SPREADS, RangeFix, Ranger
from matchtree.robot.estimation.sources import GYRO, Drivetrain, Source, sources_of
from matchtree.robot.estimation.tags import TagReader
from matchtree.robot.estimation.windows import Window, Windows
from matchtree.robot.failure import Failure

START_SPREAD, START_HEADING_SPREAD = 0.012, radians(1.2)  # the best that a team is trusted to do
ASSUMED_SPREAD = 0.04  # m
WINDOW, WINDOW_AT_REST = 0.095, 0.295  # s; the filter takes a step this often
AT_REST, SETTLED = 0.001, 0.02  # m: of travel in a window, and of spread
JOBS = 3  # long ones in a window: closing it, filtering it, and the rivals with the diagnosis
CATCHING_UP = 250  # the most windows that rival explanations play in a second
SLIGHT, SLIGHT_TURN = 0.03, radians(2)  # a rival that is nearer than both is no doubt
JUMP = 0.05  # m of correction, in a short while, that makes a route worth planning again
JUMP_MEMORY = 0.9  # how much of the recent correction still counts a tick later
PUZZLED, BEATEN, DECIDING = 8, 30, 12  # windows
SANE_READINGS = 5  # enough for the median to shrug off two wild ones
SWING = 0.3  # m of travel that a radian of turn counts as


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
        self.travelled = 0.0  # m in all, with turning counted too
        self.window: Window | None = None  # the last one
        self._history, self._shift = History(file.rate), (0.0, 0.0)
        self._steps_in_a_tick = ceil(CATCHING_UP / file.rate)
        self._puzzled_for = self._objected_for = 0  # windows
        self._left_out: list[Source | Ranger] = []
        self._late: set[str] = set()
        spread = max(START_SPREAD, file.noise.start_position)
        self._start_spreads = [spread, spread, max(START_HEADING_SPREAD, file.noise.start_heading)]
        self.estimate = Estimate(start, Twist(), Belief.start(start, self._start_spreads))

    def count_by(self, drive: Drivetrain) -> None:
        """Call it before the first tick. The drivetrain is built later than this is."""
        devices, file, field, start, distrust = self._parts
        self.odometry = Odometry(sources_of(devices, drive, distrust), drive)
        self._counters = [(it, counter) for it in self.odometry.sources for counter in it.counters]
        self.errors = errors = LastingErrors()
        self._effects = CountErrors(self.odometry.sources, file, errors)
        self.rangers: dict[str, Ranger] = {}
        self._readers: list[TagReader] = []
        for name, sensor in devices.sensors.items():
            device, parts = sensor.device, (sensor, field, file.noise_of(name), errors)
            if name in distrust:
                continue
            if device.kind == "range" and device.at:
                self.rangers[name] = Ranger(*parts)
            elif (device.kind == "camera" and device.at) or device.source == "tags":
                self._readers.append(TagReader(*parts))
        self._windows = Windows(self.odometry, self._effects, errors)
        belief = Belief.start(start, self._start_spreads + [error.spread for error in errors])
        self.inquiry = Inquiry(Model(self.odometry.rows, self._effects, errors), belief)
        self.estimate = Estimate(start, Twist(), belief)
        self._correction = self._effects.correction(belief)
        self._since_window = Pose(0.0, 0.0)
        self._waiting: Window | None = None  # for the filter

    @property
    def stirs(self) -> bool:
        """Whether a sensor that cannot slip shows the robot to be moving."""
        return self._windows.watch.stirs

    @property
    def pose(self) -> Pose:
        return self.estimate.pose

    @property
    def spread(self) -> float:
        """The standard deviation of the position, in metres."""
        return self.estimate.spread

    @property
    def turned(self) -> float:
        """The angle through which the robot has turned since power-on. No fix changes it."""
        return self._history.pose.heading

    @property
    def is_deciding(self) -> bool:
        """Whether a fix has just begun to disagree. In a moment it may move the estimate."""
        return 0 < self._objected_for < DECIDING

    @property
    def is_sure(self) -> bool:
        """Whether all its readings fit one explanation."""
        inquiry = self.inquiry
        has_doubts = self.estimate.doubts or inquiry.is_open or inquiry.suspects.is_shaken
        return inquiry.leader.fits and not has_doubts

    @property
    def gyro_trouble(self) -> str:
        """Why no gyro gives the heading, or nothing if one does. A pose sensor has one too."""
        gyros = [it.counters[0] for it in self.odometry.sources if it.sort is GYRO]
        if all(gyro.has_failed for gyro in gyros):
            return gyros[0].problem if gyros else "this robot has no gyro"
        return ""

    def pose_at(self, time: float) -> Pose:
        """Where the robot was at a moment just past, on the clock of the readings."""
        return self.pose.then(self._history.from_here(self._history.at(time)))

    def assume(self, point: Point, heading: float | None = None) -> None:
        """Believe a position without having measured it."""
        turned = 0.0 if heading is None else wrap(heading - self.pose.heading)
        pose = Pose(*point, self.pose.heading + turned)
        self.place(pose, ASSUMED_SPREAD, self.estimate.belief.heading_spread)
        self.inquiry.suspects.set_down()

    def place(self, pose: Pose, spread: float, heading_spread: float) -> None:
        """Forget where the robot was, and believe a pose to these standard deviations."""
        self._bring_up_to_date()
        self.inquiry.believe(self.inquiry.belief.placed(pose, spread, heading_spread))
        self._publish()

    def fix_by_walls(self, within: float) -> Generator[None, None, None]:
        """Wait for sane readings from every range sensor that is trusted, and believe them."""
        if not self.rangers:
            raise Failure("the robot has no range sensor that it trusts")
        sane: dict[Ranger, list[float]] = {ranger: [] for ranger in self.rangers.values()}
        while any(len(readings) < SANE_READINGS for readings in sane.values()):
            yield
            for ranger, readings in sane.items():
                if ranger.sensor.fresh and not ranger.sensor.problem:
                    expected, _, slope = ranger.beam(self.pose)
                    if slope and abs(ranger.sensor.value - expected) < within:
                        readings.append(ranger.sensor.value)
        self._bring_up_to_date()
        for ranger, readings in sane.items():
            self._insist_on(RangeFix(ranger, median(readings[-SANE_READINGS:])))
        self._publish()

    def _insist_on(self, fix: RangeFix) -> None:
        belief = self.inquiry.belief
        if fixed := fix.measure(belief):
            innovation, jacobian, _ = fixed.measurement
            x, y = (SPREADS * innovation.dot(jacobian[:, : Y + 1])).tolist()
            belief = belief.widened(X, x).widened(Y, y)
            self.inquiry.believe(belief.corrected(belief.compare(fixed.measurement)))

    def update(self, now: float, dt: float) -> bool:
        """Move by one tick's odometry, and take in what was seen. Says whether that was long."""
        odometry, estimate = self.odometry, self.estimate
        odometry.update(dt, self._windows.watch.may_be_beached)
        movement = odometry.movement
        self._history.add(now, movement)
        self._since_window = advanced(self._since_window, movement)
        pose = advanced(estimate.pose, movement)
        self.estimate = Estimate(pose, odometry.velocity, *estimate[2:])
        self.echoes = []
        for name, ranger in self.rangers.items():
            if ranger.sensor.fresh:
                then = pose if ranger.sensor.time >= now else self.pose_at(ranger.sensor.time)
                if echo := ranger.take(then, estimate.belief):
                    self.echoes.append((name, echo))
        is_busy = self._work(one_job=dt < WINDOW / JOBS)
        self._count_jump(pose)
        return is_busy

    def _work(self, one_job: bool) -> bool:
        """Close a window, filter it, or play rivals. Where ticks are many, each has only one."""
        if self._waiting is None and self._is_window_due():
            self._close_window()
            if one_job:
                return True
        has_filtered = self._filter()
        is_busy = has_filtered and one_job
        if (not is_busy and self.inquiry.catch_up(self._steps_in_a_tick)) or has_filtered:
            self._publish()
        return is_busy

    def _is_window_due(self) -> bool:
        """A robot that stands, and knows where, has little to learn. Its windows are longer."""
        seconds = self.odometry.tally.seconds
        if not WINDOW < seconds < WINDOW_AT_REST:
            return seconds > WINDOW
        return (
            self._travel_since_window > AT_REST
            or any(motor.is_trying for motor in self.odometry.drive.motors)
            or self.spread > SETTLED
            or not self.inquiry.is_settled
        )

    @property
    def _travel_since_window(self) -> float:
        forward, left, turn = self._since_window
        return hypot(forward, left) + SWING * abs(turn)

    def _bring_up_to_date(self) -> None:
        self._filter()
        self._close_window()
        self._filter()

    def _close_window(self) -> None:
        odometry, history = self.odometry, self._history
        if not odometry.tally.travels:
            return
        self._waiting = window = self._windows.close(self._correction)
        fixes = [
            *(ranger.fix(history) for ranger in self.rangers.values()),
            *(reader.fix(history, odometry.velocity) for reader in self._readers),
        ]
        window.fixes = [fix for fix in fixes if fix]
        self.travelled += self._travel_since_window
        self._since_window = Pose(0.0, 0.0)

    def _filter(self) -> bool:
        """Take in the window that is waiting. Says whether one was."""
        odometry, window = self.odometry, self._waiting
        if window is None:
            return False
        self.window, self._waiting = window, None
        is_puzzling = window.tally.is_calm and window.contact not in ("none", "stalled")
        is_pulled_aside = odometry.slip.drags and odometry.drive.sideways  # rollers would slide
        self._puzzled_for = max(
            self._puzzled_for - 1,
            PUZZLED if is_puzzling or is_pulled_aside or window.is_slewing else 0,
            BEATEN if self.inquiry.is_beaten else 0,
        )
        self.inquiry.add(window)
        self._hear_objections()
        self._take_back_failures()
        self._unlearn_lateness()
        return True

    def _hear_objections(self) -> None:
        """Count the windows in a row with a fix that does not fit, and cannot be of a robot."""
        sensors = self._parts[0].sensors
        objectors = [
            sensors[it.device]
            for it in self.inquiry.leader.innovations
            if it.is_fix and it.misfit == 1 and not it.is_used
        ]
        self._objected_for = self._objected_for + 1 if objectors else 0
        if self._objected_for > 1 and not all(sensor.problem for sensor in objectors):
            self._puzzled_for = max(self._puzzled_for, 1)

    def _take_back_failures(self) -> None:
        """A sensor misleads for a moment before it is seen to have failed."""
        asleep_or_failed = (it for it, one in self._counters if one.has_failed or one.is_asleep)
        failed: list[Source | Ranger] = [*dict.fromkeys(asleep_or_failed)]
        failed += [it for it in self.rangers.values() if it.sensor.is_wild]
        for each in failed:
            if each not in self._left_out:
                self.inquiry.play_again(partial(_mended, each))
        self._left_out = failed
        self.inquiry.suspects.failed = [it.name for it in failed if isinstance(it, Source)]

    def _unlearn_lateness(self) -> None:
        """Until a counter was found to be late, it misled the pose and the wheels' sizes."""
        late = {source.name for source, counter in self._counters if counter.delay}
        if late - self._late:
            belief = self.inquiry.belief
            for error in self.errors:
                if error.is_of_wheels or error.device in late:
                    belief = belief.forgetting(error.place, error.spread)
            if any(it.sort is GYRO and it.name in late for it in self.odometry.sources):
                belief = belief.widened(HEADING, ASKEW)
            self.inquiry.believe(shoved(belief))
        self._late = late

    def _publish(self) -> None:
        """Bring the estimate, and the odometry's corrections, up to date with the filter."""
        belief, shifts = self.inquiry.belief, (rival.shift for rival in self.inquiry.rivals)
        if belief is not self.estimate.belief:
            self._correction = self._effects.correction(belief)
            self.odometry.correct_by(self._correction)
        doubts = [it for it in shifts if hypot(it.x, it.y) > SLIGHT or abs(it[2]) > SLIGHT_TURN]
        pose, contact = belief.pose.then(self._since_window), self.window and self.window.contact
        self.estimate = Estimate(
            pose, self.odometry.velocity, belief, doubts, contact or "none", self._puzzled_for > 0
        )

    def _count_jump(self, unfixed: Pose) -> None:
        x, y = self._shift
        self._shift = x, y = x * JUMP_MEMORY, y * JUMP_MEMORY
        if (pose := self.estimate.pose) is not unfixed:
            self._shift = pose.x - unfixed.x + x, pose.y - unfixed.y + y
            if hypot(*self._shift) > JUMP:
                self.jumps, self._shift = self.jumps + 1, (0.0, 0.0)


def _mended(failed: Source | Ranger, window: Window) -> Window:
    if isinstance(failed, Ranger):
        return window.without(failed.sensor.name, range(0))
    if any(counter.is_backwards for counter in failed.counters):
        return window.turned_round(failed.places)
    return window.without(failed.name, failed.places)
