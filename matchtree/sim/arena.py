"""The simulated field that robots share: walls, obstacles, game pieces and the draws."""

from __future__ import annotations

from collections.abc import Iterator
from math import atan2, dist, inf

import pymunk
from pymunk import batch

from matchtree.files.field import Field
from matchtree.files.map_file import Piece as MapPiece
from matchtree.files.map_file import Unmapped
from matchtree.geometry import Edge, Pose, Shape, encloses, wrap
from matchtree.sim.conditions import Conditions
from matchtree.sim.flight import Flight
from matchtree.sim.piece import Piece, solid
from matchtree.sim.scatter import scatter
from matchtree.sim.truth import Sprite
from matchtree.sim.unmapped import RobotOnField, UnmappedObject

WALL = "the wall"
WALL_THICKNESS = 0.2  # m, outside the boundary, so that nothing is squeezed through
ROBOT_TYPE, OBSTACLE_TYPE = 1, 2  # pymunk's collision types
SLOP = 0.0005  # m of overlap that the solver leaves alone
ITERATIONS = 15
ASLEEP_AFTER = 0.3  # s at rest, after which a piece costs nothing
POSES = batch.BodyFields.BODY_ID | batch.BodyFields.POSITION | batch.BodyFields.ANGLE


class Arena:
    """A pymunk space. Put the robots in it, and then `furnish` it."""

    def __init__(self, field: Field, conditions: Conditions, rate: float) -> None:
        self.field, self.conditions, self.rate = field, conditions, rate
        self.time = 0.0
        self.space = space = pymunk.Space()
        space.collision_slop, space.iterations = SLOP, ITERATIONS
        space.sleep_time_threshold, space.idle_speed_threshold = ASLEEP_AFTER, 0.001
        self.draws = {
            name: conditions.draws.get(name)
            or draw.default
            or conditions.chance(name).choice(draw.choices)
            for name, draw in field.map.draws.items()
        }
        self.robots: list[RobotOnField] = []
        self.pieces: list[Piece] = []
        self.flights: list[Flight] = []  # every throw so far
        self.unmapped: list[UnmappedObject] = []
        self.obstacle_names: dict[pymunk.Shape, str] = {}
        self._tallest = 0.0  # of the pieces
        self._edges: dict[tuple[float, bool], list[Edge]] = {}
        self._buffer = batch.Buffer()
        self._sprites: dict[Piece, Sprite] = {}
        self._lives: list[Iterator[None]] = []
        self._lived = inf

    def furnish(self) -> None:
        """Add all that the map describes. What is scattered keeps clear of the robots."""
        field = self.field
        self._add_walls()
        for name, shape, _ in field.obstacles:
            self.add_obstacle(name, shape)
        for piece, pose, own in field.pieces:
            self.add_piece(self._kind_of(piece), pose, piece.group, own)
        for name, spec in field.map.unmapped.items():
            if all(self.draws[draw] in choices for draw, choices in spec.only.items()):
                self.add_unmapped(name, spec)
        self._scatter_pieces()

    def add_piece(self, kind: str, pose: Pose, group: str = "", own: bool = True) -> Piece:
        piece = Piece(self.space, str(kind), self.field.map.kinds[kind], pose, group, own)
        self.pieces.append(piece)
        self._tallest = max(self._tallest, piece.spec.height)
        return piece

    def add_unmapped(self, name: str, spec: Unmapped) -> None:
        """Something that the robot can sense and hit, but is not told of. It works mid-match."""
        chance, field = self.conditions.chance(f"unmapped {name}"), self.field
        if spec.within is None:
            shapes = [spec.shape, field.flip_shape(spec.shape)]
            placed = [
                _centred(shape) for shape in (shapes if spec.both else [shapes[field.flipped]])
            ]
        else:
            local, _ = _centred(spec.shape)
            placed = [(local, pose) for pose in scatter(spec, local, field, self._taken(), chance)]
        for local, pose in placed:
            self.unmapped.append(thing := UnmappedObject(str(name), spec, local, pose, chance))
            self._lives.append(life := thing.live(self))
            next(life, None)

    def add_obstacle(
        self, name: str, shape: Shape, body: pymunk.Body | None = None
    ) -> list[pymunk.Shape]:
        """Something that the robot must not touch: fixed, or in the frame of a moving body."""
        solids = []
        for part in [shape] if _is_convex(shape) else [Shape(edge) for edge in shape.edges]:
            made = solid(body or self.space.static_body, part)
            made.collision_type = OBSTACLE_TYPE
            self.obstacle_names[made] = name
            self.space.add(made)
            solids.append(made)
        return solids

    def edges_above(self, height: float, walls: bool) -> list[Edge]:
        """The surfaces that stop a level beam, or a line of sight, at this height."""
        if (height, walls) not in self._edges:
            self._edges[height, walls] = self.field.edges_above(height, walls)
        edges = self._edges[height, walls].copy()
        for piece in self.pieces if self._tallest > height else ():
            if piece.spec.height > height and piece.on_floor:
                edges += piece.shape.outline()
        for thing in self.unmapped:
            if thing.spec.height > height and thing.present:
                edges += thing.edges
        return edges

    def sprites(self) -> list[Sprite]:
        """Everything that is not fixed by the map, apart from the robots."""
        # One call for all bodies: asking each for its pose costs ten times as much.
        self._buffer.clear()
        batch.get_space_bodies(self.space, POSES, self._buffer)
        numbers = iter(memoryview(self._buffer.float_buf()).cast("d"))
        ids = memoryview(self._buffer.int_buf()).cast("P")
        rows = zip(ids, numbers, numbers, numbers, strict=True)
        poses = {id: (x, y, angle) for id, angle, x, y in rows}
        sprites = [thing.sprite for thing in self.unmapped if thing.present]
        for piece in self.pieces:
            if piece.on_floor:
                sprite, pose = self._sprites.get(piece), poses[piece.body.id]
                if sprite is None or sprite.pose != pose:
                    sprite = Sprite(piece.kind, piece.spec.shape, piece.spec.colour, Pose(*pose))
                    self._sprites[piece] = sprite
                sprites.append(sprite)
        return sprites + [flight.sprite for flight in self.flights if flight.airborne]

    def step(self, seconds: float) -> None:
        if self._lives and self.time != self._lived:  # a tick has several steps
            self._lived = self.time
            for life in self._lives:
                next(life, None)
        self.space.step(seconds)

    def _kind_of(self, piece: MapPiece) -> str:
        drawn = [name for name, choice in piece.slot.items() if self.draws[name] == choice]
        return (self.field.map.draws[drawn[0]].puts if drawn else None) or piece.kind

    def _taken(self) -> list[Shape]:
        """All that stands on the floor so far."""
        shapes = [shape for _, shape, _ in self.field.obstacles]
        shapes += [shape for robot in self.robots for shape in robot.outline]
        shapes += [piece.shape for piece in self.pieces if piece.on_floor]
        return shapes + [thing.shape for thing in self.unmapped]

    def _scatter_pieces(self) -> None:
        chance, field = self.conditions.chance("scattered pieces"), self.field
        for piece in field.map.pieces:
            if piece.within is not None:
                kind = self._kind_of(piece)
                poses = scatter(piece, field.map.kinds[kind].shape, field, self._taken(), chance)
                for number, pose in enumerate(poses):
                    self.add_piece(kind, pose, piece.group, not (piece.both and number % 2))

    def _add_walls(self) -> None:
        boundary = self.field.boundary
        for a, b in boundary.edges:
            middle = Pose((a[0] + b[0]) / 2, (a[1] + b[1]) / 2, atan2(b[1] - a[1], b[0] - a[0]))
            outwards = -1 if encloses(boundary.points, middle.to_field(0, SLOP)) else 1
            centre = middle.then(Pose(0, outwards * WALL_THICKNESS / 2))
            self.add_obstacle(WALL, Shape.box(centre, dist(a, b), WALL_THICKNESS))


def _centred(shape: Shape) -> tuple[Shape, Pose]:
    """A shape in a frame at its own middle, and where that frame is."""
    left, bottom, right, top = shape.bounds
    x, y = (left + right) / 2, (bottom + top) / 2
    return shape.placed(Pose(-x, -y)), Pose(x, y)


def _is_convex(shape: Shape) -> bool:
    directions = [atan2(b[1] - a[1], b[0] - a[0]) for a, b in shape.edges]
    turns = [wrap(b - a) for a, b in zip(directions, directions[1:] + directions[:1], strict=True)]
    return min(turns) >= 0 or max(turns) <= 0
