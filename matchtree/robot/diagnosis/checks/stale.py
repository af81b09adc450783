"""Devices that say that they have failed, or whose readings are silent, late, NaN or wild."""

from __future__ import annotations

from collections.abc import Mapping
from math import inf

from matchtree.robot.counter import PoseCounter
from matchtree.robot.devices import Devices
from matchtree.robot.diagnosis.monitor import Monitor
from matchtree.robot.diagnosis.symptoms import ERROR, JUMPS, REPORTED, SILENT
from matchtree.robot.sensor import PATIENCE, Sensor

BOUNCING = 1.2  # s; the beam of a robot that is tipped, or meets an edge, jumps about for less


class StaleCheck:
    def __init__(self, devices: Devices, monitor: Monitor) -> None:
        self._devices, self._monitor = devices, monitor
        self._sensors = list(devices.sensors.values())
        for sensor in devices.sensors.values():
            self._sensors += sensor.parts if isinstance(sensor, PoseCounter) else ()
        self._outputs: dict[str, Sensor] = {}  # stand-ins for those that give no readings
        self._named: list[Sensor] = []
        self._oldest = -inf  # no sensor's last valid reading is older

    def look(self, errors: Mapping[str, str], now: float) -> None:
        """`errors` are the drivers' own."""
        monitor, due = self._monitor, now - PATIENCE
        if not (self._oldest <= due or errors or self._named):
            return
        self._oldest = min((sensor.valid_at for sensor in self._sensors), default=inf)
        named: list[Sensor] = []
        for sensor in [it for it in self._sensors if it.valid_at <= due]:
            is_beam = sensor.is_wild and sensor.device.kind == "range"
            if sensor.name not in errors and not (is_beam and now < sensor.valid_at + BOUNCING):
                symptom = JUMPS if sensor.is_wild else SILENT
                monitor.sees(sensor, symptom, detail=f" ({sensor.flaw})" if sensor.flaw else "")
                named.append(sensor)
        for name, error in errors.items():
            for part in self._parts_of(name):
                monitor.sees(part, ERROR, detail=error)
                named.append(part)
        for part in self._named:
            if part not in named:
                monitor.sees_well(part, REPORTED)
                monitor.sees_well(part, JUMPS.check)
        self._named = named

    def _parts_of(self, name: str) -> list[Sensor]:
        if name in self._devices.sensors:
            return [sensor for sensor in self._sensors if sensor.name == name]
        if name not in self._outputs and name in self._devices.file.devices:
            self._outputs[name] = Sensor(name, self._devices.file.devices[name])
        return [self._outputs[name]] if name in self._outputs else []
