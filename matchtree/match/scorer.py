"""Who judges a match from outside the robot: the simulator's referee, or nobody."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from matchtree.geometry import Pose
from matchtree.sim.truth import Truth

if TYPE_CHECKING:  # pymunk is not needed on a real robot
    from matchtree.sim.simulator import Simulator


class Scorecard(NamedTuple):
    """What no robot can know of itself."""

    score: int | None = None
    items: dict[str, int] = {}
    pose: Pose | None = None
    collisions: int | None = None


class Scorer:
    """On a real field, and in a replay, nobody tells us the score or the truth."""

    @property
    def draws(self) -> dict[str, str]:
        return {}

    def end_autonomous(self, played: bool = True) -> None:
        """Teleop begins, with or without an autonomous period before it."""

    def end_match(self) -> None:
        """The outputs are off for good."""

    def take_notes(self) -> list[tuple[str, str]]:
        """The kind and the text of what was announced since the last time."""
        return []

    def truth(self) -> Truth | None:
        return None

    def scorecard(self) -> Scorecard:
        return Scorecard()


class SimulatedScorer(Scorer):
    def __init__(self, simulator: Simulator) -> None:
        self._simulator = simulator

    @property
    def draws(self) -> dict[str, str]:
        return dict(self._simulator.world.draws)

    def end_autonomous(self, played: bool = True) -> None:
        if played:
            self._simulator.simulation.score()
        for referee in self._simulator.simulation.referees.values():
            referee.end_autonomous()

    def end_match(self) -> None:
        self._simulator.settle()

    def take_notes(self) -> list[tuple[str, str]]:
        return self._simulator.take_notes()

    def truth(self) -> Truth:
        return self._simulator.truth()

    def scorecard(self) -> Scorecard:
        referee, world = self._simulator.referee, self._simulator.world
        return Scorecard(referee.score, referee.items, world.pose, len(world.contacts.collisions))
