"""A goal during a match: what has gone in, what it holds, its state, and what it gives back."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import cycle
from math import inf, pi
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from matchtree.files.field import PlacedGoal
from matchtree.files.goals import Move, Outlet, moved
from matchtree.files.map_file import Zone
from matchtree.geometry import Pose, Shape, rotate
from matchtree.sim.flight import Flight, RobotOnField

if TYPE_CHECKING:
    from matchtree.sim.piece import Piece


class Entry(NamedTuple):
    """A piece that went in."""

    flight: Flight
    kept: bool  # false if it overflowed


class GoalInPlay:
    """`entries` is all that has gone in, and `held` is what is there now, first in first.

    `new_piece` makes a piece of a kind, for an alliance.
    """

    def __init__(
        self,
        placed: PlacedGoal,
        error: Move,
        zones: Mapping[str, Zone],
        chance: Random,
        new_piece: Callable[[str, str], Piece],
    ) -> None:
        self.name, self.full_name, self.alliance, self.spec, self._side, _ = placed
        self.entries: list[Entry] = []
        self.held = [new_piece(kind, self.alliance) for kind in self.spec.first_pieces]
        self.tips = 0
        self.entrances = self.spec.entrances(lambda pose: error(placed.place(pose)))
        chute = self.spec.chute
        self.chute = (chute, error(placed.place(chute.way_in))) if chute else None
        self._states, self._new_piece = cycle(self.entrances.items()), new_piece
        self.state, self.entrance = next(self._states)
        self.has_a_way_in = any(entrance.centre for entrance in self.entrances.values())
        self._zones, self._chance = zones, chance
        self._areas: dict[str, Shape] = {}  # its side's copies of the zones that it names
        self._counted = 0  # of those held, the first ones, which an earlier tip has used
        self._closed_until = self._gave_at = -inf
        self._opened_at = inf
        self._leaving: deque[tuple[float, Piece, Outlet]] = deque()

    def takes(self, piece: Piece) -> bool:
        return not self.spec.takes or piece.kind in self.spec.takes

    def admit(self, flight: Flight) -> Entry | None:
        """Take a piece that has come in, if there is room."""
        spec, now = self.spec, flight.path[-1].time
        full = spec.holds is not None and len(self.held) >= spec.holds
        if not self.takes(flight.piece):
            flight.turned_away = f"{self.name} takes no {flight.piece.kind}"
        elif now < self._closed_until:
            flight.turned_away = f"{self.name} was tipping"
        elif full and spec.holds and spec.when_full == "bounces":
            flight.turned_away = f"{self.name} is full"
        else:
            self.entries.append(Entry(flight, not full))
            flight.scored, flight.airborne = True, flight.airborne and not spec.catches
            if spec.catches and not full:
                self.held.append(self._exchanged(flight.piece))
            elif spec.catches and self.entrance.outlet:
                self._send_back([self._exchanged(flight.piece)], self.entrance.outlet, now)
            return self.entries[-1]
        return None

    def tip_if_due(self, now: float) -> bool:
        spec = self.spec
        if spec.tips_at is None:
            return False
        weight = sum(spec.weights.get(piece.kind, 1.0) for piece in self.held[self._counted :])
        if weight < spec.tips_at - 1e-9:
            return False
        if spec.empties:
            x, y, _ = self.entrance.centre or (0.0, 0.0, 0.0)
            below = Outlet.model_construct(at=Pose(x, y), spread=pi)
            self._send_back(self.held, self.entrance.outlet or below, now)
            self.held = []
        self.tips, self._counted = self.tips + 1, len(self.held)
        self._closed_until = now + spec.tipping_takes
        self.state, self.entrance = next(self._states)
        return True

    def give_back(self, now: float, robots: Iterable[RobotOnField]) -> None:
        """Put the next piece that is due on the floor."""
        outlet = self.entrance.outlet
        if outlet and outlet.opened_by and self.held:
            for robot in robots:
                if self.is_in(outlet.opened_by, robot):
                    self._let_out(outlet, now)
                    break
            else:
                self._opened_at = inf
        if self._leaving:
            due, piece, outlet = self._leaving[0]
            if now >= max(due, self._gave_at + outlet.every):
                self._leaving.popleft()
                self._gave_at, way = now, self._chance.gauss(outlet.at.heading, outlet.spread)
                piece.put_down(outlet.at._replace(heading=way))
                piece.body.velocity = rotate(outlet.speed, 0.0, way)

    def _let_out(self, outlet: Outlet, now: float) -> None:
        """Send the held pieces on their way one by one, while a robot keeps the outlet open."""
        self._opened_at = min(self._opened_at, now)
        due = max(self._opened_at + outlet.after, self._gave_at + outlet.every)
        if now >= due and not self._leaving:
            self._leaving.append((now, self.held[0], outlet))
            self.remove(self.held[0])
            self._opened_at = self._opened_at if self.held else inf

    def is_in(self, zone: str | None, robot: RobotOnField) -> bool:
        if zone is None:
            return False
        if zone not in self._areas:
            self._areas[zone] = moved(self._zones[zone].shape, self._side)
        area = self._areas[zone]
        return robot.may_touch(area) and any(area.overlaps(part) for part in robot.outline)

    def remove(self, piece: Piece) -> None:
        self._counted -= self.held.index(piece) < self._counted
        self.held.remove(piece)

    def _exchanged(self, piece: Piece) -> Piece:
        kind = self.spec.exchanges.get(piece.kind)
        return self._new_piece(kind, piece.alliance or self.alliance) if kind else piece

    def _send_back(self, pieces: Sequence[Piece], outlet: Outlet, now: float) -> None:
        self._leaving.extend((now + outlet.after, piece, outlet) for piece in pieces)
