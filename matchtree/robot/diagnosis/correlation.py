"""Whether one sensor's counts copy what the others say, but backwards or late.

Each series has a line for each window, and a column for each row of the sensor.
"""

from __future__ import annotations

from collections.abc import Callable
from math import ceil, floor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchtree.navigation.estimator import Array

Flags = NDArray[np.bool_]

BRIEF, LONG = 3, 8  # windows that show a sign: while the wheels grip, and while they may not
LATEST = 6  # windows of delay
DELAYS = np.arange(0.0, LATEST + 0.1, 0.5).tolist()
ORDINARY = 0.5  # windows by which a sound sensor may be late
LEAST_KNOWN = 12  # windows in which the others could tell, for a delay to be judged
GAINS = 0.55, 1.8  # the least and the most that wrong sizes in the robot file can explain
FITS = 0.04  # the share of a sensor's movement, squared, that a fit may leave unexplained
ROUGHLY = 0.3  # the same, of its changes alone
CLEARLY = 6.0  # times less than no delay leaves, for a delay to be the explanation
VARIES = 0.25  # of its largest count; a steady push may mirror the wheels, but not as they change
WIDE = 4.0  # times the least swing, for wheels that may slip to show a delay


class Fit(NamedTuple):
    """A sensor's counts as a multiple of what the others say."""

    gain: float = 0.0
    unexplained: float = 1.0  # a share of its counts, squared

    @property
    def is_reversed(self) -> bool:
        return GAINS[0] < -self.gain < GAINS[1]


def fit(own: Array, others: Array) -> Fit:
    """By least squares."""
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
    turns = np.abs(others).max(axis=1) > least / 2
    # A knock is over in a window or two, and so few would fit a mirror by chance.
    if not turns[-1] or turns.sum() <= LONG / 2:
        return False
    if len(own) < LONG or not _rises_and_falls(others, _least_swing(others, least)):
        return False
    fits = fit(own, others), fit_changes(own, others)
    return all(it.is_reversed and it.unexplained < FITS / 4 for it in fits)


def was_forced(own: Array, others: Array, least: float) -> bool:
    """Whether a gyro has lately turned far more or less than the wheels, either way round."""
    own, others = np.abs(own[-LONG:]), np.abs(others[-LONG:])
    return bool((np.maximum(own, others) > GAINS[1] * np.minimum(own, others) + least).any())


def _varies(counts: Array) -> bool:
    return bool(np.ptp(counts, axis=0).max() > VARIES * np.abs(counts).max())


def delay_of(own: Array, others: Array, known: Flags, least: float) -> float | None:
    """By how many windows it follows the others. None if the movement does not show that."""
    if not known[-1] or known.sum() < LEAST_KNOWN or not _rises_and_falls(others[known], least):
        return None
    pairs = {delay: _delayed(own, others, known, delay) for delay in DELAYS}
    return _best_delay(pairs, fit, FITS, least)


def delay_of_a_swing(own: Array, others: Array, least: float) -> float | None:
    """The same, for a gyro beside wheels that need not have gripped.

    The swing must be wide and the copy close, since a robot that skids turns late too, but roughly.
    """
    own, others = own[-LATEST - LEAST_KNOWN :], others[-LATEST - LEAST_KNOWN :]
    if not _rises_and_falls(own[LATEST:], WIDE * least):
        return None
    pairs = {delay: _delayed(own, others, np.full(len(own), True), delay) for delay in DELAYS}
    return _best_delay(pairs, fit_changes, FITS / 2, WIDE * least)


def _best_delay(
    pairs: dict[float, tuple[Array, Array]],
    fitted: Callable[[Array, Array], Fit],
    within: float,
    least: float,
) -> float | None:
    """Each pair is a sensor's counts, beside what the others said that many windows before."""
    fits = {delay: fitted(*it) for delay, it in pairs.items() if len(it[0]) >= LEAST_KNOWN}
    if 0.0 not in fits:
        return None
    left = {delay: it.unexplained if it.gain > 0.0 else 1.0 for delay, it in fits.items()}
    best = min(left, key=left.__getitem__)
    if not (GAINS[0] < fits[best].gain < GAINS[1] and left[best] < within):
        return None
    if best <= ORDINARY:
        return 0.0
    # A robot that is held, and then breaks free, follows its wheels late too, but only one way.
    swing = _least_swing(pairs[best][0], least)
    is_followed = all(_rises_and_falls(counts, swing) for counts in pairs[best])
    return best if is_followed and left[0.0] > CLEARLY * left[best] else None


def _delayed(own: Array, others: Array, known: Flags, delay: float) -> tuple[Array, Array]:
    now = np.arange(LATEST, len(own))
    newer, older = now - floor(delay), now - ceil(delay)
    told = np.logical_and(known[newer], known[older])
    return own[now[told]], (others[newer[told]] + others[older[told]]) / 2


def _least_swing(counts: Array, least: float) -> float:
    """A step that sags a little is no swing, however large the step."""
    return max(least, VARIES * float(np.abs(counts).max()))


def _rises_and_falls(counts: Array, least: float) -> bool:
    """While a speed is steady or only grows, a sensor that is late looks like one that is slow."""
    rises = (counts - np.minimum.accumulate(counts)).max(axis=0)
    falls = (np.maximum.accumulate(counts) - counts).max(axis=0)
    return bool(np.minimum(rises, falls).max() > least)
