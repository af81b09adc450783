"""A hook on a lift, by which the robot pulls itself up on a bar."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from matchtree.files.goals import moved
from matchtree.files.robot_file import MotorName
from matchtree.files.shapes import Size
from matchtree.files.units import XY
from matchtree.geometry import Shape
from matchtree.sim.mechanism import Mechanism

if TYPE_CHECKING:
    from matchtree.sim.world import World

OFF_THE_FLOOR = 0.002  # m


class Climber(Mechanism):
    """A hook that catches one of the map's `bars` as it comes down, and then lifts the robot.

    The robot's weight hangs on the motor, which matters when its subsystem is an `elevator`.
    """

    kind = "climber"

    motor: MotorName  # its travel raises the hook
    at: XY  # the hook, in the robot's frame
    height: Size  # of the hook, with no travel
    reach: Size = 0.05  # how near to a bar the hook must be, seen from above

    def work(self, world: World) -> Iterator[None]:
        lift, field = world.axes[self.motor], world.field
        bars = [
            (
                str(name),
                moved(moved(Shape(bar.line), field.own), world.arena.misplace()),
                bar.height,
            )
            for name, bar in field.map.bars.items()
        ]
        while True:
            before = self.height + lift.travel
            world.arena.reach_up(world, self.motor, before)
            yield
            while self.height + lift.travel == before:
                yield
            for name, line, height in bars:
                if before >= height > self.height + lift.travel and (
                    line.distance(world.pose.to_field(*self.at)) <= self.reach
                ):
                    yield from self._hang(world, name, height)

    def _hang(self, world: World, bar: str, height: float) -> Iterator[None]:
        lift = world.axes[self.motor]
        world.latched, lift.hanging_mass = True, world.robot.body.mass
        while (raised := height - self.height - lift.travel) > 0:
            world.hanging = raised > OFF_THE_FLOOR
            world.arena.hanging[world] = bar, raised
            yield
        world.arena.hanging.pop(world, None)
        world.latched, world.hanging, lift.hanging_mass = False, False, 0.0
