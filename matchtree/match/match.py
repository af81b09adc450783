"""A match whose loop is ours: it opens the backend that the options name, and plays to the end."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from matchtree.devices.signals import Backend
from matchtree.match.player import Player, Watcher
from matchtree.match.result import Result
from matchtree.match.scorer import SimulatedScorer
from matchtree.project.backends import build_simulator, open_backend
from matchtree.project.gamepad_script import Scripted, read_script
from matchtree.project.options import Options, stage
from matchtree.project.project import Project
from matchtree.rig.pace import Pace


class Match(Player):
    """Given a `backend`, it opens none of its own and has no simulator."""

    def __init__(
        self,
        project: Project,
        options: Options,
        watchers: Sequence[Watcher] = (),
        backend: Backend | None = None,
    ) -> None:
        staging = stage(project, options)
        gamepad = options.gamepad if backend is None else None
        script = read_script(gamepad, project.setup.folder) if gamepad else []
        simulated = backend is None and options.backend != "real"
        self.simulator = build_simulator(project, staging) if simulated else None
        scorer = SimulatedScorer(self.simulator) if self.simulator else None
        opened = backend or open_backend(project, options, self.simulator)
        try:
            super().__init__(project, options, staging, opened, watchers, scorer)
        except BaseException:
            opened.close()
            raise
        if script:
            self.backend = Scripted(self.backend, script, self.controller.teleop_from)
        self._pace = Pace(1 / project.robot.rate) if simulated and options.realtime else None

    def play(self, after_tick: Callable[[], None] = lambda: None) -> Result:
        with self.playing():
            while not self.over:
                if self._pace:
                    self._pace.wait()
                self.step()
                after_tick()
        return self.result()
