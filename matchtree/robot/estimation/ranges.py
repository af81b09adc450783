"""Fixes from a range sensor: each reading is compared with the walls on the map."""

from __future__ import annotations

from math import dist, hypot, inf, sqrt
from typing import NamedTuple

import numpy as np

from matchtree.files.field import Field
from matchtree.files.noise import Noise
from matchtree.geometry import Point, Pose, Twist, cast, rotate
from matchtree.navigation.estimator import FIRST_ERROR, Belief, Measurement
from matchtree.navigation.landmarks import RELIABLE, Beam, expected_range
from matchtree.robot.estimation.errors import LastingErrors
from matchtree.robot.estimation.history import History
from matchtree.robot.estimation.windows import Fixed
from matchtree.robot.sensor import Sensor

LEAST_NOISE = 0.004  # m
NEAREST = 0.04  # m; a sensor may read anything, or nothing, of a wall that is nearer
TIMING = 0.01  # s by which a reading may be older or newer than the odometry
OFFSET, SCALE, DELAY = 0.012, 0.005, 0.005  # of a sound sensor, all match: m, a share, and s
MEDIAN = 1.15  # the noise of a median, beside that of a mean
SPREADS = 3.0  # standard deviations by which the estimate may be out
UNEXPLAINED = 0.15  # m nearer than the map says, for a return to be something that is not on it
LONG_OBSTACLE = 0.4  # m of travel of such a return, which count as one reading that does not fit
UNMOVED = 0.002  # m and rad; a beam that has moved less meets the map where it did before
LATELY = 0.3  # s over which the speed is taken that makes a late reading wrong


class Reading(NamedTuple):
    error: float  # beside the map, when it came
    distance: float
    time: float


class Ranger:
    """One range sensor that looks out at the field."""

    def __init__(self, sensor: Sensor, field: Field, noise: Noise, errors: LastingErrors) -> None:
        self.sensor, self.mount, self._share = sensor, sensor.device.at or Pose(0, 0), noise.range
        self._edges = field.edges_above(sensor.device.height)
        self.offset = errors.add(sensor.name, "range", "offset", OFFSET)
        self.scale = errors.add(sensor.name, "range", "scale", SCALE)
        self.delay = errors.add(sensor.name, "range", "delay", DELAY)
        self._readings: list[Reading] = []
        self._last, self._last_end = inf, (inf, inf)
        self._ray, self._mapped = Pose(inf, inf), inf  # the last that was followed across the map

    def noise(self, distance: float) -> float:
        return LEAST_NOISE + self._share * distance

    def beam(self, pose: Pose, swing: float = 0.0) -> Beam:
        """What the map says that it should read from a pose."""
        return expected_range(pose, self.mount, self._edges, swing)

    def should_read(self, distance: float, belief: Belief) -> float:
        """Its reading of a true distance, with the errors that have been learned."""
        return distance * (1 + belief.errors.item(self.scale)) + belief.errors.item(self.offset)

    def take(self, pose: Pose, belief: Belief) -> Point | None:
        """Keep a reading that was taken from a pose. Returns an echo that the map does not show."""
        distance, last, self._last = self.sensor.value, self._last, self.sensor.value
        if distance in (inf, last):  # a repeat adds nothing
            return None
        ray = pose.then(self.mount)
        if dist(ray, self._ray) > UNMOVED:
            self._ray, (self._mapped, _) = ray, cast(ray, self._edges)
        error = distance - self.should_read(self._mapped, belief)
        if distance > NEAREST:
            self._readings.append(Reading(error, distance, self.sensor.time))
        if error < -UNEXPLAINED and error < -UNEXPLAINED - SPREADS * belief.spread:
            return None if self.sensor.problem else ray.to_field(distance, 0.0)
        return None

    def fix(self, history: History) -> RangeFix | None:
        """The median of the readings since the last call, which a wild one does not move."""
        readings, self._readings = sorted(self._readings), []
        if not readings:
            return None
        middle = readings[(len(readings) - 1) // 2 : len(readings) // 2 + 1]
        _, distance, time = min(middle, key=lambda reading: abs(reading.error))
        then, before = history.at(time), history.at(time - LATELY)
        (forward, left), turn = then.to_local(before.x, before.y), before.heading - then.heading
        lately = Twist(-forward / LATELY, -left / LATELY, -turn / LATELY)
        end = then.then(self.mount).to_field(distance, 0.0)
        swept = dist(end, self._last_end)
        if has_moved := swept > SPREADS * self.noise(distance):
            self._last_end = end
        swept = swept if has_moved and swept < LONG_OBSTACLE else 0.0
        sharpness = sqrt(len(readings)) / MEDIAN if len(readings) > 2 else 1.0
        return RangeFix(self, distance, history.from_here(then), lately, swept, sharpness)


class RangeFix(NamedTuple):
    ranger: Ranger
    distance: float
    taken_from: Pose = Pose(0.0, 0.0)  # in the robot's frame as the window closes
    velocity: Twist = Twist()
    swept: float = 0.0  # how far the end of the beam has moved over the field since the last fix
    sharpness: float = 1.0  # how many times better it is than one reading

    @property
    def device(self) -> str:
        return self.ranger.sensor.name

    def linearised(self, belief: Belief) -> Belief:
        return belief

    def measure(self, belief: Belief) -> Fixed | None:
        ranger, pose = self.ranger, belief.pose.then(self.taken_from)
        expected, _, slope = ranger.beam(pose, SPREADS * belief.heading_spread)
        if slope is None or expected > RELIABLE * ranger.sensor.device.reach:
            return None
        (forward, left, turn), (a, b, c) = self.velocity, slope
        x, y = rotate(forward, left, pose.heading)
        receding, scale = a * x + b * y + c * turn, 1 + belief.errors.item(ranger.scale)
        late = receding * belief.errors.item(ranger.delay)
        innovation = self.distance - ranger.should_read(expected, belief) + late
        c += b * (pose.x - belief.pose.x) - a * (pose.y - belief.pose.y)
        jacobian = np.zeros((1, len(belief.errors)))
        jacobian[0, :FIRST_ERROR] = a * scale, b * scale, c * scale
        jacobian[0, ranger.offset : ranger.delay + 1] = 1.0, expected, -receding
        noise = hypot(ranger.noise(self.distance) / self.sharpness, TIMING * receding, late / 2)
        measurement = Measurement(np.array([innovation]), jacobian, np.array([[noise * noise]]))
        # A reading that is too short may be of another robot, until it has gone on too far.
        misfit = self.swept / LONG_OBSTACLE if innovation < -UNEXPLAINED else 1.0
        return Fixed(measurement, misfit, is_new=bool(self.swept))
