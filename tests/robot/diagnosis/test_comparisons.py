"""The frozen, parity and innovation checks, and what they leave of the estimate."""

from itertools import cycle
from math import cos, degrees, dist, inf, radians, tau

import numpy as np
import pytest

from matchtree.devices.signals import Sight
from matchtree.geometry import Pose, Twist, wrap
from matchtree.navigation.estimator import Belief, Measurement

FIXES = "ahead", "camera"
PODS = "pod_x", "pod_y"


def scaled(share):
    return lambda rate, time: share * rate(time)


def late(seconds):
    return lambda rate, time: rate(time - seconds)


def still(time):
    return Twist()


def error(bench):
    return dist(bench.pose.point, bench.robot.pose.point)


def askew(bench):
    return abs(degrees(wrap(bench.pose.heading - bench.robot.pose.heading)))


def test_sound_sensors_raise_nothing_and_their_residuals_stay_within_their_limits(bench):
    sound = bench().run(8)
    assert (sound.told, error(sound) < 0.01) == ([], True)
    residuals = sound.robot.diagnosis.residuals
    assert residuals.keys() >= {"imu", "a_encoder", *PODS, *FIXES}
    assert all(it.used and abs(it.innovation) < it.limit for it in residuals.values())


@pytest.mark.parametrize(
    ("device", "spoiler", "words"),
    [
        ("imu", scaled(0), "does not count"),
        ("pod_x", scaled(0), "does not count"),
        ("imu", scaled(-1), "counts backwards"),
        ("pod_x", scaled(-1), "counts backwards"),
        ("imu", late(0.3), "counts 0.30 s after"),
        ("pod_x", late(0.2), "counts 0.20 s after"),
        ("c_encoder", scaled(0.6), "counts 6"),
    ],
)
def test_the_wheels_alone_show_up_what_no_push_or_slip_looks_like(bench, device, spoiler, words):
    faulty = bench(*FIXES).run(9, **{device: spoiler})
    assert list(faulty.troubles) == [device]
    assert words in faulty.troubles[device]
    assert error(faulty) < 0.15


@pytest.mark.parametrize("device", ["imu", "pod_x"])
@pytest.mark.parametrize("share", [0.8, 1.2])
def test_the_wheels_never_outvote_the_scale_of_a_gyro_or_a_pod(bench, device, share):
    doubtful = bench(*FIXES).run(8, **{device: scaled(share)})
    (place,) = [it.place for it in doubtful.robot.locator.errors if it[1:4:2] == (device, "scale")]
    assert doubtful.troubles == {}
    assert doubtful.robot.locator.inquiry.belief.errors[place] == pytest.approx(0, abs=0.002)


@pytest.mark.parametrize("device", ["imu", "pod_x"])
@pytest.mark.parametrize("share", [0.7, 1.3])
def test_walls_and_tags_decide_and_the_sensor_stays_in_use_less_its_error(bench, device, share):
    faulty = bench().run(12, **{device: scaled(share)})
    assert list(faulty.troubles) == [device]
    told = float(faulty.troubles[device].split()[2].rstrip("%"))
    assert told == pytest.approx(100 * share, abs=4)
    assert faulty.robot.devices.troubles[device].minor
    assert (error(faulty) < 0.02, askew(faulty) < 1.5) == (True, True)


@pytest.mark.parametrize("device", ["imu", "spare"])
@pytest.mark.parametrize("share", [0.7, 1.3])
def test_of_two_gyros_the_wheels_say_which_to_steer_by_but_accuse_neither(bench, device, share):
    faulty = bench(*FIXES, spare="{kind: gyro}").run(3).run(6.5, **{device: scaled(share)})
    assert (faulty.troubles, askew(faulty) < 1) == ({}, True)


@pytest.mark.parametrize("device", ["imu", "spare"])
def test_a_backwards_gyro_does_not_get_its_twin_blamed(bench, device):
    faulty = bench(*FIXES, spare="{kind: gyro}").run(3).run(6, **{device: scaled(-1)})
    assert faulty.troubles == {device: f"{device} counts backwards"}


@pytest.mark.parametrize("share", [0.996, 1.002])
def test_a_sound_gyros_scale_is_learned_once_and_not_again_at_every_turn(bench, share):
    def to_and_fro(time):
        """Two turns, a look at the tag, and the same back."""
        way, since = (-1) ** (time // 6), time % 6
        return Twist(turn=way * 2 * tau / 5 * (1 - cos(tau * since / 5)) if since < 5 else 0.0)

    spun = bench("ahead").run(24, to_and_fro, imu=scaled(share))
    locator = spun.robot.locator
    (place,) = [it.place for it in locator.errors if it[1:4:2] == ("imu", "scale")]
    assert locator.inquiry.belief.errors[place] == pytest.approx(share - 1, abs=0.0005)
    assert (spun.told, askew(spun) < 0.3) == ([], True)


def test_a_reading_that_may_not_turn_the_heading_much_teaches_the_gyros_scale_as_little():
    unsure = Belief.start(Pose(0, 0), [0.01, 0.01, 1e-4, 0.01])
    spun = unsure.moved([(0.0, 0.0, 10.0)], np.array([[0.0], [0.0], [10.0]]), np.zeros((3, 1)))
    facing = Measurement(np.array([-0.05]), np.array([[0.0, 0.0, 1.0, 0.0]]), np.array([[1e-6]]))
    after = spun.corrected(spun.compare(facing), most_turn=0.01)
    assert (after.pose.heading, after.errors[3]) == pytest.approx((9.99, 0.001), abs=1e-5)


def test_wheels_that_fight_the_gyro_widen_the_estimate_by_as_much_as_they_slide(bench):
    def sliding(time):
        return Twist(0.5, 0.15, 0.02)

    def steering_against_it(time):
        return Twist(0.5, 0.0, -0.5)

    fighting = bench("ahead", *PODS).run(1, still)
    fighting.run(1, sliding, steering_against_it, camera=lambda _: Sight())
    estimate = fighting.robot.locator.estimate
    assert (fighting.told, estimate.contact) == ([], "none")
    assert estimate.spread / 2 < error(fighting) < 3 * estimate.spread
    assert error(fighting) > 0.1 > 4 * error(fighting.run(0.6, still))


def test_while_the_wheels_slip_the_facing_of_tags_still_corrects_a_stale_heading(bench):
    held = bench("ahead", *PODS).run(0.5, lambda _: Twist(turn=0.02), lambda _: Twist(0.5, 0, 1))
    x, y, heading = held.pose
    held.robot.locator.place(Pose(x, y, heading + radians(6)), 0.05, radians(6))
    held.run(3, lambda _: Twist(turn=0.02), lambda _: Twist(0.5, 0, 1))
    assert (held.robot.locator.window.is_shaken, askew(held) < 2.5) == (True, True)


@pytest.mark.parametrize(("turn", "is_puzzled"), [(0.3, False), (1.3, True)])
def test_a_robot_that_turns_far_otherwise_than_its_wheels_is_puzzled(bench, turn, is_puzzled):
    slewing = bench(*FIXES, *PODS).run(0.5, lambda _: Twist(turn=2 + turn), lambda _: Twist(turn=2))
    assert slewing.robot.locator.estimate.is_puzzled == is_puzzled


@pytest.mark.parametrize(("has_slipped", "blamed"), [(False, ["ahead"]), (True, [])])
def test_a_range_that_sees_no_wall_is_doubted_unless_the_robot_may_be_elsewhere(
    bench, has_slipped, blamed
):
    blind = bench("camera", *PODS).run(1)
    if has_slipped:
        blind.run(0.2, lambda _: Twist(turn=1.0), still).run(0.2, lambda _: Twist(turn=-1.0), still)
    assert list(blind.run(3, still, ahead=lambda _: inf).troubles) == blamed


def test_a_wheel_that_counts_too_much_may_be_spinning_so_it_is_only_allowed_for(bench):
    spinning = bench(*FIXES, *PODS).run(4, c_encoder=scaled(1.4))
    before = error(spinning)
    assert spinning.run(0.75, c_encoder=scaled(1.4)).troubles == {}
    assert error(spinning) < before + 0.01


def test_wheels_that_are_all_the_wrong_size_leave_each_wheels_own_scale_alone(bench):
    wheels = {f"{name}_encoder": scaled(0.8) for name in "abcd"}
    wrong = bench(*FIXES).run(3).run(8, **wheels)
    locator = wrong.robot.locator
    own = [locator.inquiry.belief.errors[it.place] for it in locator.errors if it.owner == "wheel"]
    assert (wrong.told, max(map(abs, own)) < 0.1, error(wrong) < 0.02) == ([], True, True)


def test_where_nothing_can_decide_both_are_named(bench):
    doubtful = bench(*FIXES).run(12, pod_x=scaled(0.55))
    assert "pod_x and the wheels disagree" in doubtful.troubles["pod_x"]
    assert doubtful.robot.reading("pod_x") is not None


@pytest.mark.parametrize("rate", [-3, 1.5])
def test_a_drift_is_learned_at_rest(bench, rate):
    drifting = bench(*FIXES).run(12, still, imu=lambda *_: radians(rate))
    assert f"imu drifts by {rate:.1f} deg/s" in drifting.troubles["imu"]
    before = askew(drifting)
    assert askew(drifting.run(5, still, imu=lambda *_: radians(rate))) < before + 0.5


def test_a_robot_that_is_steadily_pushed_round_as_it_drives_keeps_its_gyro(bench):
    pushed = bench(*FIXES, *PODS).run(2)
    pushed.run(8, lambda _: Twist(0.15, 0, radians(5)), lambda _: Twist(0.15))
    assert ("imu" in pushed.troubles, askew(pushed) < 0.5) == (False, True)


@pytest.mark.parametrize("share", [0.7, 1.25])
def test_a_scaled_range_is_named_and_no_leaf_is_given_it(bench, share):
    faulty = bench().run(3).run(9, ahead=lambda distance: share * distance)
    assert list(faulty.troubles) == ["ahead"]
    assert (faulty.robot.reading("ahead"), error(faulty) < 0.02) == (None, True)


def test_a_robot_in_the_way_is_no_fault_of_a_range(bench):
    blocked = bench("camera").run(2, still).run(8, still, ahead=lambda distance: distance - 0.6)
    assert (blocked.troubles, error(blocked) < 0.02) == ({}, True)


@pytest.mark.parametrize(("seconds", "is_named"), [(0.7, False), (2, True)])
def test_a_beam_that_bounces_is_left_out_at_once_and_named_if_it_goes_on(bench, seconds, is_named):
    shares = cycle((1.0, 0.2))
    bouncing = bench("camera").run(1).run(seconds, ahead=lambda distance: next(shares) * distance)
    assert bouncing.robot.devices.sensors["ahead"].is_wild
    assert (bool(bouncing.troubles), bouncing.run(2).troubles) == (is_named, {})


def test_a_range_that_reads_the_same_on_the_move_is_frozen_until_it_changes(bench):
    frozen = bench().run(1).run(1, ahead=lambda _: 1.0)
    assert "ahead reads the same" in frozen.troubles["ahead"]
    assert frozen.run(0.3).troubles == {}


@pytest.mark.parametrize(
    ("floor", "wheels", "contact"),
    [
        (Twist(0, 0.5, 0), Twist(), "pushed"),
        (Twist(0, 0, 2), Twist(), "spun"),
        (Twist(0, 0, 0.7), Twist(0, 0, -0.6), "spun"),
        (Twist(-0.3, 0.01, 0.01), Twist(0.25), "pushed"),
        (Twist(0.2, 0.01, 0.01), Twist(1.0), "slipping"),
        (Twist(0.02, 0.01, 0.01), Twist(1.0), "airborne"),
    ],
)
def test_contact_is_a_state_and_accuses_nothing(bench, floor, wheels, contact):
    held = bench(*FIXES).run(3).run(2, lambda _: floor, lambda _: wheels)
    assert held.robot.drive.contact == contact
    assert (held.run(3).told, error(held) < 0.03, askew(held) < 0.5) == ([], True, True)
    assert held.robot.drive.contact == "none"


def test_wheels_that_fight_a_spin_from_its_first_knock_do_not_turn_the_gyro_round(bench):
    def spun(time):
        return Twist(0, 0, -0.3 if time < 3.2 else 1.0)

    fought = (
        bench(*FIXES, *PODS).run(3).run(2, spun, lambda time: Twist(0, 0, -0.8 * spun(time)[2]))
    )
    assert (fought.told, askew(fought) < 0.5) == ([], True)


def test_a_gyro_that_has_only_turned_the_right_way_is_not_backwards_when_wheels_fight_it(bench):
    def knocked(time):
        return Twist(0, 0, 0.8 if time < 0.3 else 2 * time)

    def fighting(time):
        return Twist(0, 0, 0.2 if time < 0.3 else -2.2 * time)

    fought = bench(*FIXES, *PODS).run(1, knocked, fighting)
    assert (fought.troubles, askew(fought) < 0.5) == ({}, True)


def test_wheels_that_were_seen_to_spin_in_the_air_do_not_then_accuse_a_pod(bench):
    def rocking(time):
        return Twist(0, 0, 0.01)

    beached = bench(*FIXES).run(2).run(0.6, rocking, lambda _: Twist(0, 0, 3))
    before = error(beached)
    beached.run(2, rocking, lambda _: Twist(0.8))
    assert ("pod_x" in beached.troubles, error(beached) < before + 0.05) == (False, True)


def test_a_pod_that_stops_dead_as_the_wheels_pull_hard_has_met_something(bench):
    def ahead(time):
        return Twist(0.8)

    def straining(amperes):
        return 15 * amperes

    pinned = bench(*FIXES).run(1, ahead).run(0.04, still, ahead)
    pinned.run(0.2, still, ahead, **dict.fromkeys("abcd", straining)).run(3, still, ahead)
    assert (pinned.told, pinned.robot.drive.contact, error(pinned) < 0.2) == ([], "airborne", True)


def test_a_pod_that_stops_while_nothing_else_shows_movement_is_only_doubted(bench):
    lifted = bench(*FIXES).run(1, still).run(4, still, lambda _: Twist(0.8))
    assert "nothing says which" in lifted.troubles["pod_x"]
    assert lifted.robot.devices.troubles["pod_x"].minor


def test_a_pod_that_turns_backwards_as_the_robot_sets_off_is_found_at_a_steady_speed(bench):
    def creeping(time):
        return Twist(min(0.2, max(0.0, time - 3) / 2))

    faulty = bench(*FIXES).run(3).run(1.5, creeping, pod_x=scaled(-1))
    assert (faulty.troubles, error(faulty) < 0.03) == ({"pod_x": "pod_x counts backwards"}, True)


def test_wheels_that_spin_in_the_air_do_not_outvote_a_camera(bench):
    held = bench(*PODS, "ahead").run(2, still).run(2, still, lambda _: Twist(0.8)).run(3, still)
    assert (held.troubles, error(held) < 0.05) == ({}, True)


@pytest.mark.parametrize("name", ["parity", "imu"])
def test_a_check_or_a_device_can_be_made_to_report_only(bench, name):
    faulty = bench(*FIXES, more=f"report_only: [{name}]").run(3, imu=scaled(-1))
    assert faulty.told == ["imu counts backwards (inferred, and only reported)"]
    assert (faulty.troubles, faulty.robot.senses.health.name) == ({}, "GREEN")


def test_report_only_takes_only_checks_and_devices(team):
    robot = team.write("robots/bot.yaml", "extends: moe\nreport_only: [parrity]")
    (problem,) = team.problems(robot=robot)
    assert (problem.where.line, "parity" in str(problem)) == (2, True)


def test_the_estimate_expects_the_noise_that_the_file_states(bench, team):
    def limit(more):
        return bench("camera", more=more).run(1, still).robot.diagnosis.residuals["ahead"].limit

    assert limit("noise: {range: 10%}") > 3 * limit("")
    own = team.write(
        "robots/own.yaml", "extends: moe\ndevices: {range_front: {noise: {range: 9%}}}"
    )
    file = team.match(robot=own).robot.file
    assert [file.noise_of(it).range for it in ("range_front", "range_right")] == [0.09, 0.02]
    team.write("robots/own.yaml", "extends: moe\ndevices: {imu: {noise: {range: 9%}}}")
    assert any("noise of a gyro" in str(it) for it in team.problems(robot=own))
