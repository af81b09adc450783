"""A rule for practice fields: ending up where the robot was sent."""

from __future__ import annotations

from collections.abc import Iterator
from math import dist
from typing import TYPE_CHECKING, Annotated

from matchtree.files.shapes import Size
from matchtree.sim.mechanism import named_in_map
from matchtree.sim.referee import Rule

if TYPE_CHECKING:
    from matchtree.sim.world import World


class RobotAt(Rule):
    """The robot's centre is within a distance of a place."""

    kind = "robot_at"

    place: Annotated[str, named_in_map("places", "place")]  # one of the map's `places`
    within: Size  # the furthest that it may be from there

    def count(self, world: World) -> Iterator[int]:
        point = world.field.place(self.place).point
        while True:
            yield dist(world.pose.point, point) <= self.within
