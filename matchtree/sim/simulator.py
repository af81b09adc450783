"""The simulator as a backend: commands in, a tick of physics, noisy readings out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from math import ceil, floor, inf

from matchtree.devices.setpoint import Setpoint
from matchtree.devices.signals import Commands, Readings, Sample, as_sample
from matchtree.files.pictures import Picture
from matchtree.files.robot_file import Device
from matchtree.sim import sensors
from matchtree.sim.axes import Axis, OnBoardLoop
from matchtree.sim.camera import Camera
from matchtree.sim.faults import Fault, fault_at
from matchtree.sim.pose_sensors import pose_sensor
from matchtree.sim.simulation import WAITING, Simulation
from matchtree.sim.spoiler import Spoiler, counted_share
from matchtree.sim.stand_ins import StandIns
from matchtree.sim.timing import tick_times
from matchtree.sim.truth import Sprite, Truth
from matchtree.vision.detectors import Detector

SETTLING = 0.4  # s after the match for things to come to rest before they are scored
STILL_TICKS = 5  # between looks at pieces that are all at rest; looking is a third of a log's cost
PARTNER, OPPONENT = (70, 130, 200), (215, 110, 50)  # how other robots are drawn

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
    """One robot's part of a simulation, of which it is the `index`th."""

    def __init__(
        self, simulation: Simulation, index: int, detectors: Mapping[str, Detector]
    ) -> None:
        self.simulation, self.physics = simulation, simulation.robots[index]
        self.world = world = self.physics.world
        self.referee = simulation.referees[world.field.alliance]
        robot, chance = world.robot, world.conditions.chance("jitter")
        ticks = tick_times(-round(WAITING * robot.rate), robot.rate, robot.noise.jitter, chance)
        # In the simulation's periods: the times of the robot's ticks, its last one and its next.
        periods = simulation.rate / robot.rate
        self._ticks = ticks if periods == 1 else (round(tick * periods, 9) for tick in ticks)
        self._now, self._next = float(simulation.tick), next(self._ticks)
        self._sensors = {
            name: self._build_sensor(name, device, detectors)
            for name, device in robot.devices.items()
            if device.gives_readings
        }
        self.cameras = {n: s for n, s in self._sensors.items() if isinstance(s, Camera)}
        self._controllers = {  # those that can run a loop also report their voltage
            name: (world.axes[name], world.place_of(name))
            for name in robot.named("motor")
            if robot.devices[name].closes_loops
        }
        self._nominal = robot.battery
        self._samples: dict[str, Sample] = {}
        self._spoilers: dict[str, Spoiler] = {}
        self._sort_sensors()
        for fault in world.conditions.faults:
            self.inject(fault)
        self._things: tuple[Sprite, ...] = ()
        self._next_look = simulation.tick
        self._collisions_called = 0
        self._stand_ins = StandIns(robot, self.physics.faults)
        self.stopped = False  # set it, and the robot is told that the match is over

    def _build_sensor(
        self, name: str, device: Device, detectors: Mapping[str, Detector]
    ) -> sensors.Sensor:
        if device.kind == "camera":
            return Camera(name, device, self.world, detectors)
        if device.kind == "pose":
            return pose_sensor(name, device, self.world)
        if device.absolute:
            return sensors.AbsoluteEncoder(name, device, self.world)
        if device.kind == "encoder" and device.at:
            return sensors.OdometryWheel(name, device, self.world)
        if device.kind == "encoder":
            error = (
                self.world.robot.noise_of(name).wheel_scale
                if device.motor in self.physics.driven
                else 0.0
            )
            return sensors.MotorEncoder(name, device, self.world, error)
        return _SENSORS[device.kind](name, device, self.world)

    def _sort_sensors(self) -> None:
        """Most have no rate and no fault, and reading those is a good part of a tick's cost."""
        plain = [n for n, s in self._sensors.items() if s.rate == inf and n not in self._spoilers]
        self._every_tick = [(name, self._sensors[name].measure) for name in plain]
        self._now_and_then = [(n, s) for n, s in self._sensors.items() if n not in plain]

    def inject(self, fault: Fault) -> None:
        """Add a fault, before or during the match."""
        self.physics.inject(fault)
        if fault.device in self._sensors and fault.device not in self.world.axes:
            sensor = self._sensors[fault.device]
            self._spoilers.setdefault(fault.device, Spoiler(sensor, self._samples.get(sensor.name)))
            self._sort_sensors()

    def mend(self, device: str) -> None:
        """End every fault of one device."""
        self.physics.faults[device] = []

    @property
    def is_due(self) -> bool:
        """Whether the robot's next tick can be read without moving the simulation on."""
        return self._next <= self.simulation.tick

    @property
    def next_time(self) -> float:
        """How far the next `read` takes the simulation."""
        return ceil(self._next) / self.simulation.rate

    def read(self) -> Readings:
        simulation = self.simulation
        while simulation.tick < self._next:
            simulation.advance()
        self._now, self._next = self._next, next(self._ticks)
        self.world.past.look_back(simulation.tick - self._now)
        now, samples = self._now / simulation.rate, self._samples
        for name, measure in self._every_tick:
            samples[name] = as_sample((measure(), now))
        for name, sensor in self._now_and_then:
            sample = sensor.sample(now)
            if sample and name in self._spoilers:
                fault = fault_at(self.physics.faults[name], now)
                sample = self._spoilers[name].spoil(fault, sample, now)
                if sensor.device.kind == "encoder" and sensor.device.motor:
                    self.world.axes[sensor.device.motor].counts = counted_share(fault)
            if sample:
                samples[name] = sample
        data = self.referee.game_data
        readings = Readings(now, samples.copy(), {}, now >= 0, self.stopped, game_data=data)
        axes, volts = self.world.past.axes, readings.volts
        for name, (axis, place) in self._controllers.items():
            _, _, share = axes[place]
            volts[name] = share and floor(100.0 * share * axis.polarity * self._nominal + 0.5) / 100
        self._stand_ins.report(readings)
        return readings

    def write(self, commands: Commands) -> None:
        outputs, setpoints = commands.outputs, commands.setpoints
        self.physics.wires.send(outputs, self._on_board(setpoints) if setpoints else {}, self._now)
        for name, camera in self.cameras.items():
            camera.asked = str(outputs.get(name, ""))
        self.world.contacts.meant = commands.touching
        self._stand_ins.run(commands.running)

    def _on_board(self, setpoints: Mapping[str, Setpoint]) -> dict[Axis, OnBoardLoop]:
        """Each setpoint in its motor's own shares, and from the zero of its own encoder."""
        loops, nominal = {}, self._nominal
        for motor, setpoint in setpoints.items():
            if motor in self._controllers:
                axis, place = self._controllers[motor]
                speed, feedforward, speed_gain, travel, position, position_gain = setpoint
                loops[axis] = OnBoardLoop(
                    self.physics.wires.beyond_dead_band(feedforward / nominal),
                    speed / axis.top_speed,
                    speed_gain * axis.top_speed / nominal,
                    position - travel + self.world.past.travel[place],
                    position_gain / nominal,
                )
        return loops

    def close(self) -> None:
        self.write(Commands())
        self.physics.wires.cut()

    def settle(self) -> None:
        """Turn the power off, wait for things to come to rest, and score."""
        simulation = self.simulation
        self.write(Commands())
        for _ in range(round(SETTLING * simulation.rate)):
            simulation.advance()
        grace_ends = self.world.time - SETTLING + self.world.field.map.clock.grace
        while simulation.arena.air.airborne and self.world.time < grace_ends:
            simulation.advance()
        self.close()
        simulation.score()

    def take_notes(self) -> list[tuple[str, str]]:
        """This robot's events and collisions, and its alliance's points, since the last time."""
        calls, collisions = self.simulation.calls, self.world.contacts.collisions
        notes, points = self.world.arena.take_events(self.world), calls[self.world.field.alliance]
        if points or len(collisions) > self._collisions_called:
            news = [f"collision with {each.what}" for each in collisions[self._collisions_called :]]
            notes += [("score", it) for it in news + points]
            self._collisions_called = len(collisions)
            points.clear()
        return notes

    def picture(self, camera: str) -> Picture:
        """What one of the cameras sees now."""
        return self.cameras[camera].picture()

    def truth(self) -> Truth:
        """For pictures and logs. A piece that starts to move may be noticed a few ticks late."""
        if self.simulation.tick >= self._next_look:
            things = (*self.world.arena.sprites(), *self._other_robots())
            if things == self._things:
                self._next_look = self.simulation.tick + STILL_TICKS
            else:
                self._things = things
        parts = tuple(self.world.parts.values())
        flights = self.world.arena.air.take_ended()
        return Truth(self.world.pose, parts, self._things, self.referee.score, flights)

    def _other_robots(self) -> Iterator[Sprite]:
        for other in self.simulation.worlds:
            if other is not self.world:
                colour = PARTNER if other.field.alliance == self.world.field.alliance else OPPONENT
                yield Sprite(f"robot:{other.name}", other.robot.body.shape, colour, other.pose)
