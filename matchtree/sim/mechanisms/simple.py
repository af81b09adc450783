"""Mechanisms with one motor or servo each: a hanger, an arm and a dropper."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from matchtree.files.robot_file import ActuatorName, MotorName
from matchtree.files.shapes import Size
from matchtree.files.units import Ratio, Travel, XYHeading
from matchtree.geometry import Shape
from matchtree.sim.mechanism import Mechanism

if TYPE_CHECKING:
    from matchtree.sim.world import World


class Hanger(Mechanism):
    """A lift from which the robot hangs. It lowers the robot, and then lifts its hook clear."""

    kind = "hanger"

    motor: MotorName  # the lift's
    lands_at: Travel  # the travel at which the wheels reach the floor
    unhooks_at: Travel  # the travel at which the robot is free to drive

    def work(self, world: World) -> Iterator[None]:
        lift = world.axes[self.motor]
        while world.latched:
            world.hanging = lift.travel < self.lands_at
            world.latched = lift.travel < self.unhooks_at
            yield


class Arm(Mechanism):
    """A slide that reaches out over low obstacles, and counts as part of the robot."""

    kind = "arm"

    motor: MotorName  # its travel is how far it reaches out
    at: XYHeading  # its tip when it is in, and the way that it extends
    width: Size = 0.05  # seen from above

    def work(self, world: World) -> Iterator[None]:
        slide, reach = world.axes[self.motor], None
        while True:
            if slide.travel != reach:
                reach = slide.travel
                ends = self.at.point, self.at.to_field(reach, 0.0)
                world.parts[self.motor] = Shape(ends, self.width / 2)
            yield


class Dropper(Mechanism):
    """Holds one game piece, and lets it fall once its servo or motor has gone far enough.

    On a map without that kind of piece it holds nothing.
    """

    kind = "dropper"

    actuator: ActuatorName  # it holds the piece
    piece: str  # the kind of piece
    past: Ratio  # the travel at which it lets go
    at: XYHeading  # where the piece lands

    def work(self, world: World) -> Iterator[None]:
        while world.axes[self.actuator].travel < self.past:
            yield
        if self.piece in world.field.map.kinds:
            world.add_piece(self.piece, world.pose.then(self.at), alliance=world.field.alliance)
            world.arena.announce("launch", f"dropped {self.piece}", world)
