"""An encoder, a pod or a gyro that counts backwards or late, beside the other sensors.

No push or slip looks like either. A count that is merely too large or too small does, so that is
left to the filter, which can ask walls and tags.
"""

from __future__ import annotations

from collections import deque
from itertools import groupby
from math import radians
from operator import gt

import numpy as np

from matchtree.navigation.estimator import Array
from matchtree.navigation.odometry import GUESS
from matchtree.robot.diagnosis import symptoms
from matchtree.robot.diagnosis.correlation import (
    BRIEF,
    LATEST,
    Flags,
    delay_of,
    delay_of_a_swing,
    is_backwards,
    mirrors_a_swing,
    was_forced,
)
from matchtree.robot.diagnosis.monitor import Monitor
from matchtree.robot.diagnosis.residuals import exclusion
from matchtree.robot.estimation.odometry import Odometry, Tally
from matchtree.robot.estimation.sources import GYRO, Source
from matchtree.robot.estimation.windows import Window

CHECK = symptoms.BACKWARDS.check
KEPT = 20  # windows that are compared
TURN_LAG = {False: 1.0, True: 2.0}  # windows that a robot turns behind its wheels; more if it skids
AGREE, LEAST_MISFIT = 0.15, 0.003  # as a share of the fastest wheel's travel, and in metres
PLAINLY_LATE = 3.0  # windows; one swing may pass for a shorter delay, so that must last longer
NOTICEABLE = {False: 0.015, True: radians(2)}  # in a window: in metres, or for a gyro in radians


class ParityCheck:
    """Call `look` with each window."""

    def __init__(self, odometry: Odometry, monitor: Monitor) -> None:
        self._odometry, self._monitor = odometry, monitor
        # The gyros are left out of a fit together, or each of two would accuse the other.
        groups = groupby(odometry.sources, lambda it: it.sort is GYRO or it)
        places = ([place for source in group for place in source.places] for _, group in groups)
        self._sensors = tuple(range(each[0], each[-1] + 1) for each in places)
        self._least = [NOTICEABLE[it.sort is GYRO] for it in odometry.sources for _ in it.rows]
        self._still = [least / 4 for least in self._least]
        self._gyros = [it.places.start for it in odometry.sources if it.sort is GYRO]
        # It stood before the first, so a delay can be judged as soon as it has moved.
        stood = np.zeros(len(self._least)), np.zeros(len(self._least)), [False] * len(self._least)
        self._windows = deque([stood] * LATEST, KEPT + LATEST)
        self._counting = [source for source in odometry.sources if source.counters]
        self._agreed: set[Source] = set()  # those that have counted the right way
        self._watch_for: dict[Source, int] = {}  # windows

    def look(self, window: Window) -> None:
        odometry, tally = self._odometry, window.tally
        if not odometry.wheel_count:
            return
        suspects = self._suspects() if self._monitor.cases else []
        if not (suspects or any(map(gt, map(abs, tally.counts), self._still))):
            own = np.array(tally.counts)  # of a robot that stands, on which all agree
            self._windows.append((own, own, tally.heard))
            return
        may_slip = odometry.slip.drags or not tally.is_calm  # and they slip together
        weights = tuple(
            GUESS if not heard or (may_slip and place < odometry.wheel_count) else weight
            for place, (weight, heard) in enumerate(zip(window.weights, tally.heard, strict=True))
        )
        fits, matrix, is_told, in_fits = exclusion(odometry.rows, weights, self._sensors)
        own = np.array(tally.counts)
        others, wheels = matrix.dot(own), slice(odometry.wheel_count)
        # Wheels of a track that is wrong lead and lag each other as the robot turns.
        others[wheels] = (matrix.dot(window.counts) + own - window.counts)[wheels]
        for place in self._gyros:
            if not is_told[place]:  # even wheels that slip show which way it turns
                others[place] = window.by_wheels[place]
        # The others are a witness only while they agree among themselves.
        misfits = (np.abs(fits.dot(own) - own) * in_fits).max(axis=1)
        most = AGREE * max(map(abs, tally.counts[wheels])) + LEAST_MISFIT
        agree = [misfit < most for misfit in misfits.tolist()]
        known = [
            agree[number]
            and is_told[place]
            and tally.heard[place]
            and (tally.is_calm or place >= odometry.wheel_count)
            for number, places in enumerate(self._sensors)
            for place in places
        ]
        self._windows.append((own, others, known))
        self._watch(tally, others.tolist(), known, suspects)

    def _suspects(self) -> list[Source]:
        return [it for it in self._counting if self._monitor.suspicion(it.counters[0], CHECK)]

    def _watch(
        self, tally: Tally, others: list[float], known: list[bool], suspects: list[Source]
    ) -> None:
        """Judge each source that has lately differed from what the others say."""
        own, least = tally.counts, self._least
        differing = [n for n, theirs in enumerate(others) if abs(own[n] - theirs) > least[n]]
        disputed = {place for place in differing if known[place]}
        for source in self._counting:
            place, is_suspect = source.places.start, source in suspects
            opposes = own[place] * others[place] < 0.0
            if abs(own[place]) > least[place] and known[place] and not opposes:
                self._agreed.add(source)
                if is_suspect:
                    self._monitor.forget(source.counters[0], symptoms.REVERSED)
            is_odd = place in differing and source.sort is GYRO
            is_odd = is_odd and (opposes or bool(self._odometry.drive.steering))
            if is_suspect or is_odd or not disputed.isdisjoint(source.places):
                self._watch_for[source] = BRIEF
            if self._watch_for.get(source):
                self._watch_for[source] -= 1
                self._judge(source, tally.seconds)

    def _judge(self, source: Source, seconds: float) -> None:
        places, monitor = slice(source.places.start, source.places.stop), self._monitor
        own, others, known = (
            np.array(part)[:, places] for part in zip(*self._windows, strict=True)
        )
        is_gyro = source.sort is GYRO
        least = NOTICEABLE[is_gyro]
        series = own, others, np.asarray(known.all(axis=1)), least
        # A wheel that spins against the floor follows its power: the motor check tells them apart.
        # Wires seldom change over in a match, and wheels that hold a heading mirror a spin.
        is_unlikely = source in self._agreed or (is_gyro and was_forced(own, others, least))
        is_mirrored = not source.motor and is_backwards(*series, is_gyro and is_unlikely)
        if is_mirrored or (is_gyro and mirrors_a_swing(own, others, least)):
            for counter in source.counters:
                symptom = symptoms.REVERSED if is_unlikely else symptoms.BACKWARDS
                monitor.sees(counter, symptom, seconds)
        elif (delay := self._delay(is_gyro, *series)) is not None:
            for counter in source.counters:
                if delay:
                    symptom = symptoms.LATE_WHEEL if source.motor else symptoms.LATE
                    late = delay * seconds
                    counted = seconds * min(1.0, delay / PLAINLY_LATE) if is_gyro else seconds
                    monitor.sees(counter, symptom, counted, detail=f"{late:.2f} s", size=late)
                else:
                    monitor.sees_well(counter, CHECK, seconds)

    def _delay(
        self, is_gyro: bool, own: Array, others: Array, known: Flags, least: float
    ) -> float | None:
        """In windows: nothing if it is prompt enough, and None if that cannot be told."""
        drive = self._odometry.drive
        delay = None
        if is_gyro and drive.steering:  # these strain at every start, and still show how it turns
            delay = delay_of_a_swing(own, others, least)
        delay = delay or delay_of(own, others, known, least)
        return 0.0 if is_gyro and delay and delay <= TURN_LAG[drive.skids_round] else delay
