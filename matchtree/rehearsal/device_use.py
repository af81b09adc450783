"""When each device was in use in a match. While it is not, some of its faults change nothing."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING

from matchtree.devices.signals import Readings
from matchtree.sim.axes import Axis, ServoAxis
from matchtree.sim.faults import MOTOR_FAULTS, Fault

if TYPE_CHECKING:
    from matchtree.sim.simulator import Simulator

Periods = dict[str, list[list[float]]]  # for each device, the first and the last time of each use
GAP = 0.1  # s; a shorter rest is not worth keeping
# These show only once a motor or servo is driven or moves, or once a reading changes.
HIDDEN_AT_REST = {
    "motor": MOTOR_FAULTS,
    "servo": MOTOR_FAULTS,
    "encoder": ("frozen", "late", "scaled", "backwards"),
    "switch": ("frozen", "late"),
}


class DeviceUse:
    """It leaves out wheels and what gravity pulls on, whose faults may matter at any time."""

    def __init__(self, simulator: Simulator) -> None:
        world = self._world = simulator.world
        faulty = {fault.device for fault in world.conditions.faults}
        self._axes = {
            name: axis
            for name, axis in world.axes.items()
            if type(axis) in (Axis, ServoAxis) and name not in simulator.physics.driven | faulty
            if len(axis.shaft) == 1
        }
        self._sensors = [n for n in world.robot.named("encoder", "switch") if n not in faulty]
        self._last: dict[str, object] = {name: axis.travel for name, axis in self._axes.items()}
        self.periods: Periods = {name: [] for name in (*self._axes, *self._sensors)}
        simulator.simulation.after_period.append(self._look_at_axes)

    def look_at(self, readings: Readings) -> None:
        for name in self._sensors:
            self._note(name, readings.samples[name].value, readings.time)

    def _look_at_axes(self) -> None:
        for name, axis in self._axes.items():
            driven = type(axis) is Axis and bool(axis.command or axis.loop or axis.speed)
            # A motor that is driven differs from each period before, and from the one after.
            self._note(name, object() if driven else axis.travel, self._world.time)

    def _note(self, name: str, state: object, time: float) -> None:
        if state != self._last.setdefault(name, state):
            self._last[name], periods = state, self.periods[name]
            if periods and time - periods[-1][1] < GAP:
                periods[-1][1] = time
            else:
                periods.append([time, time])


def first_effect(fault: Fault, kind: str, periods: Periods) -> float:
    """Until when a match with this fault is surely the same as without; inf if it always is."""
    if fault.device not in periods or fault.kind not in HIDDEN_AT_REST[kind]:
        return fault.start
    uses = (first for first, last in periods[fault.device] if fault.active(last))
    first = next(uses, inf)
    return first if fault.start == 0 else max(fault.start, first)
