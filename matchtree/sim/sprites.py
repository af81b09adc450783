"""Where the pieces on the floor are, for pictures and logs."""

from __future__ import annotations

import pymunk
from pymunk import batch

from matchtree.geometry import Pose
from matchtree.sim.piece import Piece
from matchtree.sim.truth import Sprite

POSES = batch.BodyFields.BODY_ID | batch.BodyFields.POSITION | batch.BodyFields.ANGLE


class PieceSprites:
    """A piece that has not moved keeps the same `Sprite` object."""

    def __init__(self, space: pymunk.Space, pieces: list[Piece]) -> None:
        self._space, self._pieces = space, pieces
        self._buffer = batch.Buffer()
        self._sprites: dict[Piece, Sprite] = {}

    def now(self) -> list[Sprite]:
        # One call for all bodies: asking each for its pose costs ten times as much.
        self._buffer.clear()
        batch.get_space_bodies(self._space, POSES, self._buffer)
        numbers = iter(memoryview(self._buffer.float_buf()).cast("d"))
        ids = memoryview(self._buffer.int_buf()).cast("P")
        rows = zip(ids, numbers, numbers, numbers, strict=True)
        poses = {id: (x, y, angle) for id, angle, x, y in rows}
        sprites = []
        for piece in self._pieces:
            if piece.on_floor:
                sprite, pose = self._sprites.get(piece), poses[piece.body_id]
                if sprite is None or sprite.pose != pose:
                    sprite = Sprite(piece.kind, piece.spec.shape, piece.colour, Pose(*pose))
                    self._sprites[piece] = sprite
                sprites.append(sprite)
        return sprites
