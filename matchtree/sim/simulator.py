"""The simulator as a backend: commands in, a tick of physics, noisy readings out."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from math import ceil, inf, tau

from matchtree.devices.signals import Commands, Readings, Sample
from matchtree.files.field import Field
from matchtree.files.pictures import Picture
from matchtree.files.robot_file import Device
from matchtree.geometry import rotate
from matchtree.robot.design import Design
from matchtree.robot.subsystems.servo import ServoSettings
from matchtree.sim import sensors
from matchtree.sim.axes import Axis, ServoAxis
from matchtree.sim.camera import Camera
from matchtree.sim.conditions import Conditions
from matchtree.sim.faults import ROBOT, Fault, kind_at
from matchtree.sim.mechanism import Mechanism
from matchtree.sim.referee import Referee, Rule
from matchtree.sim.spoiler import Spoiler
from matchtree.sim.timing import CommandDelay, tick_times
from matchtree.sim.truth import Sprite, Truth
from matchtree.sim.wheels import Wheels
from matchtree.sim.world import World
from matchtree.vision.detectors import Detector

WAITING = 0.6  # s from power-on to the start signal, which comes at time 0
LONGEST_STEP = 0.01  # s of physics
SAG = 0.04  # the share of its voltage that the battery loses to one stalled motor
LOOKS_PER_SECOND = 5
SETTLING = 0.4  # s after the match for things to come to rest before they are scored
STILL_TICKS = 5  # between looks at pieces that are all at rest; looking is a third of a log's cost
SHOVE_SPEED, SHOVE_SPIN = 1.8, 4.0  # m/s and rad/s: enough to throw a robot about 25 cm

_new_sample = partial(tuple.__new__, Sample)  # three times as fast as calling `Sample`
_SENSORS = {
    "gyro": sensors.Gyro,
    "range": sensors.Range,
    "switch": sensors.Switch,
    "motor": sensors.Ammeter,
    "current": sensors.Ammeter,
    "voltage": sensors.Voltmeter,
    "colour": sensors.FloorColour,
}


class Simulator:
    """`calls` gathers what the referee announces, for whoever keeps the timeline."""

    def __init__(
        self,
        design: Design,
        field: Field,
        conditions: Conditions,
        detectors: Mapping[str, Detector],
        mechanisms: Mapping[str, Mechanism],
        rules: Mapping[str, Rule],
    ) -> None:
        robot = design.file
        self.world = world = World(robot, field, conditions)
        self.calls: list[str] = []
        self._rate, self._tick = robot.rate, -round(WAITING * robot.rate) - 1
        self._steps = ceil(1 / robot.rate / LONGEST_STEP - 1e-9)
        self._step = 1 / robot.rate / self._steps
        self._charge = world.battery = conditions.chance("battery").uniform(*robot.noise.battery)

        self._build_axes(design)
        noise, chance = robot.noise, conditions.chance
        self._due = tick_times(self._tick + 1, robot.rate, noise.jitter, chance("jitter"))
        self._now = float(self._tick)  # of the robot's last tick, in periods
        delay = chance("command delay").uniform(*noise.command_delay) * robot.rate
        self._wires = CommandDelay(world.axes, delay, chance("dead band").uniform(*noise.dead_band))
        chassis = design.chassis
        self._driven = set(chassis.rows()) if chassis else set()
        self._wheels = Wheels(world, chassis, self._step) if chassis else None
        self._others = [axis for name, axis in world.axes.items() if name not in self._driven]
        self._sensors = {
            name: self._build_sensor(name, device, detectors)
            for name, device in robot.devices.items()
            if device.gives_readings
        }
        self.cameras = {n: s for n, s in self._sensors.items() if isinstance(s, Camera)}
        self._samples: dict[str, Sample] = {}
        self._mechanisms = [mechanism.work(world) for mechanism in mechanisms.values()]
        self.referee = Referee(rules, world)
        self._things: tuple[Sprite, ...] = ()
        self._next_look = self._tick
        self._collisions_called = 0

        self._faults: dict[str, list[Fault]] = {}
        self._spoilers: dict[str, Spoiler] = {}
        self._shoves: list[Fault] = []
        self._sort_sensors()
        self._shoving = conditions.chance("shove")
        for fault in conditions.faults:
            self.inject(fault)

    def _build_axes(self, design: Design) -> None:
        robot, world = design.file, self.world
        for name in robot.named("motor", "servo"):
            device, chance = robot.devices[name], world.conditions.chance(f"motor {name}")
            strength = max(0.1, chance.gauss(1.0, robot.noise.motor_strength))
            world.axes[name] = (Axis if device.kind == "motor" else ServoAxis)(device, strength)
        for _, settings in design.subsystems.values():
            if isinstance(settings, ServoSettings):
                for servo in settings.uses(robot):
                    world.axes[servo].travel = settings.first

    def _build_sensor(
        self, name: str, device: Device, detectors: Mapping[str, Detector]
    ) -> sensors.Sensor:
        if device.kind == "camera":
            return Camera(name, device, self.world, detectors)
        if device.absolute:
            return sensors.AbsoluteEncoder(name, device, self.world)
        if device.kind == "encoder" and device.at:
            return sensors.OdometryWheel(name, device, self.world)
        if device.kind == "encoder":
            error = self.world.robot.noise.wheel_scale if device.motor in self._driven else 0.0
            return sensors.MotorEncoder(name, device, self.world, error)
        return _SENSORS[device.kind](name, device, self.world)

    def _sort_sensors(self) -> None:
        """Most have no rate and no fault, and reading those is a good part of a tick's cost."""
        plain = [n for n, s in self._sensors.items() if s.rate == inf and n not in self._spoilers]
        self._every_tick = [(name, self._sensors[name].measure) for name in plain]
        self._now_and_then = [(n, s) for n, s in self._sensors.items() if n not in plain]

    def inject(self, fault: Fault) -> None:
        """Add a fault, before or during the match."""
        if fault.kind == "shove":
            self._shoves.append(fault)
            return
        self._faults.setdefault(fault.device, []).append(fault)
        if fault.device in self._sensors and fault.device not in self.world.axes:
            sensor = self._sensors[fault.device]
            self._spoilers.setdefault(fault.device, Spoiler(sensor, self._samples.get(sensor.name)))
            self._sort_sensors()

    def mend(self, device: str) -> None:
        """End every fault of one device."""
        self._faults[device] = []

    def read(self) -> Readings:
        self._now = next(self._due)
        while self._tick < self._now:
            self._advance()
        self.world.past.look_back(self._tick - self._now)
        now, samples = self._now / self._rate, self._samples
        for name, measure in self._every_tick:
            samples[name] = _new_sample((measure(), now))
        for name, sensor in self._now_and_then:
            sample = sensor.sample(now)
            if sample and name in self._spoilers:
                sample = self._spoilers[name].spoil(kind_at(self._faults[name], now), sample, now)
            if sample:
                samples[name] = sample
        return Readings(now, samples.copy(), started=now >= 0)

    def write(self, commands: Commands) -> None:
        outputs = commands.outputs
        self._wires.send(outputs, self._now)
        for name, camera in self.cameras.items():
            camera.asked = str(outputs.get(name, ""))
        self.world.contacts.meant = commands.touching

    def close(self) -> None:
        self.write(Commands())
        self._wires.cut()

    def settle(self) -> None:
        """Let everything come to rest with the power off, and score it."""
        self.write(Commands())
        for _ in range(round(SETTLING * self._rate)):
            self._advance()
        self.close()
        self.calls += self.referee.look()

    def picture(self, camera: str) -> Picture:
        """What one of the cameras sees now."""
        return self.cameras[camera].picture()

    def truth(self) -> Truth:
        """For pictures and logs. A piece that starts to move may be noticed a few ticks late."""
        if self._tick >= self._next_look:
            things = tuple(self.world.arena.sprites())
            if things == self._things:
                self._next_look = self._tick + STILL_TICKS
            else:
                self._things = things
        parts = tuple(self.world.parts.values())
        return Truth(self.world.pose, parts, self._things, self.referee.score)

    def _advance(self) -> None:
        world = self.world
        self._tick += 1
        world.arena.time = now = self._tick / self._rate
        for name, faults in self._faults.items():
            if name in world.axes:
                world.axes[name].fault = kind_at(faults, now)
        pinned = kind_at(self._faults.get(ROBOT, ()), now) == "pinned"
        if self._shoves:
            self._shove(now)

        self._wires.deliver(self._tick)
        battery = world.battery
        for _ in range(self._steps):
            if self._wheels:
                self._wheels.push(self._step, battery, pinned)
            world.step(self._step)
        for axis in self._others:
            axis.step(1 / self._rate, battery)
        draw = sum(
            [abs(axis.command) * axis.current for axis in world.axes.values() if axis.command]
        )
        world.battery = self._charge * max(0.5, 1 - SAG * draw)
        for mechanism in self._mechanisms:
            next(mechanism, None)

        world.remember()
        world.contacts.moved_to(world.pose.point)
        for collision in world.contacts.collisions[self._collisions_called :]:
            self.calls.append(f"collision with {collision.what}")
            self._collisions_called += 1
        if self._tick % round(self._rate / LOOKS_PER_SECOND) == 0:
            self.calls += self.referee.look()

    def _shove(self, now: float) -> None:
        body, chance = self.world.body, self._shoving
        for fault in [fault for fault in self._shoves if now >= fault.start]:
            self._shoves.remove(fault)
            body.velocity += rotate(SHOVE_SPEED, 0.0, chance.uniform(0, tau))
            body.angular_velocity += chance.uniform(-SHOVE_SPIN, SHOVE_SPIN)
