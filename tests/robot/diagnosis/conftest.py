"""Made-up readings with a known answer: no physics, and no luck."""

from math import cos, inf, pi, tau
from random import Random

import pytest

from matchtree.devices.signals import Readings, Sample, Sight, TagSighting
from matchtree.geometry import Pose, Twist, cast, wrap
from matchtree.navigation.estimator import advanced
from matchtree.navigation.kinematics import rolled, wheel_row
from matchtree.project.loading import load
from matchtree.project.project import Setup
from matchtree.robot.robot import Robot

ROBOT = """
format: 1
map: hall
body: {length: 0.4, width: 0.4}
devices:
  a: &motor {kind: motor, top_speed: 1.6 m/s, current: true}
  b: *motor
  c: *motor
  d: *motor
  a_encoder: &encoder {kind: encoder, motor: a, counts: 3000, per: 30 cm}
  b_encoder: {<<: *encoder, motor: b}
  c_encoder: {<<: *encoder, motor: c}
  d_encoder: {<<: *encoder, motor: d}
  imu: {kind: gyro}
  pod_x: {kind: encoder, at: [0, 0.1, 0], counts: 2000, per: 10 cm}
  pod_y: {kind: encoder, at: [-0.1, 0, 90], counts: 2000, per: 10 cm}
  ahead: {kind: range, at: [0.2, 0, 0], reach: 4}
  camera: {kind: camera, at: [0.2, 0, 0]}
subsystems:
  drive: {kind: mecanum, motors: [a, b, c, d], track: 0.32, wheelbase: 0.28}
  senses: {kind: sensors, devices: [imu]}
"""
HALL = """
format: 1
boundary: {size: [4, 4]}
starts: {middle: {at: [0.5, 0, 0]}}
tags: [{id: 4, at: [2, 0, 180]}]
"""
TICK = 0.02


def weaving(time):
    """To and fro, while it swings from side to side."""
    return Twist(0.6 * cos(tau * time / 3), 0.0, 0.8 * cos(tau * time / 2))


class Bench:
    """The robot moves exactly as a function of time says, and each sensor reads just that."""

    def __init__(self, project):
        self.field = project.field()
        self.pose = self.field.start_pose
        self.robot = Robot(project.design, self.field, project.planner, self.pose)
        self.time, self.told, self._chance = 0.0, [], Random(0)
        self._totals = dict.fromkeys(self.robot.file.devices, 0.0)
        self.run(TICK, lambda _: Twist())

    @property
    def troubles(self):
        return {name: it.reason for name, it in self.robot.devices.troubles.items()}

    def run(self, seconds, motion=weaving, wheels=None, **spoilers):
        """`wheels` is their own motion, if they slip. A spoiler changes one sensor.

        For a counter it takes a function of time that gives the true rate, and the time. For any
        other sensor it takes the true reading.
        """
        for _ in range(round(seconds / TICK)):
            self.time += TICK
            self.pose = advanced(self.pose, [part * TICK for part in motion(self.time)])
            samples = {
                name: Sample(
                    self._read(name, motion, wheels or motion, spoilers.get(name)), self.time
                )
                for name in self.robot.devices.sensors
            }
            self.robot.sense(Readings(self.time, samples))
            for name, row in self.robot.drive.rows.items():
                motor = self.robot.devices.motors[name]
                motor.drive(rolled(row, (wheels or motion)(self.time)) / motor.top_speed)
            self.told += [note.text for note in self.robot.notes]
            self.robot.notes.clear()
        return self

    def _read(self, name, motion, wheels, spoiler):
        device, gauss = self.robot.file.devices[name], self._chance.gauss
        if device.kind in ("encoder", "gyro"):
            row = wheel_row(device.at) if device.at else (0, 0, 1)
            row = self.robot.drive.rows.get(device.motor, row)

            def rate(time):
                return rolled(row, (wheels if device.motor else motion)(time)) if time > 0 else 0

            step = TICK * (spoiler(rate, self.time) if spoiler else rate(self.time))
            total = self._totals[name] = self._totals[name] + step
            return wrap(total) if device.kind == "gyro" else float(round(total / device.scale))
        lens = self.pose.then(device.at or Pose(0, 0))
        if device.kind == "range":
            distance = cast(lens, self.field.boundary.edges)[0] * gauss(1, 0.01)
            value = distance if distance < device.reach else inf
        elif device.kind == "camera":
            x, y = lens.to_local(2, 0)
            value = Sight(
                (TagSighting(4, gauss(x, 0.01), gauss(y, 0.01), wrap(pi - lens.heading)),)
            )
        else:
            value = 0.05 * device.stall_current
        return spoiler(value) if spoiler else value


@pytest.fixture
def bench(team):
    team.write("maps/hall.yaml", HALL)
    team.write("robots/whole.yaml", ROBOT)

    def build(*without, more="", **added):
        changes = dict.fromkeys(without, "null") | added
        devices = ", ".join(f"{name}: {text}" for name, text in changes.items())
        text = f"format: 1\nextends: whole\ndevices: {{{devices}}}\n{more}"
        robot = team.write("robots/bot.yaml", text)
        return Bench(load(Setup(str(robot), folder=team.folder), with_trees=False))

    return build
