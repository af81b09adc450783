"""`--margins`: how wrong each physical quantity may be before points are lost."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from matchtree.rehearsal.findings import Margin
from matchtree.rehearsal.lineup import Lineup
from matchtree.rehearsal.trial import Outcome, Trial
from matchtree.rehearsal.workers import Workers
from matchtree.sim.errors import written

MOST_MATCHES = 8  # for each size of error that is tried
ALLOWANCE = 0.02  # of the points; any change at all moves a piece or two


class Sizes(NamedTuple):
    """The errors to try in each direction, and the size of one that would surprise nobody."""

    usual: float
    above: Sequence[float]
    below: Sequence[float] = ()


def _hundredths(*numbers: float) -> list[float]:
    return [number / 100 for number in numbers]


_LESS = _hundredths(-5, -10, -15, -20, -25, -30, -35, -40, -50, -60)
_MORE = _hundredths(5, 10, 15, 20, 30, 40, 50, 65, 80, 100)
_FINE = _hundredths(1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30)
_LENGTHS = _hundredths(0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30)
SIZES = {
    "top_speed": Sizes(0.1, _MORE, _LESS),
    "mass": Sizes(0.1, _MORE, _LESS),
    "grip": Sizes(0.2, _MORE, _LESS),
    "delay": Sizes(0.04, _hundredths(2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 25, 30, 40)),
    "dead_band": Sizes(0.08, _hundredths(4, 6, 8, 10, 12, 15, 20, 25, 30, 35, 40, 50)),
    "odometry_scale": Sizes(0.02, _FINE, [-size for size in _FINE]),
    "start_error": Sizes(0.02, _LENGTHS),
    "field_error": Sizes(0.015, _LENGTHS),
    "launch_speed": Sizes(0.03, _FINE, [-size for size in _FINE]),
}
SEARCHES = sum(1 + bool(sizes.below) for sizes in SIZES.values())


class _Search:
    """One quantity in one direction: the largest size first, and then by halves."""

    def __init__(self, name: str, sizes: Sequence[float], twins: Sequence[Outcome]) -> None:
        self._name, self._sizes, self._twins = name, sizes, twins
        self._has_points = any(twin.score > 0 for twin in twins)
        self._allowed = ALLOWANCE * sum(map(self._worth, twins))
        self._safe, self._costly = -1, len(sizes)  # places in `sizes`
        self._trying, self._played, self._lost = len(sizes) - 1, 0, 0
        self.command = ""  # a match that loses points just beyond the margin

    @property
    def over(self) -> bool:
        return self._costly - self._safe == 1

    @property
    def margin(self) -> float:
        return self._sizes[self._safe] if self._safe >= 0 else 0.0

    @property
    def is_limit(self) -> bool:
        """Whether even the largest size lost nothing."""
        return bool(self._sizes) and self._costly == len(self._sizes)

    def next_trials(self, most: int) -> list[Trial]:
        error = f"{self._name}={written(self._name, self._sizes[self._trying])}"
        coming = [twin.trial for twin in self._twins[self._played : self._played + most]]
        return [
            Trial(t.setup, replace(t.options, errors=(*t.options.errors, error))) for t in coming
        ]

    def take(self, trials: Sequence[Trial], outcomes: Mapping[Trial, Outcome]) -> None:
        """One match at a time, so that the verdict does not depend on how many were played."""
        for trial in trials:
            self._lost += self._worth(self._twins[self._played]) - self._worth(outcomes[trial])
            self._played += 1
            if self._lost > self._allowed:
                self._costly, self.command = self._trying, trial.command()
            elif self._played == len(self._twins):
                self._safe = self._trying
            else:
                continue
            self._trying, self._played, self._lost = (self._safe + self._costly) // 2, 0, 0
            return

    def _worth(self, outcome: Outcome) -> int:
        """For a routine that scores nothing, what can be lost is its success."""
        return outcome.score if self._has_points else outcome.succeeded


def find_margins(
    workers: Workers, lineup: Lineup, plain: Sequence[Outcome], done: Callable[[], None]
) -> list[Margin]:
    """Those that were settled, the tightest first. `done` is told of each of the `SEARCHES`."""
    twins = plain[:MOST_MATCHES]
    searches = {
        name: (_Search(name, sizes.below, twins), _Search(name, sizes.above, twins))
        for name, sizes in SIZES.items()
    }
    while going := [each for pair in searches.values() for each in pair if not each.over]:
        rounds = [search.next_trials(-(-workers.width // len(going))) for search in going]
        outcomes = workers.play(lineup, [trial for trials in rounds for trial in trials])
        if workers.interrupted:
            break
        for search, trials in zip(going, rounds, strict=True):
            search.take(trials, outcomes)
            if search.over:
                done()
    margins = [_margin(name, *pair) for name, pair in searches.items() if all(s.over for s in pair)]
    return sorted(margins, key=lambda margin: (not margin.command, margin.room))


def _margin(name: str, below: _Search, above: _Search) -> Margin:
    sizes = SIZES[name]
    sides = [below, above] if sizes.below else [above]
    tightest = min(sides, key=lambda side: (side.is_limit, abs(side.margin)))
    words = [
        f"{'+' * (bool(sizes.below) and side.margin > 0)}{written(name, side.margin)}"
        f"{' or beyond' * side.is_limit}"
        for side in sides
    ]
    return Margin(
        name=name,
        low=below.margin,
        high=above.margin,
        text=" to ".join(words) if sizes.below else f"up to {words[0]}",
        low_is_limit=below.is_limit,
        high_is_limit=above.is_limit,
        room=round(abs(tightest.margin) / sizes.usual, 2),
        command=tightest.command,
    )
