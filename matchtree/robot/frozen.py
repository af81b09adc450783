"""Noticing switches, colour sensors and cameras that go on answering, always the same."""

from __future__ import annotations

from collections.abc import Mapping
from math import inf
from typing import Any

from matchtree.robot.devices import Devices
from matchtree.robot.motor import Motor
from matchtree.robot.sensor import Sensor

SAME_COLOUR = 0.06, 0.25  # m and s; a live sensor's last digits change over that much floor
PAST_THE_SWITCH = 0.1  # of the stroke, by which a switch may click early or late
SWITCH_PATIENCE = 0.6  # s after its motor has pressed against the stop
NO_ANSWER = 0.6  # s of new pictures, all alike, on which the detector asked for was not run


class FrozenCheck:
    """Call `look` several times a second. `asked` is the last tick's commands."""

    def __init__(self, devices: Devices) -> None:
        sensors = devices.sensors.values()
        self.asked: Mapping[str, object] = {}
        self._colours = [it for it in sensors if it.device.kind == "colour" and it.device.at]
        self._cameras = [it for it in sensors if it.device.kind == "camera"]
        self._switches = [
            _Switch(it, devices.motors[it.device.motor])
            for it in sensors
            if it.device.kind == "switch" and it.device.motor
        ]
        self._frozen_on: dict[str, object] = {}
        self._since: dict[str, tuple[Any, float, float]] = {}

    def look(self, travelled: float, now: float) -> None:
        for sensor in self._colours:
            distance, seconds = self._unchanged(sensor, sensor.value, travelled, now)
            # One that only says black or white has no last digits.
            is_graded = sensor.value and any(0 < part < 1 for part in sensor.value)
            is_frozen = is_graded and distance > SAME_COLOUR[0] and seconds > SAME_COLOUR[1]
            sensor.suspicion = f"{sensor.name} reads the same while the robot moves" * bool(
                is_frozen
            )
        for sensor in self._cameras:
            self._look_at_camera(sensor, now)
        for switch in self._switches:
            switch.look(now)

    def _unchanged(
        self, sensor: Sensor, value: object, travelled: float, now: float
    ) -> tuple[float, float]:
        """Over how many metres and seconds a value has stayed the same."""
        since = self._since.get(sensor.name)
        if since is None or since[0] != value:
            since = self._since[sensor.name] = value, travelled, now
        return travelled - since[1], now - since[2]

    def _look_at_camera(self, sensor: Sensor, now: float) -> None:
        sight, asked = sensor.value, self.asked.get(sensor.name, "")
        is_deaf = sight is not None and sight.detector != asked
        _, seconds = self._unchanged(sensor, (sight, is_deaf), 0.0, now)
        if is_deaf and seconds > NO_ANSWER:
            sensor.dispute = f"{sensor.name} shows the same whatever it is asked to look for"
            self._frozen_on[sensor.name] = sight
        elif sight != self._frozen_on.get(sensor.name, sight):
            sensor.dispute = ""


class _Switch:
    """A switch near the start of a stroke must change as its motor's encoder passes the place."""

    def __init__(self, sensor: Sensor, motor: Motor) -> None:
        self._sensor, self._motor = sensor, motor
        self._state: object = None
        self._least = self._most = 0.0  # the travel, since it last changed
        self._clicked_at: float | None = None
        self._due = inf

    def look(self, now: float) -> None:
        sensor, motor = self._sensor, self._motor
        if sensor.value is None or not motor.measured or motor.device.stroke is None:
            self._state = self._clicked_at = None
            return
        travel = motor.counted
        if sensor.value != self._state:
            self._clicked_at = self._least if self._state else None
            self._state, self._least, self._most, sensor.suspicion = (
                sensor.value,
                travel,
                travel,
                "",
            )
        self._least, self._most = min(self._least, travel), max(self._most, travel)
        spare = PAST_THE_SWITCH * motor.device.stroke
        if sensor.value and self._most - self._least > sensor.device.below + spare:
            sensor.suspicion = f"{sensor.name} stays pressed while {motor.name} moves away"
        elif sensor.value or not self._is_home(travel):
            self._due = inf
        elif motor.is_still and motor.power < 0 and self._due == inf:
            self._due = now + SWITCH_PATIENCE
        elif now > self._due:
            sensor.suspicion = f"{sensor.name} is not pressed with {motor.name} at its start"

    def _is_home(self, travel: float) -> bool:
        """Whether the motor is back where the switch was pressed before."""
        below = self._sensor.device.below
        return self._clicked_at is not None and travel < self._clicked_at + below / 2
