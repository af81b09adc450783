"""A hand, which carries a piece on lifts, slides and arms, and lets go of it.

A gripper is a hand that takes its piece from the field, and a placer one that a store feeds.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from math import cos, inf, sin
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import Field, model_validator

from matchtree.files.model import Model
from matchtree.files.problems import Invalid
from matchtree.files.robot_file import MotorName, ServoName
from matchtree.files.shapes import OneOrMore
from matchtree.files.units import Angle, Length, Speed, XYHeading
from matchtree.geometry import Pose, rotate
from matchtree.sim.fit import Tip
from matchtree.sim.mechanisms.fingers import Jaws, Roller
from matchtree.sim.mechanisms.holding import Hold
from matchtree.sim.mechanisms.launcher import leaving
from matchtree.sim.misses import nearest_peg

if TYPE_CHECKING:
    from matchtree.sim.piece import Piece
    from matchtree.sim.world import World

OFF_THE_FLOOR = 0.005  # m of lift
STIRRED = 0.0005  # m; a smaller change of height is not worth telling the physics of
NEAR, FAR = 0.03, 0.2  # m that a range sensor reads with a piece before it, and without
DARK = 25, 25, 25  # what a colour sensor reads without one


class Swing(Model):
    """An arm that swings up and down, in the direction that the hand faces."""

    motor: MotorName | None = None  # its travel raises the arm
    servo: ServoName | None = None  # or else this turns it
    turns: Angle | None = None  # how far the servo raises it, on its way from 0 to 1
    length: Annotated[Length, Field(ge=0)]  # from its pivot to the piece, or to the next pivot
    rests_at: Angle = 0.0  # with no travel: above level, or above the line of the arm before it
    extends_by: MotorName | None = None  # its travel adds to the length

    @model_validator(mode="after")
    def _is_driven(self) -> Self:
        if (self.motor is None) == (self.servo is None):
            raise Invalid("an arm needs either a 'motor' or a 'servo'", "Give one of them.")
        if (self.servo is None) != (self.turns is None):
            hint = "With a servo, 'turns' is the angle between its positions 0 and 1."
            raise Invalid("an arm's 'servo' and 'turns' go together", hint)
        return self

    def angle(self, world: World) -> float:
        """Above level, or above the line of the arm before it."""
        travel = world.axes[self.motor or self.servo or ""].travel
        return self.rests_at + travel * (1.0 if self.turns is None else self.turns)


class Hand(Model):
    """The end of a mechanism, wherever its lifts, slides and arms have put it."""

    at: XYHeading  # the piece, or an arm's pivot, with everything drawn in; it faces outwards
    height: Annotated[Length, Field(ge=0)] = 0.0  # of that point
    lift: OneOrMore[MotorName] = []  # the travel of each adds to the height
    slide: OneOrMore[MotorName] = []  # the travel of each moves it outwards
    arm: OneOrMore[Swing] = []  # an arm that carries the piece, or several, each on the one before
    tilt: Angle = 0.0  # how far the piece points above level, or above the line of the last arm
    speed: Annotated[Speed, Field(ge=0)] = 0.0  # at which a piece leaves, level and outwards

    def reach(self, world: World) -> tuple[Pose, float, float]:
        """Where the piece is in the robot's frame, how high, and how far it points above level."""
        axes, angle = world.axes, 0.0
        out = sum(axes[motor].travel for motor in self.slide)
        height = self.height + sum(axes[motor].travel for motor in self.lift)
        for arm in self.arm:
            angle += arm.angle(world)
            length = arm.length + (axes[arm.extends_by].travel if arm.extends_by else 0.0)
            out, height = out + length * cos(angle), height + length * sin(angle)
        return self.at.then(Pose(out, 0.0)), height, angle + self.tilt

    def tip(self, world: World) -> Tip:
        """The same, on the field."""
        pose, height, pitch = self.reach(world)
        return Tip(world.pose.then(pose), height, pitch)

    @abstractmethod
    def fingers(self, world: World) -> Jaws | Roller:
        """What opens and closes it."""

    def releases(self, world: World) -> Iterator[bool]:
        """For each step, whether it lets go of a piece. Its height is also the robot's."""
        for is_due in self.fingers(world).releases(world):
            world.arena.reach_up(world, f"hand {id(self)}", self.reach(world)[1])
            yield is_due


class InHand:
    """A piece in a hand, from where it is taken until it lands. `strength` is the hand's."""

    def __init__(self, hand: Hand, world: World, piece: Piece, strength: float = inf) -> None:
        self._hand, self._world, self.piece = hand, world, piece
        self._jaws, height, _ = hand.reach(world)
        if piece.on_floor:
            underside = piece.top - piece.spec.height
        else:
            piece.put_down(world.pose.then(self._jaws))
            underside = max(0.0, height - piece.spec.height / 2)
        self._below_hand, self._underside = height - underside, -inf
        self.hold = Hold(world, piece, world.pose.to_local(*piece.pose.point), strength, True)
        if piece.resting_on:
            self.hold.pass_over(piece.resting_on)
        self.follow()

    def follow(self) -> None:
        """Keep the piece at the hand."""
        (jaws, height, _), before = self._hand.reach(self._world), self._jaws
        if jaws != before:
            self.hold.shift(jaws.x - before.x, jaws.y - before.y)
            self._jaws = jaws
        if abs(height - self._below_hand - self._underside) > STIRRED:
            self._raise_to(height - self._below_hand)

    def let_go(self) -> None:
        """It goes onto a peg, falls into whatever is below, or stays on what it is set on."""
        hand, world, piece = self._hand, self._world, self.piece
        self.hold.end()
        piece.solid.filter = world.arena.scenery.filter_for(0.0, piece.spec.height)
        piece.underside, pose = 0.0, piece.pose
        if self._falls():
            piece.pick_up()
            middle = max(0.0, self._underside) + piece.spec.height / 2
            facing = world.pose.heading + hand.at.heading
            velocity = *rotate(hand.speed, 0.0, facing), 0.0
            flight = leaving(world, piece, pose, middle, velocity, True)
            flight.tip = Tip(pose._replace(heading=facing), middle, hand.reach(world)[2])
            world.arena.air.launch(flight)

    def _falls(self) -> bool:
        """Whether its way down matters. One that no goal could have been meant for is just down."""
        world, piece, point = self._world, self.piece, self.piece.pose.point
        goals = world.arena.goals
        if self._hand.speed or nearest_peg(self._hand.tip(world), piece, goals):
            return True
        if self._underside <= OFF_THE_FLOOR:
            return False
        gaps = [goal.entrance.mouth.distance(point) for goal in goals if goal.entrance.mouth]
        is_over_something = world.arena.scenery.is_taken(point, piece.spec.height) or 0.0 in gaps
        under = piece.resting_on
        is_stacked = under is not None and self._underside - under.top < piece.spec.height
        return is_over_something or (not is_stacked and any(it.takes(piece) for it in goals))

    def _raise_to(self, underside: float) -> None:
        """Its height decides what it passes over."""
        hold, piece, is_up = self.hold, self.piece, underside > OFF_THE_FLOOR
        if is_up and not piece.underside:
            piece.raise_up()
        elif piece.underside and not is_up:
            piece.rest_on(None)
        self._underside, piece.underside = underside, underside if is_up else 0.0
        lowest = max(0.0, underside)
        piece.solid.filter = self._world.arena.scenery.filter_for(
            lowest, lowest + piece.spec.height
        )
        for other in self._world.pieces:
            if other is not piece and other.on_floor:
                (hold.pass_over if underside >= other.top else hold.meet)(other)


def show(piece: Piece | None, sensor: str, world: World) -> None:
    """Have a sensor that looks into the robot see a piece, or none."""
    kind = world.robot.devices[sensor].kind
    if kind == "colour":
        world.inner_colours[sensor] = piece.colour if piece else DARK
    else:
        world.inner[sensor] = float(bool(piece)) if kind == "switch" else NEAR if piece else FAR
