"""Another robot in our match, playing its own tree."""

from __future__ import annotations

from math import degrees
from typing import TYPE_CHECKING

from matchtree.geometry import wrap
from matchtree.match.player import Player
from matchtree.match.result import OtherRobot
from matchtree.project.others import Other

if TYPE_CHECKING:  # pymunk is not needed on a real robot
    from matchtree.sim.simulator import Simulator


class OtherPlayer(Player):
    """It ticks as the simulation's clock moves, whoever moves that. It plays autonomous only."""

    def __init__(self, other: Other, simulator: Simulator) -> None:
        super().__init__(other.project, other.options, other.staging, simulator)
        self.name, self.simulator = other.name, simulator
        simulator.simulation.after_period.append(self._catch_up)

    def _catch_up(self) -> None:
        while self.simulator.is_due and not self.over:
            self.step()

    def summary(self) -> OtherRobot:
        self.controller.end("failure", "the match was stopped")
        result, (x, y, heading) = self.result(), self.simulator.world.pose
        return OtherRobot(
            robot=result.robot,
            start=result.start,
            status=result.status,
            final_pose=(x, y, degrees(wrap(heading))),
            name=self.name,
            alliance=self.simulator.world.field.alliance,
            reason=result.reason,
            finished_s=result.finished_s,
            score=self.simulator.referee.score,
        )
