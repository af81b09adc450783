import pytest


def test_a_clamp_finishes_closing_unasked_and_then_only_squeezes(team):
    match = team.match("steps: [GRAB true, SLEEP 1500]", robot="uwu")
    while match.robot.time < 1.4:
        match.step()
    motor = match.simulator.world.axes["claw_motor"]
    assert motor.travel == motor.device.stroke
    assert match.robot.claw.motor.power == pytest.approx(0.12)
    assert match.play().health["claw"] == "GREEN"


def test_set_waits_for_a_clamp_each_way(team):
    match = team.match("sequence: [{set: {claw: closed}}, {set: {claw: open}}]", robot="uwu")
    assert match.play().finished_s == pytest.approx(0.8, abs=0.08)
    assert match.simulator.world.axes["claw_motor"].travel == 0
