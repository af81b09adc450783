import json
from itertools import groupby
from math import atan2, degrees, hypot

import pytest
from typer.testing import CliRunner

import matchtree
from matchtree.cli import build_app


@pytest.fixture
def short(team):
    """MOE on a clock short enough to play whole."""
    team.write(
        "maps/short.yaml", "extends: rover_ruckus\nclock: {autonomous: 7, teleop: 2, end_game: 0.5}"
    )
    team.write("robots/quick.yaml", "extends: moe\nmap: short\n")
    return "quick"


def cli(*words):
    done = CliRunner().invoke(build_app(words[0]), [*words, "--json"], catch_exceptions=False)
    return done.exit_code, json.loads(done.stdout)


def test_phases_go_by_the_maps_clock_and_the_result_is_that_of_autonomous(drive, short):
    frames = drive("{for: 60 s, operator.left_trigger: 1}", robot=short, routine="use: land")
    began = {phase: next(run).time for phase, run in groupby(frames, lambda frame: frame.phase)}
    assert began == pytest.approx({"autonomous": 0, "teleop": 7, "end_game": 8.5, "over": 9})
    assert [frames.output("intake_motor", t) for t in (6.98, 7, 8.98, 9)] == [0, -1, -1, None]
    assert frames.result.status == "success"
    assert 1 < frames.result.finished_s < 3


def test_an_autonomous_that_runs_out_of_time_is_halted_for_teleop(drive, short):
    frames = drive("{for: 0.2 s}", robot=short, routine="hold: {intake: in}")
    assert [frames.output("intake_motor", time) for time in (6.98, 7)] == [1, 0]
    assert (frames.result.status, frames.result.finished_s) == ("timeout", 7)


def test_the_points_of_autonomous_are_judged_as_it_ends(drive, short):
    frames = drive("{for: 1.9 s, left_trigger: 1}", robot=short, routine="idle")
    assert not frames.match.simulator.world.hanging
    assert frames.result.score == 0


@pytest.mark.parametrize(("start", "away"), [("red_depot", 90), ("blue_depot", -90)])
def test_after_an_autonomous_that_ends_at_137_degrees_stick_up_is_away_from_the_driver(
    drive, short, start, away
):
    routine = "sequence: [{use: land}, {drive_by: 12 in}, {turn_to: 137 deg}]"
    frames = drive("{for: 0.8 s, left_y: 0.5}", robot=short, routine=routine, start=start)
    assert degrees(frames.at(7).truth.pose.heading) % 360 == pytest.approx(137, abs=4)
    x, y, _ = frames.moved(7, 7.7)
    assert hypot(x, y) > 0.15
    assert degrees(atan2(y, x)) == pytest.approx(away, abs=6)


def test_a_teleop_tree_that_fails_starts_again_and_says_so_once(drive):
    frames = drive(
        "{for: 2.5 s}",
        "{hold: {intake: in}, needs: {heading: green}}",
        faults=("imu:dead@0.2+1",),
    )
    assert [frames.output("intake_motor", time) for time in (0.1, 1, 2.4)] == [1, 0, 1]
    assert sum(text.startswith("the teleop tree failed") for text in frames.told) == 1


def test_a_log_of_a_scripted_match_replays_exactly_without_its_script(team, short):
    script = team.write(
        "pads.yaml",
        """
        steps:
          - {for: 0.5 s, left_x: 0.37, right_x: -0.61, press: [operator.a, left_stick]}
          - {for: 0.4 s, unplug: driver}
          - {for: 0.1 s}
          - {press: start, for: 0.8 s}
        """,
    )
    status, result = cli("run", short, "--routine=land", "--gamepad=pads.yaml", "--log=a.mcap")
    script.unlink()
    verdict = cli("replay", "a.mcap")[1]
    assert status == 0 and 415 < result["ticks"] <= 441  # a late tick takes the next one's place
    assert (verdict["identical"], verdict["ticks"]) == (True, result["ticks"])
    team.write("events/other.yaml", "plans: {approach: [idle]}")
    assert (
        cli("replay", "a.mcap", "--event=other")[1]["first_difference"]["time"] == 8.04
    )  # once it has planned


def test_the_end_of_a_script_does_not_end_a_series_of_matches(team):
    team.write("pads.yaml", "steps: [{for: 0.1 s}]")
    _, document = cli("run", "pibot", "--gamepad=pads.yaml", "--teleop-only", "--matches=2")
    assert len(document["matches"]) == 2


def test_python_plays_a_script_too(team):
    script = team.write("pads.yaml", "steps: [{for: 1 s, hold: dpad_up}]")
    result = matchtree.play("moe", gamepad=script, teleop_only=True, start=(1.2, -0.3, 90))
    assert result.final_pose[1] == pytest.approx(-0.1, abs=0.04)


@pytest.mark.parametrize(
    ("step", "complaint"),
    [
        ("{for: 1 s, left_yy: 1}", "Did you mean 'left_y'?"),
        ("{for: 1 s, left_y: 2}", "from -1 to 1"),
        ("{for: 1 s, operator.left_trigger: -1}", "from 0 to 1"),
        ("{for: 1 s, left_y: .nan}", "NaN"),
        ("{for: 1 s, a: 1}", "unknown key or axis 'a'"),
        ("{press: q}", "unknown button or axis 'q'"),
        ("{left_y: 1}", "how long it lasts"),
        ("{for: -1 s}", "cannot be negative"),
        ("{for: 1 s, unplug: both}", "unknown pad"),
        ("a", "expected a mapping"),
    ],
)
def test_a_bad_script_is_refused_at_its_line(team, step, complaint):
    team.write("pads.yaml", f"steps:\n  - {step}\n")
    status, document = cli("run", "moe", "--gamepad", "pads.yaml")
    (problem,) = document["problems"]
    assert (status, problem["file"], problem["line"]) == (2, "pads.yaml", 2)
    assert complaint in f"{problem['message']} {problem['suggestion']}"


def test_a_script_needs_a_file_and_a_teleop_tree(team):
    assert cli("run", "moe", "--gamepad", "absent.yaml")[0] == 2
    team.write("robots/bot.yaml", "extends: moe\nteleop: null\n")
    team.write("pads.yaml", "steps: [{for: 1}]")
    assert "no teleop tree" in str(cli("run", "bot", "--gamepad", "pads.yaml")[1])
