"""Rules about where the robot has been."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from matchtree.geometry import Shape
from matchtree.sim.mechanism import ZoneName
from matchtree.sim.referee import Rule

if TYPE_CHECKING:
    from matchtree.sim.world import World


class Visited(Rule):
    """Each zone that the robot's centre has crossed. One that was missed holds up the rest."""

    kind = "visited"
    adds_up = True

    zones: list[ZoneName]  # in the order in which they must be crossed

    def count(self, world: World) -> Iterator[int]:
        ahead = [world.field.zone(name) for name in self.zones]
        before = world.pose.point
        while True:
            stretch, before = Shape((before, world.pose.point)), world.pose.point
            while ahead and any(area.overlaps(stretch) for area in ahead[0]):
                ahead.pop(0)
            yield len(self.zones) - len(ahead)
