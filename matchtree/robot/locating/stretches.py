"""The recent past, as sums of what each sensor counted, and what has been learned from it."""

from __future__ import annotations

from collections.abc import Sequence
from math import hypot, inf, sqrt
from typing import NamedTuple

import numpy as np

from matchtree.geometry import Pose, between
from matchtree.navigation.agreement import balances, misfit
from matchtree.navigation.estimator import Array, Belief, Estimator
from matchtree.navigation.kinematics import inverse
from matchtree.robot.locating.odometry import Odometry, Window
from matchtree.robot.locating.sources import TURN, Source

KEPT = 73  # windows
CALM = 16.0  # the largest misfit that is learned from
UNUSUAL = 2.5  # times the usual size of a lasting error
MOST_UNCOUNTED = 1.3  # times what the wheels count
JITTER = 0.003  # s by which any one reading may be older than it says
ALL = slice(None)


class Stretch(NamedTuple):
    """The counts of some windows, less their known errors, and how far they may be off."""

    counts: Array
    covariance: Array
    expected: Array  # by the motors
    used: tuple[bool, ...]
    seconds: float

    def without(self, source: Source) -> Stretch:
        used = [ok and place not in source.places for place, ok in enumerate(self.used)]
        return self._replace(used=tuple(used))

    def including(self, source: Source) -> Stretch:
        used = [ok or place in source.places for place, ok in enumerate(self.used)]
        return self._replace(used=tuple(used))


class Stretches:
    """It learns the lasting errors twice over.

    The estimator starts from their usual sizes, which gives the best pose. `learned` starts from
    the sizes that are tolerated, so that a wrong robot file is no surprise to it.
    """

    def __init__(self, odometry: Odometry, estimator: Estimator) -> None:
        self._odometry, self._estimator, self._errors = odometry, estimator, odometry.errors
        self.learned = Estimator(Pose(0, 0), 0.0, 0.0)
        for usual, tolerated in zip(self._errors.usual, self._errors.tolerated, strict=True):
            estimator.add_error(usual)
            self.learned.add_error(tolerated)
        self.known = slice(3, len(self.learned.errors))
        self.windows: list[Window] = []
        self._beliefs: list[Belief] = []  # of `learned`, as each window closed
        self._belief, self._by_file = self.learned.belief, self.learned.belief
        self._limits = UNUSUAL * self._errors.usual
        self._rows = np.array(odometry.wheel_rows).reshape(-1, 3)
        self._turns = np.array([parts[TURN] for parts in inverse(odometry.wheel_rows)])
        # How coarsely the wheels count a turn.
        self.turn_step = sqrt((self._turns**2).dot(odometry.steps[: len(self._turns)]))

    def add(self, window: Window) -> None:
        self.windows.append(window)
        self._beliefs.append(self._belief)
        if len(self.windows) > KEPT:
            del self.windows[0], self._beliefs[0]

    def tolerate(self, index: int, spread: float) -> None:
        """From now on, take one of the lasting errors to be as large as this by the file."""
        self._by_file.covariance[index, index] = spread**2

    def start_again(self, unlearn: int, changed: int | None, by: float) -> None:
        """Drop the past, and what its last windows taught. One lasting error may have changed."""
        self.learned.belief = self._beliefs[-unlearn:][0]
        if changed is not None:
            self.learned.doubt_error(changed, by)
        self.windows, self._beliefs, self._belief = [], [], self.learned.belief

    def unlearn(self) -> None:
        """Drop all that was learned beside a sensor that may have been wrong all along."""
        for index, usual in enumerate(self._errors.usual, start=3):
            if self._limits[index - 3] == np.inf:  # it was found to be unusual
                self._estimator.forget(index, usual)
                self.learned.forget(index, self._errors.tolerated[index - 3])
        self._limits, self._belief = UNUSUAL * self._errors.usual, self.learned.belief

    def last(self, length: int, by_file: bool = False, part: slice = ALL) -> Stretch:
        """Part of the last windows, judged by the file, or by what was known before them."""
        belief = self._by_file if by_file else self._beliefs[-length:][0]
        return self._judged(self.windows[-length:][part], belief)

    def as_usual(self, length: int) -> Stretch:
        """The last windows, judged by the estimator, which expects only the usual errors."""
        return self._judged(windows := self.windows[-length:], windows[0].belief)

    def _judged(self, windows: Sequence[Window], belief: Belief) -> Stretch:
        counts, tolerance, expected, heard = self._add_up(windows)
        slopes, known = self._errors.slopes(counts), self.known
        covariance = slopes.dot(belief.covariance[known, known]).dot(slopes.T)
        own = counts[:-1] - slopes.dot(belief.errors[known])
        covariance.flat[:: len(tolerance) + 1] += tolerance
        used = self._odometry.in_use(heard)
        return Stretch(own, covariance * self._leeway(own, used), expected, used, counts.item(-1))

    def _leeway(self, counts: Array, used: tuple[bool, ...]) -> float:
        """No fault makes all the wheels count too little, so a misfit that way may be larger."""
        wheels, movement = counts[: len(self._rows)], self._odometry.shares(used).dot(counts)
        more = float(self._rows.dot(movement).dot(wheels)) / (float(wheels.dot(wheels)) or 1.0)
        turned_more = movement.item(TURN) / (float(self._turns.dot(wheels)) or inf)
        if more < turned_more < MOST_UNCOUNTED + 0.1:  # a gyro tells nothing but the turn
            more = turned_more
        return between(more, 1.0, MOST_UNCOUNTED) ** 4

    def misfit(self, stretch: Stretch) -> float:
        balance = balances(self._odometry.rows, stretch.used)
        return misfit(balance, stretch.counts, stretch.covariance)

    def movement(self, stretch: Stretch) -> Array:
        counts = np.where(stretch.used, stretch.counts, stretch.expected)
        return self._odometry.shares(stretch.used) @ counts

    def doubt(self, movement: Array) -> None:
        """Allow for the pose being out by about as much as this movement."""
        forward, left, turn = movement.tolist()
        self._estimator.doubt(hypot(forward, left), 0.0, turn)
        self._estimator.doubt(0.0, hypot(forward, left))

    def own_and_true(self, source: Source, stretch: Stretch) -> tuple[Array, Array]:
        """What a source counted, and what the others say that it should have."""
        return stretch.counts[source.places], source.rows @ self.movement(stretch.without(source))

    def learn(self, windows: Sequence[Window]) -> None:
        """Take in what some windows show of the lasting errors, if they were calm."""
        counts, tolerance, _, heard = self._add_up(windows)
        used = self._odometry.in_use(heard)
        balance = balances(self._odometry.rows, used)
        if not len(balance) or any(window.strained for window in windows):
            return
        left_over, noise = balance.dot(counts[:-1]), (balance * tolerance).dot(balance.T)
        gate = (CALM + len(balance)) * self._leeway(counts[:-1], used)
        # Slopes from the raw counts would teach that every sensor counts too much, since counting
        # less would also shrink their noise. So the part that nothing explains is taken out first.
        slopes = balance.dot(self._errors.slopes(counts))
        counts[:-1] -= (left_over - slopes.dot(self.learned.errors[self.known])).dot(balance)
        slopes = balance.dot(self._errors.slopes(counts))
        if not self.learned.learn(left_over, slopes, noise, gate):
            return
        self._belief = self.learned.belief
        for index in (abs(self.learned.errors[self.known]) > self._limits).nonzero()[0].tolist():
            self._limits[index] = np.inf
            self._estimator.doubt_all_along(3 + index, self._errors.tolerated[index])
        # On a real mecanum drive, what the wheels alone showed made the pose worse.
        if any(used[it.places.start] for it in self._odometry.sources if not it.motor):
            self._estimator.learn(left_over, slopes, noise)

    def _add_up(self, windows: Sequence[Window]) -> tuple[Array, Array, Array, tuple[bool, ...]]:
        first, last, odometry = windows[0], windows[-1], self._odometry
        total, heard = last.totals - first.totals + first.sums, first.heard
        for window in windows:
            if window.heard != heard:
                heard = tuple(map(min, heard, window.heard))
        # Errors of timing and of rounding do not add up: only those at the two ends remain.
        (start, _), (before, end) = first.speeds, last.speeds
        gained, gaining, jitter = end - start, end - before, end * JITTER
        timing = odometry.timing * (gained * gained + gaining * gaining)
        tolerance = total[1, :-1] + odometry.steps + timing + jitter * jitter
        return total[0], tolerance, total[2, :-1], heard
