import runpy
from math import asin, radians

import pytest

import matchtree
from matchtree import stock
from matchtree.project.loading import load
from matchtree.project.project import Setup

BLIND = ["left_camera:dead@0", "right_camera:dead@0"]


@pytest.mark.parametrize("start", ["blue_right", "red_left"])
def test_it_places_three_coral_on_the_top_level(start):
    result = matchtree.play("reefbot", start=start, seed=3)
    assert (result.items["level_4"], result.score, result.collisions) == (21, 24, 0)
    assert set(result.health.values()) == {"GREEN"}


@pytest.mark.parametrize("faults", [BLIND, ["elevator_left:dead@0", "elevator_right:dead@0"]])
def test_without_its_cameras_or_its_elevator_it_fills_the_trough(faults):
    result = matchtree.play("reefbot", faults=faults)
    assert (result.plans["coral"], result.collisions) == ("trough", 0)
    assert result.items["trough"] >= 6


def test_the_event_keeps_it_low():
    result = matchtree.play("reefbot", event="keep_low", start="red_right")
    assert (result.items["level_4"], result.items["trough"] >= 6) == (0, True)


@pytest.mark.parametrize(
    ("button", "rule", "points"),
    [("y", "level_4", 5), ("x", "level_3", 4), ("b", "level_2", 3), ("a", "trough", 2)],
)
def test_one_button_lines_up_with_the_nearest_branch_and_scores(team, button, rule, points):
    team.write("pad.yaml", f"steps: [{{hold: {button}, for: 4 s}}]")
    match = team.match(robot="reefbot", gamepad="pad.yaml", phases="teleop", start="2.2,4.6,20")
    result = match.play()
    assert (result.items[f"teleop_{rule}"], result.collisions) == (points, 0)
    assert result.final_pose[2] == pytest.approx(0, abs=2)
    assert match.simulator.world.pose.y == pytest.approx(4.19, abs=0.06)  # branch A


def test_the_claw_feels_a_coral_come_and_go_by_its_current(team):
    out = "hold: {targets: {claw: out}, duration: 0.4 s}"
    empty = "hold: {targets: {claw: in}, duration: 1 s}"
    say = "say: $claw.holding"
    tree = (
        f"sequence: [wait: 1 s, {say}, {out}, {empty}, {say}, use: reefbot_load, wait: 1 s, {say}]"
    )
    result = team.play(tree, robot="reefbot", start="2.5,1.5,-126")
    assert [it.text for it in result.timeline if it.kind == "said"] == ["True", "False", "True"]


def test_a_claw_with_no_reading_of_its_current_is_refused(team):
    team.write("robots/mine.yaml", "extends: reefbot\ndevices: {claw_motor: {current: false}}")
    assert "by the current, which nothing measures" in str(team.problems(robot="mine")[0])


@pytest.mark.sweep
def test_random_buttons_and_disabling_never_take_it_into_a_forbidden_region():
    benchmark = runpy.run_path(str(stock.ROOT / "benchmarks" / "reefbot.py"))
    mashing = benchmark["mash"](load(Setup("reefbot")), seed=1, seconds=40)
    assert 0 < min(mashing.least.values()) < 0.05
    assert (mashing.stops > 0, mashing.metres > 3, mashing.alarms) == (True, True, [])


def hands(team, steps, changes="", **options):
    """The true elevator and arm in each tick, as the operator works them."""
    robot = team.write("robots/mine.yaml", f"extends: reefbot\n{changes}")
    team.write("pad.yaml", f"steps: [{', '.join(steps)}]")
    match = team.match(robot=robot, gamepad="pad.yaml", phases="teleop", **options)
    axes, track = match.simulator.world.axes, []
    match.play(lambda: track.append((axes["elevator_left"].travel, axes["arm_motor"].travel)))
    return track


@pytest.mark.parametrize("seed", range(3))
def test_late_ticks_do_not_carry_the_arm_past_an_edge(team, seed):
    swings = ["{operator.right_y: -1, for: 0.7 s}", "{operator.right_y: 1, for: 0.5 s}"]
    narrow = "subsystems: {superstructure: {margins: {arm: 3 deg}}}"
    track = hands(team, swings * 4, f"{narrow}\nnoise: {{jitter: [15%, 40 ms]}}", seed=seed)
    assert asin(0.3) < min(angle for _, angle in track) < asin(0.3) + radians(6)


@pytest.mark.parametrize("start", [23, 26, 29])
def test_an_arm_that_is_let_go_of_keeps_its_claim_until_it_has_stopped(team, start):
    steps = ["{operator.right_y: 1, for: 0.18 s}", "{operator.left_y: 1, for: 0.8 s}"]
    track = hands(team, steps, f"devices: {{arm_motor: {{starts_at: {start} deg}}}}")
    assert not any(height > 0.15 and angle > radians(80) for height, angle in track)


@pytest.mark.sweep
@pytest.mark.parametrize("fault", ["robot:pinned@1+1.5", "robot:pinned@4+1.5", "robot:shove@6.5"])
def test_it_keeps_to_its_plan_when_it_is_pinned_or_shoved(fault):
    result = matchtree.play("reefbot", faults=[fault])
    assert (result.plans["coral"], result.items["level_4"] >= 14) == ("top_level", True)


@pytest.mark.sweep
@pytest.mark.parametrize("error", ["-5%", "5%"])
def test_it_finds_the_station_though_its_wheels_are_not_the_size_that_it_thinks(team, error):
    noise = f"noise: {{wheel_scale: [{error}, {error}]}}"
    result = team.play(robot=team.write("robots/mine.yaml", f"extends: reefbot\n{noise}"))
    assert (result.items["level_4"] >= 14, result.collisions) == (True, 0)


YARD = """
boundary: {size: [12, 8]}
kinds: {coral: {radius: 5 cm}}
obstacles: {beam: {box: [1, 0], size: [0.3, 2], bottom: 1.3, height: 2.5}}
"""
RAISE, CROSS = "set: {superstructure: level_4}", "drive_to: [4, 0]"


@pytest.fixture
def in_the_yard(team):
    team.write("maps/yard.yaml", YARD)
    return "extends: reefbot\nmap: yard\nstart: null\nroutines: {auto: null}\n"


@pytest.mark.parametrize(
    ("tree", "goes_round", "top_speed"),
    [
        (CROSS, False, 4),
        (f"sequence: [{RAISE}, {CROSS}]", True, 1.5),
        (f"parallel: [sequence: [wait: 0.1 s, {RAISE}], {CROSS}]", True, 2),
    ],
)
def test_raised_it_drives_slowly_and_round_what_it_fits_under_when_low(
    team, in_the_yard, tree, goes_round, top_speed
):
    robot = team.write("robots/mine.yaml", f"{in_the_yard}teleop: null")
    match = team.match(tree, robot=robot, start="-4,0,0")
    world, track = match.simulator.world, []
    result = match.play(lambda: track.append((abs(world.pose.y), world.body.velocity.length)))
    aside, speed = map(max, zip(*track, strict=True))
    assert (result.status, result.collisions, aside > 1.4) == ("success", 0, goes_round)
    assert speed == pytest.approx(top_speed, rel=0.25)


def test_the_sticks_are_slowed_while_it_is_raised(team):
    steps = "[{press: operator.y, for: 1.3 s}, {left_x: -1, for: 1.5 s}]"
    team.write("pad.yaml", f"steps: {steps}")
    match = team.match(robot="reefbot", gamepad="pad.yaml", phases="teleop", start="6.1,3.3,0")
    body, speeds = match.simulator.world.body, []
    match.play(lambda: speeds.append(body.velocity.length))
    assert speeds[-5] == pytest.approx(1.5, abs=0.05)
    assert max(speeds) < 1.2 * 1.5  # the wheels overshoot for a moment after a hard start
