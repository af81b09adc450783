import pytest

SPIN = "{hold: {intake: in}}"


def robot_with(team, default):
    text = f"""
    format: 1
    extends: mustang
    devices:
      intake_encoder: {{kind: encoder, motor: intake_motor, counts: 1000}}
    subsystems:
      intake:
        default: {default}
    noise: {{jitter: 0, command_delay: 0, dead_band: 0}}
    """
    return team.write("robots/variant.yaml", text)


def powers(team, tree, times, default=SPIN, **options):
    """The intake's power at some times, and the match's result."""
    match = team.match(tree, robot=robot_with(team, default), **options)
    world, seen = match.simulator.world, []
    for time in times:
        while world.time < time - 1e-6:
            match.step()
        seen.append(world.axes["intake_motor"].command or 0.0)
    return seen, match.play()


def test_a_default_gives_way_to_a_leaf_and_comes_back(team):
    tree = "sequence: [wait: 1, hold: {targets: {intake: out}, duration: 1}, wait: 1]"
    seen, _ = powers(team, tree, [-0.2, 1.0, 1.02, 2.0, 2.04, 3.04])
    assert seen == [0, 1, -1, -1, 1, 0]


def test_a_default_gives_way_to_an_owner_that_commands_nothing(team):
    team.write(
        "behaviours/keep.py",
        """
        from matchtree import behaviour

        @behaviour(commands=["intake"])
        def keep_still(robot):
            while True:
                yield
        """,
    )
    seen, _ = powers(team, "sequence: [wait: 0.5, {keep_still: , timeout: 1}]", [0.4, 1.0])
    assert seen == [1, 0]


def test_a_default_pauses_while_unhealthy_and_resumes_where_it_was(team):
    default = "{sequence: [hold: {targets: {intake: out}, duration: 0.5}, hold: {intake: in}]}"
    faults = ("intake_encoder:dead@1+1",)
    seen, result = powers(team, "wait: 3", [0.3, 0.9, 1.6, 2.3, 2.6], default, faults=faults)
    assert seen == [-1, 1, 0, 0, 1]
    paused, resumed = [entry.text for entry in result.timeline if "default" in entry.text]
    assert paused.startswith("the default of intake pauses: intake is RED: intake_encoder")
    assert resumed == "the default of intake resumes"


def test_a_default_that_has_succeeded_runs_again_only_after_another_owner(team):
    default = "{hold: {targets: {intake: in}, duration: 0.3}}"
    tree = "sequence: [wait: 1, hold: {targets: {intake: out}, duration: 0.5}, wait: 1]"
    seen, _ = powers(team, tree, [0.2, 0.8, 1.7, 2.2], default)
    assert seen == [1, 0, 1, 0]


def test_a_default_that_fails_is_tried_again_and_reported_once(team):
    seen, result = powers(team, "wait: 2", [0.9, 1.4], "{hold: {intake: in}, when: $time > 1 s}")
    assert seen == [0, 1]
    assert result.status == "success"
    assert sum("the default of intake failed" in entry.text for entry in result.timeline) == 1


@pytest.mark.parametrize(
    ("default", "message"),
    [
        ("{hold: {conveyor: in}}", "the default of 'intake' commands the subsystem 'conveyor'"),
        ("hodl", "unknown leaf 'hodl'"),
        ("[idle]", "expected a node"),
    ],
)
def test_a_bad_default_is_refused_at_its_line(team, default, message):
    (problem,) = team.problems(robot=robot_with(team, default))
    assert "variant.yaml:7:" in str(problem)
    assert message in str(problem)


def test_defaults_are_drawn_and_replayed(team):
    assert "turret by default" in team.cli("render", "mustang").stdout
    team.cli("run", "mustang", "--routine", team.tree("wait: 1 s"), "--log", "match.mcap")
    assert team.cli("replay", "match.mcap").returncode == 0
