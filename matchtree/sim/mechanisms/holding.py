"""Taking hold of a game piece, as a gripper and a hook do.

A held piece stays in the physics. It is joined to the robot, it still meets walls and other
pieces, and it is lost if they pull harder than the mechanism can hold.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import dist
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from matchtree.files.robot_file import ActuatorName
from matchtree.files.units import XY, Force, Ratio
from matchtree.geometry import Point, Pose, Shape, rotate
from matchtree.sim.empty_pickups import closed_on_nothing
from matchtree.sim.mechanism import Mechanism
from matchtree.sim.mechanisms.fingers import Jaws

if TYPE_CHECKING:
    from matchtree.sim.piece import Piece
    from matchtree.sim.world import World

TORN_AWAY = 0.03  # m that a piece can slip before it is lost
HOOK_RADIUS = 0.01  # m, for pictures and for the referee


class Hold:
    """A joint between the robot and a piece, at a point in the robot's frame."""

    def __init__(self, world: World, piece: Piece, at: Point, strength: float, rigid: bool) -> None:
        import pymunk  # a real robot loads every mechanism's settings, but has no use for physics

        self.piece, self._world, self._at = piece, world, at
        piece.touch()
        point = world.pose.to_field(*at)
        self._on_piece = piece.pose.to_local(*point)
        self._pivot = pymunk.PivotJoint(world.body, piece.body, point)
        self._pivot.max_force = strength
        self._joints: list[pymunk.Constraint] = [self._pivot]
        if rigid:
            askew = piece.pose.heading - world.pose.heading
            self._joints.append(pymunk.GearJoint(world.body, piece.body, askew, 1.0))
            self._joints[1].max_force = strength * piece.reach
        self._passing: dict[Piece, pymunk.Constraint] = {}
        world.space.add(*self._joints)
        piece.holds += 1

    def announce(self) -> None:
        if self.piece.holds == 1:
            self._world.arena.announce("pickup", f"took hold of {self.piece.kind}", self._world)

    def shift(self, ahead: float, left: float) -> None:
        """Move the point at which the robot holds the piece, and the piece with it."""
        self._at = self._pivot.anchor_a = self._at[0] + ahead, self._at[1] + left
        self.piece.body.position += rotate(ahead, left, self._world.pose.heading)

    def pass_over_robot(self) -> None:
        self._pivot.collide_bodies = False

    @property
    def torn(self) -> bool:
        here, there = (
            self._world.pose.to_field(*self._at),
            self.piece.pose.to_field(*self._on_piece),
        )
        return not self.piece.on_floor or dist(here, there) > TORN_AWAY

    def pass_over(self, other: Piece) -> None:
        """Let the piece go through another, until `meet` or `end`."""
        import pymunk

        if other not in self._passing:
            joint = self._passing[other] = pymunk.GearJoint(self.piece.body, other.body, 0.0, 1.0)
            joint.max_force, joint.collide_bodies = 0.0, False
            self._world.space.add(joint)

    def meet(self, other: Piece) -> None:
        if other in self._passing and not other.shape.overlaps(self.piece.shape):
            self._world.space.remove(self._passing.pop(other))

    def end(self) -> None:
        """Let go. A piece whose centre is over another comes to rest on it."""
        piece = self.piece
        self._world.space.remove(*self._joints, *self._passing.values())
        piece.holds -= 1
        if piece.on_floor and not piece.resting_on:
            under = [other for other in self._passing if not other.shape.distance(piece.pose.point)]
            piece.rest_on(max(under, key=lambda other: other.spec.height, default=None))


class Holder(Mechanism):
    """What a gripper and a hook share. On a map without its kinds of piece it finds nothing."""

    actuators: Annotated[list[ActuatorName], Field(min_length=1)]  # they close it
    pieces: list[str]  # the kinds that it can hold
    past: Ratio = 0.7  # the share of its travel beyond which an actuator is closed
    strength: Annotated[Force, Field(gt=0)] = 30.0  # the pull at which it loses a piece

    def candidates(self, world: World) -> list[Piece]:
        return [piece for piece in world.pieces if piece.on_floor and piece.kind in self.pieces]


class Hook(Holder):
    """Fingers that come down over a piece. One that lands on it is a pivot, and two hold it fast.

    There is one finger at each point of `at`. They share one actuator, or have one each.
    """

    kind = "hook"

    at: Annotated[list[XY], Field(min_length=1)]  # each finger's tip, in the robot's frame

    def work(self, world: World) -> Iterator[None]:
        each_its_own = len(self.actuators) == len(self.at)
        fingers = [
            self._finger(world, tip, [self.actuators[n]] if each_its_own else self.actuators)
            for n, tip in enumerate(self.at)
        ]
        for _ in zip(*fingers, strict=True):
            yield

    def _finger(self, world: World, tip: Point, actuators: Sequence[str]) -> Iterator[None]:
        name, jaws = f"hook at {tip}", Jaws(actuators, self.past)
        while True:
            while not jaws.is_taking(world):
                yield
            world.parts[name] = Shape((tip,), HOOK_RADIUS)
            point = world.pose.to_field(*tip)
            if piece := next(
                (p for p in self.candidates(world) if not p.shape.distance(point)), None
            ):
                hold = Hold(world, piece, tip, self.strength, rigid=False)
                hold.announce()
                while jaws.is_taking(world) and not hold.torn:
                    yield
                hold.end()
            else:
                closed_on_nothing(world, Pose(*point, world.pose.heading), self.pieces)
            while jaws.is_taking(world):
                yield
            del world.parts[name]
