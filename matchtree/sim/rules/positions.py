"""Rules about where the robot and the pieces are."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from matchtree.files.shapes import Size
from matchtree.geometry import Pose, Shape
from matchtree.sim.mechanism import PieceName, ZoneName
from matchtree.sim.referee import Rule
from matchtree.sim.rules.goals import AboutPieces

if TYPE_CHECKING:
    from matchtree.sim.piece import Piece
    from matchtree.sim.world import World


def _until_moved(test: Callable[[Piece], bool]) -> Callable[[Piece], bool]:
    """A test of where a piece lies, which is repeated only for pieces that have moved."""
    answers: dict[Piece, tuple[Pose, bool]] = {}

    def remembered(piece: Piece) -> bool:
        judged_at, answer = answers.get(piece, (None, False))
        if (pose := piece.pose) != judged_at:
            answer = test(piece)
            answers[piece] = pose, answer
        return answer

    return remembered


class Landed(Rule):
    """The robot began by hanging, and now stands free on the floor."""

    kind = "landed"

    def count(self, world: World) -> Iterator[int]:
        while True:
            yield world.conditions.hanging and not world.latched


class RobotIn(Rule):
    """Any part of the robot is in a zone; with `wholly`, all of it."""

    kind = "robot_in"

    zone: ZoneName  # where it must be
    wholly: bool = False  # whether all of it must be there

    def count(self, world: World) -> Iterator[int]:
        areas = world.field.zone(self.zone)
        while True:
            near = filter(world.may_touch, areas)
            if self.wholly:
                yield any(all(map(area.holds, world.outline)) for area in near)
            else:
                yield any(any(map(area.overlaps, world.outline)) for area in near)


class PiecesIn(AboutPieces):
    """Each piece of some kinds that lies wholly in a zone; without `wholly`, partly in it."""

    kind = "pieces_in"

    zone: ZoneName  # where it must lie
    wholly: bool = True  # whether all of it must be there

    def count(self, world: World) -> Iterator[int]:
        areas, test = world.field.zone(self.zone), Shape.holds if self.wholly else Shape.overlaps

        @_until_moved
        def counts(piece: Piece) -> bool:
            return any(test(area, piece.shape) for area in areas)

        pieces, known = [], 0  # those that it is about, among the first so many
        while True:
            pieces += [piece for piece in world.pieces[known:] if self.is_about(piece, world)]
            known = len(world.pieces)
            yield sum([counts(piece) for piece in pieces if piece.is_lying])


class SingledOut(Rule):
    """Each of the alliance's groups in which this kind is wholly off its mark, and no other is."""

    kind = "singled_out"
    per_robot = False

    piece: PieceName  # the kind that is to be moved
    mark: Size  # the side of the square that each piece starts on

    def count(self, world: World) -> Iterator[int]:
        groups: dict[str, list[Piece]] = {}
        for piece in world.pieces:
            if piece.is_own(world.field) and piece.group:
                groups.setdefault(piece.group, []).append(piece)
        is_on_mark = _until_moved(self._is_on_mark)
        while True:
            yield sum(
                all((it.is_lying and is_on_mark(it)) != (it.kind == self.piece) for it in group)
                for group in groups.values()
            )

    def _is_on_mark(self, piece: Piece) -> bool:
        mark = Shape.box(piece.home, self.mark, self.mark)
        # A ball stands on one point, so it is off its mark as soon as its centre is.
        footing = Shape((piece.pose.point,)) if piece.spec.radius else piece.shape
        return mark.overlaps(footing)
