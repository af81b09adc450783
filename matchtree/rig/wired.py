"""The real drivers on fake chips, with a simulated world on the far side of the wires."""

from __future__ import annotations

import math
from dataclasses import replace

from matchtree.devices.signals import Backend, Commands, Readings, Value
from matchtree.rig.driver_set import DriverSet, turn_command, turn_reading
from matchtree.rig.fake_ports import FakePorts
from matchtree.rig.rig import START_TICKS, Rig
from matchtree.rig.wiring import Wiring

BOOT = 0.15  # seconds in which every simulated sensor comes to life, before the drivers open
DEAD_AFTER = 0.15  # seconds without a new sample; the slowest simulated sensor gives 15 a second


class Wired:
    """`wiring` is what the robot file believes, and `built` how the robot really is.

    No thread runs: each bus gets one turn a tick, on the world's clock, so a run repeats exactly.
    """

    def __init__(self, wiring: Wiring, built: Wiring, ports: FakePorts, world: Backend) -> None:
        self.rig = Rig(DriverSet(wiring, ports, threads=False))
        self.ports = ports
        self._built, self._world = built, world
        self._seen: dict[str, tuple[float, float]] = {}  # a sample's time, and when it came
        self._opened = False

    def start(self) -> None:
        self.rig.start()

    def stop(self, why: str) -> None:
        self.rig.stop(why)

    def read(self) -> Readings:
        world = self._world.read()
        if not self._opened:
            powered_at = world.time
            while world.time < powered_at + BOOT and not world.started:
                world = self._world.read()
        self.ports.time = world.time
        for name, driver in self._built.drivers.items():
            if driver.device.gives_readings and driver.role != "start":
                self._pass_on(name, world)
        if not self._opened:
            self._power_up()
        for name in self._built.with_role("start"):
            self._show(name, float(not world.started))
        if world.started and not self.rig.start_switches:
            self.rig.start()
        if world.stopped:
            self.rig.stop("the stop button")
        readings = self.rig.read()
        readings.pads, readings.swaps = world.pads, world.swaps
        return readings

    def write(self, commands: Commands) -> None:
        self.rig.write(commands)
        self._world.write(replace(commands, outputs=self.outputs()))

    def outputs(self) -> dict[str, float | str]:
        """What the wires are commanding now."""
        return {
            name: turn_command(self._built.devices[name], value)
            for name, wire in self.ports.wires.items()
            if (value := wire.output()) is not None
        }

    def close(self) -> None:
        self.rig.close()
        self._world.close()

    def _power_up(self) -> None:
        self._opened = True
        for name in self._built.with_role("start"):
            self._show(name, 1.0)
        self.rig.drivers.open()
        for _ in range(START_TICKS):
            self.rig.read()

    def _pass_on(self, name: str, world: Readings) -> None:
        sample = world.samples.get(name)
        time, came = self._seen.get(name, (math.nan, -math.inf))
        if sample is None or name in world.errors or _has_nan(sample.value):
            self._show(name, None)  # no wire can carry a NaN
        elif sample.time != time:
            self._seen[name] = sample.time, world.time
            self._show(name, sample.value)
        elif world.time - came > DEAD_AFTER:
            self._show(name, None)

    def _show(self, name: str, value: Value | None) -> None:
        device = self._built.devices[name]
        self.ports.wires[name].show(None if value is None else turn_reading(device, value))


def _has_nan(value: Value) -> bool:
    parts = value if isinstance(value, tuple) else (value,)
    return any(isinstance(part, float) and math.isnan(part) for part in parts)
