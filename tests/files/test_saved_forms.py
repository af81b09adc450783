"""A whole workspace, saved as people save things, plays the same match as a clean one."""

import unicodedata
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import matchtree
from matchtree import stock
from matchtree.files.located import Source
from matchtree.files.yaml import load_yaml

FILES = {
    "robots/bot.yaml": "format: 1\nextends: moe\nroutines: {auto: trip}\nparams: {far: 14 in}\n",
    "trees/trip.yaml": (
        "format: 1\nparams: {far: 0}\nroot:\n  sequence:\n"
        "    - {drive_by: $far, needs: {drive: green}}\n"
        "    - name: pivot\n      plans: {first: {turn_by: 90 deg}, second: fail}\n"
        "    - {fail: , optional: true}\n"
    ),
    "events/here.yaml": "format: 1\nplans: {pivot: [second, first]}\n",
}


def play(folder, change=str, encoding="utf-8", rename=str):
    for name, text in FILES.items():
        path = folder / rename(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(change(text).encode(encoding))
    robot = folder / rename("robots/bot.yaml")
    return matchtree.play(robot, event="here", start=(1.3, -0.9, 90)).digest


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return play(tmp_path_factory.mktemp("clean"))


def replacing(old, new):
    assert any(old in text for text in FILES.values())
    return lambda text: text.replace(old, new)


FORMS = {
    "byte-order mark": {"encoding": "utf-8-sig"},
    "UTF-16": {"encoding": "utf-16"},
    "UTF-16 big-endian without a mark": {"encoding": "utf-16-be"},
    "Windows-1252": {"encoding": "cp1252", "change": replacing(" deg", "\u00b0")},
    "CRLF": {"change": replacing("\n", "\r\n")},
    "no last newline": {"change": str.rstrip},
    "document marks": {"change": lambda text: f"---\n{text}...\n"},
    "no-break spaces": {"change": replacing("    -", "\u00a0\u00a0\u00a0\u00a0-")},
    "other scripts in names": {"change": replacing("pivot", "\u65cb\u56de \u0645")},
    "other scripts in parameters": {"change": replacing("far", "\u0434\u0430\u043b\u044c")},
    "accents in a file's name, as macOS stores them": {
        "change": replacing("trip", "travers\u00e9e"),
        "rename": lambda name: unicodedata.normalize("NFD", name.replace("trip", "travers\u00e9e")),
    },
    "spaces in paths": {"rename": lambda name: f"our team/2026 season/{name}"},
    ".yml": {"rename": lambda name: name.replace(".yaml", ".yml")},
    "GREEN": {"change": replacing("green", "GREEN")},
    "14in": {"change": replacing("14 in", "14in")},
    "14 inches": {"change": replacing("14 in", "14 inches")},
    "a leading zero": {"change": replacing("90 deg", "090")},
    "yes for true": {"change": replacing("true", "yes")},
    "on and off as names": {"change": lambda t: t.replace("first", "on").replace("second", "off")},
}


@pytest.mark.parametrize("form", FORMS)
def test_it_plays_the_same_match(tmp_path, clean, form):
    assert play(tmp_path, **FORMS[form]) == clean


def test_another_distance_is_another_match(tmp_path, clean):
    assert play(tmp_path, replacing("14 in", "15 in")) != clean


@pytest.mark.parametrize(
    ("old", "new", "where", "cause"),
    [
        ("  sequence", "\tsequence", "trip.yaml:4:", "tab"),
        ("{far: 14 in}", "\n  far: 0,35 m", "bot.yaml:5:", "decimal comma"),
        ("14 in", "0,35 m", "bot.yaml:4:", "decimal comma"),
        ("name: pivot", "name: \u201cpivot\u201d", "trip.yaml:6:", "curly quotes"),
        ("90 deg", "1:30", "trip.yaml:7:", "unexpected ':'"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_line_and_cause(tmp_path, old, new, where, cause):
    with pytest.raises(matchtree.Refused) as refused:
        play(tmp_path, replacing(old, new))
    assert any(where in str(p) and cause in p.message for p in refused.value.problems)


def value_spots(name):
    """The line and column at which each plain value of a stock file starts, and its length."""
    text, spots = (stock.ROOT / name).read_text("utf-8"), set()

    def visit(value):
        if isinstance(value, dict | list):
            for item in value.values() if isinstance(value, dict) else value:
                visit(item)
        elif hasattr(value, "where"):
            row, column = value.where.line - 1, value.where.column - 1
            if text.split("\n")[row].startswith(str(value), column):
                spots.add((name, row, column, len(str(value))))

    visit(load_yaml(text, Source(name)))
    return sorted(spots)


MUTABLE = [
    "maps/rover_ruckus.yaml",
    "robots/moe.yaml",
    "trees/moe_auto.yaml",
    "events/clear_walls.yaml",
]
JUNK = [
    "0",
    "-1",
    "1e12",
    "1e-12",
    "x",
    "null",
    "true",
    "[]",
    "{}",
    "[1, 2]",
    "{a: 1}",
    "$x",
    "3 s",
    "''",
]


@settings(max_examples=80, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    spot=st.sampled_from(MUTABLE).flatmap(lambda name: st.sampled_from(value_spots(name))),
    junk=st.sampled_from(JUNK),
)
@pytest.mark.sweep
def test_any_one_wrong_value_gives_a_refusal_or_a_match_and_never_a_traceback(team, spot, junk):
    name, row, column, length = spot
    lines = (stock.ROOT / name).read_text("utf-8").split("\n")
    lines[row] = lines[row][:column] + junk + lines[row][column + length :]
    path = team.write(name, "\n".join(lines))
    try:
        with suppress(matchtree.Refused):
            match = team.match(event="clear_walls")
            for _ in range(40):
                match.step()
        problems = matchtree.check("moe", event="clear_walls")
        assert all(problem.where.line for problem in problems), problems
    finally:
        path.unlink()
