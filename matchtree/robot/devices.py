"""All of a robot's sensors and motors."""

from __future__ import annotations

from math import inf
from typing import Any

from matchtree.devices.signals import Readings
from matchtree.files.robot_file import Device, RobotFile
from matchtree.robot.counter import Counter, PoseCounter
from matchtree.robot.health import Trouble
from matchtree.robot.motor import Motor
from matchtree.robot.sensor import Calm, Sensor

BATTERY_SMOOTHING = 0.3
SAGGING = 0.68  # of the nominal voltage
BATTERY_RANGE = 0.6, 1.3  # of the nominal voltage; beyond it the reading is what is wrong


class Devices:
    """Turns raw readings into believable values. The diagnosis sets `troubles`."""

    def __init__(self, robot: RobotFile) -> None:
        self.file = robot
        self.sensors = {
            name: _sensor(name, device, robot)
            for name, device in robot.devices.items()
            if device.gives_readings
        }
        self.counters = {n: s for n, s in self.sensors.items() if isinstance(s, Counter)}
        self.motors = {
            name: Motor(
                name,
                robot.devices[name],
                self.counters.get(robot.watching(name, "encoder") or ""),
                self.sensors.get(robot.watching(name, "current") or name),
                robot.delay,
                1 / robot.rate,
                robot.battery,
            )
            for name in robot.named("motor")
        }
        self.tuners: dict[
            str, Any
        ] = {}  # each loop's `Tuner`, by its name under an event's `gains`
        self.battery = 1.0  # as a share of the nominal voltage
        self.sagged_at = -inf  # when it was last so low that the motors may have been cut off
        self.troubles: dict[str, Trouble] = {}
        self._voltmeters = [self.sensors[name] for name in robot.named("voltage")][:1]
        self._nominal = robot.battery
        self._updates = [(name, sensor.update) for name, sensor in self.sensors.items()]

    def known(self, names: set[str]) -> bool:
        """Whether there has been time to judge these devices."""
        return all(self.sensors[name].known for name in names if name in self.sensors)

    def update(self, readings: Readings, dt: float) -> None:
        samples, errors, now = readings.samples, readings.errors, readings.time
        for name, update in self._updates:
            update(samples.get(name), now, errors.get(name, "") if errors else "")
        for meter in self._voltmeters:
            share = meter.value / self._nominal if meter.fresh else 0.0
            if 0.0 < share < SAGGING:
                self.sagged_at = now
            if BATTERY_RANGE[0] < share < BATTERY_RANGE[1]:
                self.battery += BATTERY_SMOOTHING * (share - self.battery)
        battery, volts = self.battery, readings.volts
        for name, motor in self.motors.items():
            motor.update(dt, battery, volts.get(name))


def _sensor(name: str, device: Device, robot: RobotFile) -> Sensor:
    if device.kind == "gyro":
        return Counter.of_turning(name, device)
    if device.kind == "encoder" and device.motor:
        return Counter.on_motor(name, device, robot.devices[device.motor].top_speed)
    if device.kind == "encoder" and device.at:
        return Counter.of_travel(name, device, device.scale)
    if device.kind == "pose" and device.source == "odometry":
        return PoseCounter(name, device)
    if device.kind in ("range", "voltage", "switch", "colour"):
        return Sensor(name, device, Calm(device, robot.battery).is_plausible)
    return Sensor(name, device)
