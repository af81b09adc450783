"""What stands in for a team's own commands and subsystems, whose code the simulator never runs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import inf

from matchtree.devices.signals import FINISHED, UNDER_WAY, Readings
from matchtree.files.robot_file import RobotFile
from matchtree.sim.faults import EXTERNAL_FAULTS, Fault, fault_at

ROUNDING = 1e-6  # s


class StandIns:
    """A command lasts for as long as it `takes`, and a subsystem is GREEN unless it has a fault."""

    def __init__(self, robot: RobotFile, faults: Mapping[str, Sequence[Fault]]) -> None:
        self._commands, self._subsystems = robot.commands, robot.external_subsystems
        self._faults = faults
        self._ends: dict[tuple[str, int], float] = {}  # of each go that is running
        self._now = 0.0

    def report(self, readings: Readings) -> None:
        self._now = now = readings.time
        for (name, _), end in self._ends.items():
            readings.progress[name] = FINISHED if now > end - ROUNDING else UNDER_WAY
        for name in self._subsystems:
            if fault := fault_at(self._faults.get(name, ()), now).kind:
                readings.health[name] = EXTERNAL_FAULTS[fault], f"it has the fault '{fault}'"

    def run(self, running: Mapping[str, int]) -> None:
        if running or self._ends:
            self._ends = {go: self._ends.get(go, self._end_of(go[0])) for go in running.items()}

    def _end_of(self, name: str) -> float:
        takes = self._commands[name].takes
        return inf if takes is None else self._now + takes
