"""Each of these goes wrong with py_trees 2.6 as it comes."""

import threading

import py_trees
import pytest


def test_the_nodes_are_real_py_trees_nodes(team):
    root = team.match("sequence: [{fallback: [fail, succeed]}, {race: [idle]}]").controller.root
    kinds = py_trees.composites
    assert isinstance(root, kinds.Sequence)
    assert isinstance(root.children[0], kinds.Selector)
    assert isinstance(root.children[1], kinds.Parallel)
    assert "idle" in py_trees.display.unicode_tree(root)


def test_a_py_trees_visitor_sees_every_node_that_is_ticked(team):
    match = team.match("parallel: [{idle: , timeout: 9}, {sequence: [{wait: 1}]}]")
    while not match.ticks:
        match.step()
    tree, visitor = (
        py_trees.trees.BehaviourTree(match.controller.root),
        py_trees.visitors.SnapshotVisitor(),
    )
    tree.add_visitor(visitor)
    tree.tick()
    assert visitor.visited.keys() == {node.id for node in tree.root.iterate()}


def test_the_old_branch_ends_before_the_new_one_commands(trial):
    run = trial("""
        fallback:
          - {go: {stop_at_end: true}, while: $time < 90 ms}
          - {go: -0.5, timeout: 100 ms}
    """)
    handover = next(frame for frame in run if frame.time > 0.09)
    assert handover.commands.outputs["front_left"] < -0.2


def test_parallel_ticks_no_child_after_one_has_failed(trial):
    run = trial("parallel: [{probe: {tag: a, ticks: 1, ok: false}}, {probe: {tag: b, ticks: 9}}]")
    assert run.log == "a+ b+ a a- b-"


def test_a_halted_leaf_takes_back_what_it_commanded_in_that_tick(trial):
    run = trial("parallel: [go, {probe: {tag: a, ticks: 3, ok: false}}]")
    powers = [f.commands.outputs["front_left"] for f in run if f.phase == "autonomous"]
    assert [power > 0 for power in powers] == [True, True, True, False]


def test_every_end_has_its_beginning(trial):
    run = trial("""
        sequence:
          - fallback: [{probe: {tag: a, ok: false}}, {probe: b}, {probe: never}]
          - {probe: {tag: c, ticks: 99}, timeout: 20 ms}
          - probe: never
        retry: 1
    """)
    assert run.log == " ".join(["a+ a- b+ b- c+ c c-"] * 2)
    for node in {change.node for change in run.changes}:
        running = [change.state == "running" for change in run.changes if change.node == node]
        assert running == [True, False] * (len(running) // 2)


def test_swapping_plans_leaves_a_running_tree_in_its_place(team, trial):
    match = team.match("""
        sequence:
          - probe: first
          - {name: job, plans: {a: {probe: {tag: a, ticks: 2}}, b: {probe: b}}, repeat: 2}
    """)
    while not match.over:
        readings = match.backend.read()
        readings.swaps = {"job": ["b", "a"]} if readings.time > 0.01 else {}
        match.controller.tick(readings)
    assert " ".join(match.robot.memory["log"]) == "first+ first- a+ a a a- b+ b-"


def test_an_exception_fails_its_leaf_and_halts_its_siblings(trial):
    run = trial("parallel: [{probe: {tag: a, ticks: 99}}, crash, go]", strict=False)
    assert run.log == "a+ a a-"
    assert run.result.reason == "crash raised ZeroDivisionError: division by zero"
    assert "Traceback" in run.result.timeline[0].text


def test_a_strict_exception_still_stops_the_motors_and_runs_every_finally(team, trial):
    match = team.match("parallel: [{probe: {tag: a, ticks: 99}}, go, crash]", start="1.2,0,90")
    with pytest.raises(ZeroDivisionError):
        match.play()
    assert match.robot.memory["log"][-1] == "a-"
    assert not any(axis.command for axis in match.simulator.world.axes.values())


def test_time_is_the_matchs_own_on_any_thread(trial):
    results = []
    thread = threading.Thread(target=lambda: results.append(trial("{idle: , timeout: 3 s}").result))
    thread.start()
    thread.join()
    assert (results[0].finished_s, results[0].ticks) == (3.0, 152)


def test_two_matches_share_no_state_and_have_the_same_node_ids(team):
    first, second = (team.match("sequence: [{remember: {x: 1}}, idle]") for _ in range(2))
    for _ in range(40):
        first.step()
    assert (first.robot.memory, second.robot.memory) == ({"x": 1}, {})
    ids = [[node.id for node in match.controller.root.iterate()] for match in (first, second)]
    assert ids[0] == ids[1]
    assert len(set(ids[0])) == 3
    assert not py_trees.blackboard.Blackboard.clients


def test_a_tick_visits_only_the_active_branch(team, monkeypatch):
    match = team.match("sequence: [idle, " + ", ".join(["succeed"] * 997) + "]")
    for _ in range(40):
        match.step()
    visited = []
    monkeypatch.setattr(py_trees.behaviour.Behaviour, "iterate", lambda *_: visited.append("all"))
    visited += [node.name for node in match.controller.root.tick()]
    match.step()
    assert visited == ["idle", "sequence"]


def test_a_branch_that_did_not_run_this_time_shows_no_old_status(team):
    match = team.match("""
        fallback:
          - {idle: , when: $time > 10 ms}
          - succeed
        repeat: 2
    """)
    for _ in range(40):
        match.step()
    first, second = match.controller.root.children[0].children
    assert (first.status.name, second.status.name) == ("RUNNING", "INVALID")
