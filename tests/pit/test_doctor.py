import json
import time

import pytest

from matchtree import stock
from matchtree.pit.doctor.devices import examine
from matchtree.project.loading import load
from matchtree.project.options import Options
from matchtree.project.project import Setup


def failures(project, *faults, backend="sim", move=True):
    findings = examine(project, Options(backend=backend, faults=faults), move=move)
    return {found.device: found for found in findings if found.state == "failed"}


def test_sound_robot_has_no_failure(moe):
    assert failures(moe) == {}


@pytest.mark.parametrize(
    "backwards",
    [
        "front_left",
        "back_right_encoder",
        "front_right front_right_encoder",
        "front_left back_left",
        "imu",
        "odo_side",
        "lift_motor slide_encoder",
    ],
)
def test_what_is_backwards_is_named_and_nothing_else(moe, backwards):
    found = failures(moe, *(f"{name}:backwards" for name in backwards.split()))
    assert set(found) == set(backwards.split())
    assert all("backwards" in finding.detail for finding in found.values())


@pytest.mark.parametrize("fault", ["back_left:dead", "front_left_encoder:frozen", "imu:wild"])
def test_broken_device_is_named(moe, fault):
    assert list(failures(moe, fault)) == [fault.split(":")[0]]


def test_missing_chip_comes_with_its_drivers_advice_and_nothing_moves(moe, monkeypatch):
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    written = []
    monkeypatch.setattr(
        "matchtree.sim.simulator.Simulator.write",
        lambda self, commands: written.extend(commands.outputs.values()),
    )
    [found] = failures(moe, "range_right:dead", backend="wired", move=False).values()
    assert (found.device, "XSHUT" in found.advice) == ("range_right", True)
    assert set(written) == {0}


def test_swapped_encoder_plugs_are_found(team):
    robot = """
        extends: pibot
        simulated:
          devices: {left_encoder: {driver: {a: 12, b: 13}}, right_encoder: {driver: {a: 5, b: 6}}}
    """
    found = failures(load(Setup(str(team.write("robots/mine.yaml", robot)))), backend="wired")
    assert found["left_motor"].detail == "moves right_encoder, not left_encoder"
    assert set(found) == {"left_motor", "right_motor"}


def test_command_names_a_wrong_reversed_and_exits_with_1(team, cli):
    team.write("robots/mine.yaml", "extends: pibot\ndevices: {left_motor: {reversed: false}}")
    team.write("trees/pibot_course.yaml", "root: [")  # no obstacle to work on the devices
    printed = cli("doctor", "mine", "--move", "--json", status=1)
    failed = [row for row in json.loads(printed)["devices"] if row["state"] == "failed"]
    assert [(row["device"], row["detail"]) for row in failed] == [
        ("left_motor", "is wired backwards")
    ]


@pytest.mark.parametrize(
    ("fault", "named"),
    [
        ((), []),
        (("back_left:backwards",), ["back_left"]),
        (("front_right_encoder:backwards",), ["front_right_encoder"]),
        (("front_left_steer:dead",), ["front_left_steer"]),
        (("back_right_steer:backwards",), ["back_right_steer"]),
        (("imu:backwards",), ["imu"]),
    ],
)
def test_a_swerve_drives_fault_is_named(fault, named):
    path = stock.ROOT / "examples/robots/swervebot.yaml"  # it has an arm and an elevator too
    assert list(failures(load(Setup(str(path)), with_trees=False), *fault)) == named
