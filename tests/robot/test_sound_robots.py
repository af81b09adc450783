"""Nothing is broken unless a case says so: no alarm, no Plan B, and the driver stays in control."""

import runpy
import shlex
import shutil
import sys
from math import dist

import pytest

from matchtree import stock

AT_REST = "--start 8,4,0 --teleop-only --gamepad pads"
CASES = [
    f"tank {AT_REST}/pinned_turn.yaml --fault robot:pinned@1+2",
    "mec_nocur --start 0.9,0.8,60 --teleop-only --gamepad pads/wall_then_retry.yaml",
    "frc --routine cross --start 8,4,0 --with swerve:ram@10,4.25,180 --gamepad pads/away.yaml",
    "swerve --routine guarded --start 8,4,0 --with swerve:ram@8.45,2.3,90",
    "mec --routine cross --start 1.11,0.8,90",
    f"tank {AT_REST}/open.yaml --error grip=-20%",
    *(f"amps --seed {seed}" for seed in range(4)),
    "plain",
    "plain --teleop-only --gamepad pads/nudge.yaml",
    "claw --fault claw_motor:jammed@1+1.5",
]


@pytest.fixture
def faults(data, team):
    def enter(folder):
        shutil.copytree(data.parent / "faults" / folder, team.folder, dirs_exist_ok=True)

    return enter


@pytest.mark.parametrize("case", CASES)
def test_a_sound_robot_raises_no_alarm(faults, cli, case):
    faults("sound")
    printed = cli("run", *shlex.split(case))
    alarms = ("YELLOW", "RED", "gave up", "stopped:", "blocked", "obot-centric", "oscillates")
    assert [line for line in printed.splitlines() if any(it in line for it in alarms)] == []


@pytest.mark.parametrize(
    ("robot", "pad", "broken", "health"),
    [
        ("tank", "retry", ["front_left_encoder:dead@1"], "YELLOW"),
        ("dip", "held", [f"front_{it}_angle:dead@1+0.7" for it in ("left", "right")], "GREEN"),
    ],
)
def test_the_driver_keeps_the_drive_at_any_health(faults, team, robot, pad, broken, health):
    faults("sound")
    match = team.match(
        robot=robot,
        start="8,2,0",
        phases="teleop",
        gamepad=f"pads/{pad}.yaml",
        faults=tuple(broken),
    )
    while not match.over:
        match.step()
        is_held = any(any(it.axes.values()) for it in match.robot.readings.pads.values())
        assert match.over or not is_held or match.robot.drive.last_request is not None
    assert match.result().health["drive"] == health


def test_a_fix_does_not_turn_the_forward_that_the_driver_chose(faults, team):
    faults("autos")
    pad = "pads/rezero_then_tags.yaml"
    result = team.play(robot="seeing", phases="teleop", gamepad=pad, misplace="0,0,30")
    assert dist(result.final_pose[:2], (3.98, 5.12)) < 0.25


def test_the_stock_defender_finds_a_robot_and_pushes_it_about_with_no_alarm(team):
    result = team.play("wait: 6 s", robot="frcbot", start="8,1,0", others=("defender@10.5,1,0",))
    assert dist(result.final_pose[:2], (8, 1)) > 0.3
    assert [entry.text for entry in result.timeline if entry.kind == "health"] == []


def test_a_pinned_robot_stays_where_it_is_while_the_defender_pushes(team):
    options = {"start": "8,1,0", "others": ("defender@10.5,1,0",), "faults": ("robot:pinned@0",)}
    result = team.play("wait: 6 s", robot="frcbot", **options)
    assert dist(result.final_pose[:2], (8, 1)) < 0.06  # as it was set down


@pytest.mark.parametrize(
    ("seed", "seconds"),
    [
        *((seed, 8) for seed in (0, 10, 21)),
        pytest.param(1579, 37, marks=pytest.mark.sweep, id="lost, with its wheels spinning"),
        pytest.param(1030055, 34, marks=pytest.mark.sweep, id="one beam, after fourteen turns"),
    ],
)
def test_a_part_of_the_benchmark_raises_no_alarm_on_either_engine(monkeypatch, seed, seconds):
    monkeypatch.setattr(sys, "path", [str(stock.ROOT / "benchmarks"), *sys.path])
    benchmark = runpy.run_path(str(stock.ROOT / "benchmarks/sound_robots.py"))
    minute = benchmark["play"](benchmark["case_of"](seed), seconds)
    assert (minute.alarms, minute.stopped_for, minute.seconds >= seconds) == ([], 0, True)
    assert minute.worse_than_gyro < 3
