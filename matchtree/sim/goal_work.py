"""What an arena's goals do by themselves: take pushed pieces, tip, give back and hand over."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, Protocol

from matchtree.sim.fit import Tip
from matchtree.sim.flight import RobotOnField
from matchtree.sim.goal import GoalInPlay
from matchtree.sim.loading import Station
from matchtree.sim.pushing import Floor, FloorWatch, is_at_floor

if TYPE_CHECKING:
    from matchtree.files.field import Field
    from matchtree.files.goals import Move
    from matchtree.geometry import Pose
    from matchtree.sim.conditions import Conditions
    from matchtree.sim.piece import Piece


class Grounds(Floor, Protocol):
    """What the goals need of the arena."""

    field: Field
    conditions: Conditions
    goals: list[GoalInPlay]

    def misplace(self) -> Move: ...

    def add_piece(
        self, kind: str, pose: Pose | None, group: str = "", alliance: str = ""
    ) -> Piece: ...

    def announce(self, kind: str, text: str, to: RobotOnField | None = None) -> None: ...


class GoalWork:
    """It fills the arena's `goals`, and works them once a tick."""

    def __init__(self, arena: Grounds) -> None:
        self._arena = arena
        self._stations: list[Station] = []
        self._floor_watches: list[FloorWatch] = []
        self._restless: list[GoalInPlay] = []  # those that can tip, or give pieces back

    def set_up(self) -> None:
        arena = self._arena

        def new_piece(kind: str, alliance: str) -> Piece:
            return arena.add_piece(kind, None, alliance=alliance)

        chance, map = arena.conditions.chance("goals"), arena.field.map
        tallest = max((kind.height for kind in map.kinds.values()), default=0.0)
        for placed in arena.field.goals:
            goal = GoalInPlay(placed, arena.misplace(), map.zones, chance, new_piece)
            arena.goals.append(goal)
            if goal.spec.tips_at is not None or any(it.outlet for it in goal.entrances.values()):
                self._restless.append(goal)
            if goal.spec.loads_in or goal.chute:
                self._stations.append(Station(goal, arena.announce))
            if any(is_at_floor(entrance, tallest) for entrance in goal.entrances.values()):
                self._floor_watches.append(FloorWatch(goal))

    def hand_over(
        self, robot: RobotOnField, tip: Tip, kinds: Collection[str], seconds: float
    ) -> Piece | None:
        """A piece from a loading station, for an intake that has run for some more seconds."""
        pieces = (station.load(robot, tip, kinds, seconds) for station in self._stations)
        return next(filter(None, pieces), None)

    def work(self) -> None:
        arena = self._arena
        for watch in self._floor_watches:
            for flight in watch.arrivals(arena):
                if entry := watch.goal.admit(flight):
                    arena.air.tell_of(entry, watch.goal)
                    if watch.goal.spec.catches:
                        flight.piece.pick_up()
        if arena.time < 0:
            return
        for goal in self._restless:
            if goal.spec.tips_at is not None and goal.tip_if_due(arena.time):
                state = f" to {goal.state}" if goal.state else ""
                arena.announce("goal", f"{goal.full_name} tips{state}")
            goal.give_back(arena.time, arena.robots)
