"""A whole tuning: search, choose a winner, check it on fresh seeds, and save it if it is better."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from math import sqrt

from matchtree.drawing.saving import save
from matchtree.files.problems import Refused, Where, refuse
from matchtree.project.options import Options
from matchtree.project.project import Project
from matchtree.rehearsal import schedule
from matchtree.rehearsal.analysis import Pair
from matchtree.rehearsal.lineup import Lineup, line_up
from matchtree.rehearsal.trial import Trial
from matchtree.rehearsal.tuning.candidates import Contest, Entry, Mark, net_points, seconds_needed
from matchtree.rehearsal.tuning.result import Stage, Step, Tuning, Values
from matchtree.rehearsal.tuning.saved_event import event_path, event_text
from matchtree.rehearsal.tuning.search import search
from matchtree.rehearsal.tuning.space import read_ranges, with_values
from matchtree.rehearsal.tuning.verdict import judge
from matchtree.rehearsal.workers import Batch, Workers, hire

FEWEST_MATCHES = 8
SEEDS_WHEN_STOPPED = 12  # for the check, since somebody is waiting


@dataclass(frozen=True)
class Request:
    """What to tune, and where."""

    vary: Sequence[str]  # each NAME=LOW..HIGH or place.NAME=RADIUS
    matches: int  # in all, those of the check included
    save: str | None = None  # the name of the event to write
    overwrite: bool = False
    jobs: int = 1
    cluster: str | None = None


def tune(
    project: Project,
    options: Options,
    request: Request,
    progress: Callable[[Step], None] = lambda step: None,
    stop: Callable[[], bool] = lambda: False,
) -> Tuning:
    """The best values found. `progress` and `stop` are called after each match.

    Ctrl-C ends the search, as does a `stop` that returns true, and the best so far then gets a
    short check. A further Ctrl-C ends that too, and so does a `KeyboardInterrupt` from `progress`.
    """
    if request.matches < FEWEST_MATCHES:
        raise refuse(Where("--matches"), f"must be {FEWEST_MATCHES} or more, not {request.matches}")
    if project.autonomous is None:
        hint = "Name one with --routine."
        raise refuse(Where(str(project.robot_path)), "has no routine to tune", hint)
    lineup, ranges = line_up(project, options), read_ranges(project, options, request.vary)
    path = None if request.save is None else event_path(project, request.save, request.overwrite)
    fresh = min(round(2 * sqrt(request.matches)), request.matches // 4)
    searching = request.matches - 2 * fresh
    trials = schedule.ordinary(project, options, searching + fresh)
    step = Step("searching", 0, request.matches, {})

    def begin(stage: Stage) -> None:
        nonlocal step
        step = step._replace(stage=stage)

    def best() -> Values:
        return contest.leader.values if contest.leader else {}

    def done() -> None:
        nonlocal step
        step = step._replace(played=step.played + 1, best=best())
        progress(step)
        if step.stage != "checking" and stop():
            raise KeyboardInterrupt

    with hire(request.jobs, request.cluster) as workers:
        contest = Contest(ranges, partial(_play_entries, workers, lineup, trials[:searching], done))
        stopped = False
        try:
            search(contest, searching, options.seed, lambda: begin("choosing"))
        except KeyboardInterrupt:
            stopped, workers.interrupted = True, False
        values = best()
        begin("checking")
        unseen = trials[searching:][: SEEDS_WHEN_STOPPED if stopped else None]
        pairs = _play_pairs(workers, lineup, values, unseen, done) if values else []

    tuning = Tuning(
        values=values,
        original={span.name: span.original for span in ranges},
        **judge(pairs, project.map.clock.autonomous)._asdict(),
        fresh_seeds=len(pairs),
        candidates=len(contest.candidates),
        matches=step.played,
        interrupted=stopped or workers.interrupted,
    )
    if path is None or not tuning.improved:
        return tuning
    save(path, event_text(project, options, tuning, path))
    return replace(tuning, saved=project.workspace.display(path))


def _play_entries(
    workers: Workers,
    original: Lineup,
    trials: Sequence[Trial],
    done: Callable[[], None],
    entries: Sequence[Entry],
) -> dict[Entry, Mark]:
    """The mark of each entry, but for those whose values are refused."""
    batches: list[Batch] = []
    wanted: dict[Entry, Trial] = {}
    for candidate, own in groupby(entries, key=lambda entry: entry[0]):
        with suppress(Refused):
            project = with_values(original.project, candidate.values)
            coming = {entry: Trial(project.setup, trials[entry[1]].options) for entry in own}
            batches.append((original._replace(project=project), list(coming.values())))
            wanted |= coming
    outcomes = workers.play_all(batches, done)
    if workers.interrupted:
        raise KeyboardInterrupt
    period = original.project.map.clock.autonomous
    return {
        entry: Mark(net_points(outcomes[trial]), seconds_needed(outcomes[trial], period))
        for entry, trial in wanted.items()
    }


def _play_pairs(
    workers: Workers,
    original: Lineup,
    values: Values,
    trials: Sequence[Trial],
    done: Callable[[], None],
) -> list[Pair]:
    """Each match with the original values and with these, by turns, so that Ctrl-C leaves pairs."""
    winner = original._replace(project=with_values(original.project, values))
    twins = [
        (Trial(original.project.setup, each.options), Trial(winner.project.setup, each.options))
        for each in trials
    ]
    batches = [batch for old, new in twins for batch in ((original, [old]), (winner, [new]))]
    played = workers.play_all(batches, done)
    return [(played[old], played[new]) for old, new in twins if old in played and new in played]
