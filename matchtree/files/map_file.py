"""The map file: a field, its game pieces and how it is scored.

It is written from the first alliance's side. `both: true` adds the other alliance's copy.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import cached_property
from math import inf, pi
from typing import Annotated, Any, Literal, Self

from pydantic import Field, WithJsonSchema, model_validator

from matchtree.files.clock import Clock
from matchtree.files.draws import Draw, Only, check_only
from matchtree.files.goals import Goal
from matchtree.files.located import warn_about
from matchtree.files.model import Model, Name, Raw, validate
from matchtree.files.problems import Invalid, Refused, unknown
from matchtree.files.shapes import Colour, Coordinates, Figure, Size
from matchtree.files.tags import Tags
from matchtree.files.units import XY, Angle, Duration, Length, Mass, Ratio, Speed, XYHeading
from matchtree.geometry import Pose

MOST_SCATTERED = 200  # of one entry
MOST_IN_A_ROW = 50  # of a grid
Height = Annotated[Length, Field(ge=0)]
RowLength = Annotated[int, Field(ge=1, le=MOST_IN_A_ROW)]
StartValue = Annotated[Any, WithJsonSchema({"title": "a word, a number or a quantity"})]


class Obstacle(Figure):
    """Something fixed. A sensor mounted higher than `height` looks over it."""

    height: Size = 0.3  # of its top
    bottom: Height = 0.0  # of its underside; a robot that is no taller drives under it
    # The edge that wheels must climb: 0 for a ramp, and by default its height. A robot with that
    # much `clearance` drives over it.
    step: Height | None = None
    colour: Colour = (70, 70, 75)  # in pictures, and to cameras
    both: bool = False  # whether the other alliance's side has a copy

    @model_validator(mode="after")
    def _has_thickness(self) -> Self:
        if self.bottom >= self.height:
            raise Invalid("'height' must be above 'bottom'", "Both are measured from the floor.")
        return self

    def blocks(self, clearance: float, height: float) -> bool:
        """Whether it stops something that reaches from `clearance` up to `height`."""
        return (
            self.bottom < height and (self.height if self.step is None else self.step) > clearance
        )


class Zone(Figure):
    """An area that scoring rules and leaves name."""

    both: bool = False  # whether the other alliance's copy counts too


class Tape(Figure):
    """A marking on the floor, which a colour sensor can see."""

    colour: Colour = (255, 255, 255)  # as a sensor sees it
    other_colour: Colour | None = None  # if given, the other alliance has a copy in this colour


class Bar(Model):
    """Something to hang from. Each alliance has its own copy."""

    line: tuple[XY, XY]  # its two ends, seen from above
    height: Size  # above the floor


class PieceKind(Figure):
    """What game pieces of one kind are like. The shape is centred on the piece."""

    mass: Annotated[Mass, Field(gt=0)] = 0.05  # of one piece
    height: Size = 0.05  # as it lies on the floor
    friction: Annotated[Ratio, Field(gt=0)] = 0.5  # against the floor
    colour: Colour = (200, 200, 200)  # as cameras and colour sensors see it
    other_colour: Colour | None = None  # of those that are the second alliance's
    avoid: bool = False  # whether routes keep clear of the spots where these start

    @cached_property
    def reach(self) -> float:
        """How far it extends from its centre."""
        return self.shape.reach

    @cached_property
    def half_height(self) -> float:
        """In the air, where a disc flies level. With no `height` given, it is a ball."""
        return min(self.reach, self.height / 2) if "height" in self.model_fields_set else self.reach

    @property
    def frontal_area(self) -> float:
        return pi * self.reach * self.half_height


class Scattered(Model):
    """With `within`, chance puts `count` of these in that zone, and the robot is not told where."""

    within: Name | None = None  # the zone to scatter them in
    count: Annotated[int, Field(ge=1, le=MOST_SCATTERED)] = 1  # how many are scattered
    apart: Height = 0.05  # the least gap to the robot and to obstacles
    both: bool = False  # whether the other alliance's side has a copy
    only: Only = {}  # it is there only if each of these draws falls one of these ways

    @model_validator(mode="after")
    def _has_a_zone(self) -> Self:
        if self.within is None and (stray := self.model_fields_set & {"count", "apart"}):
            raise Invalid(f"'{min(stray)}' needs 'within'", "Name the zone to scatter them in.")
        return self


class Unmapped(Figure, Scattered):
    """An obstacle or another robot that only sensors can find."""

    height: Size = 0.3  # a sensor mounted higher looks over it
    colour: Colour = (150, 90, 160)  # in pictures, and to cameras
    flips: bool = True  # whether it is on the other side when the robot is of the second alliance
    appears: Duration | None = None  # after the start; it waits until the robot is out of the way
    leaves: Duration | None = None  # after the start
    speed: Annotated[Speed, Field(ge=0)] = 0.0  # above 0 it drives about, from the start signal
    route: list[XY] = []  # the points that it tours; without any, it roams by chance
    gives_way: bool = True  # whether it stops short of the robot
    mass: Annotated[Mass, Field(gt=0)] = 10.0  # of one that drives

    @model_validator(mode="after")
    def _can_happen(self) -> Self:
        if self.within is not None and (self.box or self.circle):
            raise Invalid("'within' chooses its place", "Give only its 'size' or 'radius'.")
        if self.route and not self.speed:
            raise Invalid("a 'route' needs a 'speed'")
        if self.leaves is not None and self.leaves <= (self.appears or 0.0):
            raise Invalid("'leaves' must be later than 'appears'")
        return self


class Piece(Scattered):
    """Game pieces as the match begins: `at` a known spot, or somewhere `within` a zone."""

    kind: Name  # one of the map's `kinds`
    at: XYHeading | None = None  # its centre, or the centre of a grid
    grid: tuple[RowLength, RowLength] = (1, 1)  # how many along the heading, and how many across
    spacing: Size | None = None  # between the centres in a grid
    flips: bool = False  # whether it is on the other side when the robot is of the second alliance
    group: str = ""  # a name by which scoring rules take several pieces together
    slot: dict[str, str] = {}  # if a draw falls this way, its piece stands here instead

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if (self.at is None) == (self.within is None):
            raise Invalid("a piece needs either 'at' or 'within'")
        if self.grid != (1, 1) and not (self.at and self.spacing):
            raise Invalid("a 'grid' needs 'at' and 'spacing'")
        return self

    @cached_property
    def poses(self) -> list[Pose]:
        """Where those with a known spot stand."""
        if self.at is None or self.spacing is None:
            return [self.at] if self.at else []
        along, across = ([(n - (k - 1) / 2) * self.spacing for n in range(k)] for k in self.grid)
        return [self.at.then(Pose(x, y)) for x in along for y in across]


class Start(Model):
    """Where a robot begins, and the places and values that depend on that."""

    at: XYHeading  # the robot's centre and heading
    hanging: bool = False  # whether it begins off the floor, on its `hanger`
    places: dict[Name, Coordinates] = {}  # these add to the map's, or replace them
    values: dict[str, StartValue] = {}  # a tree reads these as `$start.NAME`


class MapFile(Model):
    """A field."""

    about: str = ""  # what it is, and where its figures come from
    boundary: Figure  # the inside of the walls
    wall_height: Size = 0.3  # a piece that flies over it is out of play
    floor: Colour = (120, 120, 124)  # as a colour sensor sees it
    resolution: Size | None = None  # of the planning grid; by default 288 cells on the long side
    alliances: Annotated[list[str], Field(max_length=2)] = []  # it is written for the first
    flip: Literal["rotate", "mirror_x", "mirror_y"] = "rotate"  # `mirror_x` negates x
    drivers_face: Angle = pi / 2  # the heading in which the first alliance's drivers look
    clock: Clock = Clock()  # the periods of a match
    obstacles: dict[str, Obstacle] = {}  # fixed things to drive round, under or over
    unmapped: dict[str, Unmapped] = {}  # things that the robot is not told of
    zones: dict[str, Zone] = {}  # areas for rules and leaves to name
    goals: dict[Name, Goal] = {}  # things that pieces are thrown or placed into
    bars: dict[Name, Bar] = {}  # things that a `climber` hangs from
    tape: list[Tape] = []  # markings on the floor; a later one lies over an earlier one
    tags: Tags = []  # the path of a layout file may stand for the list, or be an entry in it
    places: dict[Name, Coordinates] = {}  # spots for trees to name
    starts: dict[Name, Start] = {}  # `depot` becomes `red_depot` and `blue_depot`
    kinds: dict[str, PieceKind] = {}  # the kinds of game piece
    pieces: list[Piece] = []  # those on the floor as the match begins
    draws: dict[str, Draw] = {}  # what chance decides before a match
    scoring: dict[str, Raw] = {}  # named rules, each with its `kind`
    # What trees read as `$game_data`: a draw's choice, or from teleop on the initial of the
    # alliance that ended autonomous ahead in a rule.
    game_data: Name = ""

    @cached_property
    def all_goals(self) -> dict[str, Goal]:
        """Also those that a `goal` rule spells out for itself, under the first such rule's name."""
        goals = dict(self.goals)
        for name, rule in self.scoring.items():
            if rule.get("kind") == "goal" and rule.get("through"):
                with suppress(Refused):  # it is reported with the rule
                    takes = rule.get("piece", [])
                    written = {"through": rule["through"], "takes": takes, "catches": False}
                    if (goal := validate(Goal, written)) not in goals.values():
                        goals[f"{name} opening" if name in goals else name] = goal
        return goals

    def owners_of(self, goal: str) -> dict[str, str]:
        """A goal's full names, such as `red_hub`, each with the alliance that it belongs to."""
        if self.all_goals[goal].shared or not self.alliances:
            return {str(goal): ""}
        return {f"{alliance}_{goal}": alliance for alliance in self.alliances}

    @model_validator(mode="after")
    def _names_are_known(self) -> Self:
        if len(self.boundary.shape.points) < 3:
            raise Invalid("the boundary must be a box or a polygon")
        goals, things = self.goals.values(), [*self.pieces, *self.unmapped.values()]
        kinds = [*(piece.kind for piece in self.pieces), *(d.puts for d in self.draws.values())]
        for goal in goals:
            kinds += [*goal.takes, *goal.starts_with, *goal.weights]
            kinds += [*goal.exchanges, *goal.exchanges.values()]
        _check_known("kind of piece", kinds, self.kinds)
        outlets = [state.gives_back for goal in goals for state in (goal, *goal.states.values())]
        zones = [*(each.within for each in things), *(o.opened_by for o in outlets if o)]
        _check_known("zone", [*zones, *(goal.loads_in for goal in goals)], self.zones)
        _check_known("draw or rule", [self.game_data or None], [*self.draws, *self.scoring])
        carriers = [tag.moves_with for tag in self.tags]
        movable = [*self.kinds, *self.unmapped, *(n for g in self.goals for n in self.owners_of(g))]
        _check_known("kind of piece, unmapped thing or goal", carriers, movable)

        self._warn_of_narrow_mouths()
        self._warn_of_buried_pieces()

        draws = {name: draw.choices for name, draw in self.draws.items()}
        states = {
            copy: list(goal.states)
            for name, goal in self.goals.items()
            for copy in self.owners_of(name)
            if goal.states
        }
        for each in things:
            check_only(each.only, draws)
        for tag in self.tags:
            check_only(tag.only, draws | states)
        for piece in self.pieces:
            for name, choice in piece.slot.items():
                if choice not in draws.get(name, ()):
                    where = getattr(piece.kind, "where", None)
                    raise Invalid(f"no draw '{name}' has the choice '{choice}'", where=where)
        return self

    def _warn_of_narrow_mouths(self) -> None:
        for name, goal in self.goals.items():
            states = [goal, *goal.states.values()]
            mouths = [state.mouth.shape.bounds for state in states if state.mouth]
            widths = [min(right - left, top - bottom) for left, bottom, right, top in mouths]
            widths += [opening.width for state in states for opening in state.through]
            across = min(
                (2 * self.kinds[kind].reach for kind in goal.takes or self.kinds), default=0
            )
            if min(widths, default=inf) <= across:
                message = f"no piece fits into '{name}': the smallest is {across:.2f} m across"
                warn_about(name, message, "Widen it: the whole piece must clear the edges.")

    def _warn_of_buried_pieces(self) -> None:
        hint = "An obstacle is solid, and pushes it out. For a pen, write each wall as a 'line'."
        for name, obstacle in self.obstacles.items():
            shape = obstacle.shape
            for piece in self.pieces:
                is_solid = obstacle.blocks(0.0, self.kinds[piece.kind].height)
                if is_solid and not all(shape.distance(pose.point) for pose in piece.poses):
                    message = f"a piece of the kind '{piece.kind}' starts inside '{name}'"
                    warn_about(piece.kind, message, hint)


def _check_known(what: str, names: Iterable[str | None], known: Collection[str]) -> None:
    for name in names:
        if name is not None and name not in known:
            raise unknown(what, name, known)
