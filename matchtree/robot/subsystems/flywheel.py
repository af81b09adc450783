"""Wheels that are held at a speed, to throw a game piece."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from itertools import cycle, pairwise
from math import atan2, cos, dist, isfinite, pi
from statistics import fmean
from typing import Any

from matchtree.files.dimensions import TURN_RATE
from matchtree.files.goals import Entrance
from matchtree.files.launcher import Launcher
from matchtree.files.model import validate
from matchtree.files.problems import Invalid, Refused
from matchtree.geometry import Point, Pose, between, clamp, rotate
from matchtree.navigation.ballistics import Throw, drag_of, shot_table
from matchtree.robot.control.speed import SpeedControl
from matchtree.robot.control.tuner import tuner_for
from matchtree.robot.motor import Motor
from matchtree.robot.state import RobotState
from matchtree.robot.subsystem import Outputs
from matchtree.robot.subsystems.flywheel_settings import FlywheelSettings, store_of
from matchtree.robot.subsystems.roller import Spinner

Shots = Sequence[tuple[float, float]]  # distances, nearest first, each with its speed

DIP = 0.1  # of its tolerance: a loss of speed in one tick that shows that a piece went through
REFINEMENTS = 4  # of a lead, since the time of flight depends on the point that is aimed at


class Flywheel(Spinner[FlywheelSettings]):
    """A shooter's wheel, held at a speed.

    A motor with no encoder follows the one that has one, and a motor whose encoder fails copies
    another. With none, the speed comes from the power.
    """

    kind = "flywheel"
    settings_type = FlywheelSettings
    values = {"speed": TURN_RATE, "ready": "truth"}

    def __init__(self, name: str, settings: FlywheelSettings, robot: RobotState) -> None:
        super().__init__(name, settings, robot)
        self.motors = [robot.devices.motors[motor] for motor in settings.motors]
        self._speeds = dict.fromkeys(self.motors, 0.0)
        lag = max(motor.device.spin_up for motor in self.motors)
        tuner = tuner_for(name, robot, settings.gains, lag, on_board=True)
        self._loops = [SpeedControl(motor, tuner, lag) for motor in self.motors]
        # The motors take turns to teach the tuner.
        self._teachers = cycle([it for it in self._loops if it.motor.encoder] or self._loops)
        self._target = 0.0
        self.dipped = False  # whether something has just slowed it
        self._guide: Motor | None = None  # one that has its encoder, for the others to copy
        # Worked out now, since no tick has the time: a table for each height and kind of way in.
        self._tables = {} if settings.shots else self._work_out_shots()
        self._shots = [(far, speed) for far, speed, _ in settings.shots]
        self._hoods = settings.hoods
        self._hood_at: float | None = None  # where the hood was last asked to be
        self._aimed_at: tuple[Point, Shots] | None = None

    @property
    def speed(self) -> float:
        return fmean(self._speeds.values())

    @property
    def ready(self) -> bool:
        """Whether it is at the speed that it was last asked for, and its hood is in place."""
        hood, wanted = self.settings.hood, self._hood_at
        if hood and wanted is not None and not self.robot.subsystems[hood].reached(wanted):
            return False
        return bool(self._target) and self.reached(self._target)

    def reached(self, target: float) -> bool:
        slack = self.settings.tolerance * abs(target)
        return not target or all(abs(speed - target) <= slack for speed in self._speeds.values())

    def drive(self, power: float) -> None:
        self.go(power * min(motor.device.top_speed for motor in self.motors))

    def speed_for(self, distance: float) -> float | None:
        """The speed that scores from a distance, or None outside the table of `shots`."""
        return _between(self._shots, distance)

    def speed_to_hit(self, point: Point) -> float:
        """The speed that scores at a point from here. Raises `Invalid` if there is none."""
        return self._speed_at(point, self._range_of(self.aim_point(point)))

    def _speed_at(self, point: Point, distance: float) -> float:
        table = self._shots or self._shots_at(point)
        if (speed := _between(table, distance)) is None:
            reach = (
                f"from {table[0][0]:.1f} to {table[-1][0]:.1f} m" if table else "nowhere so high"
            )
            raise Invalid(f"it is {distance:.1f} m away, and the shots reach {reach}")
        return speed

    def prepare_for(self, point: Point, trim: float = 0.0) -> None:
        """For this tick, ask for the speed and the hood that score at a point."""
        distance = self._range_of(self.aim_point(point))
        self.go(self._speed_at(point, distance) * (1 + trim))
        self._hood_at = _between(self._hoods, distance)
        if self.settings.hood and self._hood_at is not None:
            self.robot.subsystems[self.settings.hood].go(self._hood_at)

    def go(self, target: float | str) -> None:
        super().go(target)
        self._hood_at = None

    def aim_point(self, point: Point) -> Point:
        """Where to aim so as to hit a point, given that a piece keeps the robot's velocity."""
        launcher = self._launcher
        if launcher is None or not self.settings.leads:
            return point
        (forward, left, turn), (out, aside, _) = self.robot.velocity, launcher.at
        drift = rotate(forward - turn * aside, left + turn * out, self.robot.pose.heading)
        aim = point
        for _ in range(REFINEMENTS):
            seconds = self._seconds_to(aim, point, launcher)
            aim = point[0] - drift[0] * seconds, point[1] - drift[1] * seconds
        return aim

    def _seconds_to(self, aim: Point, goal: Point, launcher: Launcher) -> float:
        """At the speed over the ground with which a piece leaves. Drag slows its drift alike."""
        try:
            table = self._shots or self._shots_at(goal)
        except Invalid:  # which `speed_to_hit` reports
            return 0.0
        if not table:
            return 0.0
        distance = between(self._range_of(aim), table[0][0], table[-1][0])
        top = fmean(motor.device.top_speed for motor in self.motors)
        speed = launcher.speed * (_between(table, distance) or 0.0) / top
        pitch = launcher.pitch_at(_between(self._hoods, distance) or 0.0, self.robot.file)
        return dist(self.muzzle.point, aim) / (speed * cos(pitch)) if speed else 0.0

    def _range_of(self, point: Point) -> float:
        """A table that is given is from the robot's centre."""
        return dist((self.robot.pose if self._shots else self.muzzle).point, point)

    @property
    def muzzle(self) -> Pose:
        """Where on the field a piece leaves, and which way. With no launcher, straight ahead."""
        pose, launcher = self.robot.pose, self._launcher
        if launcher is None:
            return pose
        mount = pose.then(launcher.at)
        if launcher.turret is None:
            return mount
        return mount.then(Pose(0.0, 0.0, self.robot.devices.motors[launcher.turret].travel))

    def aim_error(self, point: Point) -> float:
        """How far to the left of its line of fire the aim for a point lies, as an angle."""
        ahead, left = self.muzzle.to_local(*self.aim_point(point))
        return atan2(left, ahead)

    @cached_property
    def _store(self) -> dict[str, Any]:
        """The entry under `mechanisms` whose launcher this flywheel turns."""
        return store_of(self.robot.file, self.settings.motors[0])

    @cached_property
    def _launcher(self) -> Launcher | None:
        with suppress(Refused):  # there is none, or it is a team's own kind
            return validate(Launcher, self._store.get("launcher"), robot=self.robot.file)
        return None

    def _shots_at(self, point: Point) -> Shots:
        if self._aimed_at is None or self._aimed_at[0] != point:
            entrance = self.robot.field.entrance_near(point)
            if entrance is None:
                raise Invalid("it has no 'shots', and there is no goal there to work from")
            if not self._tables:
                raise Invalid(
                    "it has no 'shots', and no launcher of this map's pieces to work from"
                )
            self._aimed_at = point, self._tables[_way_in(entrance)]
        return self._aimed_at[1]

    def _work_out_shots(self) -> dict[tuple[float, bool], Shots]:
        field, launcher, named = self.robot.field, self._launcher, self._store.get("piece", [])
        kinds = [named] if isinstance(named, str) else named
        piece = next((field.map.kinds[kind] for kind in kinds if kind in field.map.kinds), None)
        if launcher is None or piece is None:
            return {}
        throw = Throw(launcher.height, launcher.pitch, drag_of(piece.frontal_area, piece.mass))
        gearing = fmean(motor.device.top_speed for motor in self.motors) / launcher.speed
        return {
            way: [(far, speed * gearing) for far, speed in shot_table(throw, launcher.speed, *way)]
            for way in {_way_in(entrance) for _, entrance in field.entrances if entrance.centre}
        }

    def sense(self) -> None:
        dt, battery = self.robot.dt, self.robot.devices.battery
        before = sum(self._speeds.values())
        self._guide = None
        for motor, speed in self._speeds.items():
            voltage, top = motor.power * battery, motor.top_speed
            steady = (voltage - clamp(voltage, motor.dead_band)) * top
            pull = clamp(steady - speed, motor.model.limit * top)
            reckoned = speed + pull * clamp(dt / motor.lag, 1.0)
            # A tick holds few counts, so what is measured is blended with what is expected.
            self._speeds[motor] = (reckoned + motor.speed) / 2 if motor.measured else reckoned
            if motor.measured and not (motor.trouble or self._guide):
                self._guide = motor
        for motor in self.motors:
            if self._guide and not motor.measured:
                self._speeds[motor] = self._speeds[self._guide]
        kept = 1 - DIP * self.settings.tolerance
        self.dipped = bool(self._target) and abs(sum(self._speeds.values())) < kept * abs(before)

    def switched_off(self) -> None:
        self.act(None, {})

    def act(self, request: float | None, outputs: Outputs) -> None:
        self._target = request if request and isfinite(request) else 0.0
        if self._target:
            next(self._teachers).teach()
        for loop in self._loops:
            if self._target:
                power = loop.hold(self._target, self.robot.dt, self.robot.devices.battery)
            else:
                loop.rest()
                power = loop.motor.drive(0.0)
            outputs[loop.motor.name] = power
        if guide := self._guide:
            for motor in self.motors:
                if not motor.measured:
                    share = guide.top_speed / motor.top_speed
                    outputs[motor.name] = motor.drive(guide.power * share)


def _way_in(entrance: Entrance) -> tuple[float, bool]:
    """The height to meet, and whether a piece must come down to it."""
    looks_up = any(opening.tilt > pi / 4 for opening, _ in entrance.openings)
    return entrance.centre[2] if entrance.centre else 0.0, bool(entrance.mouth or looks_up)


def _between(table: Shots, distance: float) -> float | None:
    for (near, slow), (far, fast) in pairwise(table):
        if near <= distance <= far:
            return slow + (fast - slow) * (distance - near) / (far - near)
    return None
