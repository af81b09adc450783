"""The last stage of the search: a few finalists meet many seeds, to show up their rare misses."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import sqrt
from statistics import fmean

from matchtree.rehearsal.tuning.candidates import Candidate, Contest, Mark

AT_ONCE = 4  # seeds in a round
DOUBT = 2.0  # standard errors of points that the quickest finalist is forgiven


def play_off(
    contest: Contest, holder: Candidate, finalists: Iterable[Candidate], matches: int
) -> None:
    """Leave the best as the contest's leader, once `matches` are played in all.

    In each round the best finalist meets more seeds, and so does the `holder`, which they are all
    measured against. So the quickest plays on until it loses points, and then the next takes over.
    """
    left = matches - contest.played
    finalists = [each for each in dict.fromkeys(finalists) if each is not holder]
    at_once = max(1, min(AT_ONCE, left // (2 * len(finalists) + 2)))
    finalists = finalists[: max(0, left // at_once - 1)]
    seeds = contest.new_seeds(left)
    contest.play([holder, *finalists], seeds[:at_once])
    while gains := {each: own for each in finalists if (own := _gains(each, holder, seeds))}:
        leads = _leads(gains)
        best = max(leads, key=leads.__getitem__)
        contest.leader = best if leads[best] > (0, 0) else holder
        if matches - contest.played < 2 * at_once:
            return
        contest.play([holder, best], seeds[: len(gains[best]) + at_once])


def _gains(finalist: Candidate, holder: Candidate, seeds: Sequence[int]) -> list[Mark]:
    """The points that it gained on the holder in each match, and the seconds that it saved."""
    pairs = [(mark, holder.marks[seed]) for seed, mark in finalist.marks.items() if seed in seeds]
    return [Mark(own.points - held.points, held.seconds - own.seconds) for own, held in pairs]


def _leads(gains: dict[Candidate, list[Mark]]) -> dict[Candidate, tuple[float, float]]:
    """Each one's mean gain in points, and then in time, with the benefit of the doubt if quick.

    Luck goes both ways, so the matches that the holder lost show how much of it there is. If the
    holder never lost one, a single miss counts in full.
    """
    noise = sqrt(2 * fmean(max(0, gain.points) ** 2 for own in gains.values() for gain in own))
    saved = {each: round(fmean(gain.seconds for gain in own), 6) for each, own in gains.items()}
    most_saved = max(map(abs, saved.values())) or 1.0
    leads = {}
    for each, own in gains.items():
        forgiven = DOUBT * noise / sqrt(len(own)) * saved[each] / most_saved
        leads[each] = fmean(gain.points for gain in own) + forgiven, saved[each]
    return leads
