import time

import pytest

from matchtree import stock
from matchtree.devices.signals import Commands, Readings, Sample
from matchtree.files.catalogue import Catalogue
from matchtree.files.model import validate
from matchtree.files.problems import Problems
from matchtree.files.robot_file import RobotFile
from matchtree.files.workspace import Workspace
from matchtree.rig.check import checked_wiring
from matchtree.rig.fake_ports import FakePorts
from matchtree.rig.wired import Wired

BUSES = """\
map: none
body: {length: 0.2, width: 0.2}
buses:
  i2c: {kind: i2c}
  adc: {kind: mcp3008}
  board: {kind: pca9685, bus: i2c, address: 0x41}
  usb: {kind: rev_link}
  hub: {kind: rev_hub, bus: usb}
"""


class World:
    """Stands in for the simulator: its readings are whatever a test puts in `values`."""

    def __init__(self):
        self.time, self.values, self.outputs, self.started = 0.0, {}, {}, True

    def read(self):
        self.time += 0.02
        samples = {name: Sample(value, self.time) for name, value in self.values.items()}
        return Readings(self.time, samples, started=self.started)

    def write(self, commands):
        self.outputs = commands.outputs

    def close(self):
        pass


class Table:
    """Some devices on the bench, and a way to run them for a few ticks."""

    def __init__(self, wiring, built, **extras):
        self.world = World()
        self.ports = FakePorts(built, **extras)
        self.wired = Wired(wiring, built, self.ports, self.world)
        self.rig = self.wired.rig

    def run(self, ticks=1, *, send=None, **values):
        self.world.values.update(values)
        self.world.values = {k: v for k, v in self.world.values.items() if v is not None}
        for _ in range(ticks):
            readings = self.wired.read()
            self.wired.write(Commands(send or {}))
        return readings

    def value(self, name, ticks=1, **values):
        return self.run(ticks, **values).samples[name].value


@pytest.fixture
def wiring(tmp_path):
    """Makes the wiring for some lines of `devices`, on one bus of every kind."""
    catalogue = Catalogue()
    catalogue.add_workspace(stock.ROOT, Problems())

    def make(*devices, buses=""):
        path = tmp_path / "bot.yaml"
        path.write_text(BUSES + buses + "devices:\n" + "".join(f"  {line}\n" for line in devices))
        robot = validate(RobotFile, Workspace(tmp_path).document(path, Problems()))
        return checked_wiring(robot, catalogue)

    return make


@pytest.fixture
def table(wiring, monkeypatch):
    monkeypatch.setattr(time, "sleep", lambda seconds: None)  # Adafruit's waits for real chips
    monkeypatch.setattr("adafruit_mpu6050.sleep", time.sleep)

    def make(*devices, buses="", **extras):
        return Table(wiring(*devices, buses=buses), wiring(*devices, buses=buses), **extras)

    return make
