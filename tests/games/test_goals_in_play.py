from math import dist, sqrt

import pytest

BIN = """
goals:
  bin: {mouth: {box: [-1.5, -1], size: [0.4, 0.4]}, height: 0.5, MORE}
scoring:
  RULE
"""
OVER_BIN = -1.5, -1, 0.8
OUT = "gives_back: {at: [0.5, 1.5, 0], after: 0.2 s, speed: 0}"


def with_bin(orchard, more="holds: 9", rule="r: {kind: goal, goal: bin, points: 1}", **options):
    map = BIN.replace("MORE", more).replace("RULE", rule) + options.pop("map", "")
    return orchard.match(map, **options)


def items(match):
    return match.simulator.referee.items


def held(match, name):
    world = match.simulator.world
    return [p.kind for p in world.arena.goals_named([name], world.field.alliance)[0].held]


@pytest.mark.parametrize(("aside", "scores"), [(0.15, 1), (0.17, 0)])
def test_the_whole_piece_must_clear_the_rim(orchard, aside, scores, send):
    match = with_bin(orchard)
    piece = send(match, "apple", (-1.5, -1 + aside, 0.8))
    assert (items(match)["r"], piece.on_floor) == (scores, not scores)


def test_a_goal_keeps_its_order_and_turns_away_what_it_has_no_room_for(orchard, send, lines):
    match = with_bin(orchard, "holds: 2, takes: [apple, plum]")
    for kind in ("plum", "cart", "apple", "apple"):
        send(match, kind, OVER_BIN)
    assert held(match, "bin") == ["plum", "apple"]
    assert lines(match, "miss")[-1] == "apple missed: bin is full"


def test_overflow_scores_apart_and_comes_back(orchard, send):
    rule = "r: {kind: goal, goal: bin, counts: overflow, points: 1}"
    match = with_bin(orchard, f"holds: 1, when_full: overflows, {OUT}", rule)
    first, second = (send(match, "apple", OVER_BIN) for _ in range(2))
    assert (items(match)["r"], first.on_floor) == (1, False)
    assert second.pose.point == pytest.approx((0.5, 1.5))


@pytest.mark.parametrize(("top", "scores"), [(1.2, 1), (0.55, 0)])
def test_a_backboard_saves_a_long_shot_that_is_not_over_it(orchard, top, scores, send):
    match = with_bin(orchard, f"backboards: [{{line: [[-1.3, -1.2], [-1.3, -0.8]], top: {top}}}]")
    send(match, "apple", (-1.9, -1, 1.0), (3, 0, 0))
    assert items(match)["r"] == scores


def test_a_backboard_guides_in_a_piece_that_falls_along_it(orchard, send):
    match = with_bin(orchard, "backboards: [{line: [[-1.3, -1.2], [-1.3, -0.8]], top: 1}]")
    send(match, "apple", (-1.32, -1, 0.8))
    send(match, "apple", (-1.32, -0.84 + 0.005, 0.8))  # this one is on the bare rim too
    assert items(match)["r"] == 1


def test_a_goal_tips_by_weight_empties_and_moves_its_mouth_and_tags(orchard, send, lines):
    match = orchard.match()
    arena = match.simulator.world.arena
    pieces = [send(match, kind, (-0.4, -0.4, 1.3)) for kind in ("apple", "plum")]
    send(match, "apple", (-0.4, -0.4, 1.3))
    assert lines(match, "goal") == ["red_seesaw tips to far"]
    assert (items(match)["tips"], held(match, "seesaw")) == (20, [])
    assert all(piece.on_floor for piece in pieces)
    assert {tag.id for tag, _ in arena.tags()} >= {11, 12} and 10 not in {
        t.id for t, _ in arena.tags()
    }
    send(match, "apple", (-0.4, 0.4, 1.3))
    assert held(match, "seesaw") == ["apple"]


def test_a_chute_hands_pieces_out_in_order_while_a_robot_is_there(orchard, run_for):
    away, there = orchard.match(), orchard.match(start="-2.3,-1.2,0")
    run_for(away, 2.2), run_for(there, 2.2)
    assert (held(away, "chute"), held(there, "chute")) == (["apple", "apple", "plum"], ["plum"])


def test_the_other_alliances_goal_is_no_score_of_ours(orchard, send, lines):
    match = with_bin(orchard, start="blue_wall")
    send(match, "apple", OVER_BIN)
    assert (items(match)["r"], lines(match, "hit")) == (0, ["apple went into red_bin"])
    send(match, "apple", (1.5, -1, 0.8))
    assert items(match)["r"] == 1


@pytest.mark.parametrize(("draw", "matches"), [("ap", 3), ("pa", 0)])
def test_a_pattern_follows_the_draw_and_repeats(orchard, draw, matches, send):
    order = "{ap: [apple, plum], pa: [plum, apple]}"
    rule = f"r: {{kind: pattern, goal: bin, draw: d, order: {order}, points: 1}}"
    match = with_bin(
        orchard, rule=rule, map="draws: {d: {choices: [ap, pa]}}", draws=(f"d={draw}",)
    )
    for kind in ("apple", "plum", "apple"):
        send(match, kind, OVER_BIN)
    assert items(match)["r"] == matches


def test_a_goal_belongs_to_whoever_put_the_last_plum_in(orchard, send):
    match = with_bin(orchard, rule="r: {kind: in_goal, goal: bin, owned_by_last: plum, points: 1}")
    counts = []
    for kind, alliance in [("apple", ""), ("plum", "red"), ("apple", ""), ("plum", "blue")]:
        send(match, kind, OVER_BIN, alliance=alliance)
        counts.append(items(match)["r"])
    assert counts == [0, 2, 3, 0]


@pytest.mark.parametrize(("start", "points"), [("-2.1,-1.2,0", (1, 0)), ("-1.9,-1.2,0", (0, -5))])
def test_a_shot_counts_with_any_part_of_the_robot_in_the_zone(orchard, start, points, send):
    rules = (
        "r: {kind: goal, goal: bin, shot_from: loading, points: 1}\n"
        "  foul: {kind: launched, not_from: loading, points: -5}"
    )
    match = with_bin(orchard, rule=rules, start=start)
    send(match, "apple", OVER_BIN)
    assert (items(match)["r"], items(match)["foul"]) == points


HEAVY = "kinds: {apple: {mass: 1000 kg}}"  # so that it follows a parabola
FALL = sqrt(2 * 0.5 / 9.81)  # s, from 1 m to the mouth


@pytest.mark.parametrize(
    ("start", "velocity", "why"),
    [
        ((-2.5, -1, 1), (0.6 / FALL, 0, 0), "0.4 m short"),
        ((-2.5, -1, 1), (1.3 / FALL, 0, 0), "0.3 m long"),
        ((-2.5, -1, 1), (1 / FALL, -0.5 / FALL, 0), "0.5 m right"),
        ((-2.5, -1, 0.3), (0.5, 0, 0), "20 cm too low"),
        ((-2.5, -1, 0.25), (-4, 0, 0), "25 cm too low, and hit the wall"),
    ],
)
def test_a_miss_says_by_how_much(orchard, start, velocity, why, send, lines):
    match = with_bin(orchard, map=HEAVY)
    send(match, "apple", start, velocity)
    assert lines(match, "miss") == [f"apple missed bin: {why}"]


def test_a_miss_at_an_upright_opening_is_high_or_low(orchard, send, lines):
    goals = "goals: {hoop: {through: [{at: [-1.5, -1], faces: 180, width: 0.3, centre: 0.5}]}}"
    match = orchard.match(f"{goals}\n{HEAVY}")
    for height in (1.0, 1.4):
        send(match, "apple", (-2.5, -1, height), (1 / FALL, 0, 0))
    assert lines(match, "hit", "miss") == [
        "apple went into hoop",
        "apple missed hoop: 0.4 m too high",
    ]


def test_a_piece_that_comes_down_on_an_obstacle_rolls_off(orchard, send):
    piece = send(orchard.match(), "apple", (-2.0, 1.3, 1.2), (0.01, 0, 0))
    assert piece.on_floor
    assert 0.2 < dist(piece.pose.point, (-2, 1.2)) < 0.4


@pytest.mark.parametrize(
    ("map", "words"),
    [
        ("goals: {g: {height: 1}}", "'mouth' and 'height' go together"),
        ("goals: {g: {holds: 1}}", "needs a way in"),
        ("goals: {basket: {takes: aple}}", "unknown kind of piece 'aple'"),
        ("goals: {seesaw: {tips_at: null}}", "needs 'tips_at'"),
        ("goals: {chute: {gives_back: {opened_by: lodaing}}}", "unknown zone 'lodaing'"),
        ("scoring: {r: {kind: goal, points: 1}}", "either 'goal' or 'through'"),
        ("scoring: {r: {kind: goal, goal: baskte, points: 1}}", "unknown goal 'baskte'"),
        ("scoring: {tips: {goal: basket}}", "never tips"),
        ("scoring: {tips: {during: [shift_9]}}", "unknown period 'shift_9'"),
        ("scoring: {tips: {if_drawn: {coin: heads}}}", "unknown draw 'coin'"),
        ("scoring: {r: {kind: pattern, goal: basket, order: {a: [apple]}, points: 1}}", "'draw'"),
        ("tags: [{id: 1, at: [0, 0], only: {red_seesaw: up}}]", "has the choice 'up'"),
        ("tags: [{id: 1, at: [0, 0], moves_with: kart}]", "'kart'"),
        ("tags: [{id: 1, at: [0, 0, 90], faces: 0}]", "both 'faces' and a heading"),
        ("obstacles: {branch: {bottom: 2}}", "'height' must be above 'bottom'"),
        ("clock: {shifts: {a: 100 s, b: 100 s}}", "more than teleop"),
    ],
)
def test_a_mistake_in_a_map_is_refused_with_its_file_and_line(orchard, map, words):
    first = orchard.problems(map)[0]
    assert words in first
    assert "changed.yaml:3:" in first or "orchard.yaml" in first


def test_a_mouth_that_no_piece_fits_and_a_misspelt_kind_are_warned_of(orchard):
    match = orchard.match(
        "goals: {basket: {mouth: {radius: 3 cm}}}",
        "mechanisms: {fruit: {piece: [apple, plum, cartt]}}",
    )
    mouth, kind = (warning.message for warning in match.project.warnings)
    assert "no piece fits into 'basket'" in mouth
    assert "'cartt'" in kind


def test_a_bonus_scores_once_when_enough_goals_hold_a_piece(orchard, send):
    rule = "scoring: {link: {kind: in_goal, goal: basket, first: 1, at_least: 2, points: 5}}"
    match, points = orchard.match(rule), []
    for over in [(-2, 1.0), (-2, 1.0), (-2.2, 1.2)]:
        send(match, "apple", (*over, 1.1))
        points.append(items(match)["link"])
    assert points == [0, 0, 5]
