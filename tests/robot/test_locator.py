from math import degrees, dist, isfinite

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matchtree.geometry import Pose, Shape, Twist, cast, wrap
from matchtree.match.match import Match
from matchtree.navigation.estimator import Estimator
from matchtree.navigation.landmarks import expected_range, tag_measurements
from matchtree.project.options import Options

small = st.floats(-0.5, 0.5)
TRIP = {"start": "-0.6,-1.2,0", "root": "drive_to: [1.45, 0.1, 90]"}


@given(small, small, small, small)
def test_the_estimator_matches_the_textbook_kalman_filter(forward, left, error, swing):
    estimator = Estimator(Pose(0, 0, 0), 0.1, 0.2)
    estimator.move(Twist(forward, left, 0))
    noise = np.diag([0.05, 0.05, 0.0])
    estimator.allow_for(Twist(forward, left, 0), np.zeros((3, 0)), noise)
    estimator.correct(error, (0.6, -0.8, swing), 0.05)

    motion, slope = (
        np.array([[1, 0, -left], [0, 1, forward], [0, 0, 1]]),
        np.array([0.6, -0.8, swing]),
    )
    prior = motion @ np.diag([0.01, 0.01, 0.04]) @ motion.T + noise**2
    gain = prior @ slope / (slope @ prior @ slope + 0.05**2)
    after = prior - np.outer(gain, slope @ prior)
    assert estimator.pose == pytest.approx(np.array([forward, left, 0]) + gain * error)
    assert estimator.covariance == pytest.approx(after)


@given(small, small, st.floats(-0.3, 0.3))
def test_the_slopes_of_walls_and_tags_match_finite_differences(x, y, heading):
    pose, mount, edges = Pose(x, y, heading), Pose(0.2, 0.1, 0.1), Shape.box(Pose(0, 0), 4, 6).edges
    tag, seen = Pose(2, 0.3, 3), Pose(1, 0, 3)
    for axis, nudge in enumerate(np.eye(3) * 1e-6):
        moved = Pose(*(np.array(pose) + nudge))
        change = cast(moved.then(mount), edges)[0] - cast(pose.then(mount), edges)[0]
        assert expected_range(pose, mount, edges).slope[axis] == pytest.approx(
            change / 1e-6, abs=1e-3
        )
        both = (tag_measurements(p, tag, seen, 1, 1) for p in (pose, moved))
        for (before, slope, _), (after, _, _) in zip(*both, strict=True):
            assert slope[axis] == pytest.approx((before - after) / 1e-6, abs=1e-3)


def test_a_beam_is_no_fix_if_an_unsure_heading_could_put_it_on_another_wall():
    pose, mount, edges = Pose(0, 1.5, 0), Pose(0, 0), Shape.box(Pose(0, 0), 4, 4).edges
    assert expected_range(pose, mount, edges, swing=0.2).slope
    assert not expected_range(pose, mount, edges, swing=0.3).slope


@pytest.mark.parametrize(
    ("robot", "fault", "seed"),
    [("moe", "range_front:frozen@0", 500331), ("pibot", "imu:dead@0", 500059)],
)
def test_a_vague_estimate_is_not_made_sure_by_a_reading_that_may_be_false(team, robot, fault, seed):
    assert team.play(robot=robot, faults=(fault,), seed=seed).collisions == 0


@given(st.lists(st.tuples(small, st.tuples(small, small, small), st.floats(0.01, 1)), min_size=1))
def test_measurements_taken_together_equal_those_taken_in_turn(measurements):
    together, in_turn = (Estimator(Pose(0, 0, 0), 0.1, 0.2) for _ in range(2))
    for estimator in (together, in_turn):
        estimator.add_error(0.1)
        estimator.allow_for(Twist(1, 0.5, 0.2), np.ones((3, 1)), np.eye(3) / 20)
    error, slope, noise = measurements[0]
    assert together.surprises(measurements)[0] == pytest.approx(
        error / in_turn.expect(slope, noise)[0]
    )
    together.correct_pose(measurements)
    for error, slope, noise in measurements:
        in_turn.correct(error - np.dot(slope, in_turn.pose), slope, noise)
    assert together.pose == pytest.approx(in_turn.pose, abs=1e-9)
    assert together.covariance == pytest.approx(in_turn.covariance, abs=1e-9)


@pytest.mark.sweep
def test_a_three_metre_drive_ends_within_3_cm_and_2_degrees_and_knows_its_own_error(team):
    project = team.match(**TRIP).project
    good = honest = 0
    for seed in range(40):
        match = Match(project, Options(start=TRIP["start"], seed=seed))
        result = match.play()
        x, y, heading = result.final_pose
        good += dist((x, y), (1.45, 0.1)) < 0.03 and abs(heading - 90) < 2
        honest += result.estimate_error_m < 4 * match.robot.locator.spread
    assert good >= 38
    assert honest >= 36


@pytest.mark.parametrize("misplace", ["0.25,-0.2,0", "0.1,-0.25,20", "0,0,-15"])
def test_a_tag_puts_a_wrong_start_right(team, misplace):
    match = team.match("wait: 3", start="1.05,0,0", misplace=misplace)
    assert match.play().estimate_error_m < 0.04
    assert abs(degrees(wrap(match.robot.pose.heading - match.simulator.world.pose.heading))) < 2
    assert match.robot.locator.jumps or misplace.startswith("0,0")


@pytest.mark.parametrize(
    ("tree", "misplace"), [("wait: 2", "-0.2,0.2,0"), ("locate_by_walls", "0.2,-0.2,0")]
)
def test_walls_put_a_wrong_start_right(team, tree, misplace):
    result = team.play(tree, start="1.3,-1.3,0", misplace=misplace, faults=("camera:dead@0",))
    assert result.estimate_error_m < 0.03


def test_a_late_tag_is_applied_as_of_its_photo(team):
    """At 0.7 m/s, 100 ms of lateness would put the estimate 7 cm behind."""
    event = team.write("e.yaml", "distrust: [range_front, range_right]")
    match = team.match("drive_by: {forward: 0.6, speed: 0.7}", start="0.96,0,0", event=event)
    worst = 0.0
    while not match.over:
        match.step()
        if match.robot.time > 0.3:
            worst = max(worst, abs(match.robot.pose.x - match.simulator.world.pose.x))
    assert worst < 0.015


@pytest.mark.parametrize("device", ["camera", "range_front", "imu", "odo_forward"])
def test_a_wild_source_is_left_out(team, device):
    assert team.play(**TRIP, faults=(f"{device}:wild@0.7",)).estimate_error_m < 0.06


def test_with_only_its_drive_encoders_it_still_gets_there_and_doubts_itself_more(team):
    gone = ["imu", "odo_forward", "odo_side", "camera", "range_front", "range_right"]
    trip = {"root": "drive_by: 0.8", "start": "1.3,-0.9,90"}
    blind, seeing = (
        team.match(**trip, faults=tuple(f"{name}:dead@0" for name in gone)),
        team.match(**trip),
    )
    assert blind.play().estimate_error_m < 0.08
    seeing.play()
    assert blind.robot.locator.spread > 3 * seeing.robot.locator.spread


def test_spinning_wheels_do_not_carry_the_estimate_away(team):
    faults = ("odo_forward:dead@0", "odo_side:dead@0", "robot:pinned@0.6")
    result = team.play("{drive_by: 1, retry: 3}", start="1.3,-0.9,90", faults=faults)
    assert (result.status, result.estimate_error_m < 0.08) == ("failure", True)


def test_nan_from_every_sensor_at_once_never_reaches_a_motor(team, moe):
    sensors = [n for n, d in moe.robot.devices.items() if d.gives_readings and d.kind != "motor"]
    match = team.match(faults=tuple(f"{name}:nan@2" for name in sensors))
    for _ in range(300):
        commands = match.controller.tick(match.backend.read())
        match.backend.write(commands)
        assert all(isfinite(v) for v in commands.outputs.values() if not isinstance(v, str))
    assert any(commands.outputs[wheel] for wheel in match.robot.drive.rows)
