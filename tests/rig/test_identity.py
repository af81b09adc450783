import socket

import pytest
from matchtree.stock.hardware.markers import DummyDevice, SerialNumber

import matchtree
from matchtree.files.problems import Refused
from matchtree.project.loading import load
from matchtree.project.project import Setup
from matchtree.rig.mock_pins import BenchFactory
from matchtree.rig.ports import RealPorts

ROSTER = """
format: 1
identify:
  owo: {host: first, jumper: 6}
  uwu: {device: UwU, jumper: 5, serial: "a1b2c3d4", host: Second}
"""


class Computer:
    """A Pi with no marker, until a test gives it one."""

    def __init__(self, folder, monkeypatch):
        self.host, self.dev, self.cpuinfo = "raspberrypi", folder / "dev", folder / "cpuinfo"
        self.pins = BenchFactory(lambda: 0.0, {})
        self.dev.mkdir()
        self.cpuinfo.write_text("Revision\t: c03111\nSerial\t\t: 10000000ffffffff\n")
        monkeypatch.setattr(socket, "gethostname", lambda: self.host)
        monkeypatch.setattr(DummyDevice, "folders", (self.dev,))
        monkeypatch.setattr(SerialNumber, "file", self.cpuinfo)
        monkeypatch.setattr(RealPorts, "pins", lambda ports: self.pins)


@pytest.fixture
def pi(team, monkeypatch):
    return Computer(team.folder, monkeypatch)


def chosen(team, roster):
    team.write("robots/auto.yaml", roster)
    return load(Setup("auto", folder=team.folder))


@pytest.mark.parametrize(
    ("mark", "found"),
    [
        (lambda pi: (pi.dev / "UwU").symlink_to("nothing"), "device UwU"),
        (lambda pi: pi.pins.pin(5).apply(False), "jumper 5"),
        (lambda pi: pi.cpuinfo.write_text("Serial\t\t: 10000000A1B2C3D4\n"), "serial a1b2c3d4"),
        (lambda pi: setattr(pi, "host", "second.local"), "host Second"),
    ],
)
def test_any_one_marker_picks_its_robot(team, pi, mark, found):
    mark(pi)
    project = chosen(team, ROSTER + "default: owo")
    assert (project.name, project.identity) == ("uwu", f"this is uwu: found {found}")
    assert project.setup.robot == "uwu"  # which is what a log keeps


def test_an_unknown_robot_gets_the_default_and_is_told_so(team, pi):
    team.tree("succeed")
    (entry,) = matchtree.play("auto", routine="trial").timeline
    assert "taken to be owo, the default" in entry.text


def test_with_no_default_an_unknown_robot_is_refused(team, pi):
    with pytest.raises(Refused, match=r"auto.yaml:2:1: this computer has none of these markers"):
        chosen(team, ROSTER)


def test_markers_of_two_robots_are_refused(team, pi):
    pi.host = "first"
    pi.pins.pin(5).apply(False)
    with pytest.raises(Refused, match=r"owo \(host first\) and uwu \(jumper 5\)"):
        chosen(team, ROSTER + "default: owo")


def test_a_marker_that_cannot_be_read_does_not_fall_back_to_the_default(team, pi):
    pi.cpuinfo.unlink()
    pi.cpuinfo.mkdir()
    with pytest.raises(Refused, match="cannot look for serial a1b2c3d4"):
        chosen(team, ROSTER + "default: owo")


def test_every_mistake_in_a_roster_is_reported_at_its_line(team, pi):
    roster = """
    identify:
      owl: {host: a}
      owo: {jumpr: 5}
      uwu: {jumper: 40}
      moe: {serial: 12345678}
    default: auto
    """
    with pytest.raises(Refused) as refusal:
        chosen(team, roster)
    expected = ["unknown robot", "unknown marker", "27", "in quotes", "is a roster"]
    assert [problem.where.line for problem in refusal.value.problems] == [2, 3, 4, 5, 6]
    for problem, words in zip(refusal.value.problems, expected, strict=True):
        assert words in problem.message
