"""What is legal and very likely a mistake gets a warning, and what is sound gets none."""

import json
import shutil

import pytest

from matchtree import stock
from matchtree.project.loading import check_project, load
from matchtree.project.project import Setup


def warnings(team, root=None, robot="moe", event=None):
    routine = None if root is None else str(team.tree(root))
    found = check_project(Setup(robot, routine, event, folder=team.folder))
    assert list(found) == []
    return found.warnings


LIKELY_MISTAKES = {
    "drive_by: 24 + 6 in": "is in metres, and the one beside it in inches",
    "drive_by: 48 in - $robot.depth + 2": "Give each number its unit",
    "drive_by: max(2, 6 in)": "a bare number",
    "wait: 1 + 500 ms": "is in seconds, and the one beside it in ms",
    "drive_by: 2ft-3in": "takes the inches away",
    "turn_by: \u03c0/2": "not in radians",
    "{agenda: {a: {at: [24, 36], wait: 1}}}": "off the field",
    "turn_by: pi/2": "Add 'rad'",
    "turn_to: -0.5 * pi": "not in radians",
    "drive_to: [1.2, -0.3, pi]": "not in radians",
    "{succeed: , when: $pose.heading > pi/4}": "not in radians",
    "drive_by: {forward: 1, speed: 50%}": "100% is 1 m/s",
    "drive_by: 50 %": "such as 14 in",
    "{succeed: , when: $battery < 80%}": "where a voltage is wanted",
    "drive_to: [24, 36]": "(24.00 m, 36.00 m) is off the field",
    "drive_to: [1.9, 0]": "off the field",
    "drive_to: [0, 0]": "inside the obstacle 'lander'",
    "assume_pose: [0, 0, 90]": "inside the obstacle 'lander'",
    "follow_path: [[1.2, 0], [12, 0]]": "(12.00 m, 0.00 m) is off the field",
    "face: [24, 36]": "off the field",
    "{switch: $gold, cases: {centre: succeed}}": "Did you mean 'center'?",
    "{succeed: , when: $gold == middle}": "$gold can never be 'middle'",
    "wait_until: $gold != 'lfet'": "Did you mean 'left'?",
    "{switch: $time < 1, cases: {early: succeed}}": "true or false",
    "{switch: $pose.x, cases: {near: succeed}}": "never the word 'near'",
    '{succeed: , when: gold == "left"}': "as in $gold",
    '{succeed: , while: $time > 1 and gold != "left"}': "always holds",
    "wait_until: 1 > 2": "never holds",
    "{succeed: , when: false}": "always false",
    "wait_until: yes": "always true",
    "say: We are #1 today": 'Write "We are #1 today"',
    "fail: Go team #winning": "'#winning' is a comment",
    "fail: #1 fan": "'#1 fan' is a comment",
    "steps: ['SLEEP 1,000 ms']": "Write 1000",
}
SOUND = [
    "drive_by: 0.5 + 0.2 m",
    "drive_by: (24 + 6) in",
    "drive_by: $robot.length + 0.1",
    "drive_by: {forward: pi * 0.1, speed: 50% * 1 m/s}",
    "turn_by: 90 + 45 deg",
    "turn_by: pi/2 rad",
    "turn_by: 1.2 * 180 / pi",
    "set: {marker: 50%}",
    "face: [0, 0]",
    "drive_to: {goal: [0, 0], short_by: 1}",
    "drive_to: {goal: [1, -1], short_by: -0.2}",
    "drive_to: [$pose.x - 1, $pose.y - 1]",
    "{switch: $gold, cases: {Center: succeed, default: fail}}",
    "{succeed: , when: $gold == left or $game_data == R}",
    "say: Hello  #a comment",
    "say: Hello # 3 seconds in",
    "wait: 1 s #2nd try",
    "succeed: # nothing to do",
]


def listed(nodes):
    return "sequence:\n" + "".join(f"  - {node}\n" for node in ["look: gold", *nodes])


def test_each_likely_mistake_is_warned_of_at_its_line_with_its_mend(team):
    found = warnings(team, listed(LIKELY_MISTAKES))
    assert [each.where.line - 5 for each in found] == list(range(len(LIKELY_MISTAKES)))
    for warning, words in zip(found, LIKELY_MISTAKES.values(), strict=True):
        assert words in str(warning)
        assert warning.suggestion


def test_their_sound_neighbours_are_not(team):
    assert warnings(team, listed(SOUND)) == []


def test_a_mistake_shows_through_a_parameter(team):
    team.write(
        "trees/inner.yaml",
        """
        params: {angle: pi, gap: 6 in, side: left, go: true}
        root:
          sequence:
            - turn_by: $angle / 2
            - drive_by: 24 + $gap
            - {switch: $side, cases: {lfet: succeed, default: fail}}
            - {succeed: , when: $go and $side == left}
        """,
    )
    assert [each.where.line for each in warnings(team, "use: inner")] == [4, 5, 6]


def test_a_files_own_units_decide_what_is_a_mistake(team):
    team.write("trees/inner.yaml", "units: {length: in, angle: rad}\nroot: {turn_by: pi/2}")
    team.write("trees/other.yaml", "units: in\nroot: {drive_by: 24 + 6 in}")
    assert warnings(team, "sequence: [use: inner, use: other]") == []


def test_a_word_that_any_leaf_remembers_is_a_possible_case(team):
    switch = "{switch: $gold, cases: {none: succeed}}"
    assert warnings(team, listed(["remember: {gold: none}", switch])) == []
    assert warnings(team, listed(["remember: {gold: $alliance}", switch])) == []


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("body: {length: 16}", ["16 m by", "Write 16 in, or 16 m if that is meant"]),
        ("subsystems: {drive: {limits: {speed: 30}}}", ["Write 30 in/s"]),
        ("body: {length: 5 ft}", ["1.52 m by"]),
        ("devices: {range_front: {at: [8, 0, 0]}}", ["Write 8 in"]),
        ("simulated: {map: no_such_map}", ["ignores 'map'"]),
        ("simulated: {body: {mass: 20, margin: 1 cm}}", ["ignores 'body.margin'"]),
        (
            "simulated: {subsystems: {drive: {grip: 0.5, limits: {speed: 1 m/s}}}}",
            ["ignores 'subsystems.drive.limits'"],
        ),
        ("about: Robot #2", ["'#2' is a comment"]),
        ("body: {length: 16 in, mass: 14}", []),
        ("units: cm\nbody: {length: 40}", []),
        ("units: in\nbody: {length: 16}", []),
    ],
)
def test_a_likely_mistake_in_a_robot_is_warned_of_in_its_own_file(team, change, words):
    team.write("robots/bot.yaml", f"extends: moe\n{change}\n")
    found = warnings(team, robot="bot")
    assert {(each.where.file, each.where.line) for each in found} <= {("robots/bot.yaml", 2)}
    assert bool(found) == bool(words)
    assert all(each in "\n".join(map(str, found)) for each in words)


def test_a_colour_that_became_a_comment_and_a_place_in_an_obstacle_are_warned_of(team):
    team.write("events/e.yaml", "places: {crater_edge: [0, 0]}\nvenue:\n  floor: #ffcc00\n")
    place, colour = warnings(team, event="e")
    assert str(place).startswith("events/e.yaml:1:10: warning: the place 'crater_edge' is")
    assert (colour.where.line, colour.suggestion[:15]) == (3, 'Write "#ffcc00"')


def test_a_yml_that_a_yaml_hides_is_named(team):
    team.write("trees/twin.yml", "root: fail")
    team.write("trees/twin.yaml", "root: succeed")
    assert [each.where.file for each in warnings(team, "use: twin")] == ["trees/twin.yml"]
    assert warnings(team, "use: twin.yml") == []


def test_no_stock_robot_and_no_starter_raises_a_warning(team):
    robots = [*(stock.ROOT / "robots").glob("*.yaml"), *stock.ROOT.glob("examples/robots/*.yaml")]
    shutil.copytree(stock.ROOT / "starter", team.folder, dirs_exist_ok=True)
    for robot in ["mybot", *(str(path) for path in robots if path.stem != "auto")]:
        assert check_project(Setup(robot)).warnings == []


def test_a_warning_fails_only_a_strict_check_and_run_prints_it(team, cli):
    tree = team.tree("turn_by: pi/2")
    said = cli("check", "moe", "--routine", tree)
    assert said.splitlines()[-1] == "No problems found. 1 warning."
    document = json.loads(cli("check", "moe", "--routine", tree, "--strict", "--json", status=1))
    assert (document["problems"], [each["line"] for each in document["warnings"]]) == ([], [3])
    done = team.cli("run", "moe", "--routine", tree, "--json")
    assert "trial.yaml:3:12: warning:" in done.stderr
    assert "status" in json.loads(done.stdout)


@pytest.mark.parametrize(
    ("routine", "teleop", "event", "kept"),
    [
        ("nonsense", "idle", "", (False, True)),
        ("succeed", "nonsense", "", (True, False)),
        ("succeed", "{say: $nobody}", "", (True, True)),  # only what reads the name fails
        ("{use: twice}", "{use: twice}", "", (False, False)),
        ("succeed", "idle", "places: {own_depot: [55, 55]}", (False, True)),
    ],
)
def test_a_forgiving_load_leaves_out_only_the_tree_at_fault(team, routine, teleop, event, kept):
    team.write("trees/twice.yaml", "root: {wait: 1, wait: 2}")
    team.write("behaviours/broken.py", "1 / 0")
    team.tree(teleop, "hands")
    team.write("robots/bot.yaml", "extends: moe\nteleop: hands")
    event = str(team.write("e.yaml", f"format: 1\n{event}"))
    project = load(Setup("bot", str(team.tree(routine)), event, (), team.folder, forgiving=True))
    assert (bool(project.autonomous), bool(project.teleop)) == kept
    assert project.problems
