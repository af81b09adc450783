"""The drivetrain's physics: each wheel pushes as hard as its motor can and its grip allows."""

from __future__ import annotations

from math import cos, dist, hypot, inf, pi, sin, sqrt

from matchtree.files.dimensions import GRAVITY
from matchtree.geometry import Point, Triple, clamp
from matchtree.navigation.kinematics import Row
from matchtree.robot.chassis import Chassis, MecanumChassis, OmniChassis, SwerveChassis, TankChassis
from matchtree.sim.axes import Axis
from matchtree.sim.terrain import Terrain
from matchtree.sim.world import World

ROLLING = 0.04  # friction, as a share of the stall force
CREEP = 0.05  # m/s; friction fades in up to this speed, or a wheel at rest would chatter
AT_REST = 0.001  # m/s and rad/s, below which it sticks; friction that fades would never stop it
TYRE_DAMPING = 0.5  # the share of a swerve wheel's sideways speed that its tyre takes in one step
TYRE_SPRING = 0.3  # of that force, kept as stretch in the tyre; it holds a standing robot still
RELAXATION = 0.05  # m of rolling in which that stretch is given up
CENTRE_OF_MASS = 0.35  # its height, as a share of the body's; assumed
# A tank's end wheels slide as it turns. Their torque, as a share of its grip times its length.
SCRUB = 0.05
STRAFE_TEST = 5.0, 0.6  # the seconds, and the share of top speed, for which `strafe_yaw` is given


class Wheel:
    """A driven wheel. Its motor's rotor is its only inertia, and is known only from a `model`."""

    def __init__(
        self, axis: Axis, row: Row, transfer: Point, stall: float, most_inertia: float
    ) -> None:
        self.axis, self.row, self._stall = axis, row, stall
        self.transfer = transfer  # the grip that it loses to a newton forwards, and to the left
        self._friction = stall * axis.motor.friction(ROLLING)
        self._inertia = min(axis.device.rotor_inertia, most_inertia)
        self.angle: float | None = None  # to which it was steered, when `row` was worked out
        self.coupled = 0.0  # m/s that the steering adds to its motor's speed
        self.grip = self.force = 0.0  # N in this step: the most that the floor takes, and its push

    def push(self, ground: float, battery: float, dt: float) -> float:
        """Turn for one step on a floor that passes at some speed. Returns its force on the body."""
        axis, stall, grip, top = self.axis, self._stall, self.grip, self.axis.top_speed
        speed, inertia = (ground + self.coupled) / top, self._inertia * top / dt
        friction = self._friction * clamp(ground / CREEP, 1.0)
        if axis.jammed:
            force, speed = -grip * clamp(ground / (3 * CREEP), 1.0), 0.0
            axis.draw(speed, battery)
        else:
            force = stall * axis.draw(speed, battery) - friction - inertia * (speed - axis.speed)
            if not -grip <= force <= grip:
                force = clamp(force, grip)
                speed = self._spin(force, inertia, battery, speed)
        self.force, axis.speed = force, speed
        axis.travel += speed * top * dt
        return force

    def _spin(self, force: float, inertia: float, battery: float, rolling: float) -> float:
        """Its speed after a step of slipping, by backward Euler, which is stable at any inertia."""
        axis, speed = self.axis, self.axis.speed
        load = force + self._friction * clamp(speed * axis.top_speed / CREEP, 1.0)
        strength = self._stall * axis.strength * axis.health
        if not (strength or inertia):
            return rolling
        drag = strength * (1.0 + axis.loop.speed_gain if axis.loop else 1.0)
        axis.draw(speed, battery)
        pull = strength * (axis.wanted_voltage - speed) - load
        settled = speed + pull / (inertia + drag)
        torque = self._stall * axis.draw(settled, battery)
        is_limited = abs(axis.current) >= axis.motor.limit
        return speed + (torque - load) / inertia if is_limited and inertia else settled


class Wheels:
    """All the wheels of a drivetrain, and their force on the body."""

    def __init__(self, world: World, chassis: Chassis, step: float) -> None:
        self._world, body, rows = world, world.body, chassis.force_rows()
        self._traction = chassis.traction(world.robot.body.mass)
        size = world.robot.body
        terrain = Terrain(world.field, size, places := chassis.places(size))
        self._terrain = None if terrain.is_flat else terrain
        spans = [sum(part * part for part in parts) or inf for parts in zip(*places, strict=True)]
        lever = chassis.grip * CENTRE_OF_MASS * min(size.height, size.length)
        skids = isinstance(chassis, TankChassis) and len(places) > 2
        spans[0] = inf if skids else spans[0]  # a side's wheels are chained, and share their grip
        transfers = [(lever * x / spans[0], lever * y / spans[1]) for x, y in places]
        self._force = self._velocity = 0.0, 0.0  # in the last step
        self._scrub = skids * SCRUB * chassis.grip * size.mass * GRAVITY * size.length
        top_speed = min(world.axes[motor].top_speed for motor in chassis.rows())
        self._pull = 0.0  # rad of unwanted turn for a metre sideways
        if isinstance(chassis, MecanumChassis):
            seconds, share = STRAFE_TEST
            side = world.conditions.chance("strafe").choice((-1, 1))
            distance = seconds * share * chassis.strafe * top_speed
            self._pull = side * world.robot.noise.strafe_yaw / distance

        # A very light robot would overshoot within one step, so it is made just heavy enough.
        sliding = max(sum(a * a for a, _, _ in rows), sum(b * b for _, b, _ in rows))
        turning = sum(c * c for _, _, c in rows)
        rolling = max(world.axes[motor].motor.friction(ROLLING) for motor in chassis.rows())
        drag = chassis.force * (1 / top_speed + rolling / CREEP) * step
        body.mass, body.moment = max(body.mass, drag * sliding), max(body.moment, drag * turning)
        most_inertia = min(body.mass / sliding, body.moment / turning) / 2  # for the same reason
        self._wheels = [
            Wheel(world.axes[motor], row, transfer, chassis.force, most_inertia)
            for (motor, row), transfer in zip(chassis.rows().items(), transfers, strict=True)
        ]
        self._mass, self._moment, self._is_still = body.mass, body.moment, False
        self._pinned_at: tuple[Point, float] | None = None
        self._grips_sideways = not isinstance(chassis, OmniChassis)

    def push(self, dt: float, battery: float, pinned: bool) -> None:
        """Turn the wheels for one step, and put their force on the body."""
        world, body, wheels, terrain = self._world, self._world.body, self._wheels, self._terrain
        held = pinned or world.latched
        if pinned or self._pinned_at:
            self._hold_in_place(pinned)
        (vx, vy), spin = body.velocity, body.angular_velocity
        was_still = self._is_still
        self._is_still = (held or hypot(vx, vy, spin) < AT_REST) and not self._is_turning()
        if (held or self._is_still) and (vx or vy or spin):
            body.velocity, body.angular_velocity = (vx, vy), spin = (0.0, 0.0), 0.0
        if was_still and self._is_still:
            return
        heading = body.angle
        c, s = cos(heading), sin(heading)
        forward, left = c * vx + s * vy, c * vy - s * vx
        turn = spin - self._pull * left
        self._share_out_grip(vx, vy, dt)
        slope_x, slope_y, weight, longer = 0.0, 0.0, 0.0, 1.0
        if world.hanging:
            for wheel in wheels:
                wheel.grip = 0.0
        elif terrain and (footing := terrain.footing(body.position, heading, (vx, vy), dt)):
            for wheel, load in zip(wheels, footing.loads, strict=True):
                wheel.grip *= load
            (slope_x, slope_y), weight = footing.slope, footing.pressed * self._mass * GRAVITY
            longer = hypot(1.0, (slope_x * vx + slope_y * vy) / (hypot(vx, vy) or 1.0))
        ahead = aside = torque = 0.0
        for wheel in wheels:
            a, b, arm = wheel.row
            force = wheel.push(longer * (a * forward + b * left) + arm * turn, battery, dt)
            ahead, aside, torque = ahead + a * force, aside + b * force, torque + arm * force
        if self._grips_sideways:
            more = self._side_forces((forward, left, turn), dt)
            ahead, aside, torque = ahead + more[0], aside + more[1], torque + more[2]
        self._force = ahead, aside
        x, y = c * ahead - s * aside - weight * slope_x, s * ahead + c * aside - weight * slope_y
        if not held and (x or y or torque):
            body.force, body.torque = (x, y), torque

    def _hold_in_place(self, pinned: bool) -> None:
        """Or a robot that pushes would slide it along, with no velocity for its wheels to feel."""
        body = self._world.body
        place = self._pinned_at or (body.position, body.angle)
        body.position, body.angle = place
        self._pinned_at = place if pinned else None

    def _is_turning(self) -> bool:
        for wheel in self._wheels:
            axis = wheel.axis
            if axis.command or axis.loop or wheel.coupled or abs(axis.speed) > AT_REST:
                return True
        return False

    def _share_out_grip(self, vx: float, vy: float, dt: float) -> None:
        """Weight shifts as the wheels accelerate the robot, but not while they press on a wall."""
        (ahead, aside), gained = self._force, dist((vx, vy), self._velocity)
        share = clamp(self._mass * gained / dt / (hypot(ahead, aside) or inf), 1.0)
        self._velocity, ahead, aside = (vx, vy), share * ahead, share * aside
        for wheel in self._wheels:
            x, y = wheel.transfer
            grip = self._traction - ahead * x - aside * y
            wheel.grip = grip if grip > 0.0 else 0.0

    def _side_forces(self, velocity: Triple, dt: float) -> Row:
        """What the wheels' grip across their own direction puts on the body."""
        grip = sum([wheel.grip for wheel in self._wheels])
        scrub = clamp(self._moment * velocity[2] / dt, self._scrub if grip else 0.0)
        return 0.0, -clamp(self._mass * velocity[1] / dt, grip), -scrub


class SwerveWheels(Wheels):
    """Each wheel pushes where its steering motor has really turned it.

    One tyre's grip serves both directions, so a wheel that spins or skids also slides sideways.
    """

    def __init__(self, world: World, chassis: SwerveChassis, step: float) -> None:
        super().__init__(world, chassis, step)
        steering = [world.axes[name] for name in chassis.steering]
        self._modules = list(zip(self._wheels, steering, chassis.points, strict=True))
        self._coupling = chassis.coupled_travel(world.robot)
        chance = world.conditions.chance("modules")
        for axis in steering:
            axis.travel = chance.uniform(-pi, pi)  # wherever it was left
        self._stretch = [0.0] * len(self._modules)
        arms = sum(x * x + y * y for x, y in chassis.points)
        self._damping = TYRE_DAMPING * min(
            self._mass / len(self._modules), world.body.moment / arms
        )

    def push(self, dt: float, battery: float, pinned: bool) -> None:
        for wheel, steering, (x, y) in self._modules:
            if (angle := steering.travel) != wheel.angle:
                wheel.angle, c, s = angle, cos(angle), sin(angle)
                wheel.row = c, s, x * s - y * c
            steering.step(dt, battery)
            wheel.coupled = self._coupling * (steering.travel - angle) / dt
        super().push(dt, battery, pinned)

    def _side_forces(self, velocity: Triple, dt: float) -> Row:
        forward, left, turn = velocity
        ahead = aside = torque = 0.0
        for index, (wheel, _, (x, y)) in enumerate(self._modules):
            c, s, arm = wheel.row
            lever = x * c + y * s
            damping = -self._damping * (c * left - s * forward + lever * turn) / dt
            kept = 1 / (1 + abs(c * forward + s * left + arm * turn) * dt / RELAXATION)
            spare = sqrt(wheel.grip * wheel.grip - wheel.force * wheel.force)
            stretch = clamp(kept * self._stretch[index] + TYRE_SPRING * damping, spare)
            self._stretch[index], force = stretch, clamp(stretch + damping, spare)
            ahead, aside, torque = ahead - s * force, aside + c * force, torque + lever * force
        return ahead, aside, torque


def wheels_for(world: World, chassis: Chassis, step: float) -> Wheels:
    """The physics of a drivetrain. It moves all of `chassis.driven` itself."""
    if isinstance(chassis, SwerveChassis):
        return SwerveWheels(world, chassis, step)
    return Wheels(world, chassis, step)
