"""Rollers that take game pieces off the floor and carry them to a store."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from matchtree.files.model import Model
from matchtree.files.robot_file import ActuatorName, MotorName
from matchtree.files.shapes import Size
from matchtree.files.units import Duration, XYHeading
from matchtree.geometry import Pose, Shape
from matchtree.sim.fit import Tip

if TYPE_CHECKING:
    from matchtree.sim.piece import Piece
    from matchtree.sim.world import World

GRIPS = 0.25  # of its top speed; a slower roller only pushes a piece away
LOWERED = 0.7  # of a servo's or a motor's travel


@dataclass
class Carried:
    """A piece on its way in."""

    piece: Piece
    progress: float = 0.0  # 0 at the mouth, 1 at the store


class Intake(Model):
    """The first motor grips a piece, and the last one carries it. Backwards, it spits it out."""

    motors: Annotated[list[MotorName], Field(min_length=1)]  # its rollers, from the mouth inwards
    at: XYHeading  # the middle of its mouth, facing out
    width: Size  # of its mouth
    reach: Size = 0.03  # how near the mouth a piece must come
    takes: Annotated[Duration, Field(gt=0)] = 0.3  # from mouth to store, at top speed
    at_once: Annotated[int, Field(ge=1)] | None = None  # the most on their way in together
    lowered_by: ActuatorName | None = None  # it reaches the floor only near this one's far end
    slide: MotorName | None = None  # its travel moves the mouth outwards

    def mouth(self, world: World) -> Pose:
        mouth = world.pose.then(self.at)
        return mouth.then(Pose(world.axes[self.slide].travel, 0.0)) if self.slide else mouth

    def grip(
        self, world: World, mouth: Pose, kinds: list[str], queue: list[Carried]
    ) -> Piece | None:
        """A piece that it takes as it runs, from a loading station or off the floor."""
        if len(queue) == self.at_once:
            return None
        arena = world.arena
        if handed := arena.goal_work.hand_over(world, Tip(mouth), kinds, 1 / arena.rate):
            return handed
        if self.lowered_by:
            arm = world.axes[self.lowered_by]
            if arm.travel < LOWERED * (arm.device.stroke or 1.0):
                return None
        ends = mouth.to_field(0.0, self.width / 2), mouth.to_field(0.0, -self.width / 2)
        for piece in arena.pieces_near(Shape(ends, self.reach + arena.longest_corner)):
            if piece.kind in kinds and piece.is_lying:
                ahead, left = mouth.to_local(*piece.point)
                if abs(ahead) <= piece.reach + self.reach and abs(left) <= self.width / 2:
                    piece.pick_up()
                    return piece
        return None

    def carry(self, world: World, queue: list[Carried]) -> None:
        """Move the pieces along for one tick. The one nearest to the store is first."""
        step = world.axes[self.motors[-1]].speed / self.takes / world.arena.rate
        for carried in queue:
            carried.progress = min(1.0, carried.progress + step)
        if queue and queue[-1].progress < 0:
            piece = queue.pop().piece
            piece.put_down(self.mouth(world).then(Pose(piece.reach + 2 * self.reach, 0)))
            world.arena.announce("launch", f"spat out {piece.kind}", world)
