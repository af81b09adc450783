"""The drivetrain's physics: each wheel pushes as hard as its motor can and its grip allows."""

from __future__ import annotations

from math import cos, pi, sin, sqrt

import pymunk

from matchtree.geometry import Triple, clamp
from matchtree.navigation.kinematics import Row
from matchtree.robot.chassis import Chassis, MecanumChassis, OmniChassis, SwerveChassis
from matchtree.sim.world import World

ROLLING = 0.04  # friction, as a share of the stall force
CREEP = 0.05  # m/s; friction fades in up to this speed, or a wheel at rest would chatter
TYRE_DAMPING = 0.5  # the share of a swerve wheel's sideways speed that its tyre takes in one step
TYRE_SPRING = 0.3  # of that force, kept as stretch in the tyre; it holds a standing robot still
RELAXATION = 0.05  # m of rolling in which that stretch is given up
STRAFE_TEST = 5.0, 0.6  # the seconds, and the share of top speed, for which `strafe_yaw` is given

# Plain assignment goes through a `__setattr__` of pymunk's, which doubles its cost.
_set_force, _set_torque = (vars(pymunk.Body)[name].fset for name in ("force", "torque"))


class Wheels:
    """A wheel has no inertia of its own, so one that slips takes up its new speed at once."""

    def __init__(self, world: World, chassis: Chassis, step: float) -> None:
        self._world, self._stall = world, chassis.force
        self._wheels = [(world.axes[motor], *row) for motor, row in chassis.rows().items()]
        self._traction = chassis.traction(world.robot.body.mass)
        self._pull = 0.0  # rad of unwanted turn for a metre sideways
        if isinstance(chassis, MecanumChassis):
            seconds, share = STRAFE_TEST
            distance = seconds * share * chassis.strafe * self._wheels[0][0].device.top_speed
            side = world.conditions.chance("strafe").choice((-1, 1))
            self._pull = side * world.robot.noise.strafe_yaw / distance

        # A very light robot would overshoot within one step, so it is made just heavy enough.
        drag = [
            (chassis.force * (1 / axis.device.top_speed + ROLLING / CREEP) * step, a, b, c)
            for axis, a, b, c in self._wheels
        ]
        body = world.body
        body.mass = max(body.mass, sum(d * max(a * a, b * b) for d, a, b, _ in drag))
        body.moment = max(body.moment, sum(d * c * c for d, _, _, c in drag))
        self._mass, self._is_still = body.mass, False
        self._grips_sideways = not isinstance(chassis, OmniChassis)

    def push(self, dt: float, battery: float, pinned: bool) -> None:
        """Turn the wheels for one step, and put their force on the body."""
        world, body, stall = self._world, self._world.body, self._stall
        held = pinned or world.latched
        if held:
            body.velocity, body.angular_velocity = (0, 0), 0.0
        (vx, vy), spin = body.velocity, body.angular_velocity
        is_still = not (vx or vy or spin) and not any(wheel[0].command for wheel in self._wheels)
        was_still, self._is_still = self._is_still, is_still
        if is_still and was_still:
            return
        heading = body.angle
        c, s = cos(heading), sin(heading)
        forward, left = c * vx + s * vy, c * vy - s * vx
        turn = spin - self._pull * left
        grip = 0.0 if world.hanging else self._traction
        ahead = aside = torque = 0.0
        rolling, forces = stall * ROLLING, []
        for axis, a, b, arm in self._wheels:
            top, ground = axis.top_speed, a * forward + b * left + arm * turn
            voltage, health = (axis.command or 0.0) * axis.polarity * battery, axis.health
            most, speed = stall * axis.strength * health, ground / top
            friction = rolling * clamp(ground / CREEP, 1.0)
            force = most * (voltage - speed) - friction
            if axis.jammed:
                force, speed = -grip * clamp(ground / (3 * CREEP), 1.0), 0.0
            elif not -grip <= force <= grip:
                force = clamp(force, grip)
                speed = voltage - (force + friction) / most if most else speed
                speed *= 1 - ROLLING * world.hanging
            axis.speed, axis.current = speed, health * abs(voltage - speed)
            axis.travel += speed * top * dt
            ahead, aside, torque = ahead + a * force, aside + b * force, torque + arm * force
            forces.append(force)
        if self._grips_sideways:
            more = self._side_forces((forward, left, turn), forces, grip, dt)
            ahead, aside, torque = ahead + more[0], aside + more[1], torque + more[2]
        if not held and (ahead or aside or torque):
            _set_force(body, (c * ahead - s * aside, s * ahead + c * aside))
            _set_torque(body, torque)

    def _side_forces(self, velocity: Triple, forces: list[float], grip: float, dt: float) -> Row:
        """What the wheels' grip across their own direction puts on the body."""
        return 0.0, -clamp(self._mass * velocity[1] / dt, grip * len(forces)), 0.0


class SwerveWheels(Wheels):
    """Each wheel pushes where its steering motor has really turned it.

    One tyre's grip serves both directions, so a wheel that spins or skids also slides sideways.
    """

    def __init__(self, world: World, chassis: SwerveChassis, step: float) -> None:
        super().__init__(world, chassis, step)
        names = zip(chassis.motors, chassis.steering, chassis.points, strict=True)
        self._modules = [(world.axes[roll], world.axes[steer], *at) for roll, steer, at in names]
        chance = world.conditions.chance("modules")
        for _, steering, _, _ in self._modules:
            steering.travel = chance.uniform(-pi, pi)  # wherever it was left
        self._stretch = [0.0] * len(self._modules)
        arms = sum(x * x + y * y for x, y in chassis.points)
        self._damping = TYRE_DAMPING * min(
            self._mass / len(self._modules), world.body.moment / arms
        )

    def push(self, dt: float, battery: float, pinned: bool) -> None:
        self._wheels = []
        for wheel, steering, x, y in self._modules:
            c, s = cos(steering.travel), sin(steering.travel)
            steering.step(dt, battery)
            self._wheels.append((wheel, c, s, x * s - y * c))
        super().push(dt, battery, pinned)

    def _side_forces(self, velocity: Triple, forces: list[float], grip: float, dt: float) -> Row:
        forward, left, turn = velocity
        ahead = aside = torque = 0.0
        for index, (_, _, x, y) in enumerate(self._modules):
            _, c, s, arm = self._wheels[index]
            lever = x * c + y * s
            damping = -self._damping * (c * left - s * forward + lever * turn) / dt
            kept = 1 / (1 + abs(c * forward + s * left + arm * turn) * dt / RELAXATION)
            spare = sqrt(max(0.0, grip * grip - forces[index] * forces[index]))
            stretch = clamp(kept * self._stretch[index] + TYRE_SPRING * damping, spare)
            self._stretch[index], force = stretch, clamp(stretch + damping, spare)
            ahead, aside, torque = ahead - s * force, aside + c * force, torque + lever * force
        return ahead, aside, torque


def wheels_for(world: World, chassis: Chassis, step: float) -> Wheels:
    """The physics of a drivetrain. It moves all of `chassis.driven` itself."""
    if isinstance(chassis, SwerveChassis):
        return SwerveWheels(world, chassis, step)
    return Wheels(world, chassis, step)
