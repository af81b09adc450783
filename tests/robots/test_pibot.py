"""pibot, whose one ranger is all that stops it before the carton."""

import pytest

from matchtree import play


@pytest.mark.parametrize(("seed", "at"), [(20, 12.5), (25, 12.8), (32, 13.1), (58, 14.4)])
def test_a_ranger_that_goes_wild_near_the_carton_does_not_send_it_in(seed, at):
    result = play("pibot", faults=[f"sonar:wild@{at}"], seed=seed)
    assert (result.score, result.collisions, result.health["ranging"]) == (60, 0, "RED")
