"""Tries at a piece that got nothing, in words that tell a team what to change."""

from __future__ import annotations

from collections.abc import Collection
from math import hypot
from typing import TYPE_CHECKING

from matchtree.geometry import Point, Pose, Shape
from matchtree.sim.fit import errors_in_words

if TYPE_CHECKING:
    from matchtree.sim.world import World

NEAR = 0.6  # m; a piece that is further off was not the one that was meant
SHORTEST_TRY = 0.3  # s of an intake's running


def closed_on_nothing(world: World, at: Pose, kinds: Collection[str]) -> None:
    """A gripper or a hook has closed with no piece in it. `at` is its place on the field."""
    if world.time > 0:  # or else that is how it starts
        _announce(world, "closed on nothing", _nearest(world, at, kinds))


class IntakeTries:
    """A try lasts for as long as the intake runs with room aboard."""

    def __init__(self, world: World, kinds: Collection[str]) -> None:
        self._world, self._kinds = world, kinds
        self._began: float | None = None
        self._flights, self._took = 0, False
        self._nearest: list[tuple[str, Point]] = []

    def running(self, mouth: Pose) -> None:
        """Call it in each tick of a try, before `took`."""
        world = self._world
        if self._began is None:
            self._began, self._flights = world.time, len(world.flights)
            self._took, self._nearest = False, []
        if not self._took:
            found = self._nearest + _nearest(world, mouth, self._kinds)
            self._nearest = sorted(found, key=_distance)[:1]

    def took(self) -> None:
        self._took = True

    def stopped(self) -> None:
        """Call it in any other tick. An intake that helped to feed a shot was not trying."""
        world, began, self._began = self._world, self._began, None
        if began is None or self._took or world.time - began < SHORTEST_TRY:
            return
        if not any(flight.by is world for flight in world.flights[self._flights :]):
            _announce(world, "the intake took nothing", self._nearest)


def _distance(piece: tuple[str, Point]) -> float:
    return hypot(*piece[1])


def _nearest(world: World, at: Pose, kinds: Collection[str]) -> list[tuple[str, Point]]:
    """The kind of the nearest piece and its place as seen from `at`, if there is one near."""
    pieces = (
        piece
        for piece in world.arena.pieces_near(Shape((at.point,), NEAR))
        if piece.kind in kinds and not piece.underside
    )
    seen = [(piece.kind, at.to_local(*piece.point)) for piece in pieces]
    return sorted(seen, key=_distance)[:1]


def _announce(world: World, what: str, nearest: list[tuple[str, Point]]) -> None:
    why = "no piece was near"
    for kind, (ahead, left) in nearest:
        errors = {("further out", "further in"): ahead, ("to its left", "to its right"): left}
        why = f"the nearest {kind} was {errors_in_words(errors)}"
    world.arena.announce("empty", f"{what}: {why}", world)
