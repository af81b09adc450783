"""Rules about goals: what goes in, from where, what is in them and in what order."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, ValidationInfo, model_validator

from matchtree.files.goals import Opening
from matchtree.files.map_file import MapFile
from matchtree.files.model import Name
from matchtree.files.problems import Invalid, unknown
from matchtree.files.shapes import OneOrMore
from matchtree.sim.mechanism import GoalName, PieceName, ZoneName, touches
from matchtree.sim.referee import Rule

if TYPE_CHECKING:
    from matchtree.sim.flight import Flight
    from matchtree.sim.goal import GoalInPlay
    from matchtree.sim.piece import Piece
    from matchtree.sim.world import World

Goals = Annotated[OneOrMore[GoalName], Field(min_length=1)]


def _own_copies(names: list[str], world: World) -> list[GoalInPlay]:
    return world.arena.goals_named(names, world.field.alliance)


class AboutPieces(Rule):
    """What the rules on some of the pieces share."""

    per_robot = False

    piece: OneOrMore[PieceName] = []  # the kinds that count; by default all
    own: bool = False  # whether only the alliance's own pieces count

    def is_about(self, piece: Piece, world: World) -> bool:
        is_of_kind = not self.piece or piece.kind in self.piece
        return is_of_kind and (not self.own or piece.is_own(world.field))


class AboutShots(AboutPieces):
    """What the rules on shots share."""

    adds_up = True
    needs_every_look = False

    shot_from: OneOrMore[ZoneName] = []  # only with some part of the robot in one of these zones
    not_from: OneOrMore[ZoneName] = []  # only with no part of it in any of these
    how: Literal["any", "thrown", "placed"] = "any"  # by a launcher, or by a placer or a gripper

    def is_about_shot(self, flight: Flight, world: World) -> bool:
        return (
            self.is_about(flight.piece, world)
            and self.how != ("thrown" if flight.placed else "placed")
            and (not self.shot_from or touches(world, self.shot_from, flight.thrown_from))
            and not touches(world, self.not_from, flight.thrown_from)
        )


class Goal(AboutShots):
    """Each piece that goes cleanly into the alliance's copy of a goal, whoever sent it."""

    kind = "goal"

    goal: OneOrMore[GoalName] = []  # one or more of the map's `goals`
    through: list[Opening] = []  # or else the openings of a goal that lets its pieces fly on
    counts: Literal["all", "kept", "overflow"] = "all"  # by whether the goal had room for it

    @model_validator(mode="after")
    def _has_one_goal(self) -> Self:
        if bool(self.goal) == bool(self.through):
            raise Invalid("it needs either 'goal' or 'through'", "Name one of the map's goals.")
        return self

    def count(self, world: World) -> Iterator[int]:
        names = (
            self.goal
            or [
                name
                for name, goal in world.field.map.all_goals.items()
                if (goal.through, goal.takes, goal.catches) == (self.through, self.piece, False)
            ][:1]
        )
        judged, total = dict.fromkeys(_own_copies(names, world), 0), 0
        while True:
            for goal, done in judged.items():
                judged[goal] = len(goal.entries)
                total += sum(
                    self.counts != ("overflow" if kept else "kept")
                    and self.is_about_shot(flight, world)
                    for flight, kept in goal.entries[done:]
                )
            yield total


class Launched(AboutShots):
    """Each piece that a robot throws or lets go of, hit or miss. It suits a penalty."""

    kind = "launched"
    per_robot = True

    def count(self, world: World) -> Iterator[int]:
        done = total = 0
        while True:
            new, done = world.flights[done:], len(world.flights)
            total += sum(it.by is world and self.is_about_shot(it, world) for it in new)
            yield total


class InGoal(AboutPieces):
    """Each piece that is in a goal now."""

    kind = "in_goal"

    goal: Goals  # one or more of the map's `goals`
    first: Annotated[int, Field(gt=0)] | None = None  # only so many in each: the first that count
    at_least: Annotated[int, Field(gt=0)] | None = None  # it scores once, with so many in all
    # Only in a goal where the last piece of these kinds to go in is the alliance's own.
    owned_by_last: OneOrMore[PieceName] = []
    # Only in a goal where the first piece of these kinds to go in is the alliance's own.
    owned_by_first: OneOrMore[PieceName] = []

    def count(self, world: World) -> Iterator[int]:
        goals = _own_copies(self.goal, world)
        while True:
            total = sum(
                len([piece for piece in goal.held if self.is_about(piece, world)][: self.first])
                for goal in goals
                if _leads(goal.held, self.owned_by_first, world)
                and _leads(goal.held[::-1], self.owned_by_last, world)
            )
            yield total if self.at_least is None else total >= self.at_least


def _leads(pieces: list[Piece], kinds: list[str], world: World) -> bool:
    owners = (piece.is_own(world.field) for piece in pieces if piece.kind in kinds)
    return next(owners, not kinds)


class Pattern(Rule):
    """Each piece in a goal that is of the kind that a pattern has there. The pattern repeats."""

    kind = "pattern"
    per_robot = False

    goal: GoalName  # one of the map's `goals`
    draw: Name | None = None  # the draw that chooses among several patterns
    # The kinds in order, first in first; with a `draw`, such a list for each of its choices.
    order: list[PieceName] | dict[str, list[PieceName]]

    @model_validator(mode="after")
    def _has_a_pattern_for_each_choice(self, info: ValidationInfo) -> Self:
        map: MapFile = (info.context or {})["map"]
        if self.draw is not None and self.draw not in map.draws:
            raise unknown("draw", self.draw, map.draws)
        choices = map.draws[self.draw].choices if self.draw else []
        if sorted(choices) != (sorted(self.order) if isinstance(self.order, dict) else []):
            hint = f"Give one for each of {', '.join(choices)}." if choices else "Name the 'draw'."
            raise Invalid("'order' needs a list for each choice of the draw", hint)
        return self

    def count(self, world: World) -> Iterator[int]:
        goals, order = _own_copies([self.goal], world), self.order
        kinds = order[world.draws[self.draw or ""]] if isinstance(order, dict) else order
        while True:
            pairs = (pair for goal in goals for pair in zip(goal.held, cycle(kinds), strict=False))
            yield sum(piece.kind == kind for piece, kind in pairs)


class Tipped(Rule):
    """Each time that a goal has tipped, or changed its state."""

    kind = "tipped"
    per_robot = False
    adds_up = True

    goal: Goals  # one or more of the map's `goals`, each with `tips_at`

    @model_validator(mode="after")
    def _can_tip(self, info: ValidationInfo) -> Self:
        for name in self.goal:
            if (info.context or {})["map"].goals[name].tips_at is None:
                raise Invalid(f"the goal '{name}' never tips", "Give it 'tips_at'.")
        return self

    def count(self, world: World) -> Iterator[int]:
        goals = _own_copies(self.goal, world)
        while True:
            yield sum(goal.tips for goal in goals)
