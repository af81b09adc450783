"""What opens and closes a hand: jaws, or a roller."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from matchtree.sim.mechanisms.intake import GRIPS

if TYPE_CHECKING:
    from matchtree.sim.world import World


class Jaws(NamedTuple):
    """They are closed while every actuator is `past` a share of its travel."""

    actuators: Sequence[str]
    past: float
    backwards: bool = False  # whether that share is measured from the far end

    def is_taking(self, world: World) -> bool:
        axes = [world.axes[name] for name in self.actuators]
        shares = [axis.travel / (axis.device.stroke or 1.0) for axis in axes]
        return all((1 - share if self.backwards else share) > self.past for share in shares)

    def releases(self, world: World) -> Iterator[bool]:
        """For each step, whether a piece comes out. One does each time that they open."""
        was_closed = True
        while True:
            is_closed = self.is_taking(world)
            yield was_closed and not is_closed
            was_closed = is_closed


class Roller(NamedTuple):
    """It draws a piece in as it turns one way, and rolls it out as it turns the other."""

    motor: str
    inwards: float  # the sign of the speed that draws a piece in
    past: float = GRIPS  # the share of its top speed at which it rolls a piece out
    takes: float = 0.0  # s to roll one piece out

    def is_taking(self, world: World) -> bool:
        return self.inwards * world.axes[self.motor].speed >= GRIPS

    def releases(self, world: World) -> Iterator[bool]:
        """For each step, whether a piece comes out. They follow each other while it turns."""
        step, turned_for = 1 / world.arena.rate, 0.0
        while True:
            before = turned_for
            is_turning = -self.inwards * world.axes[self.motor].speed > self.past
            turned_for = before + step if is_turning else 0.0
            yield turned_for // self.takes > before // self.takes if self.takes else is_turning

    def stall(self, world: World, is_holding: bool) -> None:
        """A piece that it has drawn in stops it from turning any further that way."""
        axis = world.axes[self.motor]
        axis.blocked = is_holding and self.inwards * axis.polarity * (axis.command or 0.0) > 0
