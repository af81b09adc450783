"""Control with no hand tuning, on robots that are late, worn or not what their files say."""

import pytest

from matchtree.robot.control.gains import Gains
from matchtree.robot.control.tuner import Swings, Tuner

THERE_AND_BACK = "sequence: [turn_by: -90, drive_by: 1 m, drive_by: -1 m, turn_by: 90]"
HEAVY = """
    body: {length: 0.4 m, width: 0.4 m, mass: 63 kg}
    devices:
      {front_left: &w {top_speed: 5.6 m/s}, front_right: *w, back_left: *w, back_right: *w,
       along: {kind: encoder, at: [0, 0.1, 0], counts: 2000, per: 0.1 m},
       across: {kind: encoder, at: [0.1, 0, 90], counts: 2000, per: 0.1 m}}
    subsystems:
      drive:
        {force: 700 N, grip: 0.9, strafe: 1, gains: {acceleration: 0.1},
         limits: {speed: 5 m/s, acceleration: 6 m/s^2, turn_rate: 540, turn_acceleration: 1000}}
"""


def variant(team, base, change):
    return team.write(
        "robots/odd.yaml", f"    format: 1\n    extends: {base}\n    {change.strip()}"
    )


def late(seconds):
    return f"noise: {{command_delay: {seconds - 0.01}, sensor_delay: 0.01}}"


@pytest.mark.parametrize(
    ("base", "change", "points"),
    [
        ("moe", late(0.08), 82),
        ("moe", late(0.2), 82),
        ("pibot", late(0.08), 60),
        ("pibot", "noise: {dead_band: 20%}", 60),
        ("mustang", late(0.05), 29),
    ],
)
@pytest.mark.sweep
def test_a_late_or_worn_robot_scores_in_full(team, base, change, points):
    assert team.play(robot=variant(team, base, change), seed=20).score >= points


@pytest.mark.parametrize(("delay", "dead_band"), [(0.02, 0.02), (0.1, 0.18), (0.2, 0.05)])
def test_the_drive_learns_its_delay_and_its_dead_band(team, delay, dead_band):
    noise = f"noise: {{command_delay: {delay}, sensor_delay: 0, dead_band: {dead_band}}}"
    match = team.match(THERE_AND_BACK, variant(team, "lightning", noise))
    assert match.play().status == "success"
    tuner = match.robot.drive.tuner
    assert tuner.delay == pytest.approx(delay, abs=0.025)
    assert tuner.static == pytest.approx(dead_band + 0.04, abs=0.04)  # and the wheels' friction


def test_wheels_that_slip_while_it_is_pinned_teach_it_nothing(team):
    match = team.match("drive_by: {left: -1.5 m}", "lightning", faults=("robot:pinned@0.5",))
    assert "blocked" in match.play().reason
    assert match.robot.drive.tuner.static < 0.18


def test_a_heavy_robot_with_an_acceleration_gain_arrives_without_shaking(team):
    result = team.play(THERE_AND_BACK, robot=variant(team, "lightning", HEAVY))
    assert (result.status, result.finished_s < 5) == ("success", True)
    assert not [entry for entry in result.timeline if "oscillates" in entry.text]


def test_feedforward_keeps_a_heavy_robot_up_with_its_commands(team):
    def lag(gains):
        robot = variant(team, "mustang", f"subsystems: {{drive: {{gains: {gains}}}}}")
        match = team.match("drive_by: 4 m", robot)
        while match.robot.time < 0.3:
            match.step()
        return 0.3 - match.simulator.world.body.velocity.length / 3  # it asks for 3 m/s^2

    assert lag("{}") + 0.03 < lag("{acceleration: 0}")


def test_gains_that_oscillate_are_lowered_until_it_arrives(team):
    robot = variant(team, "lightning", "subsystems: {drive: {gains: {p: 3, i: 40}}}")
    result = team.play(THERE_AND_BACK, robot=robot)
    assert result.status == "success"
    assert any("drive oscillates, so its gains are lowered" in e.text for e in result.timeline)


@pytest.mark.parametrize(("ticks_a_swing", "backs_off"), [(5, True), (40, False)])
def test_only_quick_swings_count_as_oscillation(ticks_a_swing, backs_off):
    tuner = Tuner(Gains(), 0.03, 0.1, 0.02, print)
    swings = Swings(tuner)
    for tick in range(400):
        swings.watch(0.1 * (-1) ** (tick // ticks_a_swing), 0.02)
    assert (tuner.share < 1) is backs_off


def test_default_gains_soften_with_delay_and_stiffen_with_mass():
    prompt, slow, heavy = (
        Tuner(Gains(), delay, lag, 0.02, print)
        for delay, lag in ((0.03, 0.03), (0.2, 0.03), (0.03, 0.1))
    )
    assert (slow.gain < prompt.gain, slow.i < prompt.i, slow.p < prompt.p < heavy.p) == (1, 1, 1)


def test_a_gain_that_is_held_at_its_bound_does_not_drive_the_others_away():
    tuner = Tuner(Gains(), 0.03, 0.1, 0.02, print)
    for _ in range(200):  # which ties what it knows of the dead band to the power for speed
        tuner.learn(0.0, 0.9, 0.0)
    for _ in range(500):
        tuner.learn(-0.1, 0.3, 0.0)  # faster than expected, which less power must mend
    assert (tuner.static, tuner.velocity < 1) == (0, True)


def test_wheels_that_may_have_lost_their_load_get_a_gentler_loop_unless_the_team_fixed_it():
    learned, stated = (Tuner(gains, 0.02, 0.4, 0.02, print) for gains in (Gains(), Gains(p=3)))
    assert learned.p > 1
    assert (learned.p_unloaded < 1, stated.p_unloaded) == (True, 3)


def test_the_delay_is_learned_more_slowly_than_time_passes():
    tuner = Tuner(Gains(), 0.03, 0.1, 0.02, print)
    for _ in range(25):  # half a second of falling far short as it speeds up
        tuner.learn(0.2, 0.5, 3.0)
    assert 0.03 < tuner.delay < 0.03 + 0.5 / 2
