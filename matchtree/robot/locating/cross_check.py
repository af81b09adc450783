"""Health by agreement: finding the encoder, pod or gyro that disagrees with the rest.

Stretches of the recent past are tested twice. Against the robot file, with room for the file to be
wrong, which finds a sensor that was bad from the start. And against what has been learned in this
match, which is far sharper, and finds one that has changed.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations
from math import radians, sqrt

import numpy as np

from matchtree.navigation.estimator import Array, Estimator
from matchtree.robot.locating.gaps import Gaps
from matchtree.robot.locating.odometry import Odometry, Window
from matchtree.robot.locating.sources import GYRO, Source
from matchtree.robot.locating.stretches import Stretch, Stretches
from matchtree.robot.locating.unease import Unease

# Misfits are standard deviations, squared.
ALARM = 20.0
LASTING = 6.0  # in each half of a stretch; a bump or a skid shows in only one
TIE, NEARLY = 5.0, 0.2  # two explanations are as good within this, or this share of the better

BRIEF, MEDIUM, LONG = 2, 6, 36  # windows in a stretch
JOBS = MEDIUM // 2  # windows from one test of a medium stretch to the next
LEAST_TAKEN_BACK = 8  # windows
SMALLEST_FAULT = 0.1  # of a wheel's travel; wheels do not break by less
FASTEST_DRIFT = radians(8)  # in a second; a gyro that errs by less may merely drift
STEADY = 0.5  # the least share that one half of a stretch shows of the other's drift
CLEARLY = 2.5  # times nearer to what the motors did, for one explanation to beat another
MOTOR_ERROR, MOTOR_STEP = 0.05, 0.003  # how well that is known: as a share, and in metres
PROOF = 0.25  # m/s or rad/s; the change of speed that a sensor must follow to be believed again
RETRIES = 4  # stretches in a row in which it must do so
DISPUTE_LASTS = 30  # windows


class CrossCheck:
    """Call `judge` with each window. What a sensor that is found out has added is taken back."""

    def __init__(self, odometry: Odometry, estimator: Estimator) -> None:
        self._odometry, self._estimator = odometry, estimator
        self._past = Stretches(odometry, estimator)
        self.gaps, self.unease = Gaps(odometry, estimator, self._past), Unease(odometry, self._past)
        self.is_unsure = False  # whether the last window showed a disagreement
        self.verdicts = 0  # rises whenever a sensor is found out
        self._count = self._since_reset = self._resets = self._disputed_until = 0
        self._was_calm = True
        self._out: set[Source] = set()
        self._drifting: set[Source] = set()
        self._followed: dict[Source, list[float]] = {}  # speeds, since it last disagreed
        self._retries_wanted: dict[Source, int] = {}

    def judge(self, window: Window) -> None:
        """Test the stretches that are due, and learn from the calm ones."""
        past, sources = self._past, self._odometry.sources
        past.add(window)
        self._count += 1
        self._since_reset = self._since_reset + 1 if self._resets == self._estimator.resets else 0
        self._resets = self._estimator.resets
        if self._count == self._disputed_until:
            self._tell(set(sources) - self._drifting, "")
        out, self._out = self._out, set(self._odometry.out)
        if self._out - out:  # a motor or a counter has found that out for itself
            self._found_out(0)
            return
        is_calm = window.is_still or window.scatter < ALARM or past.misfit(past.last(1)) < ALARM
        was_calm, self._was_calm, self.is_unsure = self._was_calm, is_calm, not is_calm
        if not (was_calm or is_calm) and self._test(BRIEF):
            return
        self.unease.look(window, self._count % JOBS == 2, self.gaps.of_gyro)
        if len(past.windows) >= MEDIUM:
            self._take_turns()

    def _take_turns(self) -> None:
        """Each window has one of the longer jobs, so that no tick has them all."""
        past, turn = self._past, self._count % (LONG // 4)
        if turn % JOBS == 0:
            _ = self._test(MEDIUM) or self._test(MEDIUM, by_file=True)
            self.gaps.ask_the_fixes(past.windows[-LONG:], self.unease.is_felt)
        elif turn % JOBS == 1 and len(past.windows) > MEDIUM:
            past.learn(past.windows[-MEDIUM - 1 :][:JOBS])  # which have been tested twice
            for source in self._odometry.out:
                self._retry(source)
        elif turn == 2:
            _ = self._test(LONG) or self._test(LONG, by_file=True)
        elif turn == 2 + JOBS:
            for source, share in self.gaps.too_wide(past.windows[-LONG // 4 :]):
                self._found_short(source, share)

    def reckon_again(self, count: int = LEAST_TAKEN_BACK, drift: int | None = None) -> None:
        """Go back some windows, and forward again by the odometry that is believed now."""
        windows, estimator = self._past.windows, self._estimator
        if not windows:
            return
        first, *rest = windows[-1 - min(count, self._since_reset) :]
        estimator.belief = first.belief
        if drift is not None:
            estimator.doubt_error(drift, FASTEST_DRIFT)
        self._odometry.allow_for(first, estimator)
        for window in rest:
            self._odometry.reckon_again(window, estimator)
        estimator.move(self._odometry.since_the_window)

    def _found_out(self, length: int, drift: int | None = None) -> None:
        count = max(LEAST_TAKEN_BACK, 2 * length)
        failed = {it.name for it in self._odometry.sources if it.is_out}
        gyros = self._odometry.gyros
        for source in self._odometry.sources:
            source.share_suspicion()
        for gyro in gyros if len(gyros) > 1 else ():
            if gyro.name in failed:  # part of a failed pose sensor, and not needed
                gyro.leave_out("disagrees with the other sensors")
        self._odometry.look_who_is_out()
        self.reckon_again(count, drift)
        self._past.start_again(count, drift, FASTEST_DRIFT)
        self._out = set(self._odometry.out)
        self.verdicts += 1

    def _test(self, length: int, by_file: bool = False) -> bool:
        """Look for a lasting disagreement in one stretch. Says whether a sensor was found out."""
        past = self._past
        stretch = past.last(length, by_file)
        if past.misfit(stretch) < ALARM or len(past.windows) < BRIEF:
            return False
        if not (suspects := self._by_the_motors(self._suspects(length, by_file), stretch)):
            return False
        movements = [past.movement(it) for it in (stretch, *map(stretch.without, suspects))]
        error = np.max([abs(a - b) for a, b in combinations(movements, 2)], axis=0)
        source, (own, true) = suspects[0], past.own_and_true(suspects[0], stretch)
        may_scrub = self._odometry.may_scrub(source) and 0.4 < _share(own, true) < 0.9
        if len(suspects) > 1 or may_scrub:
            if length > BRIEF:
                self._dispute(suspects)
                past.doubt(error)
            return False
        if self._odometry.gyros == [source] and self._drifts(source, length):
            self._allow_drift(source, length)
            return True
        self._outvote(source, own, true, is_quiet=not past.windows[-1].sums[0, source.places].any())
        # What was slow to show is slow to be disproved, and so is what comes back.
        wanted = self._retries_wanted.get(source, RETRIES // 2)
        self._retries_wanted[source] = wanted * (2 if length == BRIEF else 8)
        self._found_out(LONG if source in self._drifting else length)
        if length == LONG or by_file:
            past.doubt(error)  # it may have begun earlier still
            past.unlearn()
        return True

    def _suspects(self, length: int, by_file: bool) -> list[Source]:
        """The sources without any one of which the rest agree, in both halves of a stretch."""
        past, sources = self._past, self._odometry.sources
        lasting = ALARM if length == BRIEF else LASTING
        stretch, halves = past.last(length, by_file), self._halves(length, by_file)
        total = past.misfit(stretch)
        left = {source: past.misfit(stretch.without(source)) for source in sources}
        least = min(left.values())
        most = min(least + max(TIE, NEARLY * (total - least)), max(ALARM, total / 3), total - ALARM)
        suspects = []
        for source in sources:
            if left[source] < most and all(
                past.misfit(half) - past.misfit(half.without(source)) > lasting for half in halves
            ):
                own, true = past.own_and_true(source, stretch)
                if source.sort is GYRO or _size(own - true) > SMALLEST_FAULT * _size(true):
                    suspects.append(source)
        return suspects

    def _by_the_motors(self, suspects: list[Source], stretch: Stretch) -> list[Source]:
        """Keep the explanations that best fit what the motors did. They only ever break a tie."""
        rows = np.array(self._odometry.wheel_rows)
        if not (suspects and len(rows)):
            return suspects
        expected = stretch.expected[: len(rows)]
        vague = (MOTOR_ERROR * _size(expected)) ** 2 + MOTOR_STEP**2

        def miss(stretch: Stretch) -> float:
            return _size(rows @ self._past.movement(stretch) - expected) ** 2 + vague

        misses = {source: miss(stretch.without(source)) for source in suspects}
        least = min(misses.values())
        if not any(source.motor for source in suspects) and miss(stretch) < least:
            return []  # all the wheels are wrong together, so it is their size in the file
        return [source for source in suspects if misses[source] <= CLEARLY * least]

    def _outvote(self, source: Source, own: Array, true: Array, is_quiet: bool) -> None:
        share = _share(own, true)
        across = _size(own - share * true)
        is_askew = across > max(abs(_size(own) - _size(true)), SMALLEST_FAULT * _size(true))
        if is_askew and source.steering and (angle := source.steering.encoder):
            source.outvoted = True  # it goes on steering, which is better than dragging
            angle.dispute = f"{angle.name} does not agree with the way that its wheel moves"
        elif is_quiet:
            source.leave_out("does not count while it should be turning")
        elif -1.3 < share < -0.7:
            source.leave_out("counts backwards")
        elif 0.3 < share < 3 and not is_askew:
            source.leave_out(f"counts {share:.0%} of what the other sensors do")
        else:
            source.leave_out("disagrees with the other sensors")

    def _drifts(self, source: Source, length: int) -> bool:
        """Whether a gyro's error is slow and steady, and no mere want of counts."""
        if source in self._drifting:
            return False
        past, rates = self._past, []
        own, true = past.own_and_true(source, past.last(length))
        for half in self._halves(length, by_file=False):
            counted, should = past.own_and_true(source, half)
            rates.append((counted - should).item() / half.seconds)
        slower, faster = sorted(rates, key=abs)
        is_short = true.any() and -0.1 < _share(own, true) < 0.9
        return not is_short and abs(faster) < FASTEST_DRIFT and slower / faster > STEADY

    def _halves(self, length: int, by_file: bool) -> list[Stretch]:
        middle = min(length, len(self._past.windows)) // 2
        parts = slice(middle), slice(middle, None)
        return [self._past.last(length, by_file, part) for part in parts]

    def _allow_drift(self, source: Source, length: int) -> None:
        """Less its drift, a gyro still tells a turn far better than wheels do."""
        self._drifting.add(source)
        self._past.tolerate(3 + source.scale + 1, FASTEST_DRIFT)
        self._tell([source], f"{source.name} drifts, by the other sensors")
        self._found_out(length, drift=3 + source.scale + 1)

    def _found_short(self, source: Source, share: float) -> None:
        if self._odometry.may_scrub(source):
            self._dispute([source])
            return
        source.leave_out(f"counts {share:.0%} of what the other sensors do")
        self._past.unlearn()
        self._retries_wanted[source] = 8 * RETRIES
        self._out.add(source)
        self.verdicts += 1

    def _dispute(self, suspects: list[Source]) -> None:
        names = [source.name for source in suspects] + ["the wheels"] * (len(suspects) == 1)
        news = f"{', '.join(names[:-1])} and {names[-1]} disagree, and nothing says which is right"
        self._tell([it for it in suspects if not it.counters[0].dispute], news)
        self._disputed_until, self.is_unsure = self._count + DISPUTE_LASTS, True

    def _tell(self, sources: Iterable[Source], dispute: str) -> None:
        for source in sources:
            for counter in source.counters:
                counter.dispute = dispute

    def _retry(self, source: Source) -> None:
        """Believe a sensor again once it has agreed through a change of speed."""
        past, speeds = self._past, self._followed.setdefault(source, [])
        is_heard = all(window.heard[source.places.start] for window in past.windows[-MEDIUM:])
        for stretch in (past.last(MEDIUM), past.last(MEDIUM, by_file=True)):
            own, true = past.own_and_true(source, stretch)
            is_near = _size(own - true) < SMALLEST_FAULT * _size(true) + source.step * MEDIUM
            added = past.misfit(stretch.including(source)) - past.misfit(stretch)
            if not (is_heard and is_near and added < LASTING):
                speeds.clear()
                return
        speeds.append(_size(true) / stretch.seconds)
        is_enough = len(speeds) >= self._retries_wanted.get(source, RETRIES)
        if is_enough and max(speeds) - min(speeds) > PROOF:
            speeds.clear()
            source.take_back()


def _share(own: Array, true: Array) -> float:
    return float(own @ true / (true @ true)) if true.any() else 0.0


def _size(vector: Array) -> float:
    return sqrt(vector @ vector)
