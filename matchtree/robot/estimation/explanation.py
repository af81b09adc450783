"""One explanation of the readings: a filter, with the cost of how badly it has foreseen them.

A cost is the negative of the log of a likelihood, so a difference of 7 is odds of 1000 to 1.
"""

from __future__ import annotations

from collections import Counter, deque
from itertools import pairwise
from math import inf, log, radians
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchtree.geometry import between
from matchtree.navigation.estimator import (
    HEADING,
    Array,
    Belief,
    Comparison,
    Measurement,
    chi_square_limit,
)
from matchtree.navigation.kinematics import Row
from matchtree.navigation.odometry import GYRO
from matchtree.robot.estimation.causes import ANYTHING, HARMLESS, Cause
from matchtree.robot.estimation.errors import WHEELS, CountErrors, LastingErrors
from matchtree.robot.estimation.odometry import shares_of
from matchtree.robot.estimation.sources import TURN
from matchtree.robot.estimation.windows import Window

OUTLIERS = 0.002  # the share of sound readings that may be left out for not fitting
MOST_COST = -log(OUTLIERS)  # of one reading, beyond that of one that fits; any may be wild
LOST_HEADING = radians(15)  # a spread beyond which even a gyro's heading is worth nothing
STALE_HEADING = radians(1.5)  # and one beyond which tags know it better
LOST_PLACE = 0.08  # m of spread, beyond which one beam cannot tell a turn from a shift
MOST_TURN = radians(0.25)  # by which one reading may turn an estimate that has a gyro
CLEAR_WIN = 0.5  # of cost, in one window
REPLAYED = 15  # windows; a new explanation begins this far back


class Innovation(NamedTuple):
    """What became of one measurement."""

    device: str  # or WHEELS for their parity, or "" for that of the other sensors
    comparison: Comparison
    ratio: float  # of its chi-square to the limit, beyond which it is left out
    misfit: float  # from 0 to 1: how much it counts if it does not fit

    @property
    def is_used(self) -> bool:
        return self.ratio <= 1.0

    @property
    def is_fix(self) -> bool:
        return self.device not in (WHEELS, "")

    @property
    def is_of_tags(self) -> bool:
        """A picture gives a whole pose, where a range gives one number."""
        return self.is_fix and len(self.comparison.covariance) > 1


class State(NamedTuple):
    """An explanation after some windows."""

    windows: int
    belief: Belief
    cost: float = 0.0  # of how rare its causes are, and of all but the driven wheels' parity
    wheels_cost: float = 0.0


class Model(NamedTuple):
    """What all explanations share."""

    rows: tuple[Row, ...]
    effects: CountErrors
    errors: LastingErrors


class Explanation:
    """`cause` is what sets it apart from the one that it branched from, or else is `on_trial`."""

    def __init__(
        self, model: Model, state: State, cause: Cause | None = None, on_trial: Cause | None = None
    ) -> None:
        self._model, self.cause = model, cause
        self.past = deque([state], REPLAYED + 1)
        self.innovations: list[Innovation] = []  # of its last window
        self.began = self.last_led = state.windows
        self.has_led, self._at_issue = False, cause or on_trial
        self.was_shaken = False  # whether contact or a spin may have misled it, in any window
        self.has_seen_tags = False
        self.times_borne_out = Counter[str]()  # by new fixes that fit, from each sensor
        # How much the driven wheels have said for it, and against it, beside the leader.
        self._wheels_for = self._wheels_against = 0.0
        # What the driven wheels may not teach it: the sensors that do not slip, unless one of
        # those is what it doubts. After a slip, fixes may teach it only where the robot is.
        # Wheels at rest may teach it a gyro's drift, but not what that has done so far.
        doubted = cause.errors if cause else ()
        free = [it for it in model.errors if it.owner in ("gyro", "pod") and it not in doubted]
        self._from_wheels, self._from_fixes, self._at_rest = np.zeros((3, model.errors.state_size))
        self._from_wheels[[it.place for it in free]] = 1.0
        self._from_fixes[[it.place for it in model.errors if it not in doubted]] = 1.0
        of_gyros = (it for it in model.errors if it.owner == "gyro")
        self._gyro_scales = [it.place for it in of_gyros if it.kind == "scale"]
        self._doubts_gyro = cause is ANYTHING or bool(self._at_issue and self._at_issue.turns)

    @property
    def state(self) -> State:
        return self.past[-1]

    @property
    def fits(self) -> bool:
        """Whether it has used every measurement of its last window."""
        return all(each.is_used for each in self.innovations)

    @property
    def accuses(self) -> bool:
        """Whether it holds that a device has a fault, which has yet to be believed."""
        cause = self.cause
        return bool(cause and cause.is_fault and cause.errors and not self.has_led)

    def step(self, window: Window) -> None:
        """Move by a window's counts, and take in what it measured."""
        windows, belief, cost, wheels_cost = self.state
        rows, effects, _ = self._model
        shares, travels = shares_of(rows, window.weights), window.travels
        steps = travels.dot(shares.dot(effects.correction(belief)).T).tolist()
        jacobian = shares.dot(effects.jacobian(travels.sum(axis=0)))
        self._belief = belief.moved(steps, jacobian, shares * window.spreads)
        self.innovations = []
        self.was_shaken |= window.is_shaken or window.is_spinning or window.contact != "none"
        is_new = windows < self.began + 2 * REPLAYED
        doubts_gyro = (self._doubts_gyro and is_new) or self._corrects_gyro()
        keeps_heading = GYRO in window.weights and not doubts_gyro
        self._from_wheels[HEADING] = self._at_rest[HEADING] = keeps_heading
        is_sure_of_it = keeps_heading and belief.heading_spread < LOST_HEADING
        self._from_fixes[HEADING] = is_sure_of_it
        for (counted, jacobian, noise), of_wheels in window.parities:
            parity = Measurement(counted - jacobian.dot(self._belief.errors), jacobian, noise)
            if of_wheels:
                spared = self._at_rest if window.is_at_rest else self._from_wheels
                wheels_cost += (by_wheels := self._take(WHEELS, parity, spared))
                self._hear_wheels(window, window.wheels_cost - by_wheels)
            else:
                cost += self._take("", parity)
        # Wheels that are wrong, or a fix that is ill timed, must not be blamed on the gyro.
        spares_gyro = window.is_spinning or not self.fits
        usually_held = self._from_wheels if spares_gyro else None
        for fix in window.fixes:
            self._belief = fix.linearised(self._belief)
            if fixed := fix.measure(self._belief):
                is_vague = window.strayed_lately or belief.worst_spread > LOST_PLACE
                is_weak = len(fixed.measurement.noise) == 1 and is_vague
                self._from_fixes[HEADING] = keeps_heading if is_weak else is_sure_of_it
                held = self._from_fixes if window.is_shaken or is_weak else usually_held
                cost += self._take(fix.device, fixed.measurement, held, fixed.misfit)
                if window.is_shaken and keeps_heading and not window.is_spinning:
                    self._face_by_tags()
                self.times_borne_out[fix.device] += fixed.is_new and self.innovations[-1].is_used
                self.has_seen_tags |= self.innovations[-1].is_of_tags
        self.past.append(State(windows + 1, self._belief, cost, wheels_cost))

    def _face_by_tags(self) -> None:
        """After a slip, the way that tags face still corrects a heading that has grown stale."""
        last = self.innovations[-1]
        if last.is_of_tags and last.is_used and self._belief.heading_spread > STALE_HEADING:
            picture = last.comparison.measurement
            facings = self._belief.compare(picture.only(np.arange(len(picture.noise)) % 3 == 2))
            if facings.chi_square < chi_square_limit(len(facings.covariance), OUTLIERS):
                self._belief = self._belief.corrected(facings, most_turn=MOST_TURN)

    def _corrects_gyro(self) -> bool:
        """A heading that rests on a learned scale is no better than what taught that scale."""
        learned = self._belief.errors.item
        return any(abs(learned(place)) > HARMLESS["scale"] for place in self._gyro_scales)

    def _hear_wheels(self, window: Window, advantage: float) -> None:
        """No one window counts for much, and of a drift only those with little turning count."""
        if self._at_issue and not self.has_led:
            kind = self._at_issue.kind
            if window.is_steady or "drift" not in kind.spreads:
                self._wheels_for += between(advantage, 0.0, kind.wheels_say)
                self._wheels_against += between(-advantage, 0.0, kind.wheels_say)

    def beside(self, leader: Explanation) -> float:
        """How much more it costs. The wheels' word for a cause counts only as it was heard."""
        ours, theirs = self.state, leader.state
        by_wheels = ours.wheels_cost - theirs.wheels_cost
        if self.cause and not self.has_led:
            by_wheels = max(by_wheels, -self._wheels_for)
        elif self._at_issue and not self.has_led:
            by_wheels = min(by_wheels, self._wheels_against)
        return ours.cost - theirs.cost + by_wheels

    def is_level_with(self, other: Explanation) -> bool:
        """Whether both have played the same windows, so that their costs can be compared."""
        return other.state.windows == self.state.windows

    def worse_than(self, other: Explanation) -> float:
        """How much more it costs, with the wheels' word in full."""
        ours, theirs = self.state, other.state
        return ours.cost + ours.wheels_cost - theirs.cost - theirs.wheels_cost

    def turn_in(self, window: Window) -> float:
        """How far the robot turned in a past window, by what has been learned since."""
        rows, effects, _ = self._model
        counts = effects.correction(self.state.belief).dot(window.travels.sum(axis=0))
        return float(shares_of(rows, window.weights).dot(counts)[TURN])

    def windows_won(self, other: Explanation) -> int:
        """In how many of the last windows it foresaw the readings clearly better than another."""
        ours, theirs = (
            {it.windows: it.cost + it.wheels_cost for it in each.past} for each in (self, other)
        )
        leads = [theirs[number] - ours[number] for number in ours if number in theirs]
        return sum(after - before > CLEAR_WIN for before, after in pairwise(leads))

    def _take(
        self, device: str, measurement: Measurement, held: Array | None = None, misfit: float = 1.0
    ) -> float:
        """Correct the belief by a measurement if it fits, and give its cost."""
        comparison = whole = self._belief.compare(measurement)
        count = len(measurement.innovation)
        ratio = whole.chi_square / chi_square_limit(count, OUTLIERS)
        if ratio > 1.0 and device not in (WHEELS, "") and count > 1:
            fits = _rows_that_fit(whole)
            if 2 * count <= 3 * fits.sum() < 3 * count:
                comparison = self._belief.compare(measurement.only(fits))
                ratio = comparison.chi_square / chi_square_limit(int(fits.sum()), OUTLIERS)
        self.innovations.append(Innovation(device, whole, ratio, misfit))
        if ratio <= 1.0:
            most_turn = MOST_TURN if self._from_fixes.item(HEADING) else inf  # while it keeps one
            self._belief = self._belief.corrected(comparison, held, most_turn)
        vagueness = -log(between(_size(whole.weights.dot(measurement.noise)), 1e-300, 1.0))
        return min((whole.chi_square + vagueness - count) / 2, misfit * MOST_COST)


def _rows_that_fit(of_tags: Comparison) -> NDArray[np.bool_]:
    """One tag of several may be wrong, or only the way that it faces. Each has three rows."""
    limits = chi_square_limit(1, OUTLIERS) * of_tags.covariance.diagonal()
    fits = (np.square(of_tags.measurement.innovation) < limits).reshape(-1, 3)
    return np.ravel(fits & fits[:, :2].all(axis=1, keepdims=True))


def _size(covariance: Array) -> float:
    return covariance.item() if len(covariance) == 1 else float(np.linalg.det(covariance))
