"""A pose with its uncertainty: an extended Kalman filter over x, y, heading and sensors' errors.

A wheel that is 2% too large stays so. The filter therefore keeps such lasting errors in its state:
it learns them where sensors overlap, and its spread allows for what it has not learned.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from math import cos, hypot, inf, sin, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchtree.geometry import Pose, Twist, as_pose

Array = NDArray[np.float64]
# How a measurement changes with x, y and heading.
Slope = tuple[float, float, float]
# How it changes with some of the lasting errors, each given by its index.
ErrorSlopes = Iterable[tuple[int, float]]
# Of the pose alone: how much more than expected was measured, its slope, and its noise.
Measurement = tuple[float, Slope, float]
# A measurement's standard deviation about what is expected, and its covariance with the state.
Expectation = tuple[float, Array]

MAP_ERROR = 0.005  # m; no number of fixes places a robot better than the map places the walls


_identity = cache(np.identity)


def advanced(pose: Pose, movement: Twist) -> Pose:
    """The pose after a small movement in its own frame."""
    x, y, heading = pose
    forward, left, turn = movement
    c, s = cos(midway := heading + 0.5 * turn), sin(midway)
    return as_pose((x + c * forward - s * left, y + s * forward + c * left, heading + turn))


class Belief(NamedTuple):
    """All that an estimator holds."""

    pose: Pose
    errors: Array
    covariance: Array


class Estimator:
    """The first three places of `errors` and `covariance` are for x, y and heading.

    It multiplies with `dot`, which on arrays this small takes half the time of `@`.
    """

    def __init__(self, pose: Pose, spread: float, heading_spread: float) -> None:
        self.errors: Array = np.zeros(3)
        self.covariance: Array = np.zeros((3, 3))
        self.resets = 0
        self.reset(pose, spread, heading_spread)

    def reset(self, pose: Pose, spread: float, heading_spread: float) -> None:
        """Forget where the robot was, and believe this pose to these standard deviations."""
        self.pose = pose
        self.resets += 1
        for index, each in enumerate((spread, spread, heading_spread)):
            self.forget(index, each)

    def add_error(self, spread: float) -> int:
        """Allow for one more lasting error, and give its index."""
        index = len(self.errors)
        covariance = np.zeros((index + 1, index + 1))
        covariance[:index, :index], covariance[index, index] = self.covariance, spread**2
        self.errors, self.covariance = np.append(self.errors, 0.0), covariance
        return index

    def forget(self, index: int, spread: float) -> None:
        """Start again with one of the errors."""
        self.errors[index] = self.covariance[index] = self.covariance[:, index] = 0.0
        self.covariance[index, index] = spread**2

    @property
    def belief(self) -> Belief:
        return Belief(self.pose, self.errors.copy(), self.covariance.copy())

    @belief.setter
    def belief(self, belief: Belief) -> None:
        self.pose = belief.pose
        self.errors, self.covariance = belief.errors.copy(), belief.covariance.copy()

    @property
    def spread(self) -> float:
        """The standard deviation of the position, averaged over all directions."""
        xx, _, yy = self._position_variance()
        return sqrt((xx + yy) / 2)

    @property
    def worst_spread(self) -> float:
        """The same, in the direction in which it is largest."""
        xx, xy, yy = self._position_variance()
        return sqrt((xx + yy) / 2 + hypot((xx - yy) / 2, xy))

    def spread_towards(self, x: float, y: float) -> float:
        """The same, along one direction."""
        if not (x or y):
            return self.worst_spread
        xx, xy, yy = self._position_variance()
        return sqrt(xx * x * x + 2 * xy * x * y + yy * y * y) / hypot(x, y)

    @property
    def heading_spread(self) -> float:
        return self.error_spread(2)

    def error_spread(self, index: int) -> float:
        return sqrt(max(0.0, self.covariance.item(index, index)))

    def _position_variance(self) -> tuple[float, float, float]:
        entry = self.covariance.item
        return entry(0, 0) + MAP_ERROR**2, entry(0, 1), entry(1, 1) + MAP_ERROR**2

    def move(self, movement: Twist) -> None:
        """Dead reckoning. Call `allow_for` with the sum of these every now and then."""
        self.pose = advanced(self.pose, movement)

    def allow_for(self, moved: Twist, slopes: Array, noise: Array) -> None:
        """Grow the uncertainty by a movement just made, and take the known errors out of it.

        `slopes` is how much the first of the lasting errors each added to the three parts of the
        movement. `noise` is a square root of the covariance of the rest.
        """
        (forward, left, turn), used = moved, slice(3, 3 + slopes.shape[1])
        c, s = cos(heading := self.pose.heading - turn / 2), sin(heading)
        dx, dy = c * forward - s * left, s * forward + c * left
        undoing = np.array(((-c, s, dy / 2), (-s, -c, -dx / 2), (0.0, 0.0, -1.0)))
        slopes, noise = undoing.dot(slopes), undoing.dot(noise)
        step = _identity(len(self.errors)).copy()
        step[0, 2], step[1, 2], step[:3, used] = -dy, dx, slopes
        self.covariance = step.dot(self.covariance).dot(step.T)
        self.covariance[:3, :3] += noise.dot(noise.T)
        self._shift_pose(slopes.dot(self.errors[used]))

    def doubt(self, x: float, y: float, heading: float = 0.0) -> None:
        """Allow for the pose being out by about this much, in this direction."""
        self.covariance[:3, :3] += (x * x, x * y, 0), (x * y, y * y, 0), (0, 0, heading * heading)

    def widen_heading(self, spread: float) -> None:
        """Have the heading be at least this unsure."""
        self.covariance[2, 2] = max(self.covariance.item(2, 2), spread * spread)

    def doubt_error(self, index: int, spread: float) -> None:
        """Allow for one of the lasting errors being out by about this much from now on."""
        self.covariance[index, index] += spread * spread

    def doubt_all_along(self, index: int, spread: float) -> None:
        """Allow for it having been that far out from the start, with all that follows."""
        follows = self.covariance[index] / max(self.covariance[index, index], 1e-18)
        self.covariance += spread * spread * follows[:, None] * follows

    def expect(self, slope: Slope, noise: float, lasting: ErrorSlopes = ()) -> Expectation:
        """What a measurement would be worth. It holds until the estimator next changes."""
        row = np.zeros(len(self.errors))
        row[0], row[1], row[2] = slope
        for index, value in lasting:
            row[index] = value
        pull = self.covariance.dot(row)
        return sqrt(float(pull.dot(row)) + noise * noise), pull

    def accept(self, error: float, expectation: Expectation) -> None:
        """Take in that measurement, which is `error` more than expected."""
        miss, pull = expectation
        pull = pull * (1.0 / miss)
        self.covariance -= pull[:, None].dot(pull[None])
        self._shift(pull * (error / miss))

    def correct(self, error: float, slope: Slope, noise: float, lasting: ErrorSlopes = ()) -> None:
        """Both of those at once."""
        self.accept(error, self.expect(slope, noise, lasting))

    def surprises(self, measurements: Iterable[Measurement]) -> list[float]:
        """How far each is from what is expected, in standard deviations."""
        (xx, xy, xh), (_, yy, yh), (_, _, hh) = self.covariance[:3, :3].tolist()
        found = []
        for error, (a, b, c), noise in measurements:
            variance = a * (a * xx + 2.0 * (b * xy + c * xh)) + b * (b * yy + 2.0 * c * yh)
            found.append(error / sqrt(variance + c * c * hh + noise * noise))
        return found

    def correct_pose(self, measurements: Sequence[Measurement]) -> None:
        """Take in several measurements together."""
        rows = np.array([(a / n, b / n, c / n, error / n) for error, (a, b, c), n in measurements])
        # Summed as information, any number of them cost one inverse of three by three.
        sums, pull = rows.T.dot(rows), self.covariance[:3]
        information, evidence = sums[:3, :3], sums[:3, 3]
        gain = pull.T.dot(np.linalg.inv(_identity(3) + information.dot(pull[:, :3])))
        self._narrow(gain.dot(information).dot(pull))
        self._shift(gain.dot(evidence))

    def learn(self, values: Array, slopes: Array, noise: Array, gate: float = inf) -> bool:
        """Take in measurements of the first lasting errors, unless their misfit exceeds `gate`."""
        used = slice(3, 3 + slopes.shape[1])
        pull = slopes.dot(self.covariance[used])
        errors = values - slopes.dot(self.errors[used])
        weights = np.linalg.inv(pull[:, used].dot(slopes.T) + noise)
        if errors.dot(weights).dot(errors) > gate:
            return False
        gain = pull.T.dot(weights)
        self._narrow(gain.dot(pull))
        self._shift(gain.dot(errors))
        return True

    def _narrow(self, by: Array) -> None:
        after = self.covariance - by
        self.covariance = (after + after.T) * 0.5  # rounding must not make it lopsided

    def _shift(self, change: Array) -> None:
        self.errors += change
        self._shift_pose(change)

    def _shift_pose(self, change: Array) -> None:
        (x, y, heading), part = self.pose, change.item
        self.pose = as_pose((x + part(0), y + part(1), heading + part(2)))
