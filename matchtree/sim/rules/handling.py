"""Rules about what the robot does with game pieces: carrying, stacking and letting go."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from matchtree.geometry import Shape
from matchtree.sim.mechanism import PieceName, ZoneName
from matchtree.sim.referee import Rule

if TYPE_CHECKING:
    from matchtree.sim.flight import RobotOnField
    from matchtree.sim.piece import Piece
    from matchtree.sim.world import World

TOUCH = 0.005  # m; a referee cannot see a smaller gap


def _is_handled(piece: Piece, world: RobotOnField) -> bool:
    """Whether the robot holds it or touches it."""
    if piece.holds:
        return True
    shape = piece.shape
    return any(Shape(shape.points, shape.radius + TOUCH).overlaps(part) for part in world.outline)


def _wholly_in(zone: list[Shape], shapes: list[Shape]) -> bool:
    return any(all(map(area.holds, shapes)) for area in zone)


class Delivered(Rule):
    """Each piece that the robot holds or pushes all the way from one zone, by a gate, to another.

    The robot and the piece must be wholly in each zone in turn. A piece counts once. For a bonus,
    `first` looks at only so many deliveries, and `only` at those of one kind among them.
    """

    kind = "delivered"
    adds_up = True

    pieces: Annotated[list[PieceName], Field(min_length=1)]  # the kinds that count
    start: ZoneName  # where a delivery begins
    gate: ZoneName  # what the robot must cross on the way
    end: ZoneName  # where it ends
    first: Annotated[int, Field(gt=0)] | None = None  # only so many deliveries are looked at
    only: PieceName | None = None  # of those, only this kind counts

    def count(self, world: World) -> Iterator[int]:
        start, gate, end = map(world.field.zone, (self.start, self.gate, self.end))
        delivered: list[Piece] = []
        through_gate: dict[Piece, bool] = {}  # of the pieces that are on their way
        while True:
            robot = world.outline
            for piece in world.pieces:
                if piece.kind not in self.pieces or piece in delivered:
                    continue
                if not (piece.on_floor and _is_handled(piece, world)):
                    through_gate.pop(piece, None)
                elif _wholly_in(start, [*robot, piece.shape]):
                    through_gate[piece] = False
                elif piece in through_gate:
                    through_gate[piece] |= any(area.overlaps(robot[0]) for area in gate)
                    if through_gate[piece] and _wholly_in(end, [*robot, piece.shape]):
                        delivered.append(piece)
            yield sum(self.only in (None, piece.kind) for piece in delivered[: self.first])


class LeftIn(Rule):
    """Each of the alliance's pieces of a kind that is partly in a zone and clear of the robot."""

    kind = "left_in"
    per_robot = False

    piece: PieceName  # the kind that counts
    zone: ZoneName  # where it must be

    def count(self, world: World) -> Iterator[int]:
        areas = world.field.zone(self.zone)
        while True:
            yield sum(
                any(area.overlaps(piece.shape) for area in areas)
                and not any(_is_handled(piece, robot) for robot in world.arena.robots)
                for piece in world.pieces
                if piece.kind == self.piece and piece.is_own(world.field) and piece.on_floor
            )


class Stacked(Rule):
    """Each piece that rests on one of the alliance's own pieces of the kind `base`."""

    kind = "stacked"
    per_robot = False

    pieces: Annotated[list[PieceName], Field(min_length=1)]  # the kinds that count
    base: PieceName  # the kind at the bottom of the stack

    def count(self, world: World) -> Iterator[int]:
        while True:
            yield sum(
                piece.kind in self.pieces and not piece.holds and self._is_on_base(piece, world)
                for piece in world.pieces
            )

    def _is_on_base(self, piece: Piece, world: World) -> bool:
        below = piece.resting_on
        if below is None or below.shape.distance(piece.pose.point):
            return False
        is_base = below.kind == self.base and below.is_own(world.field)
        return is_base or self._is_on_base(below, world)
