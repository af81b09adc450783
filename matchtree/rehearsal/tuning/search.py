"""The search: survey the ranges, climb from the best values there, and hold a play-off."""

from __future__ import annotations

from collections.abc import Callable

from matchtree.rehearsal.tuning.candidates import Candidate, Contest
from matchtree.rehearsal.tuning.climb import GENERATION, climb
from matchtree.rehearsal.tuning.play_off import play_off
from matchtree.rehearsal.tuning.survey import Survey

CLIMBING, CHOOSING = 0.42, 0.25  # shares of the matches; the survey has the rest
# The quickest values often lose points now and then. So the finalists lie at these shares of the
# way from values that score well to the summit. A summit near an edge is not among them: it may
# miss too rarely for the play-off to notice, and yet too often to be called better.
FINALISTS = 0.85, 0.7, 0.5, 0.3, 0.15


def search(
    contest: Contest, matches: int, seed: int, choosing: Callable[[], None] = lambda: None
) -> None:
    """Leave the best values as the contest's leader. `choosing` is called before the play-off."""
    seed %= 2**32
    generations = int(CLIMBING * matches / GENERATION)
    surveyed = Survey(contest, seed).run(round((1 - CHOOSING) * matches) - generations * GENERATION)
    if not surveyed or not (start := contest.leader):
        return
    # Of equals this is the oldest, so it is the present values unless some others outscore them.
    holder = max(surveyed, key=_points)
    summit = climb(contest, start.position, generations, seed)
    shares = FINALISTS if summit.is_near_edge else (1.0, *FINALISTS)
    way = summit.position - holder.position
    on_the_way = [contest.enter(holder.position + share * way) for share in shares]
    choosing()
    play_off(contest, holder, [start, *on_the_way, contest.present], matches)


def _points(candidate: Candidate) -> int:
    return sum(mark.points for mark in candidate.marks.values())
