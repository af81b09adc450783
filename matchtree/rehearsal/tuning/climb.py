"""The second stage of the search: small steps towards more points and less time.

It is a separable natural evolution strategy (SNES). Each generation is a cloud of candidates around
a centre, which then moves towards those that did well. One unlucky match only nudges the centre.
It settles some way back from values that lose points, since the edge of the cloud meets them first.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchtree.rehearsal.tuning.candidates import Contest, Mark, Position

GENERATION = 10  # candidates, in opposite pairs
# The cloud's standard deviation along an axis, as a share of the range. It narrows where the
# outlying candidates do badly, but never so far that it would miss a loss of points close by.
FIRST_WIDTH, NARROWEST, WIDEST = 0.08, 0.03, 0.2
WIDTH_RATE = 0.3  # how quickly it changes
TIME_WEIGHT = 0.45  # against 1 for points
SETTLED = 0.3  # the answer is the mean centre of this last share of the generations


class Summit(NamedTuple):
    """Where the centre settled."""

    position: Position
    is_near_edge: bool  # whether some candidates close by scored less than others


def climb(contest: Contest, start: Position, generations: int, seed: int) -> Summit:
    """Each generation meets one new seed."""
    chance, path = np.random.default_rng(seed), [start]
    widths = np.full(len(start), FIRST_WIDTH)
    is_uneven: list[bool] = []
    for match_seed in contest.new_seeds(generations):
        half = chance.standard_normal((GENERATION // 2, len(start)))
        offsets = np.vstack([half, -half])  # in widths
        cloud = [contest.enter(path[-1] + widths * offset) for offset in offsets]
        contest.play(cloud, [match_seed])
        marks = [each.marks.get(match_seed) for each in cloud]
        is_uneven.append(len({mark.points for mark in marks if mark}) > 1)
        weights = _merits(marks) / GENERATION
        path.append((path[-1] + widths * (weights @ offsets)).clip(0.0, 1.0))
        widths = (widths * np.exp(WIDTH_RATE * weights @ offsets**2)).clip(NARROWEST, WIDEST)
    last = 1 + int(SETTLED * generations)
    return Summit(np.mean(path[-last:], axis=0), any(is_uneven[-last:]))


def _merits(marks: Sequence[Mark | None]) -> NDArray[np.float64]:
    """How much better than the others each did. Values that were refused did worst."""
    from scipy.stats import rankdata

    worst = Mark(min((mark.points for mark in marks if mark), default=0) - 1, np.inf)
    points, seconds = np.array([mark or worst for mark in marks]).T
    # Time saved by dropping points earns nothing.
    seconds = np.where(points < points.max(), np.maximum(seconds, np.median(seconds)), seconds)
    # Times count only by their order, or one routine that failed would hide all the differences.
    return _standard_scores(points) - TIME_WEIGHT * _standard_scores(rankdata(seconds))


def _standard_scores(numbers: NDArray[np.float64]) -> NDArray[np.float64]:
    """How many standard deviations each is above the mean."""
    return (numbers - float(numbers.mean())) / (float(numbers.std()) or 1.0)
