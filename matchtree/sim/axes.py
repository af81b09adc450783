"""Motors and servos that move something other than the chassis.

Speeds are shares of the top speed and currents shares of the stall current, so that a DC
motor's torque and current are both `voltage - speed`.
"""

from __future__ import annotations

from math import copysign, exp

from matchtree.files.robot_file import Device
from matchtree.geometry import between, clamp
from matchtree.robot.design import Design
from matchtree.robot.subsystems.gravity import LoadedSettings
from matchtree.robot.subsystems.servo import ServoSettings
from matchtree.sim.conditions import Conditions

FRICTION = 0.06  # of the stall torque
WEAKNESS = 0.4  # what a `weak` motor has left
COASTING = 4.0  # how many times longer a dead motor takes to stop than a braking one


class Axis:
    """One motor or servo: its command, its fault, and how far it has really moved."""

    def __init__(self, device: Device, strength: float) -> None:
        self.device, self.strength = device, strength
        self.top_speed = device.top_speed
        self._stroke, self._spin_up = device.stroke, device.spin_up
        self.command: float | None = None
        self.fault = ""
        self.blocked = False  # held by something in the world
        self.unjams_after: float | None = None  # the backing off that frees a jam, if any does
        self.hanging_mass = 0.0  # kg that pull an elevator towards more travel, as on a hook
        self.travel = 0.0
        self.speed = 0.0
        self.current = 0.0
        self._wedged: tuple[float, float] | None = None  # at which travel, and going which way
        self._freed = False

    @property
    def fault(self) -> str:
        return self._fault

    @fault.setter
    def fault(self, kind: str) -> None:
        self._fault, self.jammed = kind, kind == "jammed"
        # The share of its current, and so of its torque, that the fault leaves it.
        self.health = 0.0 if kind == "dead" else WEAKNESS if kind == "weak" else 1.0
        self.polarity = -1.0 if kind == "backwards" else 1.0

    def voltage(self, battery: float) -> float:
        return (self.command or 0.0) * self.polarity * battery

    def _is_jammed(self, voltage: float) -> bool:
        if not self.jammed:
            self._wedged, self._freed = None, False
            return False
        if self.unjams_after is None:
            return True
        at, way = self._wedged = self._wedged or (self.travel, copysign(1.0, voltage or self.speed))
        backed_off = (at - self.travel) * way
        self._freed = self._freed or backed_off >= self.unjams_after
        return not self._freed and backed_off <= 0 <= voltage * way

    def step(self, dt: float, battery: float) -> None:
        if not (self.command or self.speed):
            self.current = 0.0
            return
        self._move(dt, self.voltage(battery), 0.0, self._spin_up)

    def _move(self, dt: float, voltage: float, load: float, lag: float) -> None:
        """`load` is a share of the stall torque, and `lag` a sound motor's time constant."""
        health, before = self.health, self.travel
        torque = health * self.strength
        pull, drag = torque * voltage - load, torque or 1 / COASTING
        steady = (pull - clamp(pull, FRICTION)) / drag
        speed = steady + (self.speed - steady) * exp(-dt * drag / lag)
        held = self._is_jammed(voltage) or self.blocked
        free = before + (0.0 if held else (self.speed + speed) / 2 * self.top_speed * dt)
        self.travel = free if self._stroke is None else between(free, 0.0, self._stroke)
        stopped = held or self.travel != free or (not steady and abs(speed) < FRICTION / 4)
        self.speed = 0.0 if stopped else speed
        self.current = health * abs(voltage - (self.travel - before) / dt / self.top_speed)


class LoadedAxis(Axis):
    """The motor of an elevator or an arm, which gravity pulls on.

    With no power it sinks against its own shorted windings, and a dead one falls freely. With a
    `brake` it only ever moves the way that it is powered.
    """

    def __init__(self, device: Device, strength: float, settings: LoadedSettings) -> None:
        super().__init__(device, strength)
        self._settings = settings

    def step(self, dt: float, battery: float) -> None:
        settings, voltage = self._settings, self.voltage(battery)
        if settings.brake and not voltage * self.health:
            self.speed = self.current = 0.0
            return
        load = settings.load(self.travel, self.hanging_mass)
        if settings.brake and load * voltage > 0:
            load = copysign(min(abs(load), abs(voltage) * self.health * self.strength), load)
        self._move(dt, voltage, load, settings.lag_with(self.hanging_mass))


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
            axes[name] = LoadedAxis(device, strength, loaded[name])
        else:
            axes[name] = (Axis if device.kind == "motor" else ServoAxis)(device, strength)
    for settings in subsystems:
        if isinstance(settings, ServoSettings):
            for servo in settings.uses(robot):
                axes[servo].travel = settings.first
    return axes
