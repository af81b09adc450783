"""What an impatient operator does to a sound robot raises no alarm, and does it no harm."""

import runpy
import sys
from itertools import pairwise

import pytest

from matchtree import stock
from matchtree.robot.estimation.history import History


def alarms(result):
    return [entry.text for entry in result.timeline if entry.kind == "health"]


def operated(team, robot, steps, **options):
    pad = team.write("pad.yaml", f"steps: [{{for: 0.3 s}}, {', '.join(steps)}]")
    return team.match(robot=robot, gamepad=str(pad), phases="teleop", **options)


def play_for(match, seconds, each_tick=lambda: None):
    with match.playing():
        while match.robot.time < seconds:
            match.step()
            each_tick()
    return match.result()


@pytest.mark.parametrize("push", [1, 0.8, 0.6])
@pytest.mark.parametrize(
    ("robot", "stick", "part"),
    [("moe", "operator.left_y", "slide"), ("mustang", "operator.right_x", "turret")],
)
def test_a_stick_that_is_held_at_an_end_of_the_stroke_leaves_the_motor_at_rest_there(
    team, robot, stick, part, push
):
    steps = [f"{{for: 7 s, {stick}: {way * push}}}" for way in (1, -1)]
    match = operated(team, robot, steps)
    lift, axis = match.robot.subsystems[part], match.simulator.world.axes[f"{part}_motor"]
    seen = []
    result = play_for(match, 14.2, lambda: seen.append((lift.motor.power, axis.travel)))
    powers, travels = zip(*seen, strict=True)
    assert alarms(result) == []
    assert sum(before * after < 0 for before, after in pairwise(powers)) < 12
    assert not any(powers[-25:])
    ends = [min(travels[100:]), max(travels[100:])]
    assert ends == pytest.approx(axis.device.ends, abs=lift.settings.tolerance)


@pytest.mark.parametrize(
    ("robot", "stick", "way"),
    [("moe", "operator.left_y", 1), ("mustang", "operator.right_x", -1)],
)
def test_a_motor_that_is_driven_quickly_to_and_fro_is_not_called_jammed(team, robot, stick, way):
    shaking = [f"{{for: 0.04 s, {stick}: {push}}}" for push in (0.7, -0.7) * 40]
    match = operated(team, robot, [f"{{for: 0.6 s, {stick}: {way}}}", *shaking])
    assert alarms(play_for(match, 4)) == []


def test_a_flywheel_that_is_reversed_again_and_again_is_not_called_jammed(team):
    steps = [f"{{for: 0.4 s, hold: operator.{button}}}" for button in "yx" * 6]
    assert alarms(play_for(operated(team, "mustang", steps), 5)) == []


@pytest.mark.parametrize("seed", range(4))
def test_a_range_sensor_that_is_flush_against_a_wall_is_not_doubted(team, seed):
    steps = ["{for: 1.2 s, hold: dpad_right}", "{for: 5 s}"]
    match = operated(team, "moe", steps, start="1.5,0.2,90", seed=seed)
    assert alarms(play_for(match, 5)) == []
    assert not 0.01 < match.robot.reading("range_right") < 2


@pytest.mark.parametrize(("distance", "is_a_fix"), [(0.02, False), (0.2, True)])
def test_a_range_that_is_too_short_to_trust_does_not_move_the_estimate(team, distance, is_a_fix):
    locator = team.match("idle").robot.locator
    ranger = locator.rangers["range_right"]
    ranger.sensor.value = distance
    ranger.take(locator.pose, locator.estimate.belief)
    assert bool(ranger.fix(History(50))) == is_a_fix


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("robot", "seed"),
    [("moe", 14), ("mustang", 6), pytest.param("ester", 65, id="a robot parks before a wall")],
)
def test_a_part_of_the_benchmark_raises_no_alarm(monkeypatch, robot, seed):
    monkeypatch.setattr(sys, "path", [str(stock.ROOT / "benchmarks"), *sys.path])
    benchmark = runpy.run_path(str(stock.ROOT / "benchmarks/mashed_buttons.py"))
    seconds, told = benchmark["play"](robot, seed)
    assert (seconds > 100, told) == (True, [])
