"""The truth: where everything really is. Nothing above the backend may look at it."""

from __future__ import annotations

from math import dist, inf

import pymunk

from matchtree.files.field import Field
from matchtree.files.robot_file import RobotFile
from matchtree.files.shapes import RGB
from matchtree.geometry import Point, Pose, Shape, cast, distance_to_edge
from matchtree.sim.arena import WALL, Arena
from matchtree.sim.axes import Axis
from matchtree.sim.bodies import ROBOT_TYPE, Body, pose_of, solid
from matchtree.sim.conditions import Conditions
from matchtree.sim.contacts import Collision, Contacts
from matchtree.sim.timing import Past

START_TOUCH = 0.03  # m; a robot set down this near to something starts against it
AWAY = 0.1  # m from its start, after which that is no excuse


class World:
    """One robot's body, and the arena as that robot's sensors, mechanisms and rules find it."""

    def __init__(
        self, name: str, robot: RobotFile, field: Field, conditions: Conditions, arena: Arena
    ) -> None:
        self.name = name
        self.robot, self.field, self.conditions = robot, field, conditions
        self.hanging = conditions.hanging  # off the floor
        self.latched = conditions.hanging  # unable to move
        self.battery = 1.0  # as a share of the nominal voltage
        self.inner: dict[str, float] = {}  # what the sensors that look into the robot should read
        self.inner_colours: dict[str, RGB] = {}  # the same for colour sensors
        self.axes: dict[str, Axis] = {}  # every motor and servo
        self.parts: dict[str, Shape] = {}  # what reaches beyond the body, in the robot's frame
        delay = conditions.chance("sensor delay").uniform(*robot.noise.sensor_delay)
        self.past = Past(delay * arena.rate)  # what its sensors find
        self._watched: list[Axis] = []  # by a sensor or a controller
        self.arena = arena
        self.space, self.draws = arena.space, arena.draws
        self.pieces, self.flights = arena.pieces, arena.flights
        self.add_piece = arena.add_piece

        self._shape, self.radius = robot.body.shape, robot.body.radius
        self.body = self._place_robot()
        self.pose = pose_of(self.body)
        self.contacts = Contacts()
        self.robot_contacts = Contacts()  # with other robots, whether it meant them or not
        self._start, self._has_left = self.pose.point, False
        arena.robots.append(self)

    @property
    def time(self) -> float:
        return self.arena.time

    @property
    def outline(self) -> list[Shape]:
        """The robot's body, and whatever reaches out from it."""
        return [shape.placed(self.pose) for shape in (self._shape, *self.parts.values())]

    def may_touch(self, area: Shape) -> bool:
        """False only if it is too far off for any part of its `outline` to lie in an area."""
        (left, bottom, right, top), (x, y, _) = area.bounds, self.pose
        reach = self.radius
        for part in self.parts.values():
            reach = max(reach, part.reach)
        return left - reach <= x <= right + reach and bottom - reach <= y <= top + reach

    def distance_along(self, ray: Pose, reach: float) -> float:
        """How far a beam goes before it meets the robot's body, if that is within `reach`."""
        ahead, left = ray.to_local(self.pose.x, self.pose.y)
        if abs(left) > self.radius or not -self.radius < ahead < reach + self.radius:
            return inf
        return cast(ray, self._shape.placed(self.pose).edges)[0]

    def place_of(self, axis: str) -> int:
        """Have `past` keep a motor or a servo, by this number. Call it before the match."""
        if self.axes[axis] not in self._watched:
            self._watched.append(self.axes[axis])
        return self._watched.index(self.axes[axis])

    def remember(self) -> None:
        """Add this moment to the past."""
        axes = [(axis.travel, axis.current, axis.voltage) for axis in self._watched]
        self.past.record((self.pose, axes, self.inner.copy(), self.battery))
        self._has_left = self._has_left or dist(self.pose.point, self._start) > AWAY

    def _place_robot(self) -> pymunk.Body:
        size, noise, chance = self.robot.body, self.robot.noise, self.conditions.chance("placing")
        x, y, heading = self.conditions.start
        body = Body(size.mass, pymunk.moment_for_box(size.mass, (size.length, size.width)))
        body.position = chance.gauss(x, noise.start_position), chance.gauss(y, noise.start_position)
        body.angle = chance.gauss(heading, noise.start_heading)
        box = solid(body, size.shape)
        box.collision_type = ROBOT_TYPE
        self.space.add(body, box)
        return body

    def touch(self, what: str | World, speed: float, where: Point) -> None:
        """A contact begins, with an obstacle or another robot."""
        excused = not self._has_left and self._gap_at_start(what) < START_TOUCH
        contact = Collision(self.time, what if isinstance(what, str) else what.name, speed, where)
        self.contacts.begin(contact, excused)
        if isinstance(what, World):
            self.robot_contacts.begin(contact, excused)

    def part(self, what: str | World) -> None:
        self.contacts.end(what if isinstance(what, str) else what.name, self.time)
        if isinstance(what, World):
            self.robot_contacts.end(what.name, self.time)

    def _gap_at_start(self, what: str | World) -> float:
        ours = self.robot.body.shape.placed(self.conditions.start)
        if isinstance(what, World):
            theirs = what.robot.body.shape.placed(what.conditions.start)
            gaps = [*map(theirs.distance, ours.points), *map(ours.distance, theirs.points)]
            return inf if what._has_left else min(gaps)
        if what == WALL:
            edges = self.field.boundary.edges
            return min(distance_to_edge(corner, edge) for corner in ours.points for edge in edges)
        shapes = [shape for name, shape, _ in self.field.obstacles if name == what]
        return min((shape.distance(c) for c in ours.points for shape in shapes), default=inf)
