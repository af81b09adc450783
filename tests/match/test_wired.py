import time

import pytest

from matchtree.files.problems import Refused

BACKWARDS = "extends: pibot\ndevices: {left_motor: {reversed: false}}"


@pytest.fixture(autouse=True)
def no_waiting_for_chips(monkeypatch):
    monkeypatch.setattr(time, "sleep", lambda seconds: None)


def test_pibot_follows_its_line_to_the_garage_through_the_real_drivers(team):
    result = team.play(robot="pibot", backend="wired", seed=1)
    assert (result.status, result.score, result.collisions) == ("success", 60, 0)
    assert result.plans == {"outward": "line", "home": "line"}
    assert set(result.health.values()) == {"GREEN"}


def test_moe_scores_in_full_through_the_real_drivers_and_repeats_exactly(team):
    first, second = (team.play(backend="wired", seed=2) for _ in range(2))
    assert (first.score, first.collisions, first.plans["locate"]) == (82, 0, "walls")
    assert set(first.health.values()) == {"GREEN"}
    assert first.digest == second.digest


def test_dead_sensor_is_heard_of_from_its_driver_and_plan_b_runs(team):
    result = team.play(backend="wired", faults=("range_front:dead@2",))
    assert (result.plans["locate"], result.health["ranging"]) == ("assume", "RED")
    assert any("no answer at address 0x30" in entry.text for entry in result.timeline)
    assert result.items["claiming"] == 15


def test_pibot_finishes_by_the_map_when_a_line_sensor_fails(team):
    result = team.play(robot="pibot", faults=("line_left:dead@6",))
    assert (result.score, result.plans["outward"]) == (60, "map")


def test_motor_wired_backwards_ruins_the_run(team):
    robot = team.write("robots/mine.yaml", BACKWARDS)
    root = "drive_to: first_bend\ntimeout: 7 s"
    assert team.play(root, robot="pibot", backend="wired").score == 10
    assert team.play(root, robot=robot, backend="wired").score == 0


def test_follow_line_fails_where_there_is_no_line(team):
    root = "follow_line: {left: line_left, right: line_right, ranger: sonar}"
    assert "lost the line" in team.play(root, robot="pibot", start="0.5,0.8,0").reason


def test_robot_without_wiring_is_refused(team):
    robot = team.write("robots/bare.yaml", "map: pibot_course\nbody: {length: 0.2, width: 0.2}")
    with pytest.raises(Refused, match="says nothing of its wiring"):
        team.play("succeed", robot=robot, backend="wired")


def test_the_drivers_libraries_load_on_a_computer_that_says_it_is_a_pi(team):
    pi = {"BLINKA_FORCECHIP": "BCM2XXX", "BLINKA_FORCEBOARD": "RASPBERRY_PI_4B"}
    team.tree("succeed")
    done = team.cli("run", "pibot", "--backend", "wired", "--routine", "trial", **pi)
    assert (done.returncode, "failed" in done.stdout + done.stderr) == (0, False), done.stderr


def test_a_late_gyro_is_found_out_behind_its_driver_too(team):
    result = team.play(backend="wired", faults=("imu:late@3",), seed=1)
    assert (result.score, result.collisions) == (82, 0)
    assert result.health["heading"] != "GREEN"


def test_a_match_with_other_robots_ends_without_word_of_a_stop_button(team, caplog):
    others = ("moe@blue_depot",)
    result = team.play("succeed", backend="wired", others=others)
    assert (result.status, result.others[0].status) == ("success", "success")
    assert "stopped" not in caplog.text
