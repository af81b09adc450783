import pytest

import matchtree


def test_every_problem_is_reported_at_once_with_its_line_and_a_suggestion(team):
    team.write("trees/loop.yaml", "format: 1\nroot: {use: trial}\n")
    event = team.write("events/bad.yaml", "format: 1\nplans: {locat: [a], locate: [asume]}\n")
    problems = team.problems(
        """
        sequence:
          - drive_too: own_depot
          - drive_to: {goal: own_depot, sped: 1}
          - drive_to: own_depo
          - set: {lfit: stowed}
          - set: {lift: stowd}
          - wait: 14 in
          - wait: .nan
          - {wait: 1, wait: 2}
          - use: loop
          - parallel: [{turn_by: 90}, {use: park}]
          - {wait: 1, needs: {rangin: green}}
          - {wait: 1, timeuot: 2}
          - {wait: 1, when: $time_lfet < 5 s}
          - {wait: 1, when: $time_left < 5 m}
          - use: lannd
          - {use: park, with: {sped: 1}}
        """,
        event=event,
    )
    found = {(p.where.file, p.where.line, p.message.split(":")[0], p.suggestion) for p in problems}
    tree = "trees/trial.yaml"
    assert found == {
        (tree, 4, "unknown leaf 'drive_too'", "Did you mean 'drive_to'?"),
        (tree, 5, "unknown key 'sped' for 'drive_to'", "Did you mean 'speed'?"),
        (tree, 6, "unknown place 'own_depo'", "Did you mean 'own_depot'?"),
        (tree, 7, "unknown subsystem 'lfit'", "Did you mean 'lift'?"),
        (tree, 8, "unknown position 'stowd'", "Did you mean 'stowed'?"),
        (tree, 9, "wrong unit", "Write a time, such as 750 ms."),
        (tree, 10, "'.nan' is not a finite number (NaN or infinity)", "Write an ordinary number."),
        (tree, 11, "repeated key 'wait'", "Remove or rename one of the two."),
        ("trees/loop.yaml", 2, "a cycle of 'use'", "A tree cannot use itself."),
        (tree, 13, "two branches of this 'parallel' command the subsystem 'drive'",
         "Put them in a 'sequence'."),
        (tree, 14, "unknown subsystem 'rangin'", "Did you mean 'ranging'?"),
        (tree, 15, "unknown key 'timeuot'", "Did you mean 'timeout'?"),
        (tree, 16, "unknown name '$time_lfet'", "Did you mean 'time_left'?"),
        (tree, 17, "wrong unit", "Give both sides the same kind of unit."),
        (tree, 18, "unknown tree 'lannd'", "Did you mean 'land'?"),
        (tree, 19, "unknown parameter 'sped' of 'park'", "Did you mean 'speed'?"),
        ("events/bad.yaml", 2, "unknown plan 'locat'", "Did you mean 'locate'?"),
        ("events/bad.yaml", 2, "unknown plan 'asume'", "Did you mean 'assume'?"),
    }  # fmt: skip


def test_a_fault_in_the_robot_file_does_not_hide_those_in_its_trees(team):
    robot = team.write(
        "robots/bot.yaml",
        """
        extends: moe
        body: {margin: 3 s}
        colour: red
        subsystems: {lift: {motor: lift_moter}}
        """,
    )
    problems = team.problems("sequence: [nonsense, {set: {lift: stowed}}]", robot=robot)
    assert [(p.where.file, p.where.line) for p in problems] == [
        ("robots/bot.yaml", 2), ("robots/bot.yaml", 3), ("robots/bot.yaml", 4),
        ("trees/trial.yaml", 3)
    ]  # fmt: skip


@pytest.mark.parametrize(
    "change", ["params: {sped: 1}", "places: {nowhere: [0, 0]}", "detectors: {silver: {}}"]
)
def test_an_event_that_matches_nothing_is_a_problem(team, change):
    (problem,) = team.problems(event=team.write("e.yaml", f"format: 1\n{change}"))
    assert (problem.where.line, "matches nothing" in problem.message) == (2, True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "should hold keys and values"),
        ("format: 2\nroot: succeed", "format '2'"),
        ("format: 1\nrot: succeed", "unknown key 'rot'"),
        ("root: [succeed]", "expected a node"),
        ("root: {sequence: }", "takes a list of nodes"),
        ("root: {plans: {a: succeed}}", "needs a name"),
        ("root: {wait: 1, succeed: }", "cannot be both"),
        ("root: {timeout: 1}", "nothing says what this node is"),
        ("root: {wait: -1}", "cannot be negative"),
        ("root: {wait: 1, retry: 1.5}", "whole number"),
        ("root: {wait: 1, needs: {drive: unknown}}", "unknown health"),
        ("root: {wait: 1, when: $time}", "expected a condition"),
        ("root: {succeed: 3}", "takes no arguments"),
        ("root: drive_to", "needs 'goal'"),
        ("root: {set: {intake: in}}", "would do nothing"),
        ("root: {say: hello $nobody}", "unknown name"),
        ("root: {wait: 1, say: hello $nobody}", "unknown name"),
        ("params: {a: }\nroot: {wait: $a}", "needs the parameter 'a'"),
        ("units: {length: s}\nroot: succeed", "does not measure length"),
        ("root: " + "{sequence: [" * 45 + "succeed" + "]}" * 45, ""),
        ("root: " + "{watch: " * 70 + "succeed" + "}" * 70, "limit of 60 levels"),
    ],
)
def test_a_broken_tree_is_refused_with_its_cause(team, text, cause):
    problems = matchtree.check("moe", routine=team.write("t.yaml", text))
    assert bool(problems) == bool(cause)
    assert cause in "\n".join(map(str, problems))
    assert all(problem.where.file == "t.yaml" and problem.where.line for problem in problems)


def test_use_cannot_expand_without_bound(team):
    for level in range(25):
        team.write(
            f"trees/t{level}.yaml", f"root: {{sequence: [use: t{level + 1}, use: t{level + 1}]}}"
        )
    team.write("trees/t25.yaml", "root: succeed")
    (problem,) = team.problems("use: t0")
    assert "limit of 20,000 nodes" in problem.message


@pytest.mark.parametrize("doubled", ["$x + $x", "[$x, $x]"])
def test_parameters_cannot_double_without_bound(team, doubled):
    for level in range(40):
        use = f"{{use: t{level + 1}, with: {{x: {doubled}}}}}"
        team.write(f"trees/t{level}.yaml", f"params: {{x: $time}}\nroot: {use}")
    team.write("trees/t40.yaml", "params: {x: }\nroot: {wait: $x}")
    assert "over" in str(team.problems("use: t0")[0])


def test_python_that_does_not_load_is_a_problem_at_its_line(team):
    team.write("behaviours/a.py", "import os\nos.nothing()\n")
    leaf = "from matchtree import behaviour\n@behaviour()\ndef twin(robot): pass\n"
    team.write("behaviours/b.py", leaf)
    team.write("behaviours/c.py", leaf)
    problems = team.problems("succeed")
    assert [(p.where.file[-4:], p.where.line) for p in problems] == [("a.py", 2), ("c.py", 2)]


def test_a_cycle_of_extends_is_refused(team):
    team.write("robots/a.yaml", "extends: b")
    team.write("robots/b.yaml", "extends: a")
    assert "cycle of 'extends'" in team.problems(robot="a")[0].message
