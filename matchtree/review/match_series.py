"""One match after another, with no restart of the program between them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from matchtree.files.problems import Where, refuse
from matchtree.match.match import Match
from matchtree.match.player import Watcher
from matchtree.match.result import Result
from matchtree.project.gamepad_script import Scripted
from matchtree.project.options import Options
from matchtree.project.project import Project


def play_series(
    project: Project,
    options: Options,
    matches: int,
    log: Path | None = None,
    reports: Sequence[Path] = (),
    overwrite: bool = False,
    watchers: Callable[[], list[Watcher]] = list,
) -> Iterator[tuple[Result, list[str]]]:
    """Each match's result, and the files that it wrote. The stop button ends the series.

    Each has a new robot, which remembers nothing and waits for a start signal of its own.
    """
    keep = options.backend == "real"
    if log and matches > 1 and not overwrite:  # now, and not between two matches
        for number in range(1, matches + 1):
            if (taken := _ending_in(f"-{number}", log)).exists():
                advice = "Name another file, or add --overwrite."
                raise refuse(Where(str(taken)), "is there already", advice)
    for number in range(1, matches + 1):
        tail = f"-{number}" if matches > 1 else ""
        told, written = watchers(), list[Path]()
        if log or reports or keep:
            from matchtree.review.reporter import Reporter

            named = [_ending_in(tail, report) for report in reports]
            reporter = Reporter(log and _ending_in(tail, log), named, overwrite, keep)
            told.insert(0, reporter)  # first, since it may refuse before anything is printed
            written = reporter.written
        match = Match(project, replace(options, seed=options.seed + number - 1), told)
        result = match.play()
        yield result, [str(path) for path in written]
        script_ran_out = isinstance(match.backend, Scripted) and match.backend.ran_out
        by_the_field = match.simulator and match.simulator.stopped
        if match.robot.readings.stopped and not (script_ran_out or by_the_field):
            return


def _ending_in(tail: str, path: Path) -> Path:
    return path.with_stem(path.stem + tail) if tail and path.stem else path
