import pytest

TREE = """
    params: {pause: 1 s}
    root:
      sequence:
        - wait: $pause
        - {name: job, plans: {a: fail, b: succeed, c: succeed}}
"""


@pytest.fixture
def play(team):
    team.write("trees/job.yaml", TREE)

    def with_event(text, robot_params="{}", **options):
        robot = f"extends: moe\nroutines: {{auto: job}}\nparams: {robot_params}"
        team.write("robots/bot.yaml", robot)
        team.write("events/here.yaml", f"format: 1\n{text}")
        return team.play(robot="bot", event="here", **options)

    return with_event


@pytest.mark.parametrize(
    ("entries", "taken", "status"),
    [
        ("[c, b]", "c", "success"),
        ("[a]", "a", "failure"),
        ("[a, {wait: 0}]", "wait", "success"),
        ("[{name: a, succeed: }, b]", "a", "success"),
        ("[{fresh: {wait: 0}}]", "fresh", "success"),
        ("[succeed]", "succeed", "success"),
    ],
)
def test_an_event_chooses_reorders_and_replaces_branches(play, entries, taken, status):
    result = play(f"plans: {{job: {entries}}}")
    assert (result.plans["job"], result.status) == (taken, status)


def test_precedence_is_tree_then_robot_then_event_then_set(play):
    event, robot = "params: {pause: 300 ms}", "{pause: 500 ms}"
    assert play("").finished_s == 1.0
    assert play("", robot).finished_s == 0.5
    assert play(event, robot).finished_s == 0.3
    assert play(event, robot, settings=("pause=100 ms",)).finished_s == 0.1


def test_a_measured_place_holds_for_either_alliance(team):
    event = team.write("e.yaml", "units: in\nplaces: {own_depot: [50, -52, 10]}")
    red, blue = (
        team.match(event=event, start=f"{side}_depot").robot.field for side in ("red", "blue")
    )
    assert red.place("own_depot").point == pytest.approx((1.27, -1.3208))
    assert blue.place("own_depot").point == pytest.approx((-1.27, 1.3208))


def test_an_event_overrides_some_detector_settings_and_keeps_the_rest(team, moe):
    event = team.write("e.yaml", "detectors: {gold: {saturation: 0.77}}")
    gold = team.match(event=event).project.detectors["gold"]
    assert (gold.saturation, gold.band) == (0.77, moe.detectors["gold"].band)


def test_a_teams_tree_stands_in_for_the_stock_one_of_its_name(team):
    team.write("trees/land.yaml", "root: {fail: ours}")
    assert team.play().reason == "ours"
