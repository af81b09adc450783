"""Correcting the pose estimate with tags: those a camera sees, or a pose worked out from them."""

from __future__ import annotations

from collections.abc import Iterator
from math import dist, hypot, inf, radians, sqrt
from typing import NamedTuple

from matchtree.files.field import Field
from matchtree.geometry import Point, Pose, Twist, clamp, rotate, wrap
from matchtree.navigation.estimator import Estimator, Measurement
from matchtree.navigation.landmarks import pose_from_tag, tag_measurements
from matchtree.robot.locating.anchors import SWING, Anchors
from matchtree.robot.locating.claims import Claim
from matchtree.robot.sensor import Sensor

NOISE, LEAST_NOISE = 0.02, 0.005  # m at 1 m, growing with the distance squared; and at any
FACING_NOISE, LEAST_FACING_NOISE = radians(3), radians(1)  # at 1 m, growing with it; and at any
UNSTATED_SPREAD = 0.05  # m, for a pose sensor that does not say
TIMING = 0.012  # s by which the odometry may be older than it says
GATE = 3.5  # standard deviations
INSISTENT = 4  # rejected sightings in a row that agree with each other may overrule the estimate
CERTAIN = 10  # are needed where only a wrong start would explain them
LEANS, LEVEL, MEMORY = 1.5, 0.9, 8  # a mean error in standard deviations, over so many sightings
SHARP = 0.1  # m of noise; a sighting with more is too vague to vouch for the estimate
MOST_MISFITS = 15  # sightings in a row that agree with nothing, before the sensor is blamed
SECOND_CHANCE = 5.0  # m of odometry, after which a blamed sensor may be the better guess again
STUCK_TRAVEL = 0.1  # m


class Sighting(NamedTuple):
    """Something whose place on the field is known, and where it was seen from the robot."""

    id: int
    known: Pose
    seen: Pose
    noise: float
    facing_noise: float


class TagFixes:
    """A sighting is moved by the robot's travel since the photo, and so applied as of then."""

    fault = "sees tags that fit nowhere"

    def __init__(
        self, sensor: Sensor, field: Field, estimator: Estimator, anchors: Anchors, claim: Claim
    ) -> None:
        self.sensor, self._field = sensor, field
        self._estimator, self._anchors, self._claim = estimator, anchors, claim
        self.verdict = ""  # why it is not believed, though its readings change
        self._misfits = 0
        self._is_steady = False  # whether its last misfits were all alike
        self._lean = 0.0, 0.0  # along the field's x and y
        self._dissent: dict[int, tuple[Pose, int]] = {}  # each tag's last error, and its run
        self._last: list[Sighting] = []
        self._last_after = 0.0
        self._accepted: list[Measurement] = []  # of the picture in hand
        self._blamed_at = -inf
        self._blamed = -inf, -1  # the anchors' travel and upsets at the time

    def take(self, then: Pose | None, velocity: Twist) -> None:
        """Use the fresh reading, taken from `then` in the robot's present frame."""
        sensor, anchors, sightings = self.sensor, self._anchors, list(self._sightings())
        if sightings and sightings == self._last:
            if anchors.travelled - self._last_after > STUCK_TRAVEL:
                sensor.suspicion = f"{sensor.name} shows the same while the robot moves"
            return
        self._last, self._last_after = sightings, anchors.travelled
        speed = hypot(velocity.forward, velocity.left)
        for id, known, seen, noise, facing_noise in sightings:
            seen = then.then(seen) if then else seen
            blur = TIMING * (speed + abs(velocity.turn) * hypot(seen.x, seen.y))
            facing_noise = hypot(facing_noise, TIMING * velocity.turn)
            fits = self._use(Sighting(id, known, seen, hypot(noise, blur), facing_noise))
            if not fits:
                self._misfits = min(self._misfits + 1, 2 * MOST_MISFITS)
            elif not self.verdict:
                self._misfits = 0
            elif noise < SHARP:
                self._misfits = max(0, self._misfits - 1)
        self._apply()
        if self._misfits and not (sightings or self._is_steady):
            self._misfits -= 1  # one that saw tags where there are none has stopped
        if self._misfits >= MOST_MISFITS and not self.verdict and anchors.is_alone(sensor.name):
            self._blame(anchors.travelled)
        elif not self._misfits:
            self.verdict = ""
        sensor.suspicion = self.verdict

    def refute(self) -> None:
        """What it insisted on has proved false, so no distance gives it a second chance."""
        self._misfits = 2 * MOST_MISFITS
        self._blame(inf)

    def _blame(self, after: float) -> None:
        self.sensor.suspicion = self.verdict = f"{self.sensor.name} {self.fault}"
        self._blamed, self._blamed_at = (after, self._anchors.upsets), self._anchors.time

    def pardon(self, seconds: float) -> None:
        """Drop a verdict of the last seconds, in which the odometry has proved to be wrong."""
        if self._anchors.time - self._blamed_at < seconds:
            self.verdict, self._misfits = "", 0

    def _sightings(self) -> Iterator[Sighting]:
        """As seen from the robot's centre, at the time of the photo."""
        mount, landmarks = self.sensor.device.at or Pose(0, 0), self._field.landmarks
        for id, x, y, facing in self.sensor.value.tags:
            if id in landmarks:
                distance, seen = hypot(x, y), mount.then(Pose(x, y, facing))
                facing_noise = LEAST_FACING_NOISE + FACING_NOISE * distance
                noise = LEAST_NOISE + NOISE * distance**2
                yield Sighting(id, landmarks[id], seen, noise, facing_noise)

    def _use(self, sighting: Sighting) -> bool:
        """Accept one sighting or not, and say whether it agreed."""
        estimator, (_, known, seen, noise, facing_noise) = self._estimator, sighting
        measurements = tag_measurements(estimator.pose, known, seen, noise, facing_noise)
        surprises = estimator.surprises(measurements)
        x, y = rotate(clamp(surprises[0], GATE), clamp(surprises[1], GATE), estimator.pose.heading)
        old_x, old_y = self._lean
        self._lean = old_x + (x - old_x) / MEMORY, old_y + (y - old_y) / MEMORY
        lean = hypot(*self._lean)
        if max(map(abs, surprises)) <= GATE and lean < LEANS:
            if self.verdict:
                return lean < LEVEL
            if noise < SHARP and lean < LEVEL:
                self._claim.agree(self.sensor.name, None)
            self._accepted += measurements
        elif self._overrules(sighting):
            x, y, heading = pose_from_tag(known, seen)
            heading = estimator.pose.heading + wrap(heading - estimator.pose.heading)
            self._claim.make(self.sensor.name, (x - estimator.pose.x, y - estimator.pose.y), None)
            # The position hangs on the heading, so start vague and let this sighting tie them.
            vague = max(hypot(seen.x, seen.y), 3 * noise)
            estimator.reset(Pose(x, y, heading), vague, 3 * facing_noise)
            self.verdict, self._lean = "", (0.0, 0.0)
            self._accepted = tag_measurements(estimator.pose, known, seen, noise, facing_noise)
            self._apply()
        else:
            return False
        self._dissent.clear()
        return True

    def _apply(self) -> None:
        if self._accepted:
            self._estimator.correct_pose(self._accepted)
            self._accepted = []

    def _overrules(self, sighting: Sighting) -> bool:
        """Whether it keeps putting a tag at the same wrong spot, and the estimate may be wrong."""
        id, known, seen, noise, facing_noise = sighting
        x, y, heading = (pose := self._estimator.pose).then(seen)
        error = Pose(x - known.x, y - known.y, heading - known.heading)
        previous, count = self._dissent.get(id, (error, 0))
        agrees = dist(previous.point, error.point) < 2 * GATE * noise and (
            abs(wrap(previous.heading - error.heading)) < 2 * GATE * facing_noise
        )
        self._dissent[id] = error, count + 1 if agrees else 1
        self._is_steady = self._dissent[id][1] >= INSISTENT
        shift, moved = (-error.x, -error.y), dist(pose_from_tag(known, seen).point, pose.point)
        if self._anchors.is_seconded(self.sensor.name, shift) or not self._is_steady:
            return self._is_steady
        if moved < hypot(*shift) / 2:  # a wrong heading alone puts a far tag far from its place
            return self._may_be_lost(None, moved + SWING * abs(wrap(error.heading)) - 2 * noise)
        return self._may_be_lost(shift, hypot(*shift) - 2 * noise)

    def _may_be_lost(self, direction: Point | None, least: float) -> bool:
        """Whether the estimate can be out by as much as `least`."""
        anchors, name, (travelled, upsets) = self._anchors, self.sensor.name, self._blamed
        if self.verdict:
            is_due = anchors.upsets != upsets or anchors.travelled - travelled > SECOND_CHANCE
            return is_due and not anchors.is_vouched_for(direction, name, since=self._blamed_at)
        if direction and self._claim.is_undone_by(name, direction):
            return True
        if anchors.is_vouched_for(direction, name):
            return False
        slack = anchors.slack(direction)
        return least < slack and (slack < inf or self._misfits >= CERTAIN)


class PoseFixes(TagFixes):
    """A pose is a sighting of the robot itself."""

    fault = "gives poses that the other sensors rule out"

    def _sightings(self) -> Iterator[Sighting]:
        x, y, heading, spread = self.sensor.value
        if spread < inf:
            spread = spread or UNSTATED_SPREAD
            zero_x, zero_y = pose_origin(self._field, self.sensor.device.origin)
            facing_noise = LEAST_FACING_NOISE + FACING_NOISE * sqrt(spread / NOISE)
            yield Sighting(
                0, Pose(zero_x + x, zero_y + y, heading), Pose(0, 0), spread, facing_noise
            )


def pose_origin(field: Field, origin: str) -> Point:
    """Where on the map a pose sensor's zero lies."""
    left, bottom, right, top = field.bounds
    return (left, bottom) if origin == "corner" else ((left + right) / 2, (bottom + top) / 2)
