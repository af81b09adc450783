"""A whole rehearsal: the ordinary matches, then each variant, then each fault."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from matchtree.files.problems import Where, refuse
from matchtree.log.recorder import Recorder
from matchtree.match.match import Match
from matchtree.project.loading import load
from matchtree.project.options import Options, stage
from matchtree.project.project import Project
from matchtree.rehearsal import analysis, schedule
from matchtree.rehearsal.findings import Findings
from matchtree.rehearsal.trial import Outcome, Trial
from matchtree.rehearsal.workers import hire

# Told of each batch's name and size; what it returns is called as each match ends.
Progress = Callable[[str, int], Callable[[], None]]


@dataclass(frozen=True)
class Programme:
    """What to rehearse, and where."""

    runs: int
    single_faults: bool = False
    events: Sequence[str] = ()
    sweeps: Sequence[str] = ()
    jobs: int = 1
    cluster: str | None = None
    margins: bool = False


def rehearse(
    project: Project,
    options: Options,
    programme: Programme,
    progress: Progress = lambda name, size: lambda: None,
) -> tuple[Findings, list[Outcome]]:
    """The findings, and the ordinary matches. After Ctrl-C they are of what had finished."""
    if options.backend == "real":
        raise refuse(Where("--backend"), "a rehearsal never drives a real robot", "Use 'run'.")
    stage(project, options)
    setups = schedule.variants(project.setup, programme.events, programme.sweeps)
    variants = {name: load(setup) for name, setup in setups.items()}

    with hire(programme.jobs, programme.cluster) as workers:

        def play(name: str, project: Project, trials: list[Trial]) -> dict[int, Outcome]:
            return workers.play(project, trials, progress(name, len(trials)))

        trials = schedule.ordinary(project, options, programme.runs)
        plain = list(play("matches", project, trials).values())
        if not plain:
            raise KeyboardInterrupt
        comparisons = []
        for name, variant in variants.items():
            changed = play(name, variant, [Trial(variant.setup, o.trial.options) for o in plain])
            if pairs := [(plain[index], outcome) for index, outcome in changed.items()]:
                comparisons.append(analysis.compare(name, pairs, len(variants)))
        faults = schedule.with_each_fault(project, plain) if programme.single_faults else []
        faulted = play("faults", project, [trial for _, _, trial in faults]) if faults else {}

    findings = analysis.summarize(project, plain, list(faulted.values()), workers.interrupted)
    costs = analysis.fault_costs([(faults[n][0], (faults[n][1], o)) for n, o in faulted.items()])
    return replace(findings, faults=costs, comparisons=comparisons), plain


def record_worst(project: Project, findings: Findings, plain: Sequence[Outcome], log: Path) -> Path:
    """Play the worst of the ordinary matches again, into a log."""
    worst = findings.worst[0].command if findings.worst else plain[0].trial.command()
    trial = next(each.trial for each in plain if each.trial.command() == worst)
    Match(project, trial.options, [Recorder(log)]).play()
    return log
