import json
from contextlib import suppress
from itertools import pairwise
from math import degrees, dist, inf, isfinite, pi
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from matchtree.files.problems import Refused
from matchtree.geometry import wrap
from matchtree.navigation.drawn import read_drawn_path

INCH = 0.0254


def xy(x, y, **more):
    return {"x": x, "y": y, **more}


def limits(speed):
    return {"maxVelocity": speed, "maxAcceleration": 2, "maxAngularVelocity": 180}


def zone(first, last, **more):
    return {"minWaypointRelativePos": first, "maxWaypointRelativePos": last, **more}


def named(name):
    return {"type": "named", "data": {"name": name}}


# Three metres along x at an even pace, so a position of 0.5 is 1.5 m.
PATHPLANNER = {
    "version": "2025.0",
    "waypoints": [
        {"anchor": xy(1, 1), "nextControl": xy(2, 1)},
        {"anchor": xy(4, 1), "prevControl": xy(3, 1)},
    ],
    "globalConstraints": limits(3),
    "constraintZones": [zone(0.5, 1, constraints=limits(1))],
    "rotationTargets": [{"waypointRelativePos": 0.5, "rotationDegrees": -170}],
    "eventMarkers": [
        {"name": "arm", "waypointRelativePos": 0.25, "endWaypointRelativePos": 0.5},
        {"name": "", "waypointRelativePos": 0.1, "command": named("intake")},
    ],
    "idealStartingState": {"rotation": 170},
    "goalEndState": {"rotation": -90},
}
# Backs up one metre at 2 m/s^2 and down again, then stands for half a second and drives on.
CHOREO = {
    "version": 1,
    "trajectory": {
        "samples": [
            xy(x, 1, t=t, heading=0, vl=v, vr=v)
            for t, x, v in [(0, 3, 0), (1, 2, -2), (2, 1, 0), (2.5, 1, 0), (3, 1.5, 2), (3.5, 2, 0)]
        ],
        "splits": [0],
    },
    "events": [{"name": "shoot", "from": {"targetTimestamp": 2, "offset": {"val": -1}}}],
}
PEDRO = {
    "startPoint": xy(10, 10),
    "lines": [
        {"id": "a", "endPoint": xy(50, 10, heading="linear", startDeg=350, endDeg=30)},
        {
            "id": "b",
            "endPoint": xy(90, 50, heading="tangential", reverse=True),
            "controlPoints": [xy(90, 10)],
            "eventMarkers": [{"name": "drop", "position": 0}],
            "waitAfterMs": 250,
        },
    ],
    "sequence": [
        {"kind": "path", "lineId": "a"},
        {"kind": "wait", "durationMs": 1500},
        {"kind": "path", "lineId": "b"},
    ],
    "settings": {"maxVelocity": 40, "theme": "dark"},
}
EXAMPLES = {"a.path": PATHPLANNER, "a.traj": CHOREO, "a.pp": PEDRO}


def read(name, **changes):
    return read_drawn_path(Path(name), json.dumps({**EXAMPLES[name], **changes}, indent=1).encode())


def near(path, x, y):
    sample = min(path.samples, key=lambda sample: dist(sample[:2], (x, y)))
    assert dist(sample[:2], (x, y)) < 0.016
    return sample


def markers(path):
    return [(*marker.names, marker.distance, marker.end) for marker in path.markers]


def stated_end(file):
    document = json.loads(file.read_text())
    if file.suffix == ".path":
        end = document["waypoints"][-1]["anchor"]
        return end["x"], end["y"], document["goalEndState"]["rotation"]
    if "samples" in document:
        end = document["samples"][-1]
        return end["x"], end["y"], degrees(end["heading"])
    if file.suffix == ".traj":
        end = document["snapshot"]["waypoints"][-1]
        return end["x"], end["y"], degrees(end["heading"])
    end = document["lines"][-1]["endPoint"]
    angle = end["endDeg" if end["heading"] == "linear" else "degrees"]
    return end["x"] * INCH, end["y"] * INCH, angle


def test_every_public_file_is_dense_and_ends_where_it_says(data):
    files = sorted((data / "paths").glob("*/*"))
    assert {file.suffix for file in files} == {".path", ".traj", ".pp"}
    for file in files:
        path, (x, y, angle) = read_drawn_path(file), stated_end(file)
        assert dist(path.samples[-1][:2], (x, y)) < 0.001, file
        assert abs(wrap(path.samples[-1].heading - angle * pi / 180)) < 0.001, file
        assert all(0 < dist(a[:2], b[:2]) < 0.031 for a, b in pairwise(path.samples)), file
        assert not [note for note in path.unsupported if "the setting" in note], file


def test_pathplanner_headings_turn_the_short_way_through_each_target():
    path = read("a.path")
    headings = [degrees(near(path, x, 1).heading) for x in (1, 1.75, 2.5, 4)]
    assert headings == pytest.approx([170, 180, 190, 270], abs=1)


def test_pathplanner_zones_limit_speed_and_markers_fall_by_distance():
    path = read("a.path")
    assert [near(path, x, 1).speed for x in (2.4, 2.6)] == [3, 1]
    assert path.samples[0].turn_speed == pytest.approx(pi)
    assert markers(path) == [
        ("intake", pytest.approx(0.3), None),
        ("arm", pytest.approx(0.75), pytest.approx(1.5)),
    ]
    assert path.unsupported == ()


def test_pathplanner_points_towards_a_spot_within_its_zone():
    aim = zone(0.2, 0.8, fieldPosition=xy(3, 2), rotationOffset=180)
    path = read("a.path", pointTowardsZones=[aim], rotationTargets=[], reversed=True)
    assert degrees(wrap(near(path, 2, 1).heading)) == pytest.approx(-135, abs=1)
    assert path.samples[5].backwards


def test_choreo_keeps_speeds_reversing_rests_and_markers():
    path = read("a.traj")
    assert near(path, 2.5, 1).speed == pytest.approx(2**0.5, abs=0.03)
    assert [path.samples[index].backwards for index in (5, -1)] == [True, False]
    assert path.stops == ((pytest.approx(2), 0, 0.5),)
    assert markers(path) == [("shoot", pytest.approx(1), None)]
    assert min(sample.speed for sample in path.samples) > 0


def test_pedro_keeps_curves_headings_waits_and_markers():
    path = read("a.pp")
    assert degrees(wrap(near(path, 30 * INCH, 10 * INCH).heading)) == pytest.approx(10, abs=1)
    middle = near(path, 80 * INCH, 20 * INCH)  # of the quadratic curve, where it runs at 45 deg
    assert degrees(wrap(middle.heading)) == pytest.approx(-135, abs=2)
    assert (middle.speed, middle.acceleration, middle.backwards) == (40 * INCH, inf, True)
    first, last = path.stops
    assert (first.distance, first.wait, last.wait) == (pytest.approx(40 * INCH), 1.5, 0.25)
    assert abs(wrap(first.heading)) == pytest.approx(pi, abs=0.02)
    assert markers(path) == [("drop", pytest.approx(40 * INCH), None)]
    assert path.centre == (72 * INCH, 72 * INCH)


def test_a_pedro_line_of_no_length_turns_on_the_spot():
    line = {"endPoint": xy(10, 10, heading="linear", startDeg=0, endDeg=90)}
    path = read("a.pp", lines=[line], sequence=[])
    assert len(path.samples) == 1
    assert path.stops == ((0, pytest.approx(pi / 2), 0),)


def test_a_pedro_group_shares_one_heading_rule_among_its_lines():
    pieces = [
        {"endProgress": 0.5, "parameters": {"startDeg": 0, "endDeg": 90}, "reversed": True},
        {
            "startProgress": 0.5,
            "interpolationType": "facing-point",
            "parameters": {"point": xy(50, 50)},
        },
    ]
    group = {
        "heading": {"type": "piecewise", "piecewiseHeading": {"segments": pieces}},
        "segments": [{"endPoint": xy(30, 10)}, {"endPoint": xy(90, 10)}],
    }
    path = read("a.pp", lines=[group], sequence=[], center=xy(70.75, 70.75), axes="first")
    assert degrees(near(path, 30 * INCH, 10 * INCH).heading) == pytest.approx(-135)
    assert degrees(wrap(path.samples[-1].heading)) == pytest.approx(135)
    assert path.centre == (0, 0)


def test_a_pedro_spline_passes_through_its_points():
    line = {"endPoint": xy(90, 10), "throughPoints": [xy(40, 40)]}
    path = read("a.pp", lines=[line], sequence=[])
    assert near(path, 40 * INCH, 40 * INCH).heading == pytest.approx(0, abs=0.05)


@pytest.mark.parametrize(
    ("name", "changes", "note"),
    [
        ("a.path", {"goalEndState": {"rotation": 0, "rotateFast": True}}, "'rotateFast'"),
        ("a.path", {"version": "2031.0"}, "format 2031.0"),
        ("a.traj", {"events": [{"name": "x", "from": {"offset": {}}}]}, "marker 'x'"),
        ("a.pp", {"sequence": [{"kind": "rotate"}]}, "'rotate' step"),
        ("a.pp", {"sequence": PEDRO["sequence"][::-1]}, "reorders"),
    ],
)
def test_what_is_left_out_is_named(name, changes, note):
    assert note in "\n".join(read(name, **changes).unsupported)


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("a.path", {"globalConstraints": limits(0)}, r"a.path:26:18: 'maxVelocity' should be"),
        ("a.path", {"waypoints": [{"anchor": xy(0, 0)}] * 2}, "control point is missing"),
        ("a.path", {"waypoints": [{"anchorPoint": xy(0, 0)}]}, "PathPlanner 2023.*\n?.*Draw it"),
        ("a.traj", {"trajectory": {"samples": []}}, "Generate it"),
        ("a.pp", {"startPoint": xy(900_000, 0)}, "longer than the limit"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(name, changes, message):
    with pytest.raises(Refused, match=message):
        read(name, **changes)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.pp", b'{\n "lines": ]', "a.pp:2:11: is not valid JSON"),
        ("a.pp", b"[" * 100_000, "nested too deeply"),
        ("a.auto", b"{}", "not a kind of path file"),
    ],
)
def test_what_is_not_a_path_file_is_refused(name, content, message):
    with pytest.raises(Refused, match=message):
        read_drawn_path(Path(name), content)


def test_a_file_saved_as_utf_16_reads_the_same(tmp_path):
    (tmp_path / "côté 1.PP").write_text(json.dumps(PEDRO, indent="\t"), "utf-16", newline="\r\n")
    assert read_drawn_path(tmp_path / "côté 1.PP") == read("a.pp")


def slots(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from slots(value[key])


@settings(max_examples=200)
@given(st.sampled_from(sorted(EXAMPLES)), st.data())
def test_damaged_files_give_a_drivable_path_or_a_refusal(name, choices):
    document = json.loads(json.dumps(EXAMPLES[name]))
    junk = st.floats(-9, 9) | st.sampled_from([None, 0, -1, "x", 1e300, inf, 10**400, True])
    for _ in range(choices.draw(st.integers(1, 3))):
        places = list(slots(document))
        holder, key = places[choices.draw(st.integers(0, len(places) - 1))]
        holder[key] = choices.draw(junk | st.builds(list) | st.builds(dict))
    with suppress(Refused):
        path = read_drawn_path(Path(name), json.dumps(document).encode())
        assert path.samples
        assert all(isfinite(sum(sample[:3])) and sample.speed > 0 for sample in path.samples)
