import pytest


def test_a_sequence_keeps_its_place_and_stops_at_a_failure(trial):
    run = trial("""
        sequence:
          - probe: {tag: a, ticks: 1}
          - probe: {tag: b, ticks: 2, ok: false}
          - probe: c
    """)
    assert run.log == "a+ a a- b+ b b b-"
    assert (run.result.status, run.result.reason) == ("failure", "b failed")


def test_a_fallback_stops_at_a_success_and_otherwise_gives_every_reason(trial):
    assert (
        trial("fallback: [{probe: {tag: a, ok: false}}, {probe: b}, {probe: c}]").log
        == "a+ a- b+ b-"
    )
    assert trial("fallback: [{fail: one}, {fail: two}]").result.reason == "one; then two"


def test_plans_say_why_they_left_a_branch_and_which_they_took(trial):
    result = trial("{name: job, plans: {a: {fail: no luck}, b: succeed, c: fail}}").result
    assert result.plans == {"job": "b"}
    assert [entry.text for entry in result.timeline] == [
        "job: gave up on plan 'a' because no luck; now trying plan 'b'"
    ]


def test_parallel_waits_for_all_and_race_for_the_first(trial):
    branches = "[{probe: {tag: a, ticks: 1}}, {probe: {tag: b, ticks: 3}}]"
    assert trial(f"parallel: {branches}").log == "a+ b+ a a- b b b b-"
    assert trial(f"race: {branches}").log == "a+ b+ a a- b-"
    assert trial("race: [idle, fail]").result.status == "failure"


@pytest.mark.parametrize(("side", "log"), [("Left", "l+ l-"), ("2", "n+ n-"), ("up", "d+ d-")])
def test_switch_takes_the_case_that_a_value_names(trial, side, log):
    run = trial(f"""
        sequence:
          - remember: {{side: {side}}}
          - switch: $side
            cases: {{left: {{probe: l}}, 2: {{probe: n}}, default: {{probe: d}}}}
    """)
    assert run.log == log


def test_switch_without_a_fitting_case_fails_and_says_so(trial):
    reason = trial("{switch: $alliance, cases: {blue: succeed}}").result.reason
    assert reason == "$alliance is red, for which there is no case"


@pytest.mark.parametrize(
    ("then", "log", "status"),
    [
        ("restart", "a+ a- b+ b b- h+ h h h- a+ a- b+ b b b b-", "success"),
        ("resume", "a+ a- b+ b b- h+ h h h- b+ b b b b-", "success"),
        ("succeed", "a+ a- b+ b b- h+ h h h-", "success"),
        ("fail", "a+ a- b+ b b- h+ h h h-", "failure"),
    ],
)
def test_watch_halts_the_body_before_the_handler_and_then_does_as_told(trial, then, log, status):
    run = trial(f"""
        watch:
          sequence: [{{probe: a}}, {{probe: {{tag: b, ticks: 3}}}}]
        interrupts:
          alarm:
            when: $time > 30 ms and $time < 50 ms
            probe: {{tag: h, ticks: 2}}
            then: {then}
    """)
    assert (run.log, run.result.status) == (log, status)


def test_watch_can_rescue_a_failed_body_and_an_earlier_interrupt_cuts_in(trial):
    run = trial("""
        watch: {probe: {tag: body, ok: false}}
        interrupts:
          urgent: {when: $time > 30 ms, probe: urgent, then: succeed}
          rescue: {when: failed, probe: {tag: rescue, ticks: 9}}
    """)
    assert run.log == "body+ body- rescue+ rescue rescue- urgent+ urgent-"


@pytest.mark.parametrize(
    ("node", "log", "status", "reason"),
    [
        ("{probe: {tag: a, ok: false}, retry: 2}", "a+ a- a+ a- a+ a-", "failure", "a failed"),
        ("{probe: a, retry: 2}", "a+ a-", "success", ""),
        ("{probe: a, repeat: 3}", "a+ a- a+ a- a+ a-", "success", ""),
        (
            "{probe: a, repeat: forever, timeout: 40 ms}",
            "a+ a- a+ a- a+ a-",
            "failure",
            "timed out after 0.04 s",
        ),
        (
            "{probe: {tag: a, ticks: 9}, timeout: 20 ms, retry: 1}",
            "a+ a a- a+ a a-",
            "failure",
            "timed out after 0.02 s",
        ),
        ("{probe: {tag: a, ok: false}, optional: true}", "a+ a-", "success", ""),
        ("{probe: a, when: $time > 1 s}", "", "failure", "$time > 1 s is not true"),
        ("{probe: {tag: a, ticks: 2}, when: $time < 10 ms}", "a+ a a a-", "success", ""),
        (
            "{probe: {tag: a, ticks: 9}, while: $time < 30 ms}",
            "a+ a a-",
            "failure",
            "$time < 30 ms is no longer true",
        ),
    ],
)
def test_modifiers(trial, node, log, status, reason):
    run = trial(node)
    assert (run.log, run.result.status, run.result.reason) == (log, status, reason)


def test_say_speaks_once_and_fills_in_names(trial):
    run = trial("{wait: 100 ms, say: 'Hi $alliance, that is $$5 or $5'}")
    assert [words for frame in run for words in frame.commands.speech] == [
        "Hi red, that is $5 or $5"
    ]


def test_a_guard_is_checked_on_every_tick(trial):
    result = trial("{wait: 5 s, needs: {ranging: GREEN}}", faults=("range_front:dead@1",)).result
    assert result.reason == (
        "ranging is RED: range_front gave no valid reading for 0.5 s (needs GREEN)"
    )
    assert result.finished_s == pytest.approx(1.5, abs=0.06)


def test_a_guard_that_needs_yellow_lets_a_degraded_subsystem_through(trial):
    faults = ("odo_side:dead@0",)
    assert trial("{succeed: , needs: {odometry: yellow}}", faults=faults).result.status == "success"
    assert trial("{succeed: , needs: {odometry: green}}", faults=faults).result.status == "failure"


def test_a_group_can_need_what_its_leaves_cannot_do_without(trial):
    group = "{sequence: [{probe: a}, %s], needs: leaves}"
    faults = ("lift_switch:dead@0",)
    assert trial(group % "home", faults=faults).log == ""
    assert trial(group % "{home: , optional: true}", faults=faults).log == "a+ a-"
    assert trial(group % "{fallback: [home, succeed]}", faults=faults).log == "a+ a-"


def test_a_command_lasts_one_tick(trial):
    run = trial("sequence: [{go: , timeout: 100 ms, optional: true}, {wait: 100 ms}]")
    powers = [f.commands.outputs["front_left"] for f in run if f.phase == "autonomous"]
    assert all(powers[:5])
    assert not any(powers[5:])


def test_a_leaf_cannot_command_what_it_did_not_declare(trial):
    run = trial("trespass", strict=False)
    assert "commands 'drive'" in run.result.reason
    assert not any(frame.commands.outputs.get("front_left") for frame in run)


def test_a_py_trees_behaviour_class_is_a_leaf_too(trial):
    run = trial("count_down: 3")
    assert (run.log, run.result.reason, run.result.finished_s) == ("FAILURE", "counted down", 0.04)
    assert trial("{count_down: 99, timeout: 40 ms}").log == "INVALID"


def test_a_subtree_takes_parameters_in_the_units_of_the_file_that_gives_them(team, trial):
    team.write("trees/inner.yaml", "params: {size: 1}\nroot: {measure: $size * 2 + 1}")
    team.write("trees/outer.yaml", "units: {length: in}\nroot: {use: inner, with: {size: 5 in}}")
    team.write("trees/bare.yaml", "units: {length: in}\nroot: {measure: 48 - $robot.depth + 2}")
    assert trial("use: outer").match.robot.memory["got"] == pytest.approx(1.254)
    assert trial("use: inner").match.robot.memory["got"] == pytest.approx(3.0)
    assert trial("use: bare").match.robot.memory["got"] == pytest.approx(35 * 0.0254)


def test_an_argument_may_depend_on_the_match(trial):
    run = trial("sequence: [{wait: 1 s}, {measure: $time * 2 m/s}]")
    assert run.match.robot.memory["got"] == pytest.approx(2.0)


def test_a_value_that_turns_out_wrong_in_the_match_fails_the_node_with_a_reason(trial):
    run = trial("sequence: [{remember: {size: huge}}, {measure: $size}]")
    assert "expected a length, not 'huge'" in run.result.reason


def test_ids_are_paths_that_survive_an_edit_and_nodes_know_their_lines(team):
    def outline(root):
        return {n.id: n.where.line for n in team.match(root).project.autonomous.outline.walk()}

    before = outline("sequence:\n- wait: 1\n- wait: 2\n- {name: last, succeed: }")
    assert before == {"trial": 3, "trial/wait": 4, "trial/wait#2": 5, "trial/last": 6}
    assert (
        before.keys()
        < outline("sequence: [idle, {wait: 1}, {wait: 2}, {name: last, fail: }]").keys()
    )
