"""A pose with its uncertainty: an extended Kalman filter over x, y, heading and sensors' errors.

A wheel that is 2% too large stays so. The filter therefore keeps such lasting errors in its state:
it learns them where sensors overlap, and its spread allows for what it has not learned.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import cos, hypot, inf, sin, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchtree.geometry import Pose, Twist

Array = NDArray[np.float64]
# How a measurement changes with x, y and heading.
Slope = tuple[float, float, float]
# How it changes with some of the lasting errors, each given by its index.
ErrorSlopes = Iterable[tuple[int, float]]

MAP_ERROR = 0.005  # m; no number of fixes places a robot better than the map places the walls


def advanced(pose: Pose, movement: Twist) -> Pose:
    """The pose after a small movement in its own frame."""
    x, y, heading = pose
    forward, left, turn = movement
    c, s = cos(heading + turn / 2), sin(heading + turn / 2)
    return Pose(x + c * forward - s * left, y + s * forward + c * left, heading + turn)


class Belief(NamedTuple):
    """All that an estimator holds."""

    pose: Pose
    errors: Array
    covariance: Array


class Estimator:
    """The first three places of `errors` and `covariance` are x, y and heading."""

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
        self.errors, self.covariance = np.pad(self.errors, (0, 1)), np.pad(self.covariance, (0, 1))
        self.covariance[-1, -1] = spread**2
        return len(self.errors) - 1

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
        heading, used = self.pose.heading - moved.turn / 2, slice(3, 3 + slopes.shape[1])
        c, s = cos(heading), sin(heading)
        dx, dy = c * moved.forward - s * moved.left, s * moved.forward + c * moved.left
        to_field = np.array(((c, -s, -dy / 2), (s, c, dx / 2), (0.0, 0.0, 1.0)))
        change = np.zeros((3, len(self.errors)))
        change[0, 2], change[1, 2], change[:, used] = -dy, dx, -to_field @ slopes
        covariance, noise = self.covariance, to_field @ noise
        covariance[:3] += change @ covariance
        covariance[:, :3] += covariance @ change.T
        covariance[:3, :3] += noise @ noise.T
        self._shift_pose(change @ self.errors)

    def doubt(self, x: float, y: float, heading: float = 0.0) -> None:
        """Allow for the pose being out by about this much, in this direction."""
        self.covariance[:3, :3] += (x * x, x * y, 0), (x * y, y * y, 0), (0, 0, heading * heading)

    def doubt_error(self, index: int, spread: float) -> None:
        """Allow for one of the lasting errors being out by about this much from now on."""
        self.covariance[index, index] += spread * spread

    def doubt_all_along(self, index: int, spread: float) -> None:
        """Allow for it having been that far out from the start, with all that follows."""
        follows = self.covariance[index] / max(self.covariance[index, index], 1e-18)
        self.covariance += spread * spread * follows[:, None] * follows

    def correct(self, error: float, slope: Slope, noise: float, lasting: ErrorSlopes = ()) -> None:
        """Take in a measurement that is `error` more than expected."""
        row = self._row(slope, lasting)
        pull = self.covariance @ row
        gain = pull / (pull @ row + noise * noise)
        self.covariance -= gain[:, None] * pull
        self._shift(gain * error)

    def learn(self, values: Array, slopes: Array, noise: Array, gate: float = inf) -> bool:
        """Take in measurements of the first lasting errors, unless their misfit exceeds `gate`."""
        used = slice(3, 3 + slopes.shape[1])
        pull = self.covariance[:, used] @ slopes.T
        errors = values - slopes @ self.errors[used]
        weights = np.linalg.inv(slopes @ pull[used] + noise)
        if errors @ weights @ errors > gate:
            return False
        gain = pull @ weights
        after = self.covariance - gain @ pull.T
        self.covariance = (after + after.T) / 2
        self._shift(gain @ errors)
        return True

    def expected_miss(self, slope: Slope, noise: float, lasting: ErrorSlopes = ()) -> float:
        """The standard deviation of a measurement about what is expected."""
        row = self._row(slope, lasting)
        return sqrt(row @ self.covariance @ row + noise * noise)

    def _row(self, slope: Slope, lasting: ErrorSlopes) -> Array:
        row = np.zeros(len(self.errors))
        row[0], row[1], row[2] = slope
        for index, value in lasting:
            row[index] = value
        return row

    def _shift(self, change: Array) -> None:
        self.errors[3:] += change[3:]
        self._shift_pose(change[:3])

    def _shift_pose(self, change: Array) -> None:
        (x, y, heading), (dx, dy, turn) = self.pose, change.tolist()
        self.pose = Pose(x + dx, y + dy, heading + turn)
