import json

import pytest

KEYS = """score items status reason finished_s final_pose estimate_error_m collisions plans
    health ticks digest"""


def test_run_prints_a_timeline_and_the_score_even_on_an_ascii_pipe(team):
    team.tree("sequence: [{say: 'Pr\u00eat [bold]\u2713'}, {use: land}]")
    done = team.cli("run", "moe", "--routine", "trial", PYTHONIOENCODING="ascii")
    assert done.returncode == 0
    lines = [" ".join(line.split()) for line in done.stdout.splitlines()]
    assert '0.0 s "Pr\\xeat [bold]\\u2713"' in lines
    assert "score 30" in lines and any(line.endswith(" s landing +30") for line in lines)


def test_run_as_json_is_one_document_and_a_failed_tree_still_exits_0(team):
    done = team.cli("run", "moe", "--routine", team.tree("fail"), "--start", "-1,0.2,90", "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["status"]) == (0, "failure")
    assert set(KEYS.split()) <= set(result)
    assert result["final_pose"] == pytest.approx([-1, 0.2, 90], abs=4)


def test_run_checks_first_and_refuses_without_a_traceback(team):
    done = team.cli("run", "moe", "--routine", team.tree("wiat: 1"), "--json")
    assert done.returncode == 2
    assert done.stderr == "trees/trial.yaml:3:3: unknown leaf 'wiat'. Did you mean 'wait'?\n"
    assert json.loads(done.stdout)["problems"][0]["line"] == 3


def test_bad_options_are_all_refused_at_once(team):
    done = team.cli(
        "run", "moe", "--start", "red_dpot", "--draw", "gold=up", "--fault", "imu:jammed@1",
        "--fault", "nonsense", "--fault", "imu:dead@nan",
    )  # fmt: skip
    assert done.returncode == 2
    assert [line.split(":")[0] for line in done.stderr.splitlines()] == [
        "--draw", "--fault", "--fault", "--fault", "--start"
    ]  # fmt: skip


def test_check_exits_1_with_problems_and_0_without(team):
    good, bad = team.cli("check", "moe"), team.cli("check", "moe", "--routine", team.tree("x"))
    assert (good.returncode, good.stdout) == (0, "No problems found.\n")
    assert (bad.returncode, bad.stdout.splitlines()[-1]) == (1, "1 problem found.")


def test_a_robot_that_does_not_exist_is_refused_input(team):
    done = team.cli("check", "mo")
    assert (done.returncode, done.stderr) == (2, "ROBOT: unknown robot 'mo'. Did you mean 'moe'?\n")


def test_with_json_nothing_else_reaches_standard_output(team):
    leaf = "@behaviour()\ndef chatty(robot): print('debug'); robot.note(robot.pose); robot.say(5)"
    team.write("behaviours/chatty.py", f"from matchtree import behaviour\nprint('hi')\n{leaf}")
    done = team.cli("run", "moe", "--routine", team.tree("chatty"), "--json")
    assert (json.loads(done.stdout)["timeline"][1]["text"], done.stderr) == ("5", "hi\ndebug\n")
    done = team.cli("run", "moe", "--json", "--seed", "x")
    assert (done.returncode, "--seed" in json.loads(done.stdout)["problems"][0]["message"]) == (
        2,
        True,
    )


def test_a_log_never_replaces_a_source_file(team, cli):
    tree = team.tree("succeed")
    cli("run", "moe", "--routine", tree, "--log", tree, "--overwrite", status=2)
    assert "succeed" in tree.read_text()
