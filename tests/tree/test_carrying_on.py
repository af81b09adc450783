"""Interrupts, timeouts and waits: a tree does what it says."""

import pytest

PAUSE = "interrupts: {{pause: {{when: $time > {0} s and $time < {0} s + 0.1, {1}, then: resume}}}}"
OWN = """
    from matchtree import Failure, Robot, Twist, behaviour

    def count(robot: Robot):
        log = robot.memory.setdefault("log", [])
        log.append("start")
        try:
            with robot.touching():
                end = robot.leaf_time + 0.4
                while robot.leaf_time < end:
                    log.extend(["back"] * robot.resumed)
                    robot.drive.move(Twist(0.1))
                    yield
        finally:
            log.append("end")

    @behaviour(commands=["drive"], resumes=True)
    def carries_on(robot: Robot):
        yield from count(robot)

    @behaviour(commands=["drive"])
    def afresh(robot: Robot):
        yield from count(robot)
"""


def interrupted(body, at, handler="wait: 0.5 s"):
    return f"{{watch: {body}, {PAUSE.format(at, handler)}}}"


@pytest.mark.parametrize(
    ("leaf", "log", "seconds"),
    [("carries_on", "start back end", 0.9), ("afresh", "start end start end", 1.1)],
)
def test_a_teams_leaf_carries_on_if_it_says_so(trial, team, leaf, log, seconds):
    team.write("behaviours/own.py", OWN)
    frames = trial(interrupted(leaf, 0.2))
    assert (frames.log, frames.result.finished_s) == (log, pytest.approx(seconds, abs=0.1))
    during = next(frame for frame in frames if frame.time > 0.5)
    assert not during.commands.touching
    states = [change.state for change in frames.changes if change.node.endswith(leaf)]
    assert states == ["running", "halted", "running", "success"]


def test_a_leaf_that_is_never_resumed_is_closed_and_next_time_starts_afresh(trial, team):
    team.write("behaviours/own.py", OWN)
    watch = interrupted("carries_on", 0.2, "sequence: [{wait: 0.2}, fail]")
    frames = trial(f"{{sequence: [{watch}], retry: 1}}")
    assert (frames.log, frames.result.status) == ("start end start end", "success")
    states = [change.state for change in frames.changes if change.node.endswith("carries_on")]
    assert states == ["running", "halted", "running", "success"]


@pytest.mark.parametrize(
    "body", ["{wait: 1 s}", "{steps: [SLEEP 1000]}", "{hold: {targets: {intake: in}, duration: 1}}"]
)
def test_a_resumed_duration_is_served_once(trial, body):
    assert trial(interrupted(body, 0.6)).result.finished_s == pytest.approx(1.5, abs=0.1)


@pytest.mark.parametrize(
    ("body", "end"),
    [
        ("{drive_by: 0.6}", (1.2, 0.3, 90)),
        ("{turn_by: 150}", (1.2, -0.3, -120)),
        ("{steps: ['MOVE 0, 0.5, 0.6 m']}", (1.2, 0.3, 90)),
        ("{steps: ['TURN -150, 0.5']}", (1.2, -0.3, -120)),
    ],
)
def test_a_resumed_move_ends_where_it_would_have(trial, body, end):
    x, y, heading = trial(interrupted(body, 0.6)).result.final_pose
    assert (x, y) == pytest.approx(end[:2], abs=0.06)
    assert heading == pytest.approx(end[2], abs=12)


@pytest.mark.parametrize(
    ("work", "status"), [("990 ms", "success"), ("1 s", "success"), ("1.1 s", "failure")]
)
def test_work_that_ends_as_its_time_does_is_a_success(trial, work, status):
    assert trial(f"{{wait: {work}, timeout: 1 s}}").result.status == status


def test_wait_until_waits_for_its_condition_even_on_a_name_not_yet_remembered(trial):
    frames = trial(
        """
        parallel:
          - sequence: [{wait_until: $time > 300 ms}, {remember: {ready: yes}}]
          - sequence: [{wait_until: $ready}, {wait_until: {condition: $time > 0.1}}]
        """
    )
    assert frames.result.finished_s == pytest.approx(0.32, abs=0.05)
    assert trial("{wait_until: $time < 0, timeout: 0.1}").result.reason == "timed out after 0.1 s"


def test_wait_until_checks_its_condition_at_load(team):
    problems = team.problems("sequence:\n  - wait_until: $time\n  - wait_until: $tmie > 1")
    assert [(p.where.line, p.message[:12]) for p in problems] == [
        (4, "expected a c"),
        (5, "unknown name"),
    ]


MOVE_PART = """
    params: {part: , to: }
    root:
      sequence:
        - set: {$part: $to}
        - say: $part is $health.$part at $part.position
      needs: {$part: green}
      when: $part.health == green and $health.$part != red
"""


def test_a_parameter_can_name_a_subsystem(team):
    team.write("trees/move_part.yaml", MOVE_PART)
    result = team.play("{use: move_part, with: {part: marker, to: 0.5}}")
    assert result.timeline[-1].text == "marker is GREEN at 0.5"
    problem = team.problems("{use: move_part, with: {part: marekr, to: 0.5}}")[-1]
    assert (problem.where.file, problem.suggestion) == (
        "trees/trial.yaml",
        "Did you mean 'marker'?",
    )


def test_a_subsystem_argument_may_be_optional(team):
    team.write(
        "behaviours/own.py",
        """
        from matchtree import Robot, behaviour
        from matchtree.robot.subsystems.sensors import Camera
        from matchtree.robot.subsystems.turret import Turret

        @behaviour(commands=["camera", "turret"])
        def parts(robot: Robot, camera: Camera | None = None, turret: Turret | None = None):
            robot.note(f"{camera and camera.name} {turret}")
        """,
    )
    result = team.play("sequence: [parts, {parts: {camera: null}}]")
    assert [entry.text for entry in result.timeline] == ["vision None", "None None"]
