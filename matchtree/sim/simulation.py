"""One arena with all the robots in it, on one clock."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from math import ceil
from typing import Any, NamedTuple

import pymunk

from matchtree.files.field import Field
from matchtree.geometry import Point
from matchtree.robot.design import Design
from matchtree.sim.arena import Arena
from matchtree.sim.bodies import OBSTACLE_TYPE, ROBOT_TYPE, pose_of
from matchtree.sim.conditions import Conditions
from matchtree.sim.mechanism import Mechanism
from matchtree.sim.referee import Referee, Rule
from matchtree.sim.robot_physics import RobotPhysics
from matchtree.sim.world import World

WAITING = 0.6  # s from power-on to the start signal, which comes at time 0
LONGEST_STEP = 0.01  # s of physics
LOOKS_PER_SECOND = 5


class SimulatedRobot(NamedTuple):
    """A robot as it really is, and where it is set down. `field` is for its alliance."""

    name: str
    design: Design
    mechanisms: Mapping[str, Mechanism]
    field: Field
    conditions: Conditions


class Simulation:
    """The first robot's map, seed and draws make the arena. A period is the fastest robot's."""

    def __init__(self, robots: Sequence[SimulatedRobot], rules: Mapping[str, Rule]) -> None:
        self.rate = max(robot.design.file.rate for robot in robots)
        self.tick = -round(WAITING * self.rate) - 1  # the periods since the start signal
        self._steps = ceil(1 / self.rate / LONGEST_STEP - 1e-9)
        self._step = 1 / self.rate / self._steps
        self._look_every = round(self.rate / LOOKS_PER_SECOND)
        self.arena = arena = Arena(robots[0].field, robots[0].conditions, self.rate)
        self.worlds = [World(r.name, r.design.file, r.field, r.conditions, arena) for r in robots]
        arena.furnish()
        self.robots = [
            RobotPhysics(world, robot.design, robot.mechanisms, self._step)
            for world, robot in zip(self.worlds, robots, strict=True)
        ]
        alliances: dict[str, list[World]] = {}
        for world in self.worlds:
            alliances.setdefault(world.field.alliance, []).append(world)
        self.referees = {name: Referee(rules, worlds) for name, worlds in alliances.items()}
        self.calls: dict[str, list[str]] = {name: [] for name in alliances}  # not yet told
        self.after_period: list[Callable[[], None]] = []
        self._world_of: dict[object, World] = {world.body: world for world in self.worlds}
        for other_type in (OBSTACLE_TYPE, ROBOT_TYPE):
            arena.space.on_collision(ROBOT_TYPE, other_type, begin=self._touch, separate=self._part)

    def advance(self) -> None:
        """One period."""
        self.tick += 1
        self.arena.time = self.tick / self.rate
        for robot in self.robots:
            robot.begin(self.tick)
        for _ in range(self._steps):
            for robot in self.robots:
                robot.push()
            self.arena.step(self._step)
        for world in self.worlds:
            world.pose = pose_of(world.body)
        for robot in self.robots:
            robot.finish()
        if self.tick % self._look_every == 0:
            self.score()
        for call in self.after_period:
            call()

    def score(self) -> None:
        """Have each alliance's referee look at the field."""
        for alliance, referee in self.referees.items():
            self.calls[alliance] += referee.look()

    def _meeting(self, arbiter: pymunk.Arbiter) -> list[tuple[World, str | World]]:
        """Each robot in a contact, and what it touches."""
        first, second = (self._world_of.get(shape.body) for shape in arbiter.shapes)
        if first and second:
            return [(first, second), (second, first)]
        name = self.arena.obstacle_names.get(arbiter.shapes[1])
        return [(first, name)] if first and name else []

    def _touch(self, arbiter: pymunk.Arbiter, *_: Any) -> None:
        for world, what in self._meeting(arbiter):
            world.touch(what, *_impact(arbiter))

    def _part(self, arbiter: pymunk.Arbiter, *_: Any) -> None:
        for world, what in self._meeting(arbiter):
            world.part(what)


def _impact(arbiter: pymunk.Arbiter) -> tuple[float, Point]:
    """How fast two surfaces meet, leaving out their sliding along each other, and where."""
    (ours, theirs), contact = arbiter.bodies, arbiter.contact_point_set

    def closing(point: Point) -> float:
        velocity = ours.velocity_at_world_point(point) - theirs.velocity_at_world_point(point)
        return max(0.0, velocity.dot(contact.normal))

    x, y = max((point.point_a for point in contact.points), key=closing, default=ours.position)
    return closing((x, y)), (x, y)
