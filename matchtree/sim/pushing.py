"""Goals at floor level, which take a piece that is pushed, rolled or set down in them."""

from __future__ import annotations

from collections.abc import Iterator
from math import dist
from typing import TYPE_CHECKING, Protocol

from matchtree.files.goals import Entrance
from matchtree.geometry import Shape
from matchtree.sim.entering import is_entered
from matchtree.sim.flight import Flight, Moment, RobotOnField

if TYPE_CHECKING:
    from matchtree.sim.airspace import Airspace
    from matchtree.sim.goal import GoalInPlay
    from matchtree.sim.piece import Piece

SURROUND = 0.3  # m round a way in, within which pieces are watched
MOVED = 0.002  # m
JUST_ABOVE = 1e-6  # m, so that a piece on the floor clears an opening that begins there


class Floor(Protocol):
    """What a watch needs of the arena."""

    time: float
    air: Airspace
    robots: list[RobotOnField]

    def pieces_near(self, area: Shape) -> list[Piece]: ...


def is_at_floor(entrance: Entrance, piece_height: float) -> bool:
    """Whether a mouth is below a lying piece's middle, or all openings reach down to the floor."""
    if entrance.mouth:
        return entrance.height <= piece_height / 2
    raised = (it.bottom or it.centre or it.tilt for it, _ in entrance.openings)
    return bool(entrance.openings) and not any(raised)


class FloorWatch:
    """A piece must come from outside, so one that starts in a mouth, or is put back, stays."""

    def __init__(self, goal: GoalInPlay) -> None:
        self.goal = goal
        self._from_outside: set[Piece] = set()
        self._tracks: dict[Piece, Flight] = {}

    def arrivals(self, arena: Floor) -> Iterator[Flight]:
        """The pieces that have just come in, each as a flight along the floor."""
        entrance = self.goal.entrance
        if entrance.centre is None:
            return
        middle, outlines = entrance.centre[:2], entrance.outlines
        reach = max(dist(middle, point) + it.radius for it in outlines for point in it.points)
        near = arena.pieces_near(Shape((middle,), reach + SURROUND))
        self._from_outside.update(flight.piece for flight in arena.air.airborne)
        self._tracks = {piece: track for piece, track in self._tracks.items() if piece in near}
        for piece in near:
            if piece.holds or (entrance.mouth and not entrance.mouth.overlaps(piece.shape)):
                self._from_outside.add(piece)
                self._tracks.pop(piece, None)
            elif is_at_floor(entrance, piece.spec.height) and self._has_come_in(piece, arena):
                self._from_outside.discard(piece)
                by = min(arena.robots, key=lambda it: dist(it.pose.point, middle), default=None)
                now = _moment(piece, arena)
                yield Flight(piece, now, (0.0, 0.0, 0.0), by, placed=True)

    def _has_come_in(self, piece: Piece, arena: Floor) -> bool:
        entrance, now = self.goal.entrance, _moment(piece, arena)
        if entrance.mouth:
            return piece in self._from_outside and entrance.mouth.holds(piece.shape)
        if piece not in self._tracks:
            self._tracks[piece] = Flight(piece, now, (0.0, 0.0, 0.0))
        track = self._tracks[piece]
        if dist(track.path[-1][1:3], now[1:3]) < MOVED:
            return False
        track.path.append(now)
        if has_passed := is_entered(entrance, track):
            del self._tracks[piece]
        return has_passed


def _moment(piece: Piece, arena: Floor) -> Moment:
    return Moment(arena.time, *piece.pose.point, piece.spec.half_height + JUST_ABOVE)
