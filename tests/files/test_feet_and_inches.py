import pytest

from matchtree.files.dimensions import LENGTH, TIME
from matchtree.files.expressions import parse
from matchtree.files.problems import Invalid
from matchtree.files.units import to_si


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        ("5-1/2 in", 5.5),
        ("-5-1/2in", -5.5),
        ('5-1/2"', 5.5),
        ("5\u00bd in", 5.5),
        ("\u00be in", 0.75),
        ("5 1/2 in", 5.5),
        ("2ft 3in", 27),
        ("2ft3in", 27),
        ("2 ft. 3 in.", 27),
        ("2 feet 3 1/2 inches", 27.5),
        ("2' 3\"", 27),
        ("2'3\"", 27),
        ("2'-3-1/4\"", 27.25),
        ("2' 3''", 27),
        ("2\u2019 3\u201d", 27),
        ("2\u2032 3\u2033", 27),
        ("-2ft 3in", -27),
        ("2 * 1ft 3in - 1'", 18),
        ("2 ft - 3 in", 21),
        ("1 ft - 1/2 in", 11.5),
        ("1 m 27 cm", 50),
    ],
)
def test_a_length_is_read_as_people_write_it(text, inches):
    assert to_si(text, LENGTH) == pytest.approx(inches * 0.0254)


def test_a_mixed_number_needs_no_unit_and_a_difference_stays_one():
    values = [to_si(text, TIME) for text in ("5-1/2", "5 - 1/2", "9-7/2 s", "1 min 30 s")]
    assert values == [5.5, 4.5, 5.5, 90]


@pytest.mark.parametrize("text", ["3 in 2 ft", "2 ft 3 s", "2' 3"])
def test_parts_that_do_not_make_one_length_are_refused(text):
    with pytest.raises(Invalid):
        to_si(text, LENGTH)


def test_quoted_text_is_left_as_it_is():
    assert parse("'5-1/2 in'", {}).value(None) == "5-1/2 in"


def test_a_script_and_a_list_take_inch_marks(team):
    tree = 'sequence:\n  - steps: |\n      MOVE 0, 0.5, 1\' 3"\n  - drive_by: -5-1/2"'
    result = team.play(tree, start="1.2,-0.3,90")
    assert result.final_pose[1] == pytest.approx(-0.3 + 9.5 * 0.0254, abs=0.04)
