"""Simulated sensors, with the noise that the robot file states."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from math import floor, inf, pi
from random import Random

import numpy as np

from matchtree.devices.signals import Sample, Value, as_sample
from matchtree.files.noise import DRIFT_TEST, Span, drawn
from matchtree.files.robot_file import Device
from matchtree.geometry import Pose, clamp, rotate, wrap
from matchtree.navigation.kinematics import wheel_row
from matchtree.sim.world import World

GYRO_NOISE = 0.0003  # rad
CURRENT_NOISE = 0.007  # of the stall current, from end to end
VOLTAGE_NOISE = 0.02  # V
COLOUR_NOISE = 0.01
NEAREST_RANGE = 0.02  # m
WILD_TRAVEL = 1.0  # how far a wild encoder strays, in metres or radians ...
WILD_SECONDS = 0.5  # ... or in time at its motor's top speed, if that is further


def _normals(chance: Random) -> Iterator[float]:
    """Drawn many at a time, which is five times as quick."""

    def blocks() -> Iterator[list[float]]:
        generator = np.random.default_rng(chance.getrandbits(64))
        while True:
            yield generator.standard_normal(500).tolist()

    return chain.from_iterable(blocks())


class Sensor:
    """`measure` is called `rate` times a second at most. It finds the robot in `past`."""

    rate = inf

    def __init__(self, name: str, device: Device, world: World) -> None:
        self.name, self.device, self.world = name, device, world
        self.past, self.noise = world.past, world.robot.noise_of(name)
        self.chance = world.conditions.chance(f"sensor {name}")
        self.mount = device.at or Pose(0, 0)
        self.due = -inf
        self._looked_from: Pose | None = None
        self.normal = _normals(self.chance).__next__  # a draw from the standard bell curve

    def sample(self, now: float) -> Sample | None:
        """A new sample, if one is due."""
        if now < self.due:
            return None
        self.due = due if (due := self.due + 1.0 / self.rate) > now else now
        return as_sample((self.measure(), now))

    def measure(self) -> Value:
        return 0.0

    def wild(self, value: Value) -> Value:
        """What it reads in place of `value` when it has gone wild."""
        return self.chance.random()

    def has_a_new_view(self, pose: Pose, height: float) -> bool:
        """False if it stands as it did when last asked, and nothing above a height can move."""
        last, self._looked_from = self._looked_from, pose
        return pose != last or not self.world.arena.is_fixed_above(height)


class MotorEncoder(Sensor):
    def __init__(self, name: str, device: Device, world: World, error: float | Span) -> None:
        super().__init__(name, device, world)
        self.counts_per_unit = (1 + drawn(error, self.chance)) / device.scale
        self._axis = world.place_of(device.motor) if device.motor else None
        self._zero = world.axes[device.motor].device.starts_at if device.motor else 0.0  # travel

    def travel(self) -> float:
        return 0.0 if self._axis is None else self.past.travel[self._axis]

    def measure(self) -> Value:
        return ((self.travel() - self._zero) * self.counts_per_unit + 0.5) // 1.0

    def wild(self, value: Value) -> Value:
        axis = self.world.axes.get(self.device.motor or "")
        most = max(WILD_TRAVEL, WILD_SECONDS * axis.device.top_speed if axis else 0.0)
        stray = self.chance.uniform(-most, most)
        return float(round((self.travel() + stray) * self.counts_per_unit))


class AbsoluteEncoder(MotorEncoder):
    def __init__(self, name: str, device: Device, world: World) -> None:
        super().__init__(name, device, world, 0.0)
        self._zero, self._counts = -device.offset, device.counts

    def measure(self) -> Value:
        counts = (self.travel() - self._zero) * self.counts_per_unit
        return float(floor(counts + 0.5) % self._counts)

    def wild(self, value: Value) -> Value:
        return float(floor(self.chance.random() * self.device.counts))


class OdometryWheel(MotorEncoder):
    """Unpowered, so it turns only as the robot moves over the floor."""

    def __init__(self, name: str, device: Device, world: World) -> None:
        super().__init__(name, device, world, world.robot.noise_of(name).odometry_scale)
        self._row, self._last, self._travel = wheel_row(self.mount), world.pose, 0.0

    def travel(self) -> float:
        if self._axis is not None:  # the file names a motor as well
            return super().travel()
        (x0, y0, heading0), (x, y, heading) = self._last, self.past.pose
        turn = heading - heading0
        forward, left = rotate(x - x0, y - y0, -heading0 - turn / 2)
        a, b, arm = self._row
        self._travel += a * forward + b * left + arm * turn
        self._last = self.past.pose
        return self._travel


class Gyro(Sensor):
    def __init__(self, name: str, device: Device, world: World) -> None:
        super().__init__(name, device, world)
        self._zero = world.pose.heading
        self._drift = self.chance.gauss(0.0, self.noise.gyro_drift / DRIFT_TEST)
        self._scale = (1 + drawn(self.noise.gyro_scale, self.chance)) / device.scale_by

    def measure(self) -> Value:
        turned = (self.past.pose.heading - self._zero) * self._scale + self._drift * self.world.time
        return wrap(turned + GYRO_NOISE * self.normal())

    def wild(self, value: Value) -> Value:
        return self.chance.uniform(-pi, pi)


class Range(Sensor):
    """With no `at` it looks into the robot, and reads what a mechanism puts in `world.inner`."""

    rate = 30.0

    def __init__(self, name: str, device: Device, world: World) -> None:
        super().__init__(name, device, world)
        self._spread, self._wild_share = self.noise.range, self.noise.range_wild
        self._looks_out, self._reach = device.at is not None, device.reach
        self._height, self._sees_walls = device.height, not world.conditions.venue.clear_walls
        self._met = inf

    def measure(self) -> Value:
        if self.chance.random() < self._wild_share:
            return self.wild(inf)
        distance = self._distance() * (1.0 + self._spread * self.normal())
        return distance if distance <= self._reach else inf

    def _distance(self) -> float:
        if not self._looks_out:
            return self.past.inner.get(self.name, inf)
        world, pose, height = self.world, self.past.pose, self._height
        if self.has_a_new_view(pose, height):
            ray, reach = pose.then(self.mount), 2 * self._reach  # noise can bring a thing in reach
            self._met, _ = world.arena.first_in_the_way(ray, height, reach, world, self._sees_walls)
        return self._met

    def wild(self, value: Value) -> Value:
        return self.chance.uniform(NEAREST_RANGE, self.device.reach)


class Switch(Sensor):
    def __init__(self, name: str, device: Device, world: World) -> None:
        super().__init__(name, device, world)
        self._axis = world.place_of(device.motor) if device.motor else None
        self._below = device.below
        if device.motor and (motor := world.axes[device.motor].device).stroke is not None:
            self._below += motor.ends[0]

    def measure(self) -> Value:
        if self._axis is None:
            return self.past.inner.get(self.name, 0.0)
        return 1.0 if self.past.travel[self._axis] < self._below else 0.0

    def wild(self, value: Value) -> Value:
        return float(self.chance.random() < 0.5)


class Ammeter(Sensor):
    """A motor's own report of its current, or a sensor on its lead."""

    def __init__(self, name: str, device: Device, world: World) -> None:
        super().__init__(name, device, world)
        axis, self._random = world.axes.get(motor := device.motor or name), self.chance.random
        self._axis = world.place_of(motor) if axis else None
        self._stall = axis.device.stall_current if axis else 0.0

    def measure(self) -> Value:
        if self._axis is None:
            return 0.0
        noise = (self._random() - 0.5) * CURRENT_NOISE
        _, current, voltage = self.past.axes[self._axis]
        is_braking = current * voltage <= 0.0  # which real ones read as 0
        return abs((0.0 if is_braking else abs(current)) + noise) * self._stall

    def wild(self, value: Value) -> Value:
        return self.chance.uniform(0, self.device.stall_current)


class Voltmeter(Sensor):
    rate = 10.0

    def measure(self) -> Value:
        return self.chance.gauss(self.past.battery * self.world.robot.battery, VOLTAGE_NOISE)

    def wild(self, value: Value) -> Value:
        return self.chance.uniform(0, 2 * self.world.robot.battery)


class FloorColour(Sensor):
    """It looks straight down. The light differs from match to match."""

    def __init__(self, name: str, device: Device, world: World) -> None:
        super().__init__(name, device, world)
        self._light = self.chance.uniform(0.8, 1.0) / 255
        self._floor = world.field.map.floor
        self._tape = [(*shape.bounds, shape, colour) for shape, colour in world.field.tape[::-1]]

    def measure(self) -> Value:
        x, y = point = self.past.pose.to_field(self.mount.x, self.mount.y)
        colour = self._floor
        for left, bottom, right, top, shape, paint in self._tape:
            if left <= x <= right and bottom <= y <= top and shape.distance(point) == 0:
                colour = paint
                break
        red, green, blue = self.world.inner_colours.get(self.name, colour)
        normal, light = self.normal, self._light
        return (
            clamp(abs(red * light + COLOUR_NOISE * normal()), 1.0),
            clamp(abs(green * light + COLOUR_NOISE * normal()), 1.0),
            clamp(abs(blue * light + COLOUR_NOISE * normal()), 1.0),
        )

    def wild(self, value: Value) -> Value:
        return self.chance.random(), self.chance.random(), self.chance.random()
