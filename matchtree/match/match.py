"""A match whose loop is ours: it opens the backend that the options name, and plays to the end."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from matchtree.devices.signals import Backend
from matchtree.match.other_player import OtherPlayer
from matchtree.match.player import Player, Watcher
from matchtree.match.result import Result, RobotContact
from matchtree.match.scorer import SimulatedScorer
from matchtree.project.backends import build_simulators, open_backend
from matchtree.project.gamepad_script import Scripted, read_script
from matchtree.project.options import Options, stage
from matchtree.project.others import load_others, stage_others
from matchtree.project.project import Project
from matchtree.rig.pace import Pace


class Match(Player):
    """Given a `backend`, it opens none of its own and has no simulator.

    `others` are the projects of `options.others`, for a caller that has loaded them already.
    """

    def __init__(
        self,
        project: Project,
        options: Options,
        watchers: Sequence[Watcher] = (),
        backend: Backend | None = None,
        others: Sequence[Project] | None = None,
    ) -> None:
        staging = stage(project, options)
        script = read_script(options.gamepad, project.setup.folder) if options.gamepad else []
        simulated = backend is None and options.backend != "real"
        self.simulator, self.others, scorer = None, list[OtherPlayer](), None
        if simulated:
            loaded = load_others(project, options) if others is None else others
            staged = stage_others(project, options, staging, loaded)
            self.simulator, *theirs = build_simulators(project, staging, staged)
            self.others = list(map(OtherPlayer, staged, theirs))
            scorer = SimulatedScorer(self.simulator)
        opened = open_backend(project, options, self.simulator) if backend is None else backend
        try:
            super().__init__(project, options, staging, opened, watchers, scorer)
        except BaseException:
            opened.close()
            raise
        if script:
            self.backend = Scripted(self.backend, script, self.controller.teleop_from)
        self._pace = Pace(1 / project.robot.rate) if simulated and options.realtime else None

    @property
    def over(self) -> bool:
        """With other robots, ours stands by until the field's stop, so that its log shows them."""
        return super().over and (not self.options.others or self.robot.readings.stopped)

    def step(self) -> None:
        if self.others and self.simulator and super().over:
            self.simulator.stopped = all(other.over for other in self.others)
        super().step()

    def play(self, after_tick: Callable[[], None] = lambda: None) -> Result:
        with self.playing():
            while not self.over:
                if self._pace:
                    self._pace.wait()
                self.step()
                after_tick()
        return self.result()

    def result(self) -> Result:
        if self.simulator is None:
            return super().result()
        worlds = self.simulator.simulation.worlds
        contacts = [
            RobotContact((world.name, hit.what), round(hit.time, 3), hit.where, hit.speed)
            for index, world in enumerate(worlds)
            for hit in world.robot_contacts.collisions
            if any(hit.what == later.name for later in worlds[index + 1 :])
        ]
        return replace(
            super().result(),
            collision_speeds=[hit.speed for hit in self.simulator.world.contacts.collisions],
            others=[other.summary() for other in self.others],
            robot_contacts=len(contacts),
            contacts=sorted(contacts, key=lambda contact: contact.time),
        )
