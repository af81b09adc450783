"""Health by agreement: finding the encoder, pod or gyro that disagrees with the rest.

Stretches of the recent past are tested twice. Against the robot file, with room for the file to be
wrong, which finds a sensor that was bad from the start. And against what has been learned in this
match, which is far sharper, and finds one that has changed.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations
from math import hypot, radians, sqrt

import numpy as np

from matchtree.navigation.estimator import Array, Estimator
from matchtree.robot.locating.anchors import STRAYS
from matchtree.robot.locating.odometry import Odometry, Window
from matchtree.robot.locating.sources import GYRO, Source
from matchtree.robot.locating.stretches import Stretch, Stretches

# Misfits are standard deviations, squared.
ALARM, UNEASE = 20.0, 8.0
LASTING = 6.0  # in each half of a stretch; a bump or a skid shows in only one
TIE, NEARLY = 5.0, 0.2  # two explanations are as good within this, or this share of the better

BRIEF, MEDIUM, LONG = 2, 6, 36  # windows in a stretch
JOBS = MEDIUM // 2  # windows from one test of a medium stretch to the next
LEAST_TAKEN_BACK = 8  # windows
SMALLEST_FAULT = 0.1  # of a wheel's travel; wheels do not break by less
SUSPICIOUS, TOO_LITTLE = 0.19, 0.215  # shares by which a sensor counts less than the wheels
MOST_MENDED = 0.5  # beyond such a share, what it counted says too little of the past
LEAST_STRAYS = 0.06  # of the travel, where pods and wheels agree
OVERCOUNT = 1.12  # wheels that count this much more than their motors turn are themselves wrong
LEAST_FIXED = radians(5)  # a smaller correction of the heading accuses no gyro
FASTEST_DRIFT = radians(8)  # in a second; a gyro that errs by less may merely drift
STEADY = 0.5  # the least share that one half of a stretch shows of the other's drift
CLEARLY = 2.5  # times nearer to what the motors did, for one explanation to beat another
MOTOR_ERROR, MOTOR_STEP = 0.05, 0.003  # how well that is known: as a share, and in metres
PROOF = 0.25  # m/s or rad/s; the change of speed that a sensor must follow to be believed again
RETRIES = 4  # stretches in a row in which it must do so
DISPUTE_LASTS, UNEASE_LASTS = 30, 15  # windows


class CrossCheck:
    """Call `judge` with each window. What a sensor that is found out has added is taken back."""

    def __init__(self, odometry: Odometry, estimator: Estimator) -> None:
        self._odometry, self._estimator = odometry, estimator
        self._past = Stretches(odometry, estimator)
        self.is_unsure = False  # whether the last window showed a disagreement
        self.strays = STRAYS  # the most share of its travel by which the odometry can be out
        self.verdicts = 0  # rises whenever a sensor is found out
        self._count = self._since_reset = self._resets = 0
        self._disputed_until = self._uneasy_until = 0
        self._was_calm = True
        self._wheels = [place for it in odometry.sources if it.motor for place in it.places]
        free = [source for source in odometry.sources if self._wheels and not source.motor]
        self._gaps = {source: odometry.errors.beside_the_wheels(source) for source in free}
        self._counted = self._expected = 0.0  # by the wheels and by their motors, in all
        self._out: set[Source] = set()
        self._doubted: set[Source] = set()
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
        if len(past.windows) >= MEDIUM:
            self._take_turns()

    def _take_turns(self) -> None:
        """Each window has one of the longer jobs, so that no tick has them all."""
        past, turn = self._past, self._count % (LONG // 4)
        if turn % JOBS == 0:
            _ = self._test(MEDIUM) or self._test(MEDIUM, by_file=True)
            if self.is_uneasy:
                self._ask_the_fixes()
        elif turn % JOBS == 1 and len(past.windows) > MEDIUM:
            past.learn(past.windows[-MEDIUM - 1 :][:JOBS])  # which have been tested twice
            for source in self._odometry.out:
                self._retry(source)
        elif turn == 2:
            _ = self._test(LONG) or self._test(LONG, by_file=True)
        elif turn == 2 + JOBS:
            self._weigh_what_is_learned()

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
        failed, gyros = {it.name for it in self._odometry.sources if it.is_out}, self._gyros()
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

    def _gyros(self) -> list[Source]:
        return [it for it in self._odometry.sources if it.sort is GYRO and it.counters[0].measured]

    def _test(self, length: int, by_file: bool = False) -> bool:
        """Look for a lasting disagreement in one stretch. Says whether a sensor was found out."""
        past = self._past
        stretch = past.last(length, by_file)
        misfit = past.misfit(stretch)
        if misfit > UNEASE and length == MEDIUM and not by_file:
            self._take_care(stretch)
        if misfit < ALARM or len(past.windows) < BRIEF:
            return False
        if not (suspects := self._by_the_motors(self._suspects(length, by_file), stretch)):
            return False
        movements = [past.movement(it) for it in (stretch, *map(stretch.without, suspects))]
        error = np.max([abs(a - b) for a, b in combinations(movements, 2)], axis=0)
        source, (own, true) = suspects[0], past.own_and_true(suspects[0], stretch)
        # A drive that skids round always counts more turn than it makes, by no known amount.
        may_scrub = source.sort is GYRO and self._odometry.skids_round
        if len(suspects) > 1 or (may_scrub and 0.4 < _share(own, true) < 0.9):
            if length > BRIEF:
                self._dispute(suspects)
                self._doubt(error)
            return False
        if self._gyros() == [source] and self._drifts(source, length):
            self._allow_drift(source, length)
            return True
        self._outvote(source, own, true, is_quiet=not past.windows[-1].sums[0, source.places].any())
        # What was slow to show is slow to be disproved, and so is what comes back.
        wanted = self._retries_wanted.get(source, RETRIES // 2)
        self._retries_wanted[source] = wanted * (2 if length == BRIEF else 8)
        self._found_out(LONG if source in self._drifting else length)
        if length == LONG or by_file:
            self._doubt(error)  # it may have begun earlier still
            past.unlearn()
        return True

    def _ask_the_fixes(self) -> None:
        """If tags or walls have had to turn the estimate, it is the gyro that is to be doubted."""
        windows = self._past.windows[-min(LONG, self._since_reset + 1) :]
        if not windows or len(gyros := self._gyros()) != 1 or gyros[0] in self._doubted:
            return
        turned = windows[-1].belief.pose.heading - windows[0].belief.pose.heading
        if abs(turned - sum(window.movement.turn for window in windows[1:])) > LEAST_FIXED:
            self._doubted.add(gyros[0])
            self._estimator.doubt_error(3 + gyros[0].scale, SUSPICIOUS)

    def _take_care(self, stretch: Stretch) -> None:
        """It may be too soon to name a sensor, but not to allow for the likeliest being wrong."""
        past = self._past
        likeliest = min(map(stretch.without, self._odometry.sources), key=past.misfit)
        self._doubt(past.movement(likeliest) - past.movement(stretch))
        self._uneasy_until = self._count + UNEASE_LASTS

    @property
    def is_uneasy(self) -> bool:
        """Whether the sensors have lately disagreed by more than usual."""
        return self._count < self._uneasy_until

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
        if not (suspects and self._wheels):
            return suspects
        rows, expected = np.array(self._odometry.rows)[self._wheels], stretch.expected[self._wheels]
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
        self._odometry.errors.tolerated[source.scale + 1] = FASTEST_DRIFT
        self._tell([source], f"{source.name} drifts, by the other sensors")
        self._found_out(length, drift=3 + source.scale + 1)

    def _weigh_what_is_learned(self) -> None:
        """Learning lays a steady difference on the wheels. Past a point, it is the other sensor."""
        past, estimator, errors = self._past, self._estimator, self._odometry.errors
        first, last = past.windows[-LONG // 4 :][0], past.windows[-1]
        sums = last.totals - first.totals + first.sums
        counted, _, expected = abs(sums[:, self._wheels]).sum(axis=1).tolist()
        self._counted, self._expected = self._counted + counted, self._expected + expected
        gaps = {it: float(row @ past.learned.errors[past.known]) for it, row in self._gaps.items()}
        pods = [abs(gap) for it, gap in gaps.items() if it.sort is not GYRO for _ in it.rows]
        is_borne_out = len(pods) > 1 and not self._odometry.out
        self.strays = min(STRAYS, LEAST_STRAYS + max(pods)) if is_borne_out else STRAYS
        for source, slopes in self._gaps.items():
            gap, index = gaps[source], 3 + source.scale
            error, spread = estimator.errors.item(index), estimator.error_spread(index)
            if source in self._doubted and error + 3 * spread < -SUSPICIOUS and not source.is_out:
                self._found_short(source, 1 / (1 - error))
                continue
            if gap < SUSPICIOUS / 3 or source.is_out or self._counted > OVERCOUNT * self._expected:
                continue
            before = float(slopes**2 @ errors.tolerated**2)
            after = float(slopes @ past.learned.covariance[past.known, past.known] @ slopes)
            unlearned = after / before  # which pulls the gap towards nothing
            gap, spread = gap / (1 - unlearned), sqrt(after / (1 - unlearned))
            if gap > SUSPICIOUS and gap > 4 * spread and source not in self._doubted:
                self._doubted.add(source)
                estimator.doubt_all_along(index, gap / 2)
                self.is_unsure = True
            if gap - 2 * spread < TOO_LITTLE:
                continue
            if source.sort is GYRO and self._odometry.skids_round:
                self._dispute([source])
                continue
            if gap < MOST_MENDED:
                # The filter knows how the pose hangs on this scale, so setting it mends the past.
                error = -gap / (1 - gap) - estimator.errors[index]
                estimator.correct(error, (0.0, 0.0, 0.0), spread, [(index, 1.0)])
            self._found_short(source, max(0.0, 1 - gap))

    def _found_short(self, source: Source, share: float) -> None:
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

    def _doubt(self, movement: Array) -> None:
        forward, left, turn = movement.tolist()
        self._estimator.doubt(hypot(forward, left), 0.0, turn)
        self._estimator.doubt(0.0, hypot(forward, left))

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
