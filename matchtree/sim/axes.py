"""Motors and servos: what each is told, and how those that are not wheels then move.

Speeds, voltages and currents are shares, as in `devices.motors`.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from math import copysign, exp

from matchtree.files.robot_file import Device
from matchtree.geometry import between, clamp
from matchtree.robot.design import Design
from matchtree.robot.subsystems.gravity import LoadedSettings
from matchtree.robot.subsystems.lift import Travels
from matchtree.robot.subsystems.servo import ServoSettings
from matchtree.sim.conditions import Conditions

FRICTION = 0.06  # of the stall torque
COASTING = 4.0  # how many times longer a dead motor takes to stop than a braking one
ROUNDING = 1e-9


@dataclass(slots=True)
class OnBoardLoop:
    """A setpoint as the motor's controller holds it."""

    feedforward: float
    speed: float
    speed_gain: float
    position: float  # as true travel
    position_gain: float


class Axis:
    """One motor or servo: its command, its fault, and how far it has really moved."""

    def __init__(self, device: Device, strength: float) -> None:
        self.device, self.strength, self.motor = device, strength, device.dc_motor
        self.top_speed, self.friction = device.top_speed, self.motor.friction(FRICTION)
        (self._least, self._most), self._spin_up = device.ends, device.spin_up
        self.command: float | None = None
        self.loop: OnBoardLoop | None = None  # which then takes the place of a motor's command
        self.counts = 1.0  # the share of its speed that the encoder of that loop reports
        self.shaft = [self]  # the motors that it turns together with; the first moves them all
        self.weakness = 1.0  # what it has left while it is `weak`
        self.fault = ""
        self.blocked = False  # held by something in the world
        self.unjams_after: float | None = None  # the backing off that frees a jam, if any does
        self.hanging_mass = 0.0  # kg that pull an elevator towards more travel, as on a hook
        self.travel = device.starts_at
        self.speed = 0.0
        self.current = 0.0  # it has the sign of the torque
        self.voltage = 0.0  # that the controller applies
        self.wanted_voltage = 0.0  # the same, before any current limit
        self._wedged: tuple[float, float] | None = None  # at which travel, and going which way
        self._freed = False

    @property
    def fault(self) -> str:
        return self._fault

    @fault.setter
    def fault(self, kind: str) -> None:
        self._fault, self.jammed = kind, kind == "jammed"
        # The share of its current, and so of its torque, that the fault leaves it.
        self.health = 0.0 if kind == "dead" else self.weakness if kind == "weak" else 1.0
        self.polarity = -1.0 if kind == "backwards" else 1.0

    def draw(self, speed: float, battery: float) -> float:
        """Set its current and its voltage for a speed, and return its torque."""
        if (loop := self.loop) is None:
            voltage = (self.command or 0.0) * self.polarity * battery
        else:
            voltage = loop.feedforward + loop.speed_gain * (loop.speed - speed * self.counts)
            voltage += loop.position_gain * (loop.position - self.travel)
            voltage = clamp(voltage, battery) * self.polarity
        self.wanted_voltage = voltage
        health = self.health
        if health:  # a fault is a resistance in its leads, which takes part of the voltage
            self.current = self.motor.current(speed + health * (voltage - speed), speed, battery)
            self.voltage = speed + self.current / health
        else:
            self.current, self.voltage = 0.0, voltage
        return self.current * self.strength

    def step(self, dt: float, battery: float) -> None:
        if self.command or self.speed or self.loop:
            self._move(dt, battery, 0.0, self._spin_up)
        elif self.current or self.voltage:
            self._rest()

    def _rest(self) -> None:
        for axis in self.shaft:
            axis.speed = axis.current = axis.voltage = 0.0

    def _is_jammed(self, pull: float) -> bool:
        """Whether a jam that is there holds it."""
        if self.unjams_after is None:
            return True
        at, way = self._wedged = self._wedged or (self.travel, copysign(1.0, pull or self.speed))
        backed_off = (at - self.travel) * way
        self._freed = self._freed or backed_off >= self.unjams_after
        return not self._freed and backed_off <= 0 <= pull * way

    def _move(self, dt: float, battery: float, load: float, lag: float) -> None:
        """`load` is a share of the stall torque, and `lag` a sound motor's time constant."""
        shaft, before, start = self.shaft, self.travel, self.speed
        torque = wanted = drag = 0.0
        motors, has_jam = len(shaft), False
        for axis in shaft:
            strength, has_jam = axis.health * axis.strength / motors, has_jam or axis.jammed
            torque += axis.draw(start, battery) / motors
            wanted += strength * ((asked := axis.wanted_voltage) - start)
            # Its torque falls as it speeds up: by its back EMF, and by its controller's loop.
            drag += strength * (
                1 + axis.loop.speed_gain if axis.loop and abs(asked) < battery else 1
            )
        pull, drag = wanted + drag * start - load, drag or 1 / COASTING
        steady = (pull - clamp(pull, self.friction)) / drag
        change = (steady - start) * (1.0 - exp(-dt * drag / lag))
        if abs(wanted - torque) > ROUNDING:  # at its current limit, the torque is steady
            net = torque - load
            net -= copysign(self.friction, start) if start else clamp(net, self.friction)
            change = clamp(net * dt / lag, abs(change)) if net * change > 0 else net * dt / lag
        if not has_jam:
            self._wedged, self._freed = None, False
        held = (has_jam and self._is_jammed(self.voltage)) or self.blocked
        free = before + (0.0 if held else (start + change / 2) * self.top_speed * dt)
        travel, speed = between(free, self._least, self._most), start + change
        stopped = held or travel != free or (not steady and abs(speed) < self.friction / 4)
        for axis in shaft:
            axis.travel, axis.speed = travel, 0.0 if stopped else speed
            axis.draw((travel - before) / dt / self.top_speed, battery)


class LoadedAxis(Axis):
    """The motor of an elevator or an arm, which gravity pulls on.

    With no power it sinks against its own shorted windings, and a dead one falls freely. With a
    `brake` it only ever moves the way that it is powered.
    """

    def __init__(
        self, device: Device, strength: float, settings: LoadedSettings, travel_of: Travels
    ) -> None:
        super().__init__(device, strength)
        self._settings, self._travel_of = settings, travel_of
        self._lag_with = cache(settings.lag_with)

    def step(self, dt: float, battery: float) -> None:
        settings, pull = self._settings, 0.0
        if settings.brake:
            for axis in self.shaft:
                if axis.command or axis.loop:
                    pull += axis.draw(0.0, battery) / len(self.shaft)
            if not pull:
                return self._rest()
        load = settings.load_among(self._travel_of, self.hanging_mass)
        if load * pull > 0:  # the brake bears what the motor does not
            load = clamp(load, abs(pull))
        return self._move(dt, battery, load, self._lag_with(self.hanging_mass))


class ServoAxis(Axis):
    """It moves at a steady rate towards its command, and stays put without one."""

    def step(self, dt: float, battery: float) -> None:
        if self.command == self.travel or self.command is None or self.jammed or self.blocked:
            return
        gap, most = self.command - self.travel, self.health * dt / self.device.sweep
        self.travel = self.command if abs(gap) <= most else self.travel + copysign(most, gap)


def build_axes(design: Design, conditions: Conditions) -> dict[str, Axis]:
    """Every motor and servo of a robot, as it is before the match."""
    robot, axes = design.file, dict[str, Axis]()
    subsystems = [settings for _, settings in design.subsystems.values()]
    loaded = {each.motor: each for each in subsystems if isinstance(each, LoadedSettings)}
    for name in robot.named("motor", "servo"):
        device, chance = robot.devices[name], conditions.chance(f"motor {name}")
        strength = max(0.1, chance.gauss(1.0, robot.noise.motor_strength))
        if name in loaded:
            axes[name] = LoadedAxis(device, strength, loaded[name], lambda it: axes[it].travel)
        else:
            axes[name] = (Axis if device.kind == "motor" else ServoAxis)(device, strength)
    for follower, leader in design.leaders.items():
        axes[leader].shaft.append(axes[follower])
        axes[follower].shaft = axes[leader].shaft
    for settings in subsystems:
        if isinstance(settings, ServoSettings):
            for servo in settings.uses(robot):
                axes[servo].travel = settings.first
    return axes
