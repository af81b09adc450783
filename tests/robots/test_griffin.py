from functools import cache

import pytest

from matchtree.match.match import Match
from matchtree.project.loading import load
from matchtree.project.options import Options
from matchtree.project.project import Setup


@cache
def project(robot, routine=None):
    return load(Setup(robot, routine))


@pytest.mark.parametrize("seed", [500, 501, 502])
@pytest.mark.parametrize("start", ["red_loading", "blue_loading"])
@pytest.mark.parametrize("robot", ["owo", "uwu"])
def test_the_default_routine_delivers_moves_the_foundation_and_parks(robot, start, seed):
    result = Match(project(robot), Options(seed, start, strict=True)).play()
    assert (result.status, result.collisions) == ("success", 0)
    assert [result.items[item] for item in ("delivery", "foundation", "parking")] == [2, 10, 5]


def test_the_teams_own_list_runs_to_its_end():
    original = project("owo", "original")
    result = Match(original, Options(strict=True)).play()
    assert len(original.autonomous.outline.children) == 23
    assert result.status == "success"
    assert "playing pain.mp3" in [entry.text for entry in result.timeline]


def test_the_two_robots_routines_differ_in_one_leg():
    owo, uwu = (project(robot).autonomous.outline.children for robot in ("owo", "uwu"))
    (changed,) = [b for a, b in zip(owo, uwu, strict=True) if a.detail != b.detail]
    assert changed.where.file.endswith("uwu.yaml")


def test_without_its_lift_it_still_makes_seventeen_points():
    result = Match(project("owo"), Options(faults=("lift_motor:dead@0",), strict=True)).play()
    assert result.plans == {"stone": "leave_on_floor"}
    assert result.score - result.items["skystone_bonus"] == 17
