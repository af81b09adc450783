"""Counting collisions: contacts with an obstacle or a robot that the routine did not ask for."""

from __future__ import annotations

from math import inf
from typing import NamedTuple

from matchtree.geometry import Point

SAME_CONTACT = 0.5  # s; touching a thing again this soon is part of the same collision


class Collision(NamedTuple):
    time: float
    what: str
    speed: float  # m/s at which the surfaces met; of a series of bumps, the hardest
    where: Point


class Contacts:
    """Keeps the list of collisions."""

    def __init__(self) -> None:
        self.collisions: list[Collision] = []
        self.meant = False  # the robot's own word, from its commands
        self._touching: dict[str, int] = {}
        self._counted: dict[str, int] = {}  # which collision a contact that goes on is part of
        self._parted: dict[str, float] = {}

    def begin(self, contact: Collision, excused: bool) -> None:
        time, what, speed, _ = contact
        goes_on = self._touching.get(what) or time - self._parted.get(what, -inf) < SAME_CONTACT
        self._touching[what] = self._touching.get(what, 0) + 1
        if not goes_on:
            self._counted.pop(what, None)
        if self.meant or excused:
            return
        if not goes_on:
            self._counted[what] = len(self.collisions)
            self.collisions.append(contact)
        elif (index := self._counted.get(what)) is not None:
            first = self.collisions[index]
            self.collisions[index] = first._replace(speed=max(first.speed, speed))

    def end(self, what: str, time: float) -> None:
        self._touching[what] = self._touching.get(what, 1) - 1
        self._parted[what] = time
