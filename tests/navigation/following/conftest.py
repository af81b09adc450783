"""A robot that is only a pose with lagging wheels, for testing followers on their own."""

import random
from dataclasses import dataclass, field
from math import exp

import pytest

from matchtree.geometry import Pose, Twist
from matchtree.navigation.following.holonomic import HolonomicFollower
from matchtree.navigation.following.pursuit import PursuitFollower
from matchtree.navigation.following.trip import Trip, shape, unbounded
from matchtree.navigation.following.tuning import PursuitTuning
from matchtree.navigation.limits import Limits

DT, GAIN = 0.02, 9.0
LIMITS = Limits(speed=1.2, acceleration=2.5, turn_rate=3.5, turn_acceleration=12, cornering=2)


def finish(steps):
    try:
        while True:
            next(steps)
    except StopIteration as stop:
        return stop.value


@dataclass
class Cart:
    holonomic: bool
    pose: Pose = field(default_factory=lambda: Pose(0, 0, 0))
    lag: float = 0.06
    noise: float = 0.0
    limits: Limits = LIMITS
    trail: list = field(default_factory=list)
    commands: list = field(default_factory=list)

    @property
    def seconds(self):
        return len(self.commands) * DT

    def drive(self, points, heading=None, room=unbounded, shove=None, **choices):
        """Follow the points and coast to rest. `shove(pose)` may return another pose, once."""
        trip = Trip(points[-1], heading, self.limits, self.holonomic, PursuitTuning(), **choices)
        course = finish(shape([self.pose.point, *points], self.pose.heading, trip, room))
        velocity, late, jitter = Twist(), Twist(), random.Random(1)
        if self.holonomic:
            follower = HolonomicFollower(course, velocity, trip.tolerance)
        else:
            follower = PursuitFollower(course, velocity, trip.tolerance, trip.tuning, 0.4)
        while self.seconds < 30:
            estimate = Pose(*(part + jitter.gauss(0, self.noise) for part in self.pose))
            coast = (
                now * (self.lag - DT / 2) + sent * DT
                for now, sent in zip(velocity, late, strict=True)
            )
            command = follower.step(estimate.then(Pose(*coast)), velocity, DT, GAIN)
            if command is None:
                for _ in range(20):
                    velocity = self._move(velocity, Twist())
                return
            self.commands.append(command)
            velocity, late = self._move(velocity, late), command
            if shove and (shoved := shove(self.pose)):
                self.pose, shove = shoved, None
        pytest.fail("the move never ended")

    def _move(self, velocity, command):
        kept = exp(-DT / self.lag)
        velocity = Twist(*(c + (v - c) * kept for v, c in zip(velocity, command, strict=True)))
        half_turn = Pose(0, 0, velocity.turn * DT / 2)
        step = Pose(velocity.forward * DT, velocity.left * DT, half_turn.heading)
        self.pose = self.pose.then(half_turn).then(step)
        self.trail.append(self.pose)
        return velocity


@pytest.fixture(params=[True, False], ids=["holonomic", "tank"])
def cart(request):
    return Cart(request.param)


@pytest.fixture
def mecanum():
    return Cart(holonomic=True)


@pytest.fixture
def tank():
    return Cart(holonomic=False)


@pytest.fixture(name="finish")
def finish_fixture():
    return finish
