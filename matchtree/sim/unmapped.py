"""Something on the field that the robot is not told of: a post, a dropped box, another robot."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle
from math import atan2, dist, hypot, inf
from random import Random
from typing import Protocol

import pymunk

from matchtree.files.dimensions import GRAVITY
from matchtree.files.field import Field
from matchtree.files.map_file import Unmapped
from matchtree.geometry import Edge, Point, Pose, Shape, rotate
from matchtree.sim.flight import RobotOnField
from matchtree.sim.scenery import Scenery
from matchtree.sim.truth import Sprite

GRIP = 0.5  # of its weight: the most that it pushes with
COURTESY = 0.1  # m from the robot's turning circle at which one that gives way stops
PATIENCE = 1.5  # s beyond the time that a leg should take, after which it goes elsewhere
ARRIVED = 0.03  # m
STRIDE = 0.1  # m between the points at which a leg is checked for obstacles
TRIES = 30  # goals considered for one leg


class Surroundings(Protocol):
    """What an unmapped object needs of the arena."""

    time: float
    rate: float
    field: Field
    space: pymunk.Space
    robots: list[RobotOnField]
    unmapped: list[UnmappedObject]

    @property
    def scenery(self) -> Scenery: ...


class UnmappedObject:
    """`local` is its shape in its own frame. It slides any way without turning, if it moves."""

    def __init__(self, name: str, spec: Unmapped, local: Shape, pose: Pose, chance: Random) -> None:
        self.name, self.spec, self._local, self._chance = name, spec, local, chance
        self.present, self._reach = False, local.reach
        self._move_to(pose)

    @property
    def edges(self) -> list[Edge]:
        self._edges: list[Edge] = self._edges or self.shape.outline()
        return self._edges

    def live(self, arena: Surroundings) -> Iterator[None]:
        """Appear, stand or drive about, and leave. `yield` waits for one tick."""
        spec = self.spec
        if spec.appears is not None:
            while arena.time < spec.appears or any(
                self.shape.overlaps(part) for robot in arena.robots for part in robot.outline
            ):
                yield
        moves = pymunk.Body(spec.mass, inf) if spec.speed else None
        body = moves or pymunk.Body(body_type=pymunk.Body.STATIC)
        body.position, body.angle = self.pose.point, self.pose.heading
        arena.space.add(body)
        solids = arena.scenery.add_obstacle(self.name, self._local, body)
        for part in solids:
            part.filter = arena.scenery.filter_for(0.0, spec.height)
        self.present = True
        if not moves and spec.leaves is None:
            return
        driving = self._drive(arena, body) if moves else iter(())
        while spec.leaves is None or arena.time < spec.leaves:
            yield next(driving, None)
        arena.space.remove(body, *solids)
        self.present = False

    def _move_to(self, pose: Pose) -> None:
        self.pose, self.shape, self._edges = pose, self._local.placed(pose), []
        self.sprite = Sprite(self.name, self._local, self.spec.colour, pose)

    def _drive(self, arena: Surroundings, body: pymunk.Body) -> Iterator[None]:
        spec = self.spec
        route = [arena.field.own(Pose(*it)).point if spec.flips else it for it in spec.route]
        for goal in cycle(route) if route else self._roam(arena):
            give_up = arena.time + dist(self.pose.point, goal) / spec.speed + PATIENCE
            while True:
                x, y = body.position
                self._move_to(Pose(x, y, self.pose.heading))
                way = Pose(x, y, atan2(goal[1] - y, goal[0] - x))
                meetings = (self._meets(robot, way) for robot in arena.robots)
                held = arena.time < 0 or (spec.gives_way and any(meetings))
                if held:
                    give_up = min(give_up, arena.time + PATIENCE)
                speed = min(spec.speed, dist((x, y), goal) * arena.rate / 2)
                _push(body, rotate(0.0 if held else speed, 0.0, way.heading), arena.rate)
                yield
                if dist((x, y), goal) < ARRIVED or (arena.time > give_up and not route):
                    break

    def _meets(self, other: RobotOnField, way: Pose) -> bool:
        """Whether the robot is near, and going on would bring it nearer."""
        robot, near = other.pose.point, other.robot.body.radius + COURTESY
        if dist(robot, way.point) > near + self._reach:
            return False
        gap, after = self.shape.distance(robot), Pose(*robot, way.heading).to_field(-ARRIVED, 0.0)
        return self.shape.distance(after) < gap < near

    def _roam(self, arena: Surroundings) -> Iterator[Point]:
        """Goals by chance, each with a straight way to it that nothing fixed stands on."""
        field, reach = arena.field, self._reach
        left, bottom, right, top = field.bounds
        fixed = [shape for _, shape, it in field.all_obstacles if it.blocks(0.0, self.spec.height)]
        while True:
            standing = [s.shape for s in arena.unmapped if s.present and not s.spec.speed]
            for _ in range(TRIES):  # if none is clear, it tries its luck with the last
                x = self._chance.uniform(left + reach, right - reach)
                y = self._chance.uniform(bottom + reach, top - reach)
                (x0, y0), steps = self.pose.point, int(dist(self.pose.point, (x, y)) / STRIDE) + 1
                way = [
                    (x0 + (x - x0) * n / steps, y0 + (y - y0) * n / steps)
                    for n in range(1, steps + 1)
                ]
                if all(shape.distance(spot) > reach for shape in fixed + standing for spot in way):
                    break
            yield x, y


def _push(body: pymunk.Body, wanted: Point, rate: float) -> None:
    """Bring a velocity as near to the wanted one as one tick of grip allows."""
    vx, vy = body.velocity
    most, dx, dy = GRIP * GRAVITY / rate, wanted[0] - vx, wanted[1] - vy
    share = most / max(most, hypot(dx, dy))
    body.velocity = vx + share * dx, vy + share * dy
