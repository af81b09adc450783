"""Moves that go by the drive wheels alone. A wheel that spins still counts."""

from __future__ import annotations

from dataclasses import replace
from math import hypot, radians

from matchtree.geometry import Twist
from matchtree.navigation.following.control import Arrival, Tolerance, approach, ramp
from matchtree.navigation.following.progress import Progress
from matchtree.navigation.kinematics import rolled
from matchtree.robot.driving.motion import Steps
from matchtree.robot.driving.vehicle import Vehicle

NEAR_ENOUGH = Tolerance(0.006, radians(1))


def roll(robot: Vehicle, goal: Twist, power: float) -> Steps:
    """Turn the wheels as far as this movement takes, the fastest at `power` of its top speed."""
    drive, limits = robot.drive, robot.drive.limits
    seconds = max(abs(rolled(drive.rows[m.name], goal)) / m.device.top_speed for m in drive.motors)
    if not seconds:
        return
    if goal.turn:
        limits = replace(limits, turn_rate=min(limits.turn_rate, abs(goal.turn) * power / seconds))
    else:
        limits = limits.at_most(hypot(goal.forward, goal.left) * power / seconds)
    arrival, progress = Arrival(NEAR_ENOUGH), Progress(limits.speed * power)
    to_go, command = goal, Twist()
    while True:
        velocity = Twist(*(moved / robot.dt for moved in drive.movement))
        forward, left, angle = (gap - due for gap, due in zip(to_go, drive.coast, strict=True))
        distance = hypot(forward, left)
        if arrival.reached(distance, angle, command, velocity, robot.dt):
            return
        if progress.stalled(distance, angle, velocity, robot.dt):
            robot.note("the wheels have stalled, so this step ends short")
            return
        pull = approach(distance, limits.acceleration, drive.gain) / distance if distance else 0.0
        turn = approach(angle, limits.turn_acceleration, drive.gain)
        drive.move(
            command := ramp(command, Twist(forward * pull, left * pull, turn), limits, robot.dt)
        )
        yield
        to_go = Twist(*(gap - moved for gap, moved in zip(to_go, drive.movement, strict=True)))
