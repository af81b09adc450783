"""Correcting the pose estimate with the tags that one camera sees."""

from __future__ import annotations

from collections.abc import Iterator
from math import dist, hypot, inf, radians

from matchtree.devices.signals import Sight
from matchtree.files.field import Field
from matchtree.geometry import Pose, wrap
from matchtree.navigation.estimator import Estimator
from matchtree.navigation.landmarks import Measurement, pose_from_tag, tag_measurement
from matchtree.robot.sensor import Sensor

NOISE, LEAST_NOISE = 0.02, 0.005  # m at 1 m, growing with the distance squared; and at any
FACING_NOISE, LEAST_FACING_NOISE = radians(3), radians(1)  # at 1 m, growing with it; and at any
GATE = 3.5  # standard deviations
INSISTENT = 4  # rejected sightings in a row that agree with each other overrule the estimate
CONFIRMS_FOR = 0.5  # s
CONFIRMS_WITHIN = 1.5  # m; further off, a tag is too vague to vouch for the estimate
MOST_MISFITS = 15  # sightings in a row that agree with nothing, before the camera is blamed
STUCK_TRAVEL = 0.1  # m


class TagFixes:
    """A sighting is moved by the robot's travel since the photo, and so applied as of then."""

    def __init__(self, sensor: Sensor, field: Field, estimator: Estimator) -> None:
        self.sensor, self._estimator = sensor, estimator
        self._mount = sensor.device.at or Pose(0, 0)
        self._tags = field.landmarks
        self._agreed_at = -inf
        self._misfits = 0
        self._dissent: dict[int, tuple[Pose, int]] = {}  # each tag's last spot, and its run
        self._last, self._last_from = Sight(), (0.0, 0.0)

    def agrees(self, now: float) -> bool:
        """Whether a tag has lately borne the estimate out."""
        return now - self._agreed_at < CONFIRMS_FOR

    def take(self, then: Pose, reckoned: Pose) -> None:
        """Use the fresh picture, taken from `then` in the robot's present frame."""
        sight: Sight = self.sensor.value
        if sight.tags and sight.tags == self._last.tags:
            if dist(reckoned.point, self._last_from) > STUCK_TRAVEL:
                self.sensor.suspicion = f"{self.sensor.name} shows the same while the robot moves"
            return
        self._last, self._last_from = sight, reckoned.point
        for id, x, y, facing in sight.tags:
            if id in self._tags:
                seen = then.then(self._mount).then(Pose(x, y, facing))
                fits = self._use(id, seen, hypot(x, y), reckoned)
                self._misfits = 0 if fits else min(self._misfits + 1, 2 * MOST_MISFITS)
        self._misfits -= self._misfits > 0 and not sight.tags
        is_wild = self._misfits >= MOST_MISFITS
        self.sensor.suspicion = f"{self.sensor.name} sees tags that fit nowhere" if is_wild else ""

    def _use(self, id: int, seen: Pose, distance: float, reckoned: Pose) -> bool:
        """Correct the estimate by one sighting, and say whether it was believed."""
        estimator, tag = self._estimator, self._tags[id]
        noise = LEAST_NOISE + NOISE * distance**2
        noises = noise, noise, LEAST_FACING_NOISE + FACING_NOISE * distance

        def measurements() -> Iterator[Measurement]:
            """Each is of the estimate as it is when its turn comes."""
            return (tag_measurement(estimator.pose, tag, seen, n, noises[n]) for n in range(3))

        if all(estimator.surprise(*each) <= GATE for each in measurements()):
            if distance < CONFIRMS_WITHIN:
                self._agreed_at = self.sensor.time
        elif self._insists(id, reckoned.then(seen), noise, noises[2]):
            x, y, heading = pose_from_tag(tag, seen)
            heading = estimator.pose.heading + wrap(heading - estimator.pose.heading)
            # The position hangs on the heading, so start vague and let this sighting tie them.
            estimator.reset(Pose(x, y, heading), distance, 3 * noises[2])
        else:
            return False
        for each in measurements():
            estimator.correct(*each)
        self._dissent.clear()
        return True

    def _insists(self, id: int, spot: Pose, noise: float, facing_noise: float) -> bool:
        """`spot` is where the tag is by dead reckoning, which a real tag keeps to."""
        previous, count = self._dissent.get(id, (spot, 0))
        agrees = dist(previous.point, spot.point) < 2 * GATE * noise and (
            abs(wrap(previous.heading - spot.heading)) < 2 * GATE * facing_noise
        )
        self._dissent[id] = spot, count + 1 if agrees else 1
        return self._dissent[id][1] >= INSISTENT
