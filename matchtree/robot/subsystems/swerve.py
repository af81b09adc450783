"""A swerve drive: four wheels that are each steered as well as driven."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import atan2, cos, hypot, radians, sin
from typing import NamedTuple

from matchtree.geometry import Point, Triple, Twist, wrap
from matchtree.navigation.kinematics import module_velocities, shorter_turn
from matchtree.robot.chassis import SwerveChassis
from matchtree.robot.control.position import PositionControl
from matchtree.robot.control.tuner import Tuner, tuner_for
from matchtree.robot.estimation.module_angle import ModuleAngle
from matchtree.robot.motor import Motor
from matchtree.robot.state import RobotState
from matchtree.robot.subsystem import Outputs
from matchtree.robot.subsystems.drive import Drive

LEAST_SPEED = 0.01  # m/s; a module that is asked for less keeps its angle
SLACK = radians(0.3)  # within this of its angle, a steering motor is switched off
POINTING = radians(3)  # within this, a module counts as there
SWEEP = 0.3  # rad in a tick; a direction that changes by more has jumped, and is not sweeping
STEADY = 1e-6  # rad in a tick; a change that is smaller is only rounding
PROBING = 0.3  # the most power for a steering motor in trouble: enough to show that it is well
WHIRL = 1.5  # m/s^2: speed times rate of turn, from which it counts as spinning as it drives
RECKONING = 0.7  # of its top speed, while a module is steered without its encoder
HOBBLED = 0.5  # of each limit, while a module is dead or stuck


class Pointing(NamedTuple):
    """A request to steer each module to an angle, and to give the wheels powers."""

    angles: Sequence[float]
    powers: Mapping[str, float]
    either_way: bool


class Module:
    """The steering of one wheel."""

    def __init__(self, control: PositionControl, wheels: Tuner) -> None:
        self.motor, self.control, self._wheels = control.motor, control, wheels
        self.last_angle = 0.0  # at the last tick's readings
        self.mean_angle: float | None = None  # during that tick
        self._direction: float | None = None
        self._sweep = 0.0
        self._angle: ModuleAngle | None = None  # while its encoder cannot be believed
        self._last: tuple[float, float] | None = None  # the reckoned angle, and the wheel's speed

    @property
    def steers(self) -> bool:
        return self.motor.measured and not self.motor.trouble

    def reckon(self, floor: Point, wheel: Motor, coupling: float, dt: float) -> None:
        """Without its encoder, go by its wheel. `floor` is the velocity under it a tick ago."""
        motor = self.motor
        if motor.measured:
            self._angle = self._last = None
            return
        self._angle = self._angle or ModuleAngle()
        if self._last:
            motor.travel += self._angle.correction(self._last[0], floor, self._last[1])
        self._angle.turn(motor.moved, dt)
        rolled = wheel.speed - coupling * motor.speed
        self._last = (motor.travel - motor.moved / 2, rolled) if wheel.measured else None

    def steer(self, direction: float | None, either_way: bool = True) -> float:
        """The power that turns it towards a direction, by the shorter turn. None rests it."""
        last, self._direction = self._direction, direction
        control = self.control
        if direction is None:
            self._sweep = 0.0
            return control.open_loop(0.0)
        change = SWEEP if last is None else shorter_turn(last, direction)
        rate = change / self._wheels.period
        self._sweep = (self._sweep + rate) / 2 if abs(change) < SWEEP else 0.0
        # The direction is for the moment when the wheels answer, which is not quite its own.
        direction += self._sweep * (control.tuner.delay - self._wheels.delay)
        control.most_power = PROBING if self.motor.trouble else 1.0
        angle = control.foreseen
        turn = shorter_turn(angle, direction) if either_way else wrap(direction - angle)
        self.motor.may_stall = abs(turn) < 2 * POINTING  # small corrections, to and fro, are no jam
        return control.towards(angle + turn, SLACK, self._sweep if abs(change) > STEADY else 0.0)


class SwerveDrive(Drive):
    """Four modules, each with a drive motor, a steering motor and an absolute encoder.

    With one module dead or stuck it drives on at half its limits. A module whose encoder has
    failed is steered by how fast its wheel rolls. `bases/swerve.yaml` is a robot to extend.
    """

    kind = "swerve"
    settings_type = SwerveChassis

    def __init__(self, name: str, settings: SwerveChassis, robot: RobotState) -> None:
        super().__init__(name, settings, robot)
        self._points = settings.points
        self.track = max(y for _, y in self._points) - min(y for _, y in self._points)
        motors = [robot.devices.motors[motor] for motor in settings.steering]
        self.steering = dict(zip(settings.motors, motors, strict=True))
        lag = settings.steering_gains.acceleration or max(m.device.spin_up for m in motors)
        tuner = tuner_for(f"{name}'s steering", robot, settings.steering_gains, lag, on_board=True)
        self.modules = [Module(PositionControl(m, tuner, robot, lag), self.tuner) for m in motors]
        self._is_reckoning = False  # whether any module goes without its encoder
        self.coupling = settings.coupled_travel(robot.file)
        self._sound_limits = self.limits
        self._reckoning_limits = replace(self.limits, speed=RECKONING * self.limits.speed)
        halved = {key: HOBBLED * value for key, value in vars(self.limits).items() if value}
        self._hobbled_limits = replace(self.limits, **halved)

    def point(
        self,
        angles: Sequence[float],
        powers: Mapping[str, float] | None = None,
        either_way: bool = False,
    ) -> None:
        """Steer the modules to angles for one tick, and give the wheels' motors plain powers."""
        self.ask(Pointing(list(angles), dict(powers or {}), either_way))

    def lock(self) -> None:
        """Point every wheel at the centre for one tick, so that the robot is hard to push."""
        self.point([atan2(y, x) for x, y in self._points], either_way=True)

    @property
    def is_pointing(self) -> bool:
        """Whether every module that can steer is where the last tick's `point` or `lock` asked."""
        asked = self.last_request
        return isinstance(asked, Pointing) and all(
            abs(shorter_turn(module.motor.travel, angle)) < POINTING
            for module, angle in zip(self.modules, asked.angles, strict=True)
            if module.steers
        )

    def sense(self) -> None:
        was_reckoning = self._is_reckoning
        self._is_reckoning = not all(module.motor.measured for module in self.modules)
        if self._is_reckoning or was_reckoning:  # once more, for a module to forget its reckoning
            self._reckon()
        is_sound = True
        for index, module in enumerate(self.modules):
            wheel, steering, (x, y) = self.motors[index], module.motor, self._points[index]
            angle, module.last_angle = (module.last_angle + steering.travel) / 2, steering.travel
            if angle != module.mean_angle:
                module.mean_angle, c, s = angle, cos(angle), sin(angle)
                self.rows[wheel.name] = c, s, x * s - y * c
                self.sideways[wheel.name] = -s, c, x * c + y * s
            is_sound = is_sound and not (wheel.trouble or steering.trouble)
        steerable = self._reckoning_limits if self._is_reckoning else self._sound_limits
        self.limits = steerable if is_sound else self._hobbled_limits

    def _reckon(self) -> None:
        floors = module_velocities(self._points, self.robot.velocity)
        for module, floor, wheel in zip(self.modules, floors, self.motors, strict=True):
            module.reckon(floor, wheel, self.coupling, self.robot.dt)

    def act(self, request: Twist | Mapping[str, float] | Pointing | None, outputs: Outputs) -> None:
        if isinstance(request, Pointing):
            super().act(request.powers, outputs)
            for module, angle in zip(self.modules, request.angles, strict=True):
                outputs[module.motor.name] = module.steer(angle, request.either_way)
            return
        super().act(request, outputs)
        powers = {} if request is None or isinstance(request, tuple) else request
        for module in self.modules:
            if (name := module.motor.name) not in outputs:
                outputs[name] = module.steer(None)
                if name in powers:
                    outputs[name] = module.motor.drive(powers[name])

    def _fastest_wheel(self, velocity: Triple) -> float:
        modules = enumerate(module_velocities(self._points, velocity))
        fastest = max([hypot(x, y) / self.motors[index].top_speed for index, (x, y) in modules])
        return fastest if self.limits is self._sound_limits else fastest / HOBBLED

    def _hardest_push(self, pushes: list[float]) -> float:
        return max(map(hypot, pushes[::2], pushes[1::2]))

    def _roll(self, velocity: Triple, pushes: list[float], outputs: Outputs) -> None:
        dt, battery = self.robot.dt, self.robot.devices.battery
        if abs(velocity[2]) * hypot(velocity[0], velocity[1]) > WHIRL:
            self._gentle_for = 0.0  # the steering, not the wheels' own delay, times their speeds
        wheels, lined_up = [], 0.0
        for index, (x, y) in enumerate(module_velocities(self._points, velocity)):
            module, speed = self.modules[index], hypot(x, y)
            outputs[module.motor.name] = module.steer(atan2(y, x) if speed > LEAST_SPEED else None)
            steers = module.steers
            angle = module.control.foreseen if steers else module.motor.travel
            c, s = cos(angle), sin(angle)
            wheels.append((c, s, along := c * x + s * y, steers))
            lined_up += (along / speed) ** 2 if speed and steers else 1.0
        # A wheel that is ready waits for those that are still turning, or it would slew the robot.
        share = (lined_up / len(wheels)) ** 2
        for index, (c, s, speed, steers) in enumerate(wheels):
            loop, push = self._loops[index], c * pushes[2 * index] + s * pushes[2 * index + 1]
            speed = share * speed + self.coupling * self.modules[index].control.planned_speed
            if steers:
                outputs[loop.motor.name] = loop.power(speed, share * push, dt, battery)
            else:  # its wheel must yield to the floor, to show which way it points
                outputs[loop.motor.name] = loop.feedforward(speed, share * push, battery)
