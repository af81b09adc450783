"""pymunk's bodies, shapes and joints, as the simulator makes them."""

from __future__ import annotations

import pymunk

from matchtree.geometry import Pose, Shape, as_pose

SIDE_FRICTION = 0.6  # pymunk multiplies those of the two surfaces that meet
PIECE_TYPE, ROBOT_TYPE, OBSTACLE_TYPE, UNTOUCHED_TYPE = range(4)  # pymunk's collision types


class _PlainlySet:
    """pymunk's own `__setattr__` is only for type checkers, and it doubles what building costs."""

    __setattr__ = object.__setattr__


class Body(_PlainlySet, pymunk.Body):
    pass


class Circle(_PlainlySet, pymunk.Circle):
    pass


class PivotJoint(_PlainlySet, pymunk.PivotJoint):
    pass


class GearJoint(_PlainlySet, pymunk.GearJoint):
    pass


def solid(body: pymunk.Body, shape: Shape) -> pymunk.Shape:
    """A convex shape as pymunk wants it."""
    made: pymunk.Shape
    if len(shape.points) == 1:
        made = Circle(body, shape.radius, shape.points[0])
    elif len(shape.points) == 2:
        made = pymunk.Segment(body, shape.points[0], shape.points[1], shape.radius)
    else:
        made = pymunk.Poly(body, shape.points, radius=shape.radius)
    made.friction = SIDE_FRICTION
    return made


def pose_of(body: pymunk.Body) -> Pose:
    x, y = body.position
    return as_pose((x, y, body.angle))
