import pytest

import matchtree


def test_a_played_match_replays_and_another_routine_does_not(team):
    tree = team.tree("drive_by: 30 cm")
    result = matchtree.play("lightning", routine=tree, log="a.mcap")
    verdict = matchtree.replay("a.mcap")
    assert (verdict.identical, verdict.ticks) == (True, result.ticks)
    assert not matchtree.replay("a.mcap", routine=team.tree("turn_by: 90", "other")).identical
    assert "at 0.20 s" in matchtree.render(log="a.mcap", at=0.21)


def test_a_rehearsal_plays_the_matches_that_play_does(team):
    same = {"routine": team.tree("wait: 0.1"), "start": "blue_crater", "draws": {"gold": "left"}}
    findings = matchtree.rehearse("moe", runs=2, **same)
    assert (findings.runs, findings.mean_score) == (2, matchtree.play("moe", **same).score)
    with pytest.raises(matchtree.Refused, match="runs"):
        matchtree.rehearse("moe", runs=0)


def test_render_gives_text_and_saves_a_picture(team):
    assert "locate" in matchtree.render("moe", output="tree.svg")
    assert "<svg" in (team.folder / "tree.svg").read_text()
    with pytest.raises(matchtree.Refused):
        matchtree.render("moe", at=3)
