"""An extended Kalman filter over x, y, heading and the sensors' lasting errors.

A wheel that is 2% too large stays so. The filter therefore keeps such errors in its state: it
learns them where sensors overlap, and its spread allows for what it has not learned.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from math import cos, hypot, inf, sin, sqrt
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchtree.geometry import Pose, Triple, as_pose

Array = NDArray[np.float64]

X, Y, HEADING, FIRST_ERROR = range(4)  # places in the state
MAP_ERROR = 0.005  # m; no number of fixes places a robot better than the map places the walls
FURTHEST, MOST_ASKEW = 2.0, 0.5  # m and rad; a Jacobian tells nothing of a pose further out

_identity = cache(np.identity)


def advanced(pose: Pose, movement: Triple) -> Pose:
    """The pose after a small movement in its own frame."""
    x, y, heading = pose
    forward, left, turn = movement
    c, s = cos(midway := heading + 0.5 * turn), sin(midway)
    return as_pose((x + c * forward - s * left, y + s * forward + c * left, heading + turn))


@cache
def chi_square_limit(count: int, rate: float) -> float:
    """What a sum of `count` squared standard errors exceeds by chance at this rate.

    It is Wilson and Hilferty's approximation.
    """
    spread = 2 / (9 * count)
    return count * (1 - spread + NormalDist().inv_cdf(1 - rate) * sqrt(spread)) ** 3


class Measurement(NamedTuple):
    """Some numbers that were measured together."""

    innovation: Array  # how much more each is than was expected
    jacobian: Array  # how each changes with each part of the state
    noise: Array  # their covariance

    def only(self, rows: NDArray[np.bool_]) -> Measurement:
        return Measurement(self.innovation[rows], self.jacobian[rows], self.noise[rows][:, rows])


class Comparison(NamedTuple):
    """A measurement beside a belief."""

    measurement: Measurement
    pull: Array  # its covariance with the state
    covariance: Array  # of its innovation
    weights: Array  # the inverse of that
    chi_square: float


class Belief(NamedTuple):
    """The filter's state. It never changes: each step gives a new one, so an old one can be kept.

    It multiplies with `dot`, which on arrays this small takes half the time of `@`.
    """

    pose: Pose
    errors: Array  # by their places in the state, so the first three mean nothing
    covariance: Array

    @classmethod
    def start(cls, pose: Pose, spreads: Sequence[float]) -> Belief:
        """`spreads` has a standard deviation for each place in the state."""
        return cls(pose, np.zeros(len(spreads)), np.diag(np.square(spreads)))

    def placed(self, pose: Pose, spread: float, heading_spread: float) -> Belief:
        """Forget where the robot was, and believe this pose to these standard deviations."""
        covariance = self.covariance.copy()
        covariance[:FIRST_ERROR] = covariance[:, :FIRST_ERROR] = 0.0
        covariance[X, X] = covariance[Y, Y] = spread**2
        covariance[HEADING, HEADING] = heading_spread**2
        return Belief(pose, self.errors, covariance)

    def forgetting(self, place: int, spread: float) -> Belief:
        """Start again with one of the lasting errors."""
        errors, covariance = self.errors.copy(), self.covariance.copy()
        errors[place] = covariance[place] = covariance[:, place] = 0.0
        covariance[place, place] = spread**2
        return Belief(self.pose, errors, covariance)

    def supposing_none(self, place: int) -> Belief:
        """With the position as it would have been, had one lasting error been taken for nothing."""
        change = self.covariance[place] * self.errors[place] / self.covariance[place, place]
        x, y, heading = self.pose
        return self._replace(pose=Pose(x - change.item(X), y - change.item(Y), heading))

    def widened(self, place: int, spread: float) -> Belief:
        """Allow for one part of the state having just changed by about this much."""
        covariance = self.covariance.copy()
        covariance[place, place] += spread**2
        return self._replace(covariance=covariance)

    def doubt_all_along(self, place: int, spread: float, spared: Sequence[int] = ()) -> Array:
        """The covariance to add, if one part may have been that far out from the start.

        Nothing is taken to follow for the places that are `spared`.
        """
        follows = self.covariance[place] / self.covariance[place, place]
        follows[list(spared)] = 0.0
        spread = min(
            spread,
            FURTHEST / max(hypot(follows.item(X), follows.item(Y)), FURTHEST),
            MOST_ASKEW / max(abs(follows.item(HEADING)), MOST_ASKEW),
        )
        return np.asarray(spread**2 * np.outer(follows, follows))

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
        return self.spread_of(HEADING)

    def spread_of(self, place: int) -> float:
        return sqrt(max(0.0, self.covariance.item(place, place)))

    def _position_variance(self) -> tuple[float, float, float]:
        entry = self.covariance.item
        return entry(X, X) + MAP_ERROR**2, entry(X, Y), entry(Y, Y) + MAP_ERROR**2

    def moved(self, steps: Iterable[Triple], jacobian: Array, noise: Array) -> Belief:
        """The prediction step: dead reckoning by some small movements.

        `jacobian` is how much each of the first lasting errors would have added to the three parts
        of their sum. `noise` is a square root of the covariance of that sum.
        """
        pose = start = self.pose
        for step in steps:
            pose = advanced(pose, step)
        dx, dy = pose.x - start.x, pose.y - start.y
        c, s = cos(midway := (start.heading + pose.heading) / 2), sin(midway)
        undoing = np.array(((-c, s, dy / 2), (-s, -c, -dx / 2), (0.0, 0.0, -1.0)))
        change, noise = _identity(len(self.errors)).copy(), undoing.dot(noise)
        change[X, HEADING], change[Y, HEADING] = -dy, dx
        change[:FIRST_ERROR, FIRST_ERROR : FIRST_ERROR + jacobian.shape[1]] = undoing.dot(jacobian)
        covariance = change.dot(self.covariance).dot(change.T)
        covariance[:FIRST_ERROR, :FIRST_ERROR] += noise.dot(noise.T)
        return Belief(pose, self.errors, (covariance + covariance.T) * 0.5)  # against rounding

    def compare(self, measurement: Measurement) -> Comparison:
        """How well a measurement fits."""
        innovation, jacobian, noise = measurement
        pull = jacobian.dot(self.covariance)
        covariance = pull.dot(jacobian.T) + noise
        weights = 1.0 / covariance if len(noise) == 1 else np.linalg.inv(covariance)
        chi_square = float(innovation.dot(weights).dot(innovation))
        return Comparison(measurement, pull, covariance, weights, chi_square)

    def corrected(
        self, comparison: Comparison, held: Array | None = None, most_turn: float = inf
    ) -> Belief:
        """The update step. `held` is 1 for each place that it must leave alone, and else 0.

        Holding some is known as a Schmidt-Kalman filter. The heading is partly held, if it would
        otherwise change by more than `most_turn`. So are the lasting errors then: a gyro's scale
        that was learned without the turn that it implies would turn the pose the other way later.
        """
        gain = comparison.pull.T.dot(comparison.weights)
        change, narrowing = gain.dot(comparison.measurement.innovation), gain.dot(comparison.pull)
        if (turn := abs(change.item(HEADING))) > most_turn:
            held = np.zeros(len(change)) if held is None else held.copy()
            held[HEADING:] = np.maximum(held[HEADING:], 1.0 - most_turn / turn)
        if held is not None:
            change *= 1.0 - held
            narrowing *= 1.0 - held[:, None] * held
        (x, y, heading), part = self.pose, change.item
        pose = as_pose((x + part(X), y + part(Y), heading + part(HEADING)))
        return Belief(pose, self.errors + change, self.covariance - narrowing)
