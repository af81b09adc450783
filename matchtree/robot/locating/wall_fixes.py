"""Correcting the pose estimate with one range sensor, and judging the sensor by the estimate."""

from __future__ import annotations

from collections.abc import Callable
from math import hypot, inf, radians

from matchtree.files.field import Field
from matchtree.geometry import Edge, Point, Pose, Shape, Twist, clamp, rotate
from matchtree.navigation.estimator import Estimator, Expectation, Slope
from matchtree.navigation.landmarks import RELIABLE, Beam, expected_range
from matchtree.robot.locating.anchors import Anchors
from matchtree.robot.locating.claims import SMALLEST, Claim
from matchtree.robot.locating.lateness import Lateness
from matchtree.robot.sensor import Sensor

NOISE, LEAST_NOISE = 0.02, 0.004  # of the distance, and in metres
TIMING = 0.01  # s by which a reading may be older or newer than the odometry
OFFSET, SCALE = 0.012, 0.005  # how wrong a sound sensor may be all match: in metres, and a share
GATE = 3.0  # standard deviations; a reading further out is an outlier
UNEXPLAINED = 0.15  # m nearer than the map says, for a return to be something that is not on it

# Readings that keep erring the same way mean that the sensor is wrong, or else the estimate.
INSISTENT = 8  # readings
LEVEL = 0.7  # standard deviations; a mean error beyond this narrows the gate on its side
VOUCH_EVERY = 4  # readings that fit
AGREEMENT = 0.04  # m, beside the sensor's own noise
LONGEST_OBSTACLE = 0.7  # m; a surface that is too near for longer than this is the wall itself
LOST_HEADING = radians(2)
MOST_OFFSET, MOST_SCALE = 0.04, 0.12  # learned errors beyond these are faults
PROOF = 0.2  # m that the wall must come or go, in agreement, before a sensor is believed again

# A wall within this share of the reach, met within 25 degrees of square, must give an echo.
PLAIN_TO_SEE, SQUARE_ON = 0.7, 1.1
LOOK_EVERY, MOST_MISSES = 6, 18  # readings of nothing
STUCK_SAMPLES, STUCK_TRAVEL = 12, 0.05  # the same reading this often, over this many metres


class WallFixes:
    """Compares each reading with the map."""

    def __init__(
        self,
        sensor: Sensor,
        field: Field,
        estimator: Estimator,
        anchors: Anchors,
        claim: Claim,
        pose_at: Callable[[float], Pose],
    ) -> None:
        self.sensor, self._estimator, self._anchors = sensor, estimator, anchors
        self._claim, self._pose_at = claim, pose_at
        self.clutter: tuple[Shape, ...] = ()  # found in the match; a beam may end on it
        self.verdict = ""  # why it is not believed, though its readings change
        self._mount = sensor.device.at or Pose(0, 0)
        self._reliable = RELIABLE * sensor.device.reach
        self._edges = field.edges_above(sensor.device.height)
        self._walls = set(field.boundary.edges)
        self._offset, self._scale = estimator.add_error(OFFSET), estimator.add_error(SCALE)
        self._last, self._repeats, self._repeated_after = inf, 0, 0.0
        self._last_error = 0.0
        self._lean, self._fitted, self._fitted_from = 0.0, 0, 0.0
        self._dissent, self._dissenters, self._dissent_from = 0.0, 0, (0.0, 0.0)
        self._lateness = Lateness(self._expected_before, anchors)
        self._pulled: tuple[Edge | None, float, float, float] = None, 0.0, 0.0, 0.0
        self._is_too_far = False  # whether its dissent has been more than odometry can explain
        self._blamed_at = -inf
        self._misses = 0  # readings in a row of nothing, where a wall should be plain to see
        self._short: list[tuple[float, float]] = []  # a run of them: expected, and read

    def take(self, then: Pose | None, reckoned: Pose, velocity: Twist) -> Point | None:
        """Use the reading, taken from `then`. Returns an echo that the map cannot explain."""
        distance: float = self.sensor.value
        if distance == inf:
            self._miss()
        if self._is_repeat(distance) or distance == inf:
            return None
        self._misses = 0
        estimator, mount = self._estimator, then.then(self._mount) if then else self._mount
        beam = expected_range(estimator.pose, mount, self._edges, GATE * estimator.heading_spread)
        if beam.slope and beam.distance < self._reliable:
            (forward, left, turn), (a, b, c) = velocity, beam.slope
            x, y = rotate(forward, left, estimator.pose.heading)
            if self._compare(distance, beam, beam.slope, a * x + b * y + c * turn, reckoned):
                return None
        if not self.verdict and distance < beam.distance - UNEXPLAINED - GATE * estimator.spread:
            return estimator.pose.then(mount).to_field(distance, 0.0)
        return None

    def _miss(self) -> None:
        """It read nothing. Now and then, see whether it should have."""
        self._misses += 1
        if self._misses % LOOK_EVERY == 0:
            estimator = self._estimator
            beam = expected_range(estimator.pose, self._mount, self._edges)
            is_near = (
                beam.distance + GATE * estimator.spread < PLAIN_TO_SEE * self.sensor.device.reach
            )
            if not (is_near and beam.slope and hypot(*beam.slope[:2]) < SQUARE_ON):
                self._misses = 0
            elif self._misses >= MOST_MISSES:
                self.sensor.suspicion = f"{self.sensor.name} sees nothing where the map has a wall"

    def error(self, distance: float) -> float | None:
        """How much longer a distance is than the map expects; None if no wall is square on."""
        beam = expected_range(self._estimator.pose, self._mount, self._edges)
        return self._error(distance, beam.distance) if beam.slope else None

    def fix(self, distance: float) -> None:
        """Believe a distance to the wall, even if the estimate disagrees."""
        beam = expected_range(self._estimator.pose, self._mount, self._edges)
        if beam.slope:
            error, noise = self._error(distance, beam.distance), _noise(distance)
            if abs(error) > GATE * self._estimator.expect(beam.slope, noise)[0]:
                self._give_way(error, beam.distance, beam.slope)

    def _error(self, distance: float, expected: float) -> float:
        known = self._estimator.errors.item
        return distance - expected * (1 + known(self._scale)) - known(self._offset)

    def _compare(
        self, distance: float, beam: Beam, slope: Slope, receding: float, reckoned: Pose
    ) -> bool:
        """Use a reading, or judge by it. Says whether it was taken to be of the wall."""
        estimator, expected, late = self._estimator, beam.distance, self._lateness
        error, noise = self._error(distance, expected), hypot(_noise(expected), TIMING * receding)
        expectation = estimator.expect(slope, noise, ((self._offset, 1.0), (self._scale, expected)))
        surprise = error / expectation[0]
        fits = abs(surprise) <= (GATE if surprise * self._lean < 2 * LEVEL else GATE / 2)
        if fits or error > 0:
            self._lean += (clamp(surprise, GATE) - self._lean) / INSISTENT
            self._short.clear()
        if late.lag and late.is_proved(late.lag, error, beam.edge):
            self._blame("later")
        last, self._last_error = self._last_error, error
        if fits and abs(error) > GATE * noise and abs(error - last) > 1.5 * GATE * noise:
            return True  # a vague estimate would let a wild reading in, so it takes a second
        if fits:
            self._dissenters = 0
            self._agree(expected, slope)
            if not (self.verdict or (late.signs and late.spoils(expected, GATE * noise))):
                estimator.accept(error, expectation)
                self._watch_its_pull(surprise, expectation, beam.edge)
        elif abs(self._lean) > LEVEL or error < 0:
            self._fitted = 0
        return fits or (not self.verdict and self._argue(distance, error, beam, slope, reckoned))

    def _watch_its_pull(self, surprise: float, expectation: Expectation, edge: Edge | None) -> None:
        """Sound readings move the estimate, in all, by about as much as they narrow it."""
        (miss, pull), (last, x, y, narrowed) = expectation, self._pulled
        if edge is not last:
            x = y = narrowed = 0.0
        dx, dy = pull.item(0) / miss, pull.item(1) / miss
        x, y, narrowed = x + dx * surprise, y + dy * surprise, narrowed + dx * dx + dy * dy
        self._pulled = edge, x, y, narrowed
        if x * x + y * y > GATE * GATE * narrowed + SMALLEST * SMALLEST / 2:
            self._claim.creep(self.sensor.name, (x, y))
            self._pulled = None, 0.0, 0.0, 0.0

    def _argue(self, distance: float, error: float, beam: Beam, slope: Slope, at: Pose) -> bool:
        """Judge a reading that does not fit. Says whether the estimate gave way to it."""
        anchors, name, sensor = self._anchors, self.sensor.name, at.then(self._mount)
        if error < 0 and self._is_on_clutter(distance):
            return False
        self._lateness.note_misfit(distance, beam.distance, spare := GATE * _noise(distance))
        if not self._insists(error, beam, sensor):
            has_strayed = -error < anchors.slack(slope[:2]) < inf
            if error < 0 and self._is_scaled(beam.distance, distance) and not has_strayed:
                self._blame("shorter")
            return False
        slack = anchors.slack(across := slope[:2])
        self._is_too_far = slack < inf and (self._is_too_far or abs(error) > slack + spare)
        is_ruled_out = self._is_too_far or anchors.is_vouched_for(across, name)
        learned = distance - beam.distance - error
        if is_ruled_out and not self._claim.is_undone_by(name, _shift_for(error, slope)):
            if abs(self._dissent + learned) < 0.7 * abs(self._dissent):
                self.forget()  # much of the misfit is what had been learned of it
                self._dissenters, self._lean = 0, 0.0
            elif error > 0 or self._swept(sensor) > LONGEST_OBSTACLE:
                self._blame("longer" if error > 0 else "shorter")
        elif self._lateness.may_explain:
            self._lateness.note_lag(self._dissent, beam.edge)
            anchors.undecided_at = anchors.time
        else:
            self._give_way(self._dissent, beam.distance, slope)
            return True
        return False

    def _expected_before(self, seconds: float) -> float:
        pose = self._pose_at(self.sensor.time - seconds)
        return expected_range(pose, self._mount, self._edges).distance

    def _agree(self, expected: float, slope: Slope) -> None:
        if abs(self._lean) > LEVEL or not self._fitted:
            self._fitted, self._fitted_from = 0, expected
        self._fitted += 1
        if self._fitted < INSISTENT or self._fitted % VOUCH_EVERY:
            return
        if not self.verdict:
            self._check_what_is_learned()
            # One that fits only by a large learned error of scale bears nothing out.
            if not self.verdict and abs(self._estimator.errors.item(self._scale)) < MOST_SCALE / 2:
                self._claim.agree(self.sensor.name, slope[:2])
        elif self._fitted > 2 * INSISTENT and abs(expected - self._fitted_from) > PROOF:
            self.verdict = self.sensor.suspicion = ""

    def _check_what_is_learned(self) -> None:
        estimator = self._estimator
        for index, most in ((self._offset, MOST_OFFSET), (self._scale, MOST_SCALE)):
            error = estimator.errors.item(index)
            if abs(error) > most and estimator.error_spread(index) < most / 5:
                self._blame("longer" if error > 0 else "shorter")

    def _blame(self, how: str) -> None:
        self.verdict = f"{self.sensor.name} reads {how} than the map and the other sensors allow"
        self.sensor.suspicion, self._fitted, self._dissenters = self.verdict, 0, 0
        self._blamed_at, self._lateness.lag = self._anchors.time, None

    def refute(self) -> None:
        """What it insisted on has proved false."""
        self._blame("otherwise")

    def pardon(self, seconds: float) -> None:
        """Drop a verdict of the last seconds, in which the odometry has proved to be wrong."""
        if self._anchors.time - self._blamed_at < seconds:
            self.verdict, self._lean = "", 0.0

    def forget(self) -> None:
        """Drop what the estimator has learned of this sensor."""
        self._estimator.forget(self._offset, OFFSET)
        self._estimator.forget(self._scale, SCALE)

    def _give_way(self, error: float, expected: float, slope: Slope) -> None:
        """Most likely the estimate is wrong. If the sensor is, driving on will show it."""
        estimator, (x, y) = self._estimator, _shift_for(error, slope)
        self._dissenters, self._lean, self._lateness.lag = 0, 0.0, None
        if not self._claim.make(self.sensor.name, (x, y), slope[:2]):
            return
        estimator.doubt(2 * x, 2 * y, LOST_HEADING)
        estimator.doubt_error(self._scale, abs(error) / max(expected, UNEXPLAINED) / 6)
        lasting = (self._offset, 1.0), (self._scale, expected)
        estimator.correct(error, slope, _noise(expected), lasting)

    def _is_on_clutter(self, distance: float) -> bool:
        end = self._estimator.pose.then(self._mount).to_field(distance, 0.0)
        return any(shape.distance(end) < UNEXPLAINED for shape in self.clutter)

    def _insists(self, error: float, beam: Beam, sensor: Pose) -> bool:
        """Too long a reading cannot be an obstacle. A short one can, until it goes on too far."""
        tolerance = AGREEMENT + GATE * _noise(beam.distance)
        if self._dissenters and abs(error - self._dissent) > tolerance:
            self._dissenters //= 2  # one wild reading does not end the argument
            return False
        if not self._dissenters:
            self._dissent, self._dissent_from = error, sensor.point
            self._is_too_far = False
        self._dissent += (error - self._dissent) / 3
        self._dissenters += 1
        if self._dissenters < INSISTENT or beam.edge not in self._walls:
            return False
        return error > -UNEXPLAINED or self._swept(sensor) > LONGEST_OBSTACLE

    def _swept(self, sensor: Pose) -> float:
        return abs(sensor.to_local(*self._dissent_from)[1])

    def _is_scaled(self, expected: float, distance: float) -> bool:
        """An obstacle stays the same distance short of the wall, and not the same share."""
        short = self._short = self._short[-4 * INSISTENT :]
        share = distance / expected
        if short and abs(share / (short[-1][1] / short[-1][0]) - 1) > 2 * GATE * NOISE:
            del short[: 2 + len(short) // 2]
            return False
        short.append((expected, distance))
        if len(short) < INSISTENT or share < 0.6:
            return False
        ends = short[: len(short) // 3], short[-(len(short) // 3) :]
        (far, far_read), (near, near_read) = [map(sum, zip(*end, strict=True)) for end in ends]
        as_obstacle, as_share = far_read - far + near, far_read / far * near
        noise = NOISE * hypot(far_read, near_read) / len(ends[0]) ** 0.5
        return bool(abs(near_read - as_share) < 2 * noise < abs(near_read - as_obstacle) / 2)

    def _is_repeat(self, distance: float) -> bool:
        """A repeat adds nothing, and many on the move mean that the sensor is stuck."""
        travelled = self._anchors.travelled
        if distance != self._last:
            self._last, self._repeats, self._repeated_after = distance, 0, travelled
            if self.sensor.suspicion != self.verdict:
                self._lateness.note_pause()
            self.sensor.suspicion = self.verdict
            return False
        self._repeats += 1
        moved = travelled - self._repeated_after > STUCK_TRAVEL
        if self._repeats >= STUCK_SAMPLES and moved and distance != inf:
            self.sensor.suspicion = f"{self.sensor.name} reads the same while the robot moves"
        return True


def _shift_for(error: float, slope: Slope) -> Point:
    """The least move of the estimate that would explain an error."""
    share = error / (slope[0] ** 2 + slope[1] ** 2)
    return share * slope[0], share * slope[1]


def _noise(distance: float) -> float:
    return LEAST_NOISE + NOISE * distance
