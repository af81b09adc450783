"""An elevator and an arm under load. Expected figures come from the statics of a DC motor."""

from itertools import pairwise
from math import cos, radians

import pytest

ROBOT = """
    format: 1
    map: practice_field
    body: {length: 0.4, width: 0.4}
    noise: {motor_strength: 0, battery: [1, 1], dead_band: 0}
    devices:
      winch: {kind: motor, top_speed: 1.5 m/s, stroke: 1.2 m, current: true}
      winch_encoder: {kind: encoder, motor: winch, counts: 20000, per: 0.2 m}
      pivot: {kind: motor, top_speed: 300 deg/s, stroke: 150 deg}
      pivot_encoder: {kind: encoder, motor: pivot, counts: 8192}
    subsystems:
      elevator: {kind: elevator, motor: winch, mass: 20 kg, force: 600 N, speed: 0.5 m/s, ramp: 0.5}
      arm: {kind: arm, motor: pivot, mass: 8 kg, reach: 0.5 m, torque: 100 Nm, rests_at: -30}
"""
WEIGHT, FRICTION = 20 * 9.81 / 600, 0.06  # shares of the winch's stall force


@pytest.fixture
def robot(team):
    team.write("robots/base.yaml", ROBOT)
    return lambda more="": team.write("robots/lifter.yaml", f"format: 1\nextends: base\n{more}")


def travels(match, motor):
    axis, found = match.simulator.world.axes[motor], []
    while not match.over:
        match.step()
        found.append((match.simulator.world.time, axis.travel))
    return found


def test_the_elevator_keeps_to_its_profile_up_and_down(team, robot):
    match = team.match("sequence: [set: {elevator: 1 m}, set: {elevator: 0.2 m}]", robot())
    trail = travels(match, "winch")[:-1:5]  # after the last tick its power is off
    speeds = [(b - a) / (later - time) for (time, a), (later, b) in pairwise(trail)]
    assert (min(speeds), max(speeds)) == pytest.approx((-0.5, 0.5), abs=0.06)
    assert max(abs(b - a) for a, b in pairwise(speeds)) / 0.1 < 1.6  # the ramp is 1 m/s^2
    assert max(height for _, height in trail) < 1.01


@pytest.mark.parametrize("angle", [30, 100, 140])
def test_the_arm_holds_an_angle_with_the_power_that_its_weight_takes(team, robot, angle):
    match = team.match(f"sequence: [set: {{arm: {angle} deg}}, wait: 2]", robot())
    trail = travels(match, "pivot")
    assert trail[-2][1] == pytest.approx(radians(angle), abs=radians(1))
    weight = 8 * 9.81 * 0.5 * cos(radians(angle - 30)) / 100
    assert match.robot.arm.motor.holding == pytest.approx(weight, abs=0.01)
    assert match.result().health["arm"] == "GREEN"


def test_it_holds_a_load_that_is_half_as_heavy_again_as_its_file_says(team, robot):
    heavier = robot("simulated: {subsystems: {elevator: {mass: 30 kg}}}")
    match = team.match("sequence: [set: {elevator: 0.5 m}, wait: 2]", heavier)
    assert travels(match, "winch")[-2][1] == pytest.approx(0.5, abs=0.005)
    assert match.result().health["elevator"] == "GREEN"


def after_the_power_goes(team, robot, fault="", hanging=0.0):
    """How far the elevator moves in 0.5 s, once it has had as long to gather speed."""
    match = team.match("set: {elevator: 1.1 m}", robot)
    travels(match, "winch")
    axis = match.simulator.world.axes["winch"]
    axis.command, axis.fault, axis.hanging_mass, axis.travel = None, fault, hanging, 1.0
    heights = [axis.step(0.02, 1.0) or axis.travel for _ in range(50)]
    return heights[49] - heights[24], heights[49]


def test_with_no_power_it_sinks_against_its_motor(team, robot):
    sunk, _ = after_the_power_goes(team, robot())
    assert sunk / 0.5 == pytest.approx(-(WEIGHT - FRICTION) * 1.5, rel=0.02)


def test_with_a_dead_motor_it_falls_to_its_stop(team, robot):
    assert after_the_power_goes(team, robot(), "dead")[1] == 0


def test_a_robot_that_hangs_from_it_pulls_it_out_unless_it_has_a_brake(team, robot):
    assert after_the_power_goes(team, robot(), hanging=50)[1] == 1.2
    braked = robot("subsystems: {elevator: {brake: true}}")
    assert after_the_power_goes(team, braked, "dead", hanging=50)[1] == 1.0


def test_when_the_power_comes_back_it_stays_where_it_has_sunk_to(team, robot):
    match = team.match("sequence: [set: {elevator: 1 m}, idle]", robot())
    while match.robot.time < 3:
        match.step()
    lifter, backend = match.robot, match.simulator
    heights = []
    for enabled in [False] * 40 + [True] * 60:
        lifter.sense(backend.read())
        backend.write(lifter.act(enabled))
        heights.append(backend.world.axes["winch"].travel)
    assert max(heights[40:]) < heights[39] + 0.01 < 0.8
    assert heights[-1] == pytest.approx(heights[39], abs=0.05)


@pytest.mark.parametrize("part", ["elevator", "arm"])
def test_on_its_bottom_stop_it_is_switched_off(team, robot, part):
    tree = f"sequence: [set: {{{part}: 0.3}}, set: {{{part}: 0}}, wait: 1, idle]"
    match = team.match(tree, robot())
    while match.robot.time < 4:
        match.step()
    assert match.robot.subsystems[part].motor.power == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("subsystems: {elevator: {mass: 60 kg}}", "holding it takes 98% power"),
        ("subsystems: {elevator: {motor: pivot, speed: null}, arm: null}", "moves by a length"),
        ("subsystems: {arm: {speed: 1 m/s}}", "expected a rate of turn"),
        ("devices: {pivot: {stroke: null}}", "nothing would stop the arm falling"),
    ],
)
def test_a_load_that_cannot_work_is_refused(team, robot, change, message):
    assert message in "\n".join(map(str, team.problems("succeed", robot=robot(change))))
