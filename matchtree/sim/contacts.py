"""Counting collisions: contacts with an obstacle or a robot that the routine did not ask for."""

from __future__ import annotations

from collections.abc import Callable
from math import dist, inf
from typing import NamedTuple

from matchtree.geometry import Point

SAME_CONTACT = 0.5  # s; touching a thing again this soon is part of the same collision
START_TOUCH = 0.03  # m; a robot set down this near to something starts against it
AWAY = 0.1  # m from its start, after which that is no excuse


class Collision(NamedTuple):
    time: float
    what: str
    speed: float  # m/s at which the surfaces met; of a series of bumps, the hardest
    where: Point  # the robot's middle


class Contacts:
    """Keeps the list of collisions."""

    def __init__(self, start: Point, gap_to: Callable[[str], float]) -> None:
        self.collisions: list[Collision] = []
        self.meant = False  # the robot's own word, from its commands
        self._start, self._point, self._gap_to = start, start, gap_to
        self._has_left = False
        self._touching: dict[str, int] = {}
        self._counted: dict[str, int] = {}  # which collision a contact that goes on is part of
        self._parted: dict[str, float] = {}

    def moved_to(self, point: Point) -> None:
        self._point = point
        self._has_left = self._has_left or dist(point, self._start) > AWAY

    def begin(self, what: str, time: float, speed: float) -> None:
        goes_on = self._touching.get(what) or time - self._parted.get(what, -inf) < SAME_CONTACT
        self._touching[what] = self._touching.get(what, 0) + 1
        from_start = not self._has_left and self._gap_to(what) < START_TOUCH
        if not goes_on:
            self._counted.pop(what, None)
        if self.meant or from_start:
            return
        if not goes_on:
            self._counted[what] = len(self.collisions)
            self.collisions.append(Collision(time, what, speed, self._point))
        elif (index := self._counted.get(what)) is not None:
            first = self.collisions[index]
            self.collisions[index] = first._replace(speed=max(first.speed, speed))

    def end(self, what: str, time: float) -> None:
        self._touching[what] = self._touching.get(what, 1) - 1
        self._parted[what] = time
