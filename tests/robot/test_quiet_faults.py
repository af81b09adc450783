"""Faults that give believable values, judged by the simulator's truth."""

import runpy
from math import dist
from pathlib import Path

import numpy as np
import pytest

from matchtree import stock
from matchtree.navigation.agreement import balances
from matchtree.navigation.kinematics import mecanum_rows
from matchtree.navigation.odometry import DRIVEN_WHEEL, GYRO, TURN_ROW, best_fit

ROWS = (*mecanum_rows(0.3, 0.28, 0.8), TURN_ROW)
OPEN_FLOOR = "1.3,-0.9,90"


def told(result):
    return [entry.text for entry in result.timeline if entry.kind == "health"]


def test_the_step_from_counts_to_a_movement_is_least_squares_and_takes_arrays():
    counts = np.random.default_rng(0).normal(size=(5, 7))
    weights = [DRIVEN_WHEEL] * 4 + [GYRO]
    root = np.sqrt(weights)[:, None]
    expected = np.linalg.lstsq(root * ROWS, root * counts, rcond=None)[0]
    fit = best_fit(zip(ROWS, counts, weights, strict=True))
    assert np.array(fit) == pytest.approx(expected, abs=1e-6)


def test_only_leaving_out_the_wrong_count_brings_agreement():
    rows = (*ROWS, (1.0, 0.0, -0.1))
    counts = np.array(rows) @ (0.5, -0.2, 0.7) * (1, 1, 1, 1, 1, 0.75)
    without = [tuple(place != out for place in range(6)) for out in range(6)]
    left = [np.abs(balances(rows, used) @ counts).max() for used in without]
    assert [each < 1e-6 for each in left] == [False] * 5 + [True]


def test_without_its_gyro_a_tank_knows_how_little_it_knows(team):
    within = 0
    for seed in range(3):
        match = team.match("drive_by: 2", "mustang", faults=("imu:dead@0",), seed=seed)
        error, belief = match.play().estimate_error_m, match.robot.locator.estimate.belief
        within += error < 2 * belief.worst_spread
        assert belief.worst_spread > 0.05
    assert within == 3


def test_an_encoder_that_counts_again_is_believed_again(team):
    tree = "sequence: [drive_by: 0.7, drive_by: -0.7, drive_by: 0.5]"
    result = team.play(tree, start=OPEN_FLOOR, faults=("odo_forward:frozen@0.3+0.5",))
    assert [text.split(":")[0] for text in told(result)] == [
        "odometry is YELLOW",
        "odometry is GREEN again",
    ]


@pytest.mark.parametrize(
    "truth",
    [
        "devices: {front_left: &m {top_speed: 1.28 m/s}, front_right: *m, back_left: *m, "
        "back_right: *m}",
        "subsystems: {drive: {track: 15 in, wheelbase: 13.2 in}}",
        "subsystems: {drive: {strafe: 0.96, force: 48 N}}",
    ],
)
def test_a_sound_robot_whose_file_is_a_fifth_wrong_raises_no_alarm(team, truth):
    robot = team.write("robots/wrong.yaml", f"format: 1\nextends: moe\nsimulated: {{{truth}}}")
    result = team.play(robot=robot)
    assert (told(result), result.score) == ([], 82)


@pytest.mark.parametrize(
    ("robot", "truth"),
    [("ester", "thrower_motor: {top_speed: 100 rpm}"), ("moe", "slide_motor: {stroke: 20 in}")],
)
def test_the_true_robot_may_be_unable_to_do_what_its_file_asks(team, robot, truth):
    worn = team.write("robots/worn.yaml", f"extends: {robot}\nsimulated: {{devices: {{{truth}}}}}")
    assert team.problems(robot=worn) == []
    claimed = team.write("robots/claimed.yaml", f"extends: {robot}\ndevices: {{{truth}}}")
    assert team.problems(robot=claimed)


@pytest.mark.parametrize(("counts", "seed"), [(460.8, 220025), (691.2, 220139)])
def test_a_lone_ranger_that_keeps_wanting_more_teaches_the_wheels_size(team, counts, seed):
    wheels = f"left_encoder: {{counts: {counts}}}, right_encoder: {{counts: {counts}}}"
    robot = team.write("robots/worn.yaml", f"extends: pibot\nsimulated: {{devices: {{{wheels}}}}}")
    result = team.play(robot=robot, seed=seed)
    assert (told(result), result.score) == ([], 60)


@pytest.mark.parametrize(
    ("robot", "tree", "fault", "words"),
    [
        ("pibot", "drive_by: 0.4", "line_left:frozen@0", "line_left reads the same"),
        ("moe", "set: {lift: 3 in}", "lift_switch:frozen@0", "lift_switch stays pressed"),
        ("moe", "look: gold", "camera:frozen@0", "camera shows the same"),
        ("moe", "set: {slide: out}", "slide_encoder:backwards@0", "counts against slide_motor"),
        ("moe", "set: {slide: out}", "slide_encoder:scaled@0", "counts too little"),
    ],
)
def test_a_quiet_failure_is_noticed(team, robot, tree, fault, words):
    assert words in told(team.play(tree, robot=robot, faults=(fault,)))[0]


@pytest.mark.parametrize("pause", [0.1, 0.4, 0.7])
@pytest.mark.parametrize(
    "look", ["look: {detector: gold, agreeing: 1}", "race: [look: gold, wait: 0.08 s]"]
)
def test_a_camera_that_is_asked_for_one_short_look_after_another_is_not_called_deaf(
    team, look, pause
):
    result = team.play(f"{{repeat: 12, sequence: [{look}, wait: {pause} s]}}", robot="moe")
    assert (told(result), result.status) == ([], "success")


def test_a_slow_lift_that_sets_off_again_is_not_taken_to_be_at_its_stop(team):
    slower = "simulated: {devices: {elevator_left: {gearing: 7.5}, elevator_right: {gearing: 7.5}}}"
    robot = team.write("robots/slow.yaml", f"extends: reefbot\n{slower}")
    steps = "set: {arm: 40}, set: {elevator: 1.2 m}, wait: 0.3 s, set: {elevator: 1.4 m}"
    result = team.play(f"sequence: [{steps}]", robot=robot)
    assert (told(result), result.status) == ([], "success")


def test_two_cameras_that_agree_are_believed_over_wheels_that_turn_in_the_air(team):
    match = team.match("sequence: [drive_by: -1.5, wait: 1]", "frcbot", start="2.4,4,0")
    match.simulator.world.hanging = match.simulator.world.latched = True
    result = match.play()
    assert result.health["cameras"] == "GREEN" and result.estimate_error_m < 0.3


def test_three_dead_swerve_motors_do_not_excuse_each_other(team):
    faults = tuple(f"{motor}:dead@0" for motor in ("front_left", "back_left", "back_right"))
    result = team.play("drive_by: 1", robot="frcbot", faults=faults)
    assert result.health["drive"] == "RED"
    assert "front_right" not in " ".join(told(result))


def test_the_stated_spread_covers_a_real_robots_error(data):
    benchmark = runpy.run_path(str(Path(stock.ROOT, "benchmarks", "odometry.py")))
    project = benchmark["load"](
        benchmark["Setup"](str(data / "odometry/mecanum.yaml")), with_trees=False
    )
    files = sorted((data / "odometry/mecanum").glob("*.csv"))
    runs = benchmark["read_runs"]([files[8], *files[1::2]], project, benchmark["Problems"]())
    found = benchmark["fit"](project.robot, project.design.chassis, runs[1:])
    errors, spreads, alarms = benchmark["stated"](project, found.robot, found.chassis, runs[0])
    assert np.mean(abs(errors) < 2 * spreads) >= 0.95
    assert dist(errors[-1, :2], (0, 0)) < 0.2
    assert spreads[-1, :2].max() < 0.6
    assert alarms == []
