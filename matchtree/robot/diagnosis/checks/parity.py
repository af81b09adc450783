"""An encoder, a pod or a gyro that counts backwards or late, beside the other sensors.

No push or slip looks like either. A count that is merely too large or too small does, so that is
left to the filter, which can ask walls and tags.
"""

from __future__ import annotations

from collections import deque
from itertools import groupby
from math import ceil, floor, radians
from operator import gt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchtree.navigation.estimator import Array
from matchtree.navigation.odometry import GUESS
from matchtree.robot.diagnosis import symptoms
from matchtree.robot.diagnosis.monitor import Monitor
from matchtree.robot.diagnosis.residuals import exclusion
from matchtree.robot.estimation.odometry import Odometry
from matchtree.robot.estimation.sources import GYRO, Source
from matchtree.robot.estimation.windows import Window

Flags = NDArray[np.bool_]

CHECK = symptoms.BACKWARDS.check
KEPT, LATEST = 20, 6  # windows: that are compared, and of delay
BRIEF, LONG = 3, 8  # windows that show a sign: while the wheels grip, and while they may not
DELAYS = np.arange(0.0, LATEST + 0.1, 0.5).tolist()
ORDINARY = 0.5  # windows by which a sound sensor may be late
TURN_LAG = {False: 1.0, True: 2.0}  # and a robot's turning behind its wheels'; more if it skids
LEAST_KNOWN = 12  # windows in which the others could tell, for a delay to be judged
GAINS = 0.55, 1.8  # the least and the most that wrong sizes in the robot file can explain
FITS = 0.04  # the share of a sensor's movement, squared, that a fit may leave unexplained
ROUGHLY = 0.3  # the same, of its changes alone
CLEARLY = 6.0  # times less than no delay leaves, for a delay to be the explanation
VARIES = 0.25  # of its largest count; a steady push may mirror the wheels, but not as they change
AGREE, LEAST_MISFIT = 0.15, 0.003  # as a share of the fastest wheel's travel, and in metres
NOTICEABLE = {False: 0.015, True: radians(2)}  # in a window: in metres, or for a gyro in radians


class Fit(NamedTuple):
    """A sensor's counts as a multiple of what the others say."""

    gain: float = 0.0
    unexplained: float = 1.0  # a share of its counts, squared

    @property
    def is_reversed(self) -> bool:
        return GAINS[0] < -self.gain < GAINS[1]


def fit(own: Array, others: Array) -> Fit:
    """By least squares. Each has a line for each window, and a column for each of its rows."""
    together, theirs, ours = np.vdot(own, others), np.vdot(others, others), np.vdot(own, own)
    if not (theirs and ours):
        return Fit()
    return Fit(float(together / theirs), float(1 - together * together / (theirs * ours)))


def fit_changes(own: Array, others: Array) -> Fit:
    """The same, with what is steady in each taken out."""
    return fit(own - own.mean(axis=0), others - others.mean(axis=0))


def is_backwards(
    own: Array, others: Array, known: Flags, least: float, needs_a_swing: bool = False
) -> bool:
    """Whether it has mirrored the others since it last agreed. `known` says when those could tell.

    A robot may be pushed or spun steadily against its wheels, so it must mirror a change too.
    """
    tells = known & (np.abs(others).max(axis=1) > least / 2)
    agreed = np.flatnonzero(tells & ((own * others).sum(axis=1) >= 0.0))
    tells[: agreed.max(initial=-1) + 1] = False
    own, others = own[tells], others[tells]
    if not tells[-1] or len(own) < BRIEF or np.abs(others).max() < least:
        return False
    whole = fit(own, others)
    if needs_a_swing:  # and the knock that began a spin must not decide it
        own, others = own[1:], others[1:]
    changes = fit_changes(own, others)
    varies = _rises_and_falls(others, least) if needs_a_swing else _varies(others)
    follows = varies and changes.is_reversed and changes.unexplained < ROUGHLY
    return follows and whole.is_reversed and whole.unexplained < FITS


def mirrors_a_swing(own: Array, others: Array, least: float) -> bool:
    """Whether a gyro has mirrored the wheels as their turning rose and fell.

    They need not have gripped. The mirror must be close, since wheels that fight a spin, to hold a
    heading, make a rough one.
    """
    own, others = own[-LONG:], others[-LONG:]
    if len(own) < LONG or not _rises_and_falls(others, least):
        return False
    fits = fit(own, others), fit_changes(own, others)
    return all(it.is_reversed and it.unexplained < FITS / 4 for it in fits)


def _varies(counts: Array) -> bool:
    return bool(np.ptp(counts, axis=0).max() > VARIES * np.abs(counts).max())


def delay_of(own: Array, others: Array, known: Flags, least: float) -> float | None:
    """By how many windows it follows the others. None if the movement does not show that."""
    if not known[-1] or known.sum() < LEAST_KNOWN or not _rises_and_falls(others[known], least):
        return None
    fits = [_fit_delayed(own, others, known, delay) for delay in DELAYS]
    best = min(range(len(fits)), key=lambda number: fits[number].unexplained)
    gain, unexplained = fits[best]
    if not (GAINS[0] < gain < GAINS[1] and unexplained < FITS and fits[0].gain):
        return None
    if DELAYS[best] <= ORDINARY:
        return 0.0
    return DELAYS[best] if fits[0].unexplained > CLEARLY * unexplained else None


def _fit_delayed(own: Array, others: Array, known: Flags, delay: float) -> Fit:
    now = np.arange(LATEST, len(own))
    newer, older = now - floor(delay), now - ceil(delay)
    told = np.logical_and(known[newer], known[older])
    if told.sum() < LEAST_KNOWN:
        return Fit()
    return fit(own[now[told]], (others[newer[told]] + others[older[told]]) / 2)


def _rises_and_falls(counts: Array, least: float) -> bool:
    """While a speed is steady or only grows, a sensor that is late looks like one that is slow."""
    rises = (counts - np.minimum.accumulate(counts)).max(axis=0)
    falls = (np.maximum.accumulate(counts) - counts).max(axis=0)
    return bool(np.minimum(rises, falls).max() > least)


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
        self._windows: deque[tuple[Array, Array, list[bool]]] = deque(maxlen=KEPT + LATEST)
        self._agreed: set[Source] = set()  # those that have counted the right way
        self._watch_for: dict[Source, int] = {}  # windows

    def look(self, window: Window) -> None:
        odometry, tally = self._odometry, window.tally
        if not odometry.wheel_count:
            return
        if not (self._monitor.cases or any(map(gt, map(abs, tally.counts), self._still))):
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
        gaps = zip((own - others).tolist(), self._least, strict=True)
        differs = [abs(gap) > least for gap, least in gaps]
        for source in odometry.sources:
            if not source.counters:
                continue
            place = source.places.start
            has_moved = abs(tally.counts[place]) > self._least[place]
            if has_moved and known[place] and not differs[place]:
                self._agreed.add(source)
                self._monitor.forget(source.counters[0], symptoms.REVERSED)
            has_case = (source.counters[0], CHECK) in self._monitor.cases
            opposes = source.sort is GYRO and differs[place] and own[place] * others[place] < 0.0
            if has_case or opposes or any(differs[it] and known[it] for it in source.places):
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
        series = own, others, np.asarray(known.all(axis=1)), NOTICEABLE[is_gyro]
        # A wheel that spins against the floor follows its power: the motor check tells them apart.
        # Wheels that hold a heading mirror a spin, so a gyro that has agreed is asked for more.
        has_agreed = source in self._agreed
        is_mirrored = not source.motor and is_backwards(*series, is_gyro and has_agreed)
        if is_mirrored or (is_gyro and mirrors_a_swing(own, others, NOTICEABLE[is_gyro])):
            for counter in source.counters:
                # Wires seldom change over in a match, so one that has agreed is given longer.
                symptom = symptoms.REVERSED if has_agreed else symptoms.BACKWARDS
                monitor.sees(counter, symptom, seconds)
        elif len(own) > LATEST + LEAST_KNOWN and (delay := delay_of(*series)) is not None:
            for counter in source.counters:
                if delay > (TURN_LAG[self._odometry.drive.skids_round] if is_gyro else 0.0):
                    symptom = symptoms.LATE_WHEEL if source.motor else symptoms.LATE
                    late = delay * seconds
                    monitor.sees(counter, symptom, seconds, detail=f"{late:.2f} s", size=late)
                else:
                    monitor.sees_well(counter, CHECK, seconds)
