import json
from dataclasses import asdict
from math import dist
from types import SimpleNamespace

import pytest

import matchtree
from matchtree.files.shapes import Spot
from matchtree.project.loading import load
from matchtree.project.options import Options
from matchtree.project.project import Setup
from matchtree.rehearsal import workers
from matchtree.rehearsal.tuning.space import PlaceRange, read_ranges
from matchtree.rehearsal.tuning.verdict import judge

# A match of a second or two: it pauses, and reaches for a zone that begins 0.4 m from its arm.
ROBOT = """
    map: shed
    routines: {auto: reach}
    body: {length: 0.2, width: 0.2}
    devices:
      motor: {kind: motor, top_speed: 2 m/s, stroke: 0.6}
      encoder: {kind: encoder, motor: motor, counts: 1000, per: 1 m}
    subsystems:
      arm: {kind: lift, motor: motor, tolerance: 0.02}
    mechanisms:
      arm: {kind: arm, motor: motor, at: [0.1, 0, 0]}
"""
MAP = """
    boundary: {size: [2, 2]}
    resolution: 0.1
    clock: {autonomous: 3 s}
    zones: {far: {box: [0.75, 0], size: [0.5, 2]}}
    places: {mark: [0.1, 0, 90], target: [0.9, 0.9]}
    starts:
      left: {at: [0, 0.3, 0], places: {own: [0, 0.3]}}
      right: {at: [0, -0.3, 0], places: {own: [0, -0.3]}}
    scoring:
      reached: {kind: robot_in, zone: far, points: 10}
      there: {kind: robot_at, place: target, within: 0.1, points: 1}
"""
TREE = """
    params: {reach: 50 cm, pause: 0.5 s, times: 1, unused: 3}
    root:
      sequence:
        - {wait: $pause, repeat: $times}
        - set: {arm: $reach}
"""
# The arm goes as far as the place lies ahead.
TO_THE_MARK = """
    from matchtree import Place, behaviour

    @behaviour(commands=["arm"])
    def reach_for(robot, place: Place):
        for _ in range(30):
            robot.arm.go(max(0.0, place.x))
            yield
"""


@pytest.fixture(autouse=True)
def workspace(team):
    team.write("robots/bot.yaml", ROBOT)
    team.write("maps/shed.yaml", MAP)
    team.write("trees/reach.yaml", TREE)
    team.write("events/short.yaml", "params: {reach: 20 cm, pause: 0 s}")


def test_a_spoiled_parameter_is_mended_and_the_saved_event_stands_alone(team, cli):
    given = "--event", "short", "--set", "times=2", "--matches", 40, "--jobs", 1, "--json"
    found = json.loads(cli("tune", "bot", "--vary", "reach=10..60 cm", "--save", "mended", *given))
    assert (found["before"]["mean_score"], found["after"]["mean_score"]) == (0, 10)
    assert (found["improved"], found["original"]) == (True, {"reach": "20 cm"})
    assert found["matches"] <= 40 and float(found["values"]["reach"].split()[0]) >= 38
    params = load(Setup("bot", event="mended")).params
    assert (params["reach"], params["pause"]) == (found["values"]["reach"], "0 s")
    assert params["times"] == 2


def test_a_spoiled_place_is_mended_and_keeps_its_heading(team, cli):
    team.write("behaviours/ours.py", TO_THE_MARK)
    given = "--routine", team.tree("reach_for: mark"), "--matches", 80, "--jobs", 1
    printed = cli("tune", "bot", "--vary", "place.mark=50 cm", "--save", "moved", *given)
    assert "Wrote events/moved.yaml" in printed and "(was [0.1, 0.0, 90.0])" in printed
    spot = load(Setup("bot", event="moved")).field().place("mark")
    assert spot.x > 0.38 and spot.heading == pytest.approx(1.5708, abs=1e-4)
    assert matchtree.play("bot", routine="trial", event="moved").score == 10


def test_time_breaks_ties_on_seeds_that_the_search_never_met(monkeypatch):
    seeds, stage, play = {}, ["searching"], workers.play_trial

    def noted(lineup, trial):
        stage.append(trial.options.seed)
        return play(lineup, trial)

    def progress(step):
        seeds.setdefault(step.stage == "checking", set()).add(stage[-1])

    monkeypatch.setattr(workers, "play_trial", noted)
    found = matchtree.tune("bot", ["pause=0..1 s"], matches=40, progress=progress)
    assert found.improved and found.after.mean_score == found.before.mean_score == 10
    assert found.after.mean_finished_s < found.before.mean_finished_s - 0.2
    assert len(seeds[True]) == found.fresh_seeds == 10 and not seeds[True] & seeds[False]


def test_what_changes_nothing_is_no_improvement_and_is_not_saved(team, cli):
    printed = cli(
        "tune", "bot", "--vary", "unused=0..9", "--matches", 30, "--save", "x", "--jobs", 1
    )
    assert "within noise.\nNothing was saved." in printed
    assert not (team.folder / "events/x.yaml").exists()


@pytest.mark.sweep
def test_the_answer_is_the_same_in_one_process_and_in_two():
    one, two = (
        asdict(matchtree.tune("bot", ["pause=0..1 s", "reach=0.1..0.6"], matches=100, jobs=jobs))
        for jobs in (1, 2)
    )
    assert one == two and one["candidates"] > 12  # beyond those that are spread evenly


def test_stopping_keeps_the_best_so_far_and_still_checks_it(team):
    steps = []
    found = matchtree.tune(
        "bot",
        "reach=10..60 cm",
        event="short",
        save="early",
        progress=steps.append,
        stop=lambda: len(steps) >= 14,
    )
    assert (found.interrupted, found.improved, found.matches) == (True, True, 14 + 2 * 12)
    assert matchtree.play("bot", event="early").score == 10


def test_values_whose_check_was_interrupted_are_told_but_not_saved(team):
    def interrupt(step):
        if step.played >= 14:
            raise KeyboardInterrupt

    found = matchtree.tune("bot", "reach=10..60 cm", event="short", save="x", progress=interrupt)
    assert (list(found.values), found.improved, found.after) == (["reach"], False, None)
    assert not (team.folder / "events/x.yaml").exists()


def outcomes(*rows):
    """Each row is a score, the seconds, the collisions, and whether the routine succeeded."""
    keys = "score", "finished", "collisions", "succeeded"
    return tuple(SimpleNamespace(**dict(zip(keys, row, strict=True))) for row in rows)


USUAL = 10, 5.0, 0, True


@pytest.mark.parametrize(
    ("pairs", "improved"),
    [
        ([outcomes(USUAL, (11, 9.0, 0, True))] * 8, True),
        ([outcomes(USUAL, (11, 5.0, 0, True))] * 5, False),  # too few to tell
        (
            [outcomes(USUAL, (11, 5.0, 0, True))] * 9 + [outcomes(USUAL, (9, 5.0, 0, True))] * 7,
            False,
        ),
        ([outcomes((10, 5.0, 1, True), USUAL)] * 8, True),
        ([outcomes(USUAL, (10, 4.0, 0, True))] * 8, True),
        ([outcomes(USUAL, (10, 4.0, 0, True))] * 20 + [outcomes(USUAL, (9, 4.0, 0, True))], False),
        ([outcomes(USUAL, (10, 4.0, 0, True))] * 20 + [outcomes(USUAL, (10, 4.0, 1, True))], False),
        ([outcomes(USUAL, (10, 1.0, 0, False))] * 8, False),  # it only fails sooner
    ],
)
def test_only_a_gain_beyond_noise_that_costs_no_points_is_an_improvement(pairs, improved):
    assert judge(pairs, period=30).improved == improved


@pytest.mark.parametrize(
    ("text", "ends", "now"),
    [
        ("reach=10..60 cm", ["10 cm", "60 cm"], "50 cm"),
        ("reach=100 mm .. 0.6 m", ["0.1 m", "0.6 m"], "0.5 m"),
        ("reach=0.1..0.6", [0.1, 0.6], 0.5),
        ("pause=0..2", [0.0, 2.0], 0.5),
        ("times=1..4", [1, 4], 1),
    ],
)
def test_a_range_keeps_its_unit_and_a_count_stays_whole(text, ends, now):
    (span,) = read_ranges(load(Setup("bot")), Options(), [text])
    found = [span.value({span.name: share}) for share in (0, 1)]
    assert (found, list(map(type, found)), span.original) == (ends, list(map(type, ends)), now)


def test_a_place_goes_to_its_radius_in_every_direction_and_no_further():
    span = PlaceRange("place.p", Spot(1, 2), 0.3)
    corners = [(0, 0), (1, 0.5), (0.2, 1), (1, 1)]
    moved = [dist(span.value(dict(zip(span.axes, at, strict=True))), (1, 2)) for at in corners]
    assert moved == pytest.approx([0.3] * 4, abs=0.001)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ([], "there is nothing to tune"),
        (["--vary", "raech=1..2"], "unknown parameter 'raech'. Did you mean 'reach'?"),
        (["--vary", "mark=20 cm"], "It is a place"),
        (["--vary", "reach=0.3"], "takes two numbers"),
        (["--vary", "reach=0.5..0.1"], "Write the lower number first"),
        (["--vary", "reach=1..2 s"], "'reach' cannot be 1 s: wrong unit"),
        (["--vary", "place.mark=0"], "takes the furthest that it may move"),
        (["--vary", "place.own=0.1"], "differs from start to start"),
        (["--vary", "place.target=0.1"], "the target would move too"),
        (["--vary", "robot.body.mass=1..2"], "an event cannot change"),
        (["--vary", "pause=0..1", "--save", "short"], "there is an event 'short' already"),
        (["--vary", "pause=0..1", "--save", "../x"], "is no name for an event"),
        (["--vary", "pause=0..1", "--save", "short", "--event", "short"], "is being tuned"),
    ],
)
def test_what_cannot_be_tuned_is_refused_before_any_match(cli, words, complaint):
    assert complaint in cli("tune", "bot", *words, status=2)
