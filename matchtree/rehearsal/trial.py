"""One match of a rehearsal, boiled down to what the statistics need."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from matchtree.files.problems import Refused
from matchtree.files.shell import command_line
from matchtree.geometry import Point
from matchtree.match.match import Match
from matchtree.match.result import Entry, OtherRobot, Result, RobotContact
from matchtree.project.options import Options
from matchtree.project.project import Setup
from matchtree.rehearsal.device_use import DeviceUse, Periods
from matchtree.rehearsal.lineup import Lineup
from matchtree.rehearsal.luck import Quantity, luck_of
from matchtree.rehearsal.time_spent import Split, Stopwatch
from matchtree.tree.outline import Change

PATH_STEP = 0.2  # s between the points of a drawn path
NOT_IN_A_NODE = "(the match)"
KEPT_KINDS = ("pickup", "empty", "hit", "miss", "plan", "health", "error")  # of the timeline


class Trial(NamedTuple):
    """What to play."""

    setup: Setup
    options: Options
    drawn: bool = False  # whether to keep its path
    keeps_use: bool = False  # whether to keep when each device was in use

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
            "--error": options.errors,
            "--with": options.others,
            "--wait": [options.wait and f"{options.wait:g}"],
            "--backend": [options.backend != "sim" and options.backend],
            "--seed": [str(options.seed)],
        }
        given = [word for flag, values in flags.items() for v in values if v for word in (flag, v)]
        return command_line(["matchtree", "run", setup.robot, *given])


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
    succeeded: bool
    alliance: str
    others: tuple[OtherRobot, ...]
    other_paths: dict[str, tuple[Point, ...]]
    contacts: tuple[RobotContact, ...]
    use: Periods | None
    draws: dict[str, str]
    luck: dict[Quantity, float]
    events: tuple[Entry, ...]  # those kinds, and each `failure` and `collision`, in order
    splits: dict[str, Split]  # the time of each node that ran

    @property
    def has_partners(self) -> bool:
        """If so, the score is shared with them."""
        return any(other.alliance == self.alliance for other in self.others)


class Playing:
    """A trial under way. It follows the match more cheaply than a watcher, which needs frames."""

    def __init__(self, lineup: Lineup, trial: Trial) -> None:
        self.trial, self.began = trial, time.process_time()
        self.match = Match(lineup.project, trial.options, others=lineup.others)
        assert self.match.simulator is not None
        self._simulation = simulation = self.match.simulator.simulation
        self._entered: set[str] = set()
        self._failed: set[str] = set()
        self._failures: dict[tuple[str, str], float] = {}  # with the time of the first
        self._luck = luck_of(self.match.simulator)
        routine = lineup.project.autonomous
        self._stopwatch = Stopwatch(routine.outline if routine else None)
        self._paths: dict[str, list[Point]] = {world.name: [] for world in simulation.worlds}
        self._use = DeviceUse(self.match.simulator) if trial.keeps_use else None
        self._path_every = round(PATH_STEP * simulation.rate)  # periods
        if trial.drawn:
            simulation.after_period.append(self._extend_paths)

    def step(self) -> None:
        self.match.step()
        self._after_tick()

    def finish(self) -> Outcome:
        """Play the rest. Unless it is strict, the engine's crash is an outcome like any other."""
        try:
            return self._outcome(self.match.play(self._after_tick), crashed=False)
        except Exception as error:
            if self.trial.options.strict or isinstance(error, Refused):
                raise
            self._fail(NOT_IN_A_NODE, f"raised {type(error).__name__}: {error}")
            return self._outcome(self.match.result(), crashed=True)

    def _after_tick(self) -> None:
        robot = self.match.robot
        self._stopwatch.tick(robot.time, robot.velocity, self.match.changes)
        if self.match.changes:
            self._take(self.match.changes)
        if self._use:
            self._use.look_at(robot.readings)

    def _extend_paths(self) -> None:
        simulation = self._simulation
        if simulation.tick >= 0 and simulation.tick % self._path_every == 0:
            for world in simulation.worlds:
                self._paths[world.name].append((round(world.pose.x, 3), round(world.pose.y, 3)))

    def _take(self, changes: Iterable[Change]) -> None:
        just_failed: list[str] = []
        for node, state, reason in changes:
            if state == "running":
                self._entered.add(node)
            elif state == "failure":
                self._failed.add(node)
                if not any(other.startswith(f"{node}/") for other in just_failed):
                    self._fail(node, reason)
                just_failed.append(node)

    def _fail(self, node: str, reason: str) -> None:
        self._failures.setdefault((node, reason), self.match.robot.time)

    def _events(self, result: Result) -> tuple[Entry, ...]:
        world = self._simulation.worlds[0]
        events = [
            *(Entry(time, "failure", why, node) for (node, why), time in self._failures.items()),
            *(entry for entry in result.timeline if entry.kind in KEPT_KINDS),
            *(
                Entry(hit.time, "collision", f"collision with {hit.what}")
                for hit in world.contacts.collisions
            ),
        ]
        return tuple(sorted(events, key=lambda event: event.time))

    def _outcome(self, result: Result, crashed: bool) -> Outcome:
        world = self._simulation.worlds[0]
        if result.status == "timeout":
            self._fail(NOT_IN_A_NODE, result.reason)
        events = self._events(result)
        for collision in (event for event in events if event.kind == "collision"):
            self._fail(NOT_IN_A_NODE, collision.text)
        self._stopwatch.add_up()
        paths = {name: tuple(path) for name, path in self._paths.items()}
        return Outcome(
            trial=self.trial,
            score=result.score or 0,
            items=result.items,
            finished=result.finished_s,
            collisions=result.collisions or 0,
            plans=result.plans,
            failures=tuple(self._failures),
            entered=tuple(map(sys.intern, sorted(self._entered))),
            failed=tuple(map(sys.intern, sorted(self._failed))),
            health=tuple(entry.text for entry in result.timeline if entry.kind == "health"),
            errors=crashed + sum(entry.kind == "error" for entry in result.timeline),
            path=paths.pop(world.name),
            digest=result.digest,
            sim_s=max(0.0, self.match.robot.time),
            cpu_s=time.process_time() - self.began,
            succeeded=result.status == "success",
            alliance=world.field.alliance,
            others=tuple(result.others),
            other_paths=paths,
            contacts=tuple(result.contacts),
            use=self._use.periods if self._use and not crashed else None,
            draws=result.draws,
            luck=self._luck,
            events=events,
            splits=self._stopwatch.splits,
        )


def play_trial(lineup: Lineup, trial: Trial) -> Outcome:
    return Playing(lineup, trial).finish()
