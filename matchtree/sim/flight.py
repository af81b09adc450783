"""A game piece in the air: gravity, drag, and whatever stands in its way."""

from __future__ import annotations

from math import atan2, floor, hypot, pi
from typing import TYPE_CHECKING, NamedTuple, Protocol

from matchtree.files.dimensions import GRAVITY
from matchtree.files.field import Field
from matchtree.geometry import Edge, Pose, cast, encloses
from matchtree.sim.truth import Sprite

if TYPE_CHECKING:
    from matchtree.sim.piece import Piece

AIR = 1.2  # kg/m^3
DRAG = 0.47  # the drag coefficient of a sphere
ROLLS_ON = 0.3  # the share of its speed over the ground that a piece keeps on landing
LAYER = 0.02  # m; the arena keeps its surfaces by height, so heights are rounded down to this

Velocity = tuple[float, float, float]


class Moment(NamedTuple):
    """Where the centre of a piece was."""

    time: float
    x: float
    y: float
    z: float


class Surroundings(Protocol):
    """What a flight needs of the arena."""

    time: float
    field: Field

    def edges_above(self, height: float, walls: bool) -> list[Edge]: ...


class Flight:
    """It has no spin and no bounce: on hitting something it drops straight down.

    A piece that comes down outside the field stays out of play.
    """

    def __init__(self, piece: Piece, start: Moment, velocity: Velocity) -> None:
        self.piece, self.path, self.velocity = piece, [start], velocity
        self.airborne = True
        self._drag = AIR * DRAG * pi * piece.reach**2 / 2 / piece.spec.mass

    @property
    def sprite(self) -> Sprite:
        piece, (_, x, y, _) = self.piece, self.path[-1]
        return Sprite(piece.kind, piece.spec.shape, piece.spec.colour, Pose(x, y))

    def advance(self, arena: Surroundings) -> None:
        """Fly on until the arena's present time."""
        then, x, y, z = self.path[-1]
        dt, (vx, vy, vz) = arena.time - then, self.velocity
        kept = 1 / (1 + self._drag * hypot(vx, vy, vz) * dt)
        ux, uy, uz = vx * kept, vy * kept, vz * kept - GRAVITY * dt
        ray, step = Pose(x, y, atan2(vy, vx)), hypot(vx + ux, vy + uy) / 2 * dt
        z += (vz + uz) / 2 * dt
        ahead, _ = cast(ray, arena.edges_above(floor(z / LAYER) * LAYER, True))
        if ahead - self.piece.reach < step:
            step, ux, uy, uz = max(0.0, ahead - self.piece.reach), 0.0, 0.0, min(uz, 0.0)
        x, y = ray.to_field(step, 0.0)
        self.path.append(Moment(arena.time, x, y, z))
        self.velocity = ux, uy, uz
        if z <= self.piece.spec.height / 2 and uz < 0:
            self.airborne = False
            if encloses(arena.field.boundary.points, (x, y)):
                self.piece.put_down(Pose(x, y))
                self.piece.body.velocity = ux * ROLLS_ON, uy * ROLLS_ON
