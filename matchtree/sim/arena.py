"""The simulated field that robots share: its scenery, game pieces, goals, tags and draws."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from math import inf
from typing import Any

import pymunk

from matchtree.files.draws import applies
from matchtree.files.field import Field
from matchtree.files.goals import Backboard, Move
from matchtree.files.map_file import Piece as MapPiece
from matchtree.files.map_file import Unmapped
from matchtree.files.noise import drawn
from matchtree.files.tags import Tag
from matchtree.geometry import Edge, Pose, Shape, cast, clamp
from matchtree.sim.airspace import Airspace
from matchtree.sim.bodies import UNTOUCHED_TYPE
from matchtree.sim.conditions import Conditions
from matchtree.sim.flight import RobotOnField
from matchtree.sim.goal import GoalInPlay
from matchtree.sim.goal_work import GoalWork
from matchtree.sim.piece import Piece
from matchtree.sim.scatter import scatter
from matchtree.sim.scenery import WALL, Scenery
from matchtree.sim.sprites import PieceSprites
from matchtree.sim.truth import Sprite
from matchtree.sim.unmapped import UnmappedObject

__all__ = ["WALL", "Arena"]

SLOP = 0.0005  # m of overlap that the solver leaves alone
ITERATIONS = 15
ASLEEP_AFTER = 0.3  # s at rest, after which a piece costs nothing
ANYTHING = pymunk.ShapeFilter()


class Arena:
    """A pymunk space. Put the robots in it, and then `furnish` it.

    The first robot's file says how far the field is from its map.
    """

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
        self._touched: list[Piece] = []  # for the first time, in this step
        self.goals: list[GoalInPlay] = []
        self.unmapped: list[UnmappedObject] = []
        self.air = Airspace(self)
        self.flights = self.air.flights  # every throw so far
        self.hanging: dict[RobotOnField, tuple[str, float]] = {}  # from which bar, and how high
        self.scores: dict[str, dict[str, int]] = {}  # each alliance's points under each rule
        self._events: dict[RobotOnField, list[tuple[str, str]]] = {}
        self._tops: dict[RobotOnField, dict[str, float]] = defaultdict(dict)
        self._errors = conditions.chance("field")
        self.all_tags: list[tuple[Tag, Pose]] = []
        self._numbers: dict[pymunk.Shape, int] = {}  # of the pieces
        self._tallest = 0.0  # of the pieces
        self.longest_corner = 0.0  # from a piece's centre; a round one has none
        self._sprites = PieceSprites(space, self.pieces)
        self._lives: list[Iterator[None]] = []
        self._lived = inf
        left, bottom, right, top = field.bounds
        self._across = right - left + top - bottom  # no beam on the field is longer
        self.goal_work = GoalWork(self)
        space.on_collision(UNTOUCHED_TYPE, begin=self._touch_piece)

    @property
    def obstacle_names(self) -> dict[pymunk.Shape, str]:
        return self.scenery.names

    def furnish(self) -> None:
        """Add all that the map describes. What is scattered keeps clear of the robots."""
        field = self.field
        self.scenery = Scenery(field, self.space, self.misplace)
        for robot in self.robots:
            self.reach_up(robot, "", robot.robot.body.height)
        for piece, pose, own in field.pieces:
            if applies(piece.only, self.draws):
                self._add_from_map(piece, self.misplace()(pose), own)
        for name, spec in field.map.unmapped.items():
            if applies(spec.only, self.draws):
                self.add_unmapped(name, spec)
        self._scatter_pieces()
        for lying in self.pieces:  # until something touches it
            lying.body.sleep()
        self.all_tags = [(tag, self.misplace()(tag.at)) for tag in field.tags]
        self.goal_work.set_up()

    def reach_up(self, robot: RobotOnField, part: str, height: float) -> None:
        """Say how high a part of a robot is now. The highest decides what it can drive under."""
        tops, height = self._tops[robot], round(1000 * height) / 1000
        if tops.get(part) != height:
            tops[part] = height
            passing = self.scenery.filter_for(robot.robot.body.clearance, max(tops.values()))
            for shape in robot.body.shapes:
                shape.filter = passing

    def misplace(self) -> Move:
        """A new error, by which one thing is not where the map says."""
        error = self.robots[0].robot.noise.field if self.robots else 0.0
        x, y = drawn(error, self._errors), drawn(error, self._errors)
        return lambda pose: Pose(pose.x + x, pose.y + y, pose.heading)

    def add_piece(self, kind: str, pose: Pose | None, group: str = "", alliance: str = "") -> Piece:
        """A new piece: on the floor, or without a pose inside something."""
        map = self.field.map
        spec = map.kinds[kind]
        colour = (alliance in map.alliances[1:] and spec.other_colour) or spec.colour
        piece = Piece(self.space, str(kind), spec, colour, pose, group, alliance)
        piece.solid.filter = self.scenery.filter_for(0.0, spec.height)
        self._numbers[piece.solid] = len(self.pieces)
        self.pieces.append(piece)
        self._tallest = max(self._tallest, spec.height)
        self.longest_corner = max(self.longest_corner, spec.reach - spec.shape.radius)
        return piece

    def add_unmapped(self, name: str, spec: Unmapped) -> None:
        """Something that the robot can sense and hit, but is not told of. It works mid-match."""
        chance, field = self.conditions.chance(f"unmapped {name}"), self.field
        if spec.within is None:
            shapes = [spec.shape, field.flip_shape(spec.shape)]
            one = [shapes[spec.flips and field.flipped]]
            placed = [_centred(shape) for shape in (shapes if spec.both else one)]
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
        return self.scenery.add_obstacle(name, shape, body)

    def goals_named(self, names: Collection[str], alliance: str) -> list[GoalInPlay]:
        """The copies of some goals that an alliance scores in."""
        return [it for it in self.goals if it.name in names and it.alliance in ("", alliance)]

    def tags(self, wanted: Iterable[tuple[Tag, Pose]] | None = None) -> Iterator[tuple[Tag, Pose]]:
        """The tags that show now, and where each really is. `wanted` is a part of `all_tags`."""
        for tag, pose in self.all_tags if wanted is None else wanted:
            if tag.only and not applies(tag.only, self._draws_and_states()):
                continue
            if (name := tag.moves_with) is None:
                yield tag, pose
                continue
            carriers = [it.pose for it in self.unmapped if it.name == name and it.present]
            carriers += [it.pose for it in self.pieces if it.kind == name and it.on_floor]
            yield from ((tag, carrier.then(pose)) for carrier in carriers)

    def _draws_and_states(self) -> dict[str, str]:
        return self.draws | {goal.full_name: goal.state for goal in self.goals if goal.state}

    def pieces_near(self, area: Shape) -> list[Piece]:
        """Those on the floor that may have a part in an area."""
        found = self.space.bb_query(pymunk.BB(*area.bounds), ANYTHING)
        numbers = [self._numbers[shape] for shape in found if shape in self._numbers]
        return [self.pieces[number] for number in sorted(numbers)]

    def first_in_the_way(
        self,
        ray: Pose,
        height: float,
        reach: float,
        seen_by: RobotOnField | None = None,
        walls: bool = True,
    ) -> tuple[float, str]:
        """How far a level beam at some height goes, and what it meets, if within `reach`."""
        reach = clamp(reach, self._across)
        nearest = fixed = self.scenery.first_met(ray, height, reach, walls)
        for thing in self.unmapped:
            if thing.spec.height > height and thing.present:
                nearest = min(nearest, (cast(ray, thing.edges)[0], thing.name))
        for robot in self.robots:
            if robot is not seen_by and robot.robot.body.height > height:
                nearest = min(nearest, (robot.distance_along(ray, reach), robot.name))
        if self._tallest > height:
            end = ray.to_field(clamp(reach, fixed[0]), 0.0)
            for hit in self.space.segment_query(ray.point, end, 0.0, ANYTHING):
                piece = (
                    self.pieces[self._numbers[hit.shape]] if hit.shape in self._numbers else None
                )
                if piece and piece.is_lying and piece.spec.height > height:
                    nearest = min(nearest, (cast(ray, piece.shape.outline())[0], piece.kind))
        return nearest

    def is_fixed_above(self, height: float) -> bool:
        """Whether nothing that can move reaches above a height, apart from the one robot."""
        return len(self.robots) == 1 and not self.unmapped and self._tallest <= height

    def backboards_at(self, height: float) -> Iterator[tuple[Backboard, Edge]]:
        for goal in self.goals:
            for board, edge in goal.entrance.backboards:
                if goal.entrance.height <= height <= board.top:
                    yield board, edge

    def announce(self, kind: str, text: str, to: RobotOnField | None = None) -> None:
        """Add a line to one robot's timeline, or to all."""
        for robot in [to] if to else self.robots:
            self._events.setdefault(robot, []).append((kind, text))

    def take_events(self, robot: RobotOnField) -> list[tuple[str, str]]:
        """The kind and the text of each line for a robot's timeline since the last time."""
        return self._events.pop(robot, [])

    def sprites(self) -> list[Sprite]:
        """Everything that is not fixed by the map, apart from the robots."""
        things = [thing.sprite for thing in self.unmapped if thing.present]
        return things + self._sprites.now() + [flight.sprite for flight in self.air.airborne]

    def step(self, seconds: float) -> None:
        if self.time != self._lived:  # a tick has several steps
            self._lived = self.time
            for life in self._lives:
                next(life, None)
            if self.air.airborne:
                self.air.advance()
            self.goal_work.work()
        self.space.step(seconds)
        while self._touched:
            self._touched.pop().touch()

    def _touch_piece(self, arbiter: pymunk.Arbiter, *_: Any) -> None:
        """Friction waits for the step's end: pymunk would add its joints in an order of chance."""
        for shape in arbiter.shapes:
            if shape in self._numbers:
                self._touched.append(self.pieces[self._numbers[shape]])

    def _add_from_map(self, piece: MapPiece, pose: Pose, own: bool) -> None:
        """`own` is false for the copy on the other side from the first robot's."""
        field, kind = self.field, self._kind_of(piece)
        sides = field.map.alliances or [""]
        if piece.both or piece.flips:
            alliance = field.alliance if own else sides[0 if field.flipped else -1]
        else:
            alliance = sides[0] if field.map.kinds[kind].other_colour else ""
        self.add_piece(kind, pose, piece.group, alliance if own or sides[1:] else "the other side")

    def _kind_of(self, piece: MapPiece) -> str:
        drawn = [name for name, choice in piece.slot.items() if self.draws[name] == choice]
        return (self.field.map.draws[drawn[0]].puts if drawn else None) or piece.kind

    def _taken(self) -> list[Shape]:
        """All that stands on the floor so far."""
        shapes = [shape for _, shape, it in self.scenery.obstacles if not it.bottom]
        shapes += [shape for robot in self.robots for shape in robot.outline]
        shapes += [piece.shape for piece in self.pieces if piece.on_floor]
        return shapes + [thing.shape for thing in self.unmapped]

    def _scatter_pieces(self) -> None:
        chance, field = self.conditions.chance("scattered pieces"), self.field
        for piece in field.map.pieces:
            if piece.within is not None and applies(piece.only, self.draws):
                shape = field.map.kinds[self._kind_of(piece)].shape
                for number, pose in enumerate(scatter(piece, shape, field, self._taken(), chance)):
                    self._add_from_map(piece, pose, own=not (piece.both and number % 2))


def _centred(shape: Shape) -> tuple[Shape, Pose]:
    """A shape in a frame at its own middle, and where that frame is."""
    left, bottom, right, top = shape.bounds
    x, y = (left + right) / 2, (bottom + top) / 2
    return shape.placed(Pose(-x, -y)), Pose(x, y)
