"""A game piece in the air: gravity, drag, and whatever stands in its way."""

from __future__ import annotations

from collections.abc import Iterable
from math import atan2, floor, hypot
from typing import TYPE_CHECKING, NamedTuple, Protocol

from matchtree.files.field import Field
from matchtree.files.goals import Backboard
from matchtree.files.robot_file import RobotFile
from matchtree.geometry import Edge, Pose, Shape, as_pose, cast, rotate
from matchtree.navigation.ballistics import Throw, drag_of, slowed
from matchtree.sim.fit import Tip
from matchtree.sim.truth import FlightTrace, Sprite

if TYPE_CHECKING:
    import pymunk

    from matchtree.sim.piece import Piece

LAYER = 0.02  # m; the arena keeps its surfaces by height, so heights are rounded down to this

Velocity = tuple[float, float, float]


class Moment(NamedTuple):
    """Where the centre of a piece was."""

    time: float
    x: float
    y: float
    z: float


class RobotOnField(Protocol):
    """What the arena needs of a robot's `World`."""

    name: str
    robot: RobotFile
    field: Field
    body: pymunk.Body
    pose: Pose
    radius: float  # of its body

    @property
    def outline(self) -> list[Shape]: ...

    def may_touch(self, area: Shape) -> bool: ...

    def distance_along(self, ray: Pose, reach: float) -> float: ...


class Surroundings(Protocol):
    """What a flight needs of the arena."""

    time: float

    def backboards_at(self, height: float) -> Iterable[tuple[Backboard, Edge]]: ...

    def first_in_the_way(
        self, ray: Pose, height: float, reach: float, seen_by: RobotOnField | None
    ) -> tuple[float, str]: ...


class Flight:
    """It has no spin. It bounces off a backboard, and drops straight down off anything else."""

    def __init__(
        self,
        piece: Piece,
        start: Moment,
        velocity: Velocity,
        by: RobotOnField | None = None,
        placed: bool = False,
    ) -> None:
        self.piece, self.path, self.by = piece, [start], by
        self.placed = placed  # let go of, and not thrown
        self.tip: Tip | None = None  # how a hand held it as it let go
        self.thrown_from = by.outline if by else []  # the robot's outline at that moment
        self.airborne = True
        self.scored = False  # whether it has gone into a goal
        self.hit = ""  # the first thing that stopped it
        self.turned_away = ""  # why a goal that it reached did not take it
        vx, vy, self._up = velocity
        self._level, self._heading = hypot(vx, vy), atan2(vy, vx)
        self.bearing, self.speed = self._heading, hypot(*velocity)  # as it left
        pitch, drag = (
            atan2(self._up, self._level),
            drag_of(piece.spec.frontal_area, piece.spec.mass),
        )
        self.throw = Throw(start.z, pitch, drag)

    @property
    def velocity(self) -> Velocity:
        return *rotate(self._level, 0.0, self._heading), self._up

    @property
    def sprite(self) -> Sprite:
        piece, (_, x, y, _) = self.piece, self.path[-1]
        return Sprite(piece.kind, piece.spec.shape, piece.colour, Pose(x, y))

    @property
    def trace(self) -> FlightTrace:
        return FlightTrace(self.piece.kind, tuple(self.path), self.scored)

    def advance(self, arena: Surroundings) -> None:
        """Fly on until the arena's present time, or down to the floor."""
        then, x, y, z = self.path[-1]
        dt, ray, radius = arena.time - then, as_pose((x, y, self._heading)), self.piece.reach
        level, up = slowed(self._level, self._up, self.throw.drag, dt)
        step, z = (self._level + level) / 2 * dt, z + (self._up + up) / 2 * dt
        self._level, self._up = level, up
        if step:
            layer = floor(z / LAYER) * LAYER
            ahead, what = arena.first_in_the_way(ray, layer, step + radius, self.by)
            for board, edge in arena.backboards_at(z):
                if (distance := cast(ray, [edge])[0]) <= min(ahead, step + radius):
                    step, ahead = max(0.0, distance - radius), distance + step + radius
                    self._bounce(board, edge)
                    break
            if ahead - radius < step:
                step, self._level, self._up = max(0.0, ahead - radius), 0.0, min(up, 0.0)
                self.hit = self.hit or what
        x, y = ray.to_field(step, 0.0)
        self.path.append(Moment(arena.time, x, y, z))
        self.airborne = z > self.piece.spec.height / 2 or self._up >= 0

    def _bounce(self, board: Backboard, edge: Edge) -> None:
        (ax, ay), (bx, by) = edge
        self._heading = 2 * atan2(by - ay, bx - ax) - self._heading
        self._level *= board.bounce
