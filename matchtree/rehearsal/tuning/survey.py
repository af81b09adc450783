"""The first stage of the search: a look at all of the ranges, to find where the points are."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from itertools import cycle
from math import ceil

import numpy as np

from matchtree.files.problems import Where, refuse
from matchtree.rehearsal.tuning.candidates import Candidate, Contest, Position

# A lot has so many candidates of each of three kinds. It is fixed, so that the number of workers
# changes nothing.
OF_A_KIND = 3
LOT = 3 * OF_A_KIND
# A score is flat almost everywhere, and a sampler cannot see across the flat parts. So in this
# share of the survey, all the candidates are spread evenly.
SPREAD_ONLY = 0.3
SEEDS = 4  # every candidate meets the first, and one candidate in so many meets them all


def ranked(candidates: Iterable[Candidate], seeds: Sequence[int]) -> list[Candidate]:
    """The best first: by how many of these seeds each has earned, by points, and then by time."""

    def rank(candidate: Candidate) -> tuple[float, ...]:
        marks = [candidate.marks[seed] for seed in seeds if seed in candidate.marks]
        return -len(marks), -sum(m.points for m in marks), round(sum(m.seconds for m in marks), 6)

    return sorted(candidates, key=rank)


class Survey:
    """Tries an even spread of values, Optuna's proposals, and the leaders with one value changed.

    The spread is a Halton sequence. Optuna's sampler is a tree-structured Parzen estimator (TPE),
    which tries more of what has done well.
    """

    def __init__(self, contest: Contest, seed: int) -> None:
        try:
            import optuna
        except ImportError:
            hint = "Install matchtree with its 'tune' extra."
            raise refuse(Where("tune"), "needs Optuna", hint) from None
        from scipy.stats.qmc import Halton

        optuna.logging.set_verbosity(optuna.logging.WARNING)
        experimental = optuna.exceptions.ExperimentalWarning
        with warnings.catch_warnings(action="ignore", category=experimental):
            self._sampler = optuna.samplers.TPESampler(
                seed=seed, multivariate=False, constant_liar=True
            )
        self._contest = contest
        self._spread = Halton(len(contest.axes), seed=seed)
        self._to_change = cycle(contest.ranges)

    def run(self, matches: int) -> list[Candidate]:
        """Try values for so many matches. Those that met every seed are returned, oldest first."""
        contest = self._contest
        seeds = contest.new_seeds(SEEDS if matches > 2 * LOT else 1)
        contest.play([contest.present], seeds[:1])
        # Values that were tried before cost no match, so the lots are limited too.
        for _ in range(ceil(matches / LOT)):
            if contest.played >= matches:
                break
            leaders = ranked(contest.candidates, seeds)
            if leaders and contest.played >= SPREAD_ONLY * matches:
                positions = [*self._spread.random(OF_A_KIND), *self._proposed(leaders)]
                positions += map(self._changed, leaders[:OF_A_KIND])
            else:
                positions = list(self._spread.random(LOT))
            self._try([contest.enter(each) for each in positions], seeds, matches)
        return [each for each in contest.candidates if len(each.marks) == len(seeds)]

    def _try(self, lot: Sequence[Candidate], seeds: Sequence[int], matches: int) -> None:
        """All meet the first seed. Those among the best so far go on, as do the present values."""
        contest = self._contest
        contest.play(lot[: matches - contest.played], seeds[:1])
        rivals = ranked(contest.candidates, seeds[:1])
        if not rivals:
            return
        contest.leader = ranked(rivals, seeds)[0]
        best = [each for each in rivals[: ceil(len(rivals) / SEEDS)] if each in lot]
        affordable = min(LOT, matches - contest.played) // SEEDS
        contest.play([contest.present, *best[:affordable]], seeds)
        contest.leader = ranked(rivals, seeds)[0]

    def _proposed(self, leaders: Sequence[Candidate]) -> list[Position]:
        """The sampler is told afresh how all the earlier candidates rank."""
        import optuna

        axes: dict[str, optuna.distributions.BaseDistribution]
        axes = dict.fromkeys(self._contest.axes, optuna.distributions.FloatDistribution(0.0, 1.0))
        study = optuna.create_study(sampler=self._sampler)
        for place, candidate in enumerate(leaders):
            shares = dict(zip(axes, candidate.position.tolist(), strict=True))
            study.add_trial(optuna.create_trial(params=shares, distributions=axes, value=place))
        proposals = [study.ask(axes).params for _ in range(OF_A_KIND)]
        return [np.array([shares[axis] for axis in axes]) for shares in proposals]

    def _changed(self, leader: Candidate) -> Position:
        """The same values, but for one parameter or place, which may be anywhere in its range."""
        is_changed = np.isin(self._contest.axes, next(self._to_change).axes)
        return np.where(is_changed, self._spread.random(1)[0], leader.position)
