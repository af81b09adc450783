"""Sensors that go on answering, always the same."""

from __future__ import annotations

from collections.abc import Mapping
from math import hypot, inf
from typing import Any, NamedTuple

from matchtree.robot.counter import Counter, PoseCounter
from matchtree.robot.devices import Devices
from matchtree.robot.diagnosis import symptoms
from matchtree.robot.diagnosis.monitor import Monitor
from matchtree.robot.estimation.locator import Locator
from matchtree.robot.estimation.ranges import NEAREST, SPREADS
from matchtree.robot.motor import Motor
from matchtree.robot.sensor import Sensor

CHECK = symptoms.STUCK.check
# A live sensor's last digits change within so many metres of travel, and so many seconds.
SAME = {"colour": (0.06, 0.25), "range": (0.1, 0.4), "camera": (0.15, 0.3), "pose": (0.15, 0.3)}
BEACHED = 1.5  # s; the pod of a robot that is stuck with its wheels spinning jitters sooner
UNANSWERED = 0.6  # s for which a camera may go on with the detector that it had before
UNMOVED = 1.0  # s for which an odometry pose sensor may stand under power
PAST_THE_SWITCH = 0.1  # of the stroke, by which a switch may click early or late
# A wall within this share of the reach, met within 25 degrees of square, must give an echo.
PLAIN_TO_SEE, SQUARE_ON = 0.7, 1.1


class Unchanged(NamedTuple):
    """A reading, and the robot's travel and the time when it came."""

    value: Any
    travelled: float
    time: float


def look_at_counter(counter: Counter, monitor: Monitor, motor: Motor | None, stirs: bool) -> None:
    """One that has slept through too much movement is stuck, until it counts again.

    `stirs` is whether any sensor but the driven wheels shows the robot to be moving.
    """
    if not counter.is_asleep:
        monitor.sees_well(counter, CHECK)
    elif motor and not motor.ammeter:  # only its current could tell this from a jam
        monitor.sees(counter, symptoms.STUCK_OR_HELD, other=motor.name)
    elif motor or counter.is_gyro or (stirs and counter.slept > BEACHED):
        monitor.sees(counter, symptoms.STUCK)
    elif monitor.finding(counter, CHECK) is None:
        monitor.sees(counter, symptoms.STUCK_OR_BEACHED)


class FrozenCheck:
    """For all but counters. Call `listen` in each tick, and `look` with each window."""

    def __init__(self, devices: Devices, locator: Locator, monitor: Monitor) -> None:
        self._locator, self._monitor, sensors = locator, monitor, devices.sensors.values()
        self._looking_out = [
            it
            for it in sensors
            if it.device.kind in SAME and (it.device.at or it.device.kind in ("camera", "pose"))
        ]
        self._switches = [
            SwitchCheck(it, devices.motors[it.device.motor], monitor)
            for it in sensors
            if it.device.kind == "switch" and it.device.motor
        ]
        self._since: dict[Sensor, Unchanged] = {}
        self._cameras = [it for it in sensors if it.device.kind == "camera"]
        self._unanswered: dict[Sensor, tuple[object, float]] = {}  # which detector, and since when

    def listen(self, asked: Mapping[str, object]) -> None:
        """`asked` is the last tick's commands. A whole look may come and go within one window."""
        for camera in self._cameras:
            wanted, waiting = asked.get(camera.name, ""), self._unanswered
            if camera.value is None or camera.value.detector == wanted:
                waiting.pop(camera, None)
            elif camera not in waiting or waiting[camera][0] != wanted:
                waiting[camera] = wanted, self._monitor.time

    def look(self, seconds: float) -> None:
        monitor, travelled = self._monitor, self._locator.travelled
        for sensor in self._looking_out:
            value, since = sensor.value, self._since.get(sensor)
            if value is None:
                continue
            if since is None or since.value != value:
                self._since[sensor] = Unchanged(value, travelled, monitor.time)
                monitor.sees_well(sensor, CHECK)
            elif isinstance(sensor, PoseCounter):
                self._look_at_odometry(sensor, since)
            elif _has_last_digits(sensor):
                distance, duration = SAME[sensor.device.kind]
                if travelled - since.travelled > distance and monitor.time - since.time > duration:
                    monitor.sees(sensor, symptoms.SAME)
            elif sensor.device.kind == "range":
                self._look_for_a_wall(sensor, seconds)
            elif sensor in self._unanswered:
                _, asked_at = self._unanswered[sensor]
                if monitor.time - max(asked_at, since.time) > UNANSWERED:
                    monitor.sees(sensor, symptoms.DEAF)
        for switch in self._switches:
            switch.look(seconds)

    def _look_at_odometry(self, sensor: PoseCounter, since: Unchanged) -> None:
        if not any(motor.is_trying for motor in self._locator.odometry.drive.motors):
            self._since[sensor] = since._replace(time=self._monitor.time)
        elif self._monitor.time - since.time > UNMOVED:
            self._monitor.sees(sensor, symptoms.SAME_OR_STILL)

    def _look_for_a_wall(self, sensor: Sensor, seconds: float) -> None:
        """It reads nothing. See whether it should. After a slip, the robot may be elsewhere."""
        locator = self._locator
        estimate, ranger = locator.estimate, locator.rangers.get(sensor.name)
        has_strayed = locator.window and locator.window.strayed_lately
        if ranger and estimate.contact == "none" and locator.is_sure and not has_strayed:
            distance, _, slope = ranger.beam(
                estimate.pose, SPREADS * estimate.belief.heading_spread
            )
            doubt = SPREADS * estimate.spread
            is_in_reach = NEAREST + doubt < distance < PLAIN_TO_SEE * sensor.device.reach - doubt
            if is_in_reach and slope and hypot(*slope[:2]) < SQUARE_ON:
                self._monitor.sees(sensor, symptoms.BLIND, seconds)


def _has_last_digits(sensor: Sensor) -> bool:
    """Whether a live sensor would be unlikely to give just this reading again."""
    kind, value = sensor.device.kind, sensor.value
    if kind == "colour":  # some say only black or white
        return any(0 < part < 1 for part in value)
    if kind == "camera":
        return bool(value.tags)
    return bool((value.spread if kind == "pose" else value) < inf)


class SwitchCheck:
    """A switch near the start of a stroke must change as its motor's encoder passes the place."""

    def __init__(self, sensor: Sensor, motor: Motor, monitor: Monitor) -> None:
        self._sensor, self._motor, self._monitor = sensor, motor, monitor
        self._state: object = None
        self._least = self._most = 0.0  # the travel, since it last changed
        self._clicked_at: float | None = None
        self._has_pressed = False  # on the stop

    def look(self, seconds: float) -> None:
        sensor, motor, monitor = self._sensor, self._motor, self._monitor
        if sensor.value is None or not motor.measured or motor.device.stroke is None:
            self._state = self._clicked_at = None
            return
        travel, (start, end) = motor.counted, motor.ends
        if sensor.value != self._state:
            self._clicked_at = self._least if self._state else None
            self._state, self._least, self._most = sensor.value, travel, travel
            monitor.sees_well(sensor, CHECK)
        self._least, self._most = min(self._least, travel), max(self._most, travel)
        spare = sensor.device.below + PAST_THE_SWITCH * (end - start)
        if sensor.value and self._most - self._least > spare:
            monitor.sees(sensor, symptoms.STAYS_PRESSED, other=motor.name)
        elif sensor.value or not self._is_home(travel):
            self._has_pressed = False
        elif self._has_pressed or (motor.is_still and motor.power < 0):
            self._has_pressed = True
            monitor.sees(sensor, symptoms.NOT_PRESSED, seconds, other=motor.name)

    def _is_home(self, travel: float) -> bool:
        """Whether the motor is back where the switch was pressed before."""
        below = self._sensor.device.below
        return self._clicked_at is not None and travel < self._clicked_at + below / 2
