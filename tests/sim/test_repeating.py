"""The same seed gives the same match, wherever in memory its pieces happen to be."""

import pytest

from matchtree.match.match import Match
from matchtree.project.loading import load
from matchtree.project.options import Options
from matchtree.project.project import Setup


@pytest.mark.parametrize("robot", ["owo", "uwu"])
def test_a_match_in_which_pieces_are_pushed_repeats_exactly(robot):
    project = load(Setup(robot))
    matches = [Match(project, Options(0)) for _ in range(3)]
    assert len({match.play().digest for match in matches}) == 1
