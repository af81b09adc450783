"""The ways out of a store: flywheels that throw a piece, and a placer that lets go of it."""

from __future__ import annotations

from math import cos, sin
from random import Random
from statistics import fmean
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from matchtree.files.launcher import Launcher
from matchtree.files.model import Model
from matchtree.files.robot_file import ActuatorName, MotorName
from matchtree.files.shapes import OneOrMore, Size
from matchtree.files.units import Angle, Duration, Length, Ratio, Speed, XYHeading
from matchtree.geometry import Pose, rotate
from matchtree.sim.flight import Flight, Moment, Velocity

if TYPE_CHECKING:
    from matchtree.sim.piece import Piece
    from matchtree.sim.world import World


class Swing(Model):
    """An arm that swings up and down, in the direction that the placer faces."""

    motor: MotorName  # its travel raises the arm
    length: Size  # from the pivot to the piece
    rests_at: Angle = 0.0  # above level, with no travel
    extends_by: MotorName | None = None  # its travel adds to the length


class Placer(Model):
    """A claw, a bucket or a roller that lets go of a piece, wherever lifts and arms have put it."""

    actuator: ActuatorName  # a servo lets go of one piece each time that it opens; a motor rolls
    past: Ratio = 0.7  # the share of its travel, or of its top speed, at which it lets go
    backwards: bool = False  # whether it lets go towards a servo's 0, or with a motor in reverse
    takes: Annotated[Duration, Field(gt=0)] = 0.3  # for a motor to roll one piece out
    at: XYHeading  # the piece, or an arm's pivot, with everything drawn in; it faces outwards
    height: Annotated[Length, Field(ge=0)]  # of that point
    lift: OneOrMore[MotorName] = []  # the travel of each adds to the height
    slide: OneOrMore[MotorName] = []  # the travel of each moves it outwards
    arm: Swing | None = None  # an arm that carries the piece
    speed: Annotated[Speed, Field(ge=0)] = 0.0  # at which a piece leaves, level and outwards

    def is_open(self, world: World) -> bool:
        axis = world.axes[self.actuator]
        if axis.device.kind == "servo":
            return (1 - axis.travel if self.backwards else axis.travel) > self.past
        return (-axis.speed if self.backwards else axis.speed) > self.past

    def tip(self, world: World) -> tuple[Pose, float]:
        """Where the piece is in the robot's frame, and how high."""
        axes = world.axes
        out = sum(axes[motor].travel for motor in self.slide)
        height = self.height + sum(axes[motor].travel for motor in self.lift)
        if arm := self.arm:
            angle = arm.rests_at + axes[arm.motor].travel
            length = arm.length + (axes[arm.extends_by].travel if arm.extends_by else 0.0)
            out, height = out + length * cos(angle), height + length * sin(angle)
        return self.at.then(Pose(out, 0.0)), height

    def let_go(self, world: World, piece: Piece) -> Flight:
        tip, height = self.tip(world)
        at = world.pose.then(tip)
        return leaving(world, piece, at, height, (*rotate(self.speed, 0.0, at.heading), 0.0), True)


def throw(launcher: Launcher, world: World, piece: Piece, error: float, chance: Random) -> Flight:
    """`error` is the share by which every throw of this match is too fast."""
    wheels, spread = [world.axes[name] for name in launcher.wheels], launcher.spread
    speed = launcher.speed * max(0.0, fmean(wheel.speed for wheel in wheels))
    speed *= chance.gauss(1.0 + error, spread.speed)
    for wheel in wheels:
        wheel.speed *= 1 - launcher.slows
    muzzle = world.pose.then(launcher.at)
    heading = muzzle.heading + (world.axes[launcher.turret].travel if launcher.turret else 0.0)
    heading = chance.gauss(heading, spread.direction)
    pitch = chance.gauss(launcher.pitch, spread.direction)
    velocity = *rotate(speed * cos(pitch), 0.0, heading), speed * sin(pitch)
    return leaving(world, piece, muzzle, launcher.height, velocity, False)


def leaving(
    world: World, piece: Piece, at: Pose, height: float, velocity: Velocity, placed: bool
) -> Flight:
    """The flight of a piece that leaves the robot, whose own velocity it keeps."""
    (vx, vy, vz), (own_x, own_y) = velocity, world.body.velocity_at_world_point(at.point)
    start = Moment(world.time, at.x, at.y, height)
    return Flight(piece, start, (vx + own_x, vy + own_y, vz), world, placed)
