"""One robot in one match: read, think, write, and tell the watchers.

Whoever owns the loop calls `step` once a period: `Match`, a replay, or a competition's controller.
"""

from __future__ import annotations

import hashlib
import marshal
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import starmap
from math import degrees, dist
from typing import Any, Protocol

from matchtree.devices.signals import Backend, Commands, Readings
from matchtree.geometry import wrap
from matchtree.match.controller import Controller
from matchtree.match.frame import Frame
from matchtree.match.result import Entry, Result
from matchtree.match.scorer import Scorer
from matchtree.project.options import Options, Staging
from matchtree.project.project import Project
from matchtree.robot.state import Note
from matchtree.tree.outline import Change

MOST_ENTRIES = 2000  # of the timeline in a result; a log keeps them all


class Watcher(Protocol):
    """A log, a live display, a statistic."""

    def begin(self, player: Player) -> None: ...

    def tick(self, frame: Frame) -> None:
        """Called after the backend has been given the tick's commands."""

    def end(self, result: Result | None) -> None:
        """Called once the outputs are off. There is no result if an exception ended the match."""


class Player:
    """Call `step` inside `playing()`, until the match is `over`."""

    def __init__(
        self,
        project: Project,
        options: Options,
        staging: Staging,
        backend: Backend,
        watchers: Sequence[Watcher] = (),
        scorer: Scorer | None = None,
        controller: Controller | None = None,
    ) -> None:
        self.project, self.options, self.staging = project, options, staging
        self.backend, self.watchers, self.scorer = backend, list(watchers), scorer or Scorer()
        self.controller = controller or Controller(project, options, staging)
        self.source = ""  # the name of a log, if it only watches that and plays no match
        self.robot = self.controller.robot
        if project.identity:
            self.robot.note(project.identity)
        if options.plays == "teleop":
            self.scorer.end_autonomous(played=False)
        self.ticks = 0
        self.changes: list[Change] = []  # in the last tick
        self.timeline: deque[Entry] = deque(maxlen=MOST_ENTRIES)
        self._digest = hashlib.sha256()
        self._health: dict[str, tuple[str, str]] = {}
        self._was_well = False

    @property
    def over(self) -> bool:
        return self.controller.phase == "over"

    @contextmanager
    def playing(self) -> Iterator[None]:
        """However the block ends, the outputs go off before anything else is done."""
        result = None

        def end(watcher: Watcher) -> None:
            watcher.end(result)

        with ExitStack() as afterwards:
            try:
                for watcher in self.watchers:
                    watcher.begin(self)
                    afterwards.callback(end, watcher)
                yield
            finally:
                self.backend.close()
                self.controller.end("failure", "interrupted")
            result = self.result()

    def step(self) -> None:
        """One tick."""
        readings = self.backend.read()
        was_before_teleop = self.controller.phase in ("autonomous", "disabled")
        commands = self.controller.tick(readings)
        self.backend.write(commands)
        if was_before_teleop and self.controller.in_teleop:
            self.scorer.end_autonomous()
        if self.over:
            self.scorer.end_match()
        if self.controller.phase != "waiting":  # how long the wait is changes nothing
            self.ticks += 1
            self._digest.update(_as_bytes(commands))
        self._tell(readings, commands)

    def _tell(self, readings: Readings, commands: Commands) -> None:
        robot, run = self.robot, self.controller.run
        notes, robot.notes = robot.notes, []
        self.changes, run.changes = run.changes, []
        if calls := self.scorer.take_notes():
            notes += starmap(Note, calls)
        for note in notes:
            self.timeline.append(Entry(round(max(0.0, robot.time), 3), *note))
        if not self.watchers:
            return
        if not (robot.all_well and self._was_well):  # most ticks need not look
            self._look_at_health()
        frame = Frame(
            robot.time,
            self.controller.phase,
            readings,
            commands,
            robot.pose,
            self._health,
            self.changes,
            notes,
            robot.navigator.path,
            self.scorer.truth(),
        )
        for watcher in self.watchers:
            watcher.tick(frame)

    def _look_at_health(self) -> None:
        health = {
            name: (subsystem.condition.level.name, subsystem.condition.reason)
            for name, subsystem in self.robot.subsystems.items()
        }
        if health != self._health:
            self._health = health
        self._was_well = self.robot.all_well

    def result(self) -> Result:
        """How the match went, once it is over."""
        assert self.controller.outcome is not None
        status, reason, finished = self.controller.outcome
        card, estimate = self.scorer.scorecard(), self.robot.pose
        pose = card.pose or estimate
        return Result(
            score=card.score,
            items=dict(card.items),
            status=status,
            reason=reason,
            finished_s=round(finished, 3),
            final_pose=(pose.x, pose.y, degrees(wrap(pose.heading))),
            estimate_error_m=dist(pose.point, estimate.point) if card.pose else None,
            collisions=card.collisions,
            plans=dict(self.controller.run.plans),
            health={name: each.health.name for name, each in self.robot.subsystems.items()},
            ticks=self.ticks,
            digest=self._digest.hexdigest()[:16],
            robot=self.project.name,
            start=self.options.start or self.staging.field.start_name,
            draws=self.scorer.draws,
            timeline=list(self.timeline),
        )


def _as_bytes(commands: Commands) -> bytes:
    """Version 2 of `marshal` writes equal values alike, and is eight times as quick as `repr`."""
    parts: Any = commands.outputs, commands.speech, commands.sounds, *commands.running
    try:
        return marshal.dumps(parts, 2)
    except ValueError:  # a value of some subclass
        return repr(parts).encode()
