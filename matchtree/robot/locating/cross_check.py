"""Health by agreement: finding the encoder, pod or gyro that disagrees with the rest.

Stretches of the recent past are tested twice. Against the robot file, with room for the file to be
wrong, which finds a sensor that was bad from the start. And against what has been learned in this
match, which is far sharper, and finds one that has changed.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from itertools import combinations
from math import hypot, radians, sqrt
from typing import NamedTuple

import numpy as np

from matchtree.navigation.agreement import balances, misfit
from matchtree.navigation.estimator import Array, Estimator
from matchtree.robot.locating.odometry import Odometry, Window
from matchtree.robot.locating.sources import GYRO, Source

# Misfits are standard deviations, squared.
ALARM = 20.0
LASTING = 6.0  # in each half of a stretch; a bump or a skid shows in only one
TIE, NEARLY = 5.0, 0.2  # two explanations are as good within this, or this share of the better
CALM = 12.0  # the most that is learned from

BRIEF, MEDIUM, LONG = 2, 6, 36  # windows in a stretch
TIMING, JITTER = 0.015, 0.004  # s by which one sensor may be later than another: always, and once
LEARNED_AFTER = 0.5, 0.5, 1.0  # m forward, m to the left and rad of turn
SMALLEST_FAULT = 0.1  # of a wheel's travel; wheels do not break by less
SUSPICIOUS, TOO_LITTLE = 0.17, 0.215  # shares by which a sensor counts less than the wheels
FASTEST_DRIFT = radians(8)  # in a second; a gyro that errs by less may merely drift
CLEARLY = 2.5  # times nearer to what the motors did, for one explanation to beat another
MOTOR_ERROR, MOTOR_STEP = 0.05, 0.003  # how well that is known: as a share, and in metres
PROOF = 0.25  # m/s or rad/s; the change of speed that a sensor must follow to be believed again
RETRIES = 4  # stretches in a row in which it must do so
ALL = slice(None)
DISPUTE_LASTS = 30  # windows


class Stretch(NamedTuple):
    """The counts of some windows, less their known errors, and how far they may be off."""

    counts: Array
    covariance: Array
    expected: Array
    used: tuple[bool, ...]


class Verdict(NamedTuple):
    """A sensor has been outvoted: over how many windows, and what it had added to the movement."""

    windows: int
    error: Array
    changed: int | None = None  # the index of a lasting error that must be learned afresh


class CrossCheck:
    """Call `judge` after each window."""

    def __init__(self, odometry: Odometry, estimator: Estimator) -> None:
        self._odometry, self._estimator, self._errors = odometry, estimator, odometry.errors
        self._known = slice(3, 3 + len(self._errors.usual))
        self._count = 0
        self._was_calm = True
        self._learned = np.zeros(3)  # how much of each part of a movement has been learned from
        self._unlearned = self._still_unlearned()
        self._unlearned_before: deque[Array] = deque(maxlen=LONG)  # at each of the last windows
        self._followed: dict[Source, list[float]] = {}  # speeds, since it last disagreed
        has_wheels = any(source.motor for source in odometry.sources)
        free = [source for source in odometry.sources if has_wheels and not source.motor]
        self._gaps = {source: self._errors.beside_the_wheels(source) for source in free}
        self._doubted: set[Source] = set()
        self._drifting: set[Source] = set()
        self._retries_wanted: dict[Source, int] = {}
        self._disputed_until = 0
        self.is_unsure = False  # whether the last window showed a disagreement

    def judge(self, windows: Sequence[Window]) -> Verdict | None:
        """Test the stretches that are due, and learn from the calm ones."""
        self._count += 1
        self._unlearned_before.append(self._unlearned)
        self._end_dispute()
        was_calm, self._was_calm = self._was_calm, self._misfit(self._sum(windows, 1)) < ALARM
        self.is_unsure = not self._was_calm
        if not (was_calm or self._was_calm) and (verdict := self._test(windows, BRIEF, True)):
            return verdict
        if self._count % (MEDIUM // 2) or len(windows) < MEDIUM:
            return None
        for length in (MEDIUM, LONG) if self._count % (LONG // 4) == 0 else (MEDIUM,):
            if verdict := self._test(windows, length, True) or self._test(windows, length, False):
                return verdict
        self._learn(windows[-MEDIUM : -MEDIUM // 2])
        if verdict := self._weigh_what_is_learned():
            return verdict
        for source in self._odometry.sources:
            if source.is_out:
                self._retry(source, windows)
        return None

    def doubt(self, error: Array) -> None:
        """Allow for the estimate being out by a movement."""
        forward, left, turn = error.tolist()
        self._estimator.doubt(hypot(forward, left), 0.0, turn)
        self._estimator.doubt(0.0, hypot(forward, left))

    def _sum(
        self, windows: Sequence[Window], length: int, learned: bool = True, part: slice = ALL
    ) -> Stretch:
        """Part of the last windows. What has been learned is taken as of the first of them."""
        windows = windows[-length:]
        counts, tolerance, expected, heard = _add_up(windows[part])
        slopes, known = self._errors.effects @ counts, self._known
        if learned:
            _, errors, spread = windows[0].belief
            spread = spread[known, known] + self._unlearned_before[-len(windows)]
            covariance, corrected = slopes @ spread @ slopes.T, counts[:-1] - slopes @ errors[known]
        else:
            covariance, corrected = (slopes * self._errors.tolerated**2) @ slopes.T, counts[:-1]
        covariance.flat[:: len(tolerance) + 1] += tolerance + self._odometry.steps
        return Stretch(corrected, covariance, expected, self._odometry.in_use(heard))

    def _misfit(self, stretch: Stretch, without: Source | None = None) -> float:
        used = _without(stretch.used, without) if without else stretch.used
        return misfit(balances(self._odometry.rows, used), stretch.counts, stretch.covariance)

    def _test(self, windows: Sequence[Window], length: int, learned: bool) -> Verdict | None:
        """Look for a lasting disagreement in one stretch."""
        stretch = self._sum(windows, length, learned)
        if (total := self._misfit(stretch)) < ALARM:
            return None
        middle, lasting = min(length, len(windows)) // 2, ALARM if length == BRIEF else LASTING
        parts = slice(middle), slice(middle, None)
        halves = [self._sum(windows, length, learned, part) for part in parts]
        left = {source: self._misfit(stretch, source) for source in self._odometry.sources}
        least = min(left.values())
        suspects = [
            source
            for source, rest in left.items()
            if total - rest > ALARM
            and rest < min(least + max(TIE, NEARLY * (total - least)), max(ALARM, total / 3))
            and all(self._misfit(it) - self._misfit(it, source) > lasting for it in halves)
            and self._could_be_broken(source, stretch)
        ]
        failed = {source.name for source in self._odometry.sources if source.is_out}
        suspects = [source for source in suspects if source.name in failed] or suspects
        if not suspects or not (suspects := self._by_the_motors(suspects, stretch)):
            return None
        movements = [self._movement(stretch, source) for source in (None, *suspects)]
        error = np.max([abs(a - b) for a, b in combinations(movements, 2)], axis=0)
        if len(suspects) == 1 and not self._may_be_scrub(suspects[0], stretch, learned):
            if self._only_drifts(suspects[0], stretch, windows[-length:]):
                return Verdict(length, np.zeros(3), self._allow_drift(suspects[0]))
            self._outvote(suspects[0], stretch, windows[-1])
            # What was slow to show is slow to be disproved, and so is what comes back.
            wanted = self._retries_wanted.get(suspects[0], RETRIES // 2)
            self._retries_wanted[suspects[0]] = wanted * (2 if length == BRIEF else 8)
            return Verdict(length, error * (length == LONG))
        if length > BRIEF:
            self._dispute(suspects)
            self.doubt(error)
        return None

    def _movement(self, stretch: Stretch, without: Source | None) -> Array:
        used = _without(stretch.used, without) if without else stretch.used
        return self._odometry.shares(used) @ np.where(used, stretch.counts, stretch.expected)

    def _own_and_true(self, source: Source, stretch: Stretch) -> tuple[Array, Array]:
        """What a source counted, and what the others say that it should have."""
        return stretch.counts[source.places], source.rows @ self._movement(stretch, source)

    def _could_be_broken(self, source: Source, stretch: Stretch) -> bool:
        own, true = self._own_and_true(source, stretch)
        return source.sort is GYRO or _size(own - true) > SMALLEST_FAULT * _size(true)

    def _may_be_scrub(self, source: Source, stretch: Stretch, learned: bool) -> bool:
        """A drive that skids round always counts more turn than it makes, by no known amount."""
        if source.sort is not GYRO or learned or not self._odometry.skids_round:
            return False
        (own,), (true,) = self._own_and_true(source, stretch)
        return bool(own * true > 0 and abs(true) / 2 < abs(own) < abs(true))

    def _by_the_motors(self, suspects: list[Source], stretch: Stretch) -> list[Source]:
        """Keep the explanations that best fit what the motors did. They only ever break a tie."""
        odometry = self._odometry
        wheels = [place for it in odometry.sources if it.motor for place in it.places]
        rows = np.array(odometry.rows)[wheels]

        vague = (MOTOR_ERROR * _size(stretch.expected[wheels])) ** 2 + MOTOR_STEP**2

        def miss(without: Source | None) -> float:
            return (
                _size(rows @ self._movement(stretch, without) - stretch.expected[wheels]) ** 2
                + vague
            )

        misses = {source: miss(source) for source in suspects}
        least = min(misses.values())
        if not any(source.motor for source in suspects) and CLEARLY * miss(None) < least:
            self._learned[:] = 0.0  # all the wheels are wrong together, so their size is
            self._unlearned = self._still_unlearned()
            return []
        return [source for source in suspects if misses[source] <= CLEARLY * least]

    def _outvote(self, source: Source, stretch: Stretch, last: Window) -> None:
        own, true = self._own_and_true(source, stretch)
        share = float(own @ true / (true @ true)) if true.any() else 0.0
        across = _size(own - share * true)
        is_askew = across > abs(_size(own) - _size(true)) and across > SMALLEST_FAULT * _size(true)
        source.outvoted = True
        if is_askew and source.steering and (angle := source.steering.encoder):
            angle.dispute = f"{angle.name} does not agree with the way that its wheel moves"
            return
        how = "disagrees with the other sensors"
        if not last.counts[source.places].any():
            how = "does not count while it should be turning"
        elif -1.3 < share < -0.7:
            how = "counts backwards"
        elif 0.3 < share < 3 and not is_askew:
            how = f"counts {share:.0%} of what the other sensors do"
        self._leave_out(source, how)

    def _leave_out(self, source: Source, how: str) -> None:
        source.outvoted = True
        for counter in source.counters:
            counter.suspicion, counter.outvoted = f"{source.name} {how}", True

    def _only_drifts(self, source: Source, stretch: Stretch, windows: Sequence[Window]) -> bool:
        if source.sort is not GYRO or source in self._drifting:
            return False
        (own,), (true,) = self._own_and_true(source, stretch)
        seconds = sum(window.counts[-1] for window in windows)
        return abs(own - true) < FASTEST_DRIFT * seconds and not (
            true and -0.1 < own / true < 0.9 and abs(true) > abs(own - true)
        )

    def _allow_drift(self, source: Source) -> int:
        """Less its drift, a gyro still tells a turn far better than wheels do."""
        self._drifting.add(source)
        self._errors.tolerated[source.scale + 1] = FASTEST_DRIFT
        source.counters[0].dispute = f"{source.name} drifts, by the other sensors"
        return 3 + source.scale + 1

    def _weigh_what_is_learned(self) -> Verdict | None:
        """Learning lays a steady difference on the wheels. Past a point, it is the other sensor."""
        estimator, known = self._estimator, self._known
        for source, slopes in self._gaps.items():
            gap = float(slopes @ estimator.errors[known])
            if gap < SUSPICIOUS or source.is_out:
                continue
            index, spread = (
                3 + source.scale,
                sqrt(slopes @ estimator.covariance[known, known] @ slopes),
            )
            is_fault = gap - spread > TOO_LITTLE
            if is_fault and source.sort is GYRO and self._odometry.skids_round:
                self._dispute([source])
            elif is_fault:
                error = -gap / (1 - gap) - estimator.errors[index]
                estimator.doubt_all_along(index, 1.0)
                estimator.correct(error, (0.0, 0.0, 0.0), spread, [(index, 1.0)])
                self._leave_out(source, f"counts {1 - gap:.0%} of what the other sensors do")
                self._retries_wanted[source] = 8 * RETRIES
                return Verdict(0, np.zeros(3))
            if source not in self._doubted:
                self._doubted.add(source)
                estimator.doubt_all_along(index, gap / 2)
                self.is_unsure = True
        return None

    def _dispute(self, suspects: list[Source]) -> None:
        """Nothing can decide between them, so say that."""
        names = [source.name for source in suspects] + ["the wheels"] * (len(suspects) == 1)
        news = f"{', '.join(names[:-1])} and {names[-1]} disagree, and nothing says which is right"
        self._disputed_until = self._count + DISPUTE_LASTS
        for source in suspects:
            for counter in source.counters:
                counter.dispute = counter.dispute or news
        self.is_unsure = True

    def _end_dispute(self) -> None:
        if self._count == self._disputed_until:
            for source in set(self._odometry.sources) - self._drifting:
                for counter in source.counters:
                    counter.dispute = ""

    def _learn(self, windows: Sequence[Window]) -> None:
        """Tell the estimator what a calm stretch shows of the lasting errors."""
        counts, tolerance, _, heard = _add_up(windows)
        estimator, used = self._estimator, self._odometry.in_use(heard)
        balance = balances(self._odometry.rows, used)
        if not len(balance) or any(window.strained for window in windows):
            return
        slopes, known = balance @ (self._errors.effects @ counts), self._known
        errors = balance @ counts[:-1] - slopes @ estimator.errors[known]
        noise = (balance * (tolerance + self._odometry.steps)) @ balance.T
        expected = slopes @ estimator.covariance[known, known] @ slopes.T + noise
        if errors @ np.linalg.solve(expected, errors) > CALM + len(balance):
            if (
                errors @ np.linalg.solve(expected + slopes @ self._unlearned @ slopes.T, errors)
                > ALARM
            ):
                return
            estimator.covariance[known, known] += self._unlearned  # the file is further off
        estimator.learn(errors, slopes, noise)
        if self._unlearned.any():
            self._learned += abs(np.sum([window.movement for window in windows], axis=0))
            self._unlearned = self._still_unlearned()

    def _still_unlearned(self) -> Array:
        """The covariance that is still allowed for the robot file being wrong."""
        is_open = np.append(self._learned < LEARNED_AFTER, False)[self._errors.shown_by]
        return np.diag(is_open * self._errors.tolerated**2)

    def _retry(self, source: Source, windows: Sequence[Window]) -> None:
        """Believe a sensor again once it has agreed through a change of speed."""
        speeds = self._followed.setdefault(source, [])
        windows = windows[-MEDIUM:]
        for stretch in (self._sum(windows, MEDIUM), self._sum(windows, MEDIUM, learned=False)):
            used = [ok or place in source.places for place, ok in enumerate(stretch.used)]
            back = stretch._replace(used=tuple(used))
            own, true = self._own_and_true(source, back)
            is_heard = all(window.heard[source.places.start] for window in windows)
            is_far = _size(own - true) > SMALLEST_FAULT * _size(true) + source.step * MEDIUM
            if not is_heard or is_far or self._misfit(back) - self._misfit(stretch) > LASTING:
                speeds.clear()
                return
        speeds.append(_size(true) / sum(window.counts[-1] for window in windows))
        if (
            len(speeds) >= self._retries_wanted.get(source, RETRIES)
            and max(speeds) - min(speeds) > PROOF
        ):
            speeds.clear()
            source.outvoted = False
            for counter in source.counters:
                counter.trust()
            if source.steering and source.steering.encoder:
                source.steering.encoder.dispute = ""


def _add_up(windows: Sequence[Window]) -> tuple[Array, Array, Array, tuple[bool, ...]]:
    first = windows[0]
    counts, tolerance, expected, heard = first.counts, first.tolerance, first.expected, first.heard
    for window in windows[1:]:
        counts, tolerance = counts + window.counts, tolerance + window.tolerance
        expected = expected + window.expected
        if window.heard != heard:
            heard = tuple(map(min, heard, window.heard))
    (start, _), (before, end) = first.speeds, windows[-1].speeds
    tolerance = tolerance + TIMING**2 * ((end - start) ** 2 + (end - before) ** 2)
    return counts, tolerance + (JITTER * end) ** 2, expected, heard


def _without(used: tuple[bool, ...], source: Source) -> tuple[bool, ...]:
    return tuple([ok and place not in source.places for place, ok in enumerate(used)])


def _size(vector: Array) -> float:
    return float(np.sqrt(vector @ vector))
