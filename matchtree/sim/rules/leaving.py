"""Rules about getting away: from where the robot began, or from the floor."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from matchtree.files.model import text_naming
from matchtree.files.shapes import OneOrMore, Size
from matchtree.sim.mechanism import ZoneName, named_in_map, touches
from matchtree.sim.referee import Rule

if TYPE_CHECKING:
    from matchtree.sim.world import World

BarName = Annotated[str, named_in_map("bars", "bar"), text_naming("a bar")]


class RobotLeft(Rule):
    """The robot began with some part in one of some zones, and now has none in any of them."""

    kind = "robot_left"

    zone: Annotated[OneOrMore[ZoneName], Field(min_length=1)]  # one or more
    stays_out: bool = True  # if false, it counts from the moment of leaving, even if it comes back

    def count(self, world: World) -> Iterator[int]:
        at_start = world.robot.body.shape.placed(world.conditions.start)
        began_in, has_left = touches(world, self.zone, [at_start]), False
        while True:
            is_out = began_in and not touches(world, self.zone, world.outline)
            has_left = is_out or (has_left and not self.stays_out)
            yield has_left


class Hanging(Rule):
    """The robot's `climber` holds it off the floor."""

    kind = "hanging"
    needs_every_look = False

    bar: OneOrMore[BarName] = []  # the bars that count; by default all
    above: Size = 0.01  # how far off the floor it must be

    def count(self, world: World) -> Iterator[int]:
        while True:
            bar, height = world.arena.hanging.get(world, ("", 0.0))
            yield height >= self.above and (not self.bar or bar in self.bar)
