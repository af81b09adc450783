"""The truth: where everything really is. Nothing above the backend may look at it."""

from __future__ import annotations

from math import inf
from typing import Any

import pymunk

from matchtree.files.field import Field
from matchtree.files.robot_file import RobotFile
from matchtree.files.shapes import RGB
from matchtree.geometry import Shape, distance_to_edge
from matchtree.sim.arena import OBSTACLE_TYPE, ROBOT_TYPE, WALL, Arena
from matchtree.sim.axes import Axis
from matchtree.sim.conditions import Conditions
from matchtree.sim.contacts import Contacts
from matchtree.sim.piece import pose_of, solid
from matchtree.sim.timing import Moment, Past


class World:
    """One robot's body, and the arena as that robot's sensors, mechanisms and rules find it."""

    def __init__(self, robot: RobotFile, field: Field, conditions: Conditions) -> None:
        self.robot, self.field, self.conditions = robot, field, conditions
        self.hanging = conditions.hanging  # off the floor
        self.latched = conditions.hanging  # unable to move
        self.battery = 1.0  # as a share of the nominal voltage
        self.inner: dict[str, float] = {}  # what the sensors that look into the robot should read
        self.inner_colours: dict[str, RGB] = {}  # the same for colour sensors
        self.axes: dict[str, Axis] = {}  # every motor and servo
        self.parts: dict[str, Shape] = {}  # what reaches beyond the body, in the robot's frame
        delay = conditions.chance("sensor delay").uniform(*robot.noise.sensor_delay)
        self.past = Past(delay * robot.rate)  # what its sensors find
        self.arena = arena = Arena(field, conditions, robot.rate)
        self.space, self.draws = arena.space, arena.draws
        self.pieces, self.flights = arena.pieces, arena.flights
        self.add_piece, self.edges_above = arena.add_piece, arena.edges_above

        self.body = self._place_robot()
        self.pose = pose_of(self.body)
        self.contacts = Contacts(self.pose.point, self._gap_at_start)
        self.space.on_collision(ROBOT_TYPE, OBSTACLE_TYPE, begin=self._touch, separate=self._part)
        arena.robots.append(self)
        arena.furnish()

    @property
    def time(self) -> float:
        return self.arena.time

    @property
    def outline(self) -> list[Shape]:
        """The robot's body, and whatever reaches out from it."""
        return [shape.placed(self.pose) for shape in (self.robot.body.shape, *self.parts.values())]

    def step(self, seconds: float) -> None:
        self.arena.step(seconds)
        self.pose = pose_of(self.body)

    def remember(self) -> None:
        """Add this moment to the past."""
        axes = self.axes.items()
        travel = {name: axis.travel for name, axis in axes}
        current = {name: axis.current for name, axis in axes}
        self.past.record(Moment(self.pose, travel, current, self.inner.copy(), self.battery))

    def _place_robot(self) -> pymunk.Body:
        size, noise, chance = self.robot.body, self.robot.noise, self.conditions.chance("placing")
        x, y, heading = self.conditions.start
        body = pymunk.Body(size.mass, pymunk.moment_for_box(size.mass, (size.length, size.width)))
        body.position = chance.gauss(x, noise.start_position), chance.gauss(y, noise.start_position)
        body.angle = chance.gauss(heading, noise.start_heading)
        box = solid(body, size.shape)
        box.collision_type = ROBOT_TYPE
        self.space.add(body, box)
        return body

    def _gap_at_start(self, what: str) -> float:
        corners = self.robot.body.shape.placed(self.conditions.start).points
        if what == WALL:
            return min(
                distance_to_edge(c, edge) for c in corners for edge in self.field.boundary.edges
            )
        shapes = [shape for name, shape, _ in self.field.obstacles if name == what]
        return min((shape.distance(c) for c in corners for shape in shapes), default=inf)

    def _touch(self, arbiter: pymunk.Arbiter, *_: Any) -> None:
        name = self.arena.obstacle_names[arbiter.shapes[1]]
        self.contacts.begin(name, self.time, _closing_speed(arbiter))

    def _part(self, arbiter: pymunk.Arbiter, *_: Any) -> None:
        if name := self.arena.obstacle_names.get(arbiter.shapes[1]):
            self.contacts.end(name, self.time)


def _closing_speed(arbiter: pymunk.Arbiter) -> float:
    """How fast the two surfaces meet, leaving out their sliding along each other."""
    (ours, theirs), contact = arbiter.bodies, arbiter.contact_point_set
    points = [point.point_a for point in contact.points]
    meetings = [ours.velocity_at_world_point(p) - theirs.velocity_at_world_point(p) for p in points]
    return max([0.0, *(velocity.dot(contact.normal) for velocity in meetings)])
