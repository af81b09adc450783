"""Sets of values, and how each did on the seeds that it has met."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchtree.rehearsal.trial import Outcome
from matchtree.rehearsal.tuning.result import Values
from matchtree.rehearsal.tuning.space import Range

COLLISION_COST = 1  # points

Position = NDArray[np.float64]  # in the search: from 0 to 1 along each axis of the ranges


def net_points(outcome: Outcome) -> int:
    return outcome.score - COLLISION_COST * outcome.collisions


def seconds_needed(outcome: Outcome, period: float) -> float:
    """A routine that fails is not quick, however soon it does so."""
    return outcome.finished if outcome.succeeded else period


class Mark(NamedTuple):
    """What counts of one match."""

    points: int
    seconds: float


@dataclass(eq=False)
class Candidate:
    """One set of values. It never has marks if they are refused, as for a place beyond the wall."""

    position: Position
    values: Values
    marks: dict[int, Mark] = field(default_factory=dict)  # by seed, counted from 0


Entry = tuple[Candidate, int]  # a match to play: with whose values, and on which seed
Play = Callable[[Sequence[Entry]], dict[Entry, Mark]]


class Contest:
    """Keeps the candidates and counts their matches. None of them plays a seed twice."""

    def __init__(self, ranges: Sequence[Range], play: Play) -> None:
        self.ranges, self._play = ranges, play
        self.axes = [axis for span in ranges for axis in span.axes]
        self.played = 0
        self._seeds_drawn = 0
        self._candidates: dict[str, Candidate] = {}
        self.leader: Candidate | None = None  # the answer, if the search were stopped now
        self.present = self.enter(np.array([s.origin[axis] for s in ranges for axis in s.axes]))

    @property
    def candidates(self) -> list[Candidate]:
        """Those that have played, in the order in which they were entered."""
        return [each for each in self._candidates.values() if each.marks]

    def enter(self, position: Position) -> Candidate:
        """The candidate at a position, or at the nearest one within the ranges."""
        position = position.clip(0.0, 1.0)
        shares = dict(zip(self.axes, position.tolist(), strict=True))
        values = {span.name: span.value(shares) for span in self.ranges}
        return self._candidates.setdefault(repr(values), Candidate(position, values))

    def new_seeds(self, count: int) -> range:
        """Seeds that no candidate has met."""
        self._seeds_drawn += count
        return range(self._seeds_drawn - count, self._seeds_drawn)

    def play(self, candidates: Iterable[Candidate], seeds: Sequence[int]) -> None:
        """Each candidate meets each seed. If that is interrupted, none of it counts."""
        entries = [(each, seed) for each in dict.fromkeys(candidates) for seed in seeds]
        marks = self._play([(each, seed) for each, seed in entries if seed not in each.marks])
        self.played += len(marks)
        for (candidate, seed), mark in marks.items():
            candidate.marks[seed] = mark
