"""One match of a rehearsal, boiled down to what the statistics need."""

from __future__ import annotations

import shlex
import sys
import time
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from matchtree.files.problems import Refused
from matchtree.geometry import Point
from matchtree.match.match import Match
from matchtree.project.options import Options
from matchtree.project.project import Project, Setup
from matchtree.tree.outline import Change

PATH_STEP = 0.2  # s between the points of a drawn path
NOT_IN_A_NODE = "(the match)"


class Trial(NamedTuple):
    """What to play."""

    setup: Setup
    options: Options
    drawn: bool = False  # whether to keep its path

    def command(self) -> str:
        """The command line that plays this same match."""
        setup, options = self.setup, self.options
        flags = {
            "--routine": [setup.routine],
            "--event": [setup.event],
            "--set": setup.settings,
            "--start": [options.start],
            "--draw": options.draws,
            "--fault": options.faults,
            "--misplace": [options.misplace],
            "--backend": [options.backend != "sim" and options.backend],
            "--seed": [str(options.seed)],
        }
        given = [word for flag, values in flags.items() for v in values if v for word in (flag, v)]
        return shlex.join(["matchtree", "run", setup.robot, *given])


@dataclass(frozen=True, slots=True)
class Outcome:
    """What came of it."""

    trial: Trial
    score: int
    items: dict[str, int]
    finished: float
    collisions: int
    plans: dict[str, str]
    failures: tuple[tuple[str, str], ...]  # where each arose, and its reason
    entered: tuple[str, ...]  # the nodes that ran
    failed: tuple[str, ...]  # those of them that failed at least once
    health: tuple[str, ...]  # each announcement
    errors: int  # exceptions, in leaves or in the engine
    path: tuple[Point, ...]
    digest: str
    sim_s: float
    cpu_s: float


class _Tally:
    """Follows a match more cheaply than a watcher could, since no frame has to be built."""

    def __init__(self, match: Match, drawn: bool) -> None:
        self.match = match
        self.entered: set[str] = set()
        self.failed: set[str] = set()
        self.failures: dict[tuple[str, str], None] = {}
        self.path: list[Point] = []
        self._stride = round(PATH_STEP * match.project.robot.rate) if drawn else 0

    def tick(self) -> None:
        match = self.match
        if match.changes:
            self._take(match.changes)
        if self._stride and match.ticks and match.simulator and match.ticks % self._stride == 1:
            x, y, _ = match.simulator.world.pose
            self.path.append((round(x, 3), round(y, 3)))

    def _take(self, changes: Iterable[Change]) -> None:
        just_failed: list[str] = []
        for node, state, reason in changes:
            if state == "running":
                self.entered.add(node)
            elif state == "failure":
                self.failed.add(node)
                if not any(other.startswith(f"{node}/") for other in just_failed):
                    self.failures[node, reason] = None
                just_failed.append(node)


def play_trial(project: Project, trial: Trial) -> Outcome:
    """Play it. Unless it is strict, a crash of the engine is an outcome like any other."""
    began = time.process_time()
    match = Match(project, trial.options)
    tally, crashes = _Tally(match, trial.drawn), 0
    try:
        result = match.play(tally.tick)
    except Exception as error:
        if trial.options.strict or isinstance(error, Refused):
            raise
        tally.failures[NOT_IN_A_NODE, f"raised {type(error).__name__}: {error}"] = None
        result, crashes = match.result(), 1
    if result.status == "timeout":
        tally.failures[NOT_IN_A_NODE, result.reason] = None
    for collision in match.simulator.world.contacts.collisions if match.simulator else ():
        tally.failures[NOT_IN_A_NODE, f"collision with {collision.what}"] = None
    return Outcome(
        trial=trial,
        score=result.score or 0,
        items=result.items,
        finished=result.finished_s,
        collisions=result.collisions or 0,
        plans=result.plans,
        failures=tuple(tally.failures),
        entered=tuple(map(sys.intern, sorted(tally.entered))),
        failed=tuple(map(sys.intern, sorted(tally.failed))),
        health=tuple(entry.text for entry in result.timeline if entry.kind == "health"),
        errors=crashes + sum(entry.kind == "error" for entry in result.timeline),
        path=tuple(tally.path),
        digest=result.digest,
        sim_s=result.ticks / project.robot.rate,
        cpu_s=time.process_time() - began,
    )
