"""After `then: resume`, a move carries on to the goal that it had."""

from math import dist

import pytest

ASIDE = "sequence: [{turn_by: 70}, {drive_by: 0.4}]"


def interrupted(body, handler, at=0.7):
    interrupt = f"{{when: $time > {at} s and $time < {at} s + 0.1, {handler}, then: resume}}"
    return f"{{watch: {body}, interrupts: {{pause: {interrupt}}}}}"


@pytest.mark.parametrize(
    ("body", "end"),
    [
        ("{drive_by: 1}", (1, 0)),
        ("{drive_to: {goal: [1.2, 0], short_by: 0.2}}", (1, 0)),
        ("{use: navigate, with: {goal: [1, 0]}}", (1, 0)),
        ("{steps: ['MOVE 0, 0.6, 1 m']}", (1, 0)),
        ("{drive_square: 0.3}", (0, 0)),
    ],
)
def test_a_move_ends_where_it_would_have_though_the_interrupt_drives_off(go, body, end):
    outing = go(interrupted(body, ASIDE)).end()
    assert outing.cleanly is True
    assert outing.noted("pause interrupts")
    assert outing.miss(*end) < 0.06
    assert outing.askew(0) < 3


def test_a_planned_route_survives_an_interrupt_that_plans_its_own(go, robot):
    navigate = "use: navigate, with: {{goal: [{}]}}".format
    outing = go(interrupted(f"{{{navigate('1, 0')}}}", navigate("0.2, 0.4")), robot).end()
    assert outing.miss(1, 0) < 0.06
    assert not outing.noted("still blocked")


def test_a_list_of_places_does_not_go_back_to_those_that_it_has_passed(go):
    outing = go(interrupted("{follow_path: [[0.3, 0], [1.5, 0], [1.5, 0.4]]}", "wait: 0.5", 1.2))
    passed = len(outing.until(lambda pose: pose.x > 0.7).trail)
    assert min(pose.x for pose in outing.end().trail[passed:]) > 0.7
    assert min(dist(pose.point, (1.5, 0)) for pose in outing.trail) < 0.15
    assert outing.miss(1.5, 0.4) < 0.06


@pytest.mark.parametrize("handler", ["wait: 0.5 s", ASIDE])
def test_a_drawn_path_goes_on_from_where_it_was_and_passes_each_marker_once(
    go, draw, robot, handler
):
    markers = [{"name": name, "waypointRelativePos": at} for name, at in (("a", 0.1), ("b", 0.9))]
    draw(end=(4, 2), eventMarkers=markers)
    outing = go(interrupted("{follow_path: drawn.path}", handler, 1.2), robot, start="-2,-1,0")
    passed = len(outing.until(lambda pose: pose.x > -1.4).trail)
    assert min(pose.x for pose in outing.end().trail[passed:]) > -1.5
    assert [entry.text[-2] for entry in outing.noted("passed the marker")] == ["a", "b"]
    assert outing.miss(0, -1) < 0.08
