import pytest

WINCH = """
from matchtree import Settings, Subsystem


class Winch(Subsystem):
    kind = "winch"

    def __init__(self, name, settings, robot):
        super().__init__(name, settings, robot)
        self.slip("__init__")

    def sense(self):
        self.robot.memory["seen"] = self.robot.pose, self.robot.time_left, self.robot.lift.position
        self.slip("sense")

    def act(self, request, outputs):
        outputs["winch_motor"] = 0.5
        self.slip("act")

    def slip(self, method):
        if method == "{method}" and (method == "__init__" or self.robot.time > 0.2):
            raise ValueError("a slip")
"""
ROBOT = """
format: 1
extends: moe
devices: {winch_motor: {kind: motor}}
subsystems: {winch: {kind: winch}}
"""
TREE = "{name: work, plans: {winch: {wait: 1, needs: {winch: green}}, without: {wait: 0.2}}}"


@pytest.mark.parametrize("method", ["__init__", "sense", "act"])
def test_an_exception_in_a_subsystem_makes_it_red_and_plan_b_runs(team, method):
    team.write("behaviours/winch.py", WINCH.replace("{method}", method))
    result = team.play(TREE, robot=team.write("robots/bot.yaml", ROBOT))
    assert (result.status, result.plans) == ("success", {"work": "without"})
    assert {name for name, level in result.health.items() if level != "GREEN"} == {"winch"}
    told = [entry.text for entry in result.timeline if entry.kind in ("error", "health")]
    assert len(told) == 2
    assert "winch.py" in told[0]
    assert told[1] == "winch is RED: winch raised ValueError: a slip"


def test_what_a_subsystem_commanded_before_its_exception_is_not_sent(team):
    team.write("behaviours/winch.py", WINCH.replace("{method}", "act"))
    match = team.match("hold: {intake: in}", robot=team.write("robots/bot.yaml", ROBOT))
    sent = []
    while match.robot.time < 0.4:
        match.backend.write(commands := match.controller.tick(match.backend.read()))
        sent.append(commands.outputs)
    assert any("winch_motor" in outputs for outputs in sent)
    assert "winch_motor" not in sent[-1]
    assert sent[-1]["intake_motor"]
