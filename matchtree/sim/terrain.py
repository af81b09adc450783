"""Bumps and ramps under the wheels: they tilt the robot, unload wheels, and throw it in the air."""

from __future__ import annotations

from collections.abc import Sequence
from math import copysign
from typing import NamedTuple

import numpy as np

from matchtree.files.dimensions import GRAVITY
from matchtree.files.field import Field
from matchtree.files.robot_file import Body
from matchtree.geometry import Point, Pose, Shape, between

FLEX = 0.004  # m by which a frame and its treads give before a wheel leaves the floor
STEEPEST = 0.3  # a map gives no ramp's shape, and one that robots drive over is no steeper


class Footing(NamedTuple):
    """How the robot stands in one step."""

    loads: Sequence[float]  # on each wheel, as a share of its load on a flat floor
    slope: Point  # the floor's rise in a metre, along the field's x and y
    pressed: float  # the floor's whole force on it, as a share of its weight


class Bump(NamedTuple):
    """An obstacle that the robot drives over. It rises to a ridge along its longer side."""

    shape: Shape
    height: float

    def under(self, x: float, y: float) -> tuple[float, float, float]:
        """Its height at a point, and its slope along x and along y."""
        if not self.shape.contains((x, y)):
            return 0.0, 0.0, 0.0
        left, bottom, right, top = self.shape.bounds
        across_x = right - left < top - bottom
        low, place, high = (left, x, right) if across_x else (bottom, y, top)
        steepness = min(2 * self.height / (high - low), STEEPEST)
        slope = copysign(steepness, low + high - 2 * place)
        return steepness * min(place - low, high - place), slope * across_x, slope * (not across_x)


class Terrain:
    """The frame is stiff, and it rises and falls as one body."""

    def __init__(self, field: Field, body: Body, wheels: Sequence[Point]) -> None:
        # Each with the bounds within which a robot's centre must be, for a wheel to be on it.
        self._bumps = [
            (Bump(shape, it.height), *Shape(shape.points, shape.radius + body.radius).bounds)
            for _, shape, it in field.all_obstacles
            if not it.bottom and not it.blocks(body.clearance, body.height)
        ]
        self._wheels, self.is_flat = wheels, not self._bumps
        plane = np.array([(1.0, x, y) for x, y in wheels])
        # From the floor's height under each wheel, to how far each is from one plane.
        self._warp = np.eye(len(wheels)) - plane @ np.linalg.pinv(plane)
        self._height = self._rising = 0.0

    def footing(self, centre: Point, heading: float, velocity: Point, dt: float) -> Footing | None:
        """Move the frame up or down by one step. None means a flat floor."""
        x, y = centre
        near = [bump for bump, x0, y0, x1, y1 in self._bumps if x0 < x < x1 and y0 < y < y1]
        if not (near or self._height):
            return None
        pose = Pose(x, y, heading)
        points = [pose.to_field(*wheel) for wheel in self._wheels]
        floor = [max((it.under(*at) for it in near), default=(0.0, 0.0, 0.0)) for at in points]
        heights, along_x, along_y = zip(*floor, strict=True)
        ground, count = sum(heights) / len(points), len(points)
        self._rising -= GRAVITY * dt
        if (falling_to := self._height + self._rising * dt) > ground + FLEX:
            self._height = falling_to
            return Footing([0.0] * count, (0.0, 0.0), 0.0)
        slope = sum(along_x) / count, sum(along_y) / count
        pressed = 1.0  # by the floor, as a share of its weight; more as it meets a ramp or lands
        if falling_to <= ground:
            rising = slope[0] * velocity[0] + slope[1] * velocity[1]
            pressed, self._rising = max(0.0, rising - self._rising) / (GRAVITY * dt), rising
        self._height = max(ground, falling_to)
        loads = [between(1 + gap / FLEX, 0.0, 2.0) for gap in self._warp.dot(heights).tolist()]
        return Footing(loads, slope, pressed)
