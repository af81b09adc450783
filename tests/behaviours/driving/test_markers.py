"""A wait ends once a path beside it has passed the marker, since their group began."""

import json

import pytest

BOTH = "{sequence: [{follow_path: out.path}, {follow_path: back.path}]}"


@pytest.fixture
def play(go, draw):
    def marker(name, position):
        return {"name": name, "waypointRelativePos": position}

    level = {"goalEndState": {"rotation": 0}}
    draw((2, 2), (2.6, 2), "out", eventMarkers=[marker("grab", 0.3), marker("each", 0.5)], **level)
    draw((2.6, 2), (2, 2), "back", eventMarkers=[marker("each", 0.5), marker("drop", 1)], **level)
    return lambda tree: go(tree, start="-2,-1,0").end()


def waits(*steps):
    """Steps in sequence. A bare word is a marker to wait for, and then to say."""
    nodes = (f"{{wait_for_marker: {s}}}, {{say: {s}}}" if s.isalpha() else s for s in steps)
    return f"{{sequence: [{', '.join(nodes)}]}}"


def said(outing):
    return [entry.time for entry in outing.match.timeline if entry.kind == "said"]


@pytest.mark.parametrize(
    "others",
    [
        waits("{wait: 1.6 s}", "grab"),  # passed while the branch was busy, on the path before
        waits("drop"),  # on the very last point of the next path
        f"{waits('grab')}, {waits('grab')}",
        f"{{parallel: [{waits('grab')}, {waits('{wait: 1 s}', 'grab')}]}}",
    ],
)
def test_a_marker_is_found_by_every_wait_beside_its_path(play, warnings, others):
    tree = f"parallel: [{BOTH}, {others}]"
    assert play(tree).cleanly is True
    assert not warnings(tree)


def test_waits_in_sequence_take_one_passing_each_and_one_too_many_fails(play):
    outing = play(f"parallel: [{waits('each', 'each', 'each')}, {BOTH}]")
    assert said(outing) == pytest.approx([e.time for e in outing.noted("marker 'each'")], abs=0.07)
    assert len(said(outing)) == 2
    assert "no marker 'each'" in outing.result.reason


def test_a_repeated_group_waits_for_a_new_passing_each_time(play):
    outing = play(f"{{parallel: [{waits('grab')}, {BOTH}], repeat: 2}}")
    assert said(outing) == pytest.approx([e.time for e in outing.noted("marker 'grab'")], abs=0.07)


def test_the_marker_of_a_path_that_is_not_beside_the_wait_does_not_count(play, warnings):
    tree = "sequence: [{follow_path: out.path}, {race: [{drive_by: 0.1}, {wait_for_marker: grab}]}]"
    assert "no marker 'grab'" in play(tree).result.reason
    assert "'parallel'" in warnings(tree)[0].suggestion


def test_a_misspelt_marker_is_a_warning_that_names_the_right_one(play, warnings):
    (warning,) = warnings(f"parallel:\n  - {BOTH}\n  - wait_for_marker: drpo")
    assert (warning.where.line, warning.suggestion) == (5, "Did you mean 'drop'?")


def test_a_command_on_a_marker_that_nothing_runs_is_a_warning(draw, warnings):
    command = {"type": "named", "data": {"name": "intake"}}
    draw(eventMarkers=[{"waypointRelativePos": 0.5, "command": command}])
    assert "'intake'" in warnings("follow_path: drawn.path")[0].message
    assert not warnings("parallel: [{follow_path: drawn.path}, {wait_for_marker: intake}]")


def test_a_marker_on_a_pedro_wait_fires_that_far_into_the_wait(go, team):
    def line(id, x):
        return {"id": id, "endPoint": {"x": x, "y": 72, "heading": "constant"}}

    markers = [{"name": "early", "position": 0}, {"name": "late", "position": 0.8}]
    wait = {"kind": "wait", "durationMs": 500, "eventMarkers": markers}
    steps = [{"kind": "path", "lineId": "a"}, wait, {"kind": "path", "lineId": "b"}]
    file = {"startPoint": {"x": 72, "y": 72}, "lines": [line("a", 82), line("b", 92)]}
    team.write("trees/a.pp", json.dumps({**file, "sequence": steps}))
    outing = go(f"parallel: [{{follow_path: a.pp}}, {waits('early', 'late')}]").end()
    early, late = said(outing)
    assert late - early == pytest.approx(0.4, abs=0.07)
