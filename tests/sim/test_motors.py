"""Motors behind their limits, the battery, and a second physics engine."""

import runpy
import shutil
import sys
from math import degrees, pi

import pytest

import matchtree
from matchtree import stock
from matchtree.backends import Commands, Readings, Setpoint
from matchtree.devices.motors import DcMotor

LIFTER = """
extends: bases/swerve.yaml
map: rebuilt
devices:
  left: &winch {kind: motor, model: neo, gearing: 9, wheel: 5 cm, stroke: [-0.2 m, 1 m], current_limit: 40 A, current: true}
  right: {<<: *winch, reversed: true}
  height: {kind: encoder, motor: left, counts: 42 * 9, per: pi * 5 cm}
subsystems:
  elevator: {kind: elevator, motors: [left, right], mass: 8 kg}
"""  # noqa: E501
WHEELS = "front_left", "front_right", "back_left", "back_right"


def swerve(team, more="", **keys):
    devices = ", ".join(f"{name}: {keys}" for name in WHEELS)
    text = f"extends: bases/swerve.yaml\nmap: rebuilt\ndevices: {{{devices}}}\n{more}"
    return team.write("robots/bot.yaml", text)


def watched(match, look):
    seen = []
    while not match.over:
        match.step()
        seen.append(look(match))
    return seen


@pytest.fixture
def engines(monkeypatch):
    monkeypatch.setattr(sys, "path", [str(stock.ROOT / "benchmarks"), *sys.path])
    return runpy.run_path(str(stock.ROOT / "benchmarks/engines.py"))


def test_a_model_gives_the_top_speed_the_force_and_the_stall_current(team):
    motor = team.match("succeed", swerve(team)).robot.file.devices["front_left"]
    assert motor.top_speed == pytest.approx(6000 / 60 / 6.75 * pi * 0.1016)
    assert motor.stall_effort == pytest.approx(7.09 * 6.75 / 0.0508)
    assert motor.stall_current == 366


def test_a_controller_keeps_to_its_limits_by_lowering_the_voltage():
    assert DcMotor().current(1.0, 0.3, 1.0) == pytest.approx(0.7)
    assert [DcMotor(0.2).current(it, 0.3, 1.0) for it in (1.0, -1.0)] == [0.2, -0.2]
    current = DcMotor(supply_limit=0.1).current(1.0, 0.3, 1.0)
    assert current * (0.3 + current) == pytest.approx(0.1)  # times the voltage that is applied


def test_the_simulator_obeys_the_limit_and_moves_are_planned_within_it(team):
    match = team.match("drive_by: 2", swerve(team, current_limit=20), start="6,1,0")
    currents = watched(match, lambda it: it.simulator.world.axes["front_left"].current * 366)
    assert (match.result().status, 12 < max(map(abs, currents)) <= 20.01) == ("success", True)
    assert match.robot.drive.limits.acceleration < 4 * 20 / 366 * 942 / 55


def test_a_limit_under_the_driver_is_the_motors_limit(team):
    driver = "{kind: talon_fx, id: 55, current_limit: 25 A}"
    text = f"extends: frcbot\ndevices: {{front_left: {{driver: {driver}}}}}"
    robot = team.write("robots/bot.yaml", text)
    assert team.match("succeed", robot).robot.file.devices["front_left"].current_limit == 25


def test_a_tired_battery_browns_out_and_the_report_says_so(team, cli):
    robot = swerve(team, "battery_resistance: 0.09 ohm", current_limit=120)
    printed = cli(
        "run",
        robot,
        "--routine",
        team.tree("drive_by: 4"),
        "--start",
        "6,1,0",
        "--report",
        "r.html",
    )
    assert ("brownout" in printed, "RED" in printed) == (True, False)
    page = (team.folder / "r.html").read_text()
    assert ("Lowest battery" in page, "Brownouts" in page) == (True, True)


@pytest.mark.parametrize(("faults", "health"), [((), "GREEN"), (("right:dead@0",), "YELLOW")])
def test_two_motors_share_a_lift_that_goes_below_zero(team, faults, health):
    tree = "sequence: [set: {elevator: 0.9 m}, set: {elevator: -0.15 m}, set: {elevator: 0.9 m}, set: {elevator: -0.15 m}]"  # noqa: E501
    match = team.match(tree, team.write("robots/bot.yaml", LIFTER), faults=faults)
    assert (match.play().status, match.result().health["elevator"]) == ("success", health)
    assert match.robot.elevator.position == pytest.approx(-0.15, abs=0.01)


def test_an_absolute_encoder_is_read_within_its_stroke(data, team):
    shutil.copytree(data.parent / "faults/mechanisms", team.folder, dirs_exist_ok=True)
    match = team.match("wait: 0.1", "absolute")
    match.play()
    assert degrees(match.robot.pivot.position) == pytest.approx(209, abs=1)


def test_steering_on_the_spot_moves_a_coupled_encoder_and_not_the_estimate(team):
    robot = swerve(team, "subsystems: {drive: {coupling: 3.5}}")
    match = team.match("sequence: [lock_wheels: {duration: 1 s}]", robot, start="7,1,0")
    counts = watched(match, lambda it: it.robot.devices.motors["front_left"].counted)
    assert abs(counts[-1]) > 0.003
    assert match.robot.pose.point == pytest.approx((7, 1), abs=0.004)


@pytest.mark.parametrize(("gains", "is_on_board"), [("{}", True), ("{on_board: false}", False)])
def test_wheels_use_their_controllers_loops_unless_told_not_to(team, gains, is_on_board):
    text = f"extends: frcbot\nsubsystems: {{drive: {{gains: {gains}}}}}"
    match = team.match("drive_by: -1", team.write("robots/bot.yaml", text))
    setpoints = watched(match, lambda it: it.robot.devices.motors["front_left"].setpoint)
    assert (any(setpoints), match.result().status) == (is_on_board, "success")


@pytest.mark.parametrize("delay", ["3ms", "13ms", "20ms"])
def test_a_motor_whose_loop_ends_does_not_go_back_to_an_earlier_power(team, delay):
    simulator = team.match("idle", "frcbot", errors=(f"delay={delay}",)).simulator
    axis, hold = simulator.world.axes["shooter_left"], Setpoint(100, 2, 0.01, 0)
    powered = Commands({"shooter_left": 0.8})
    looping = Commands({"shooter_left": 0.2}, setpoints={"shooter_left": hold})
    for commands in [powered] * 3 + [looping] * 3:
        simulator.write(commands)
        simulator.read()
    assert axis.loop
    for _ in range(3):
        simulator.write(Commands())
        simulator.read()
        assert axis.loop or not axis.command
    assert not axis.loop


def test_with_learning_off_the_gains_stay_as_they_are_stated(team):
    text = "extends: lightning\nsubsystems: {drive: {gains: {learn: false, static: 0.07}}}"
    match = team.match("drive_by: 1", team.write("robots/bot.yaml", text))
    tuner = match.robot.drive.tuner
    before = tuner.delay, tuner.static, tuner.velocity, tuner.share
    match.play()
    assert (tuner.delay, tuner.static, tuner.velocity, tuner.share) == before


def test_a_teams_own_backend_gets_plain_powers(team):
    class Still:
        time, powers, is_closed = 0.0, (), False

        def read(self):
            self.time += 0.02
            return Readings(self.time, started=True, stopped=self.time > 1)

        def write(self, commands):
            self.powers += (commands.outputs.get("left_motor", 0.0),)

        def close(self):
            self.is_closed = True

    backend = Still()
    push = "@behaviour(commands=['drive'], needs={'drive': 'red'})"
    leaf = "def go(robot: Robot):\n    robot.drive.power({'left_motor': 0.4})\n    yield"
    team.write("behaviours/go.py", f"from matchtree import Robot, behaviour\n{push}\n{leaf}")
    result = matchtree.play("pibot", routine=team.tree("go"), backend=backend)
    assert result.status == "success", result.reason
    assert (backend.is_closed, max(backend.powers)) == (True, 0.4)


@pytest.mark.parametrize("robot", ["swerve", "tank"])
def test_both_engines_agree_on_a_sprint(engines, robot):
    how = engines["MANOEUVRES"]["a sprint"]
    ours, theirs = (engines["manoeuvre"](it, robot, *how) for it in engines["ENGINES"])
    assert ours["travel (m)"] == pytest.approx(theirs["travel (m)"], rel=0.1)
    assert ours["lowest battery (V)"] == pytest.approx(theirs["lowest battery (V)"], abs=1.5)


def test_on_both_engines_a_limited_wheel_stalls_at_a_wall_and_slips_over_a_bump(engines):
    for engine in engines["ENGINES"]:
        wall = engines["manoeuvre"](engine, "tank", *engines["MANOEUVRES"]["into a wall"])
        assert abs(wall["wheel's last speed (m/s)"]) < 0.2 < wall["last current (A)"] / 100
        bump = engines["manoeuvre"](engine, "swerve", *engines["MANOEUVRES"]["over a bump"])
        assert bump["wheel's travel (m)"] > bump["travel (m)"] + 0.1
