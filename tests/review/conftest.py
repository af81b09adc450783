import json
from types import SimpleNamespace

import pytest

from matchtree.log.recorder import Recorder
from matchtree.match.match import Match
from matchtree.project.options import Options


@pytest.fixture(scope="session")
def plan_b(moe, tmp_path_factory):
    """The log and the frames of a match in which a range sensor dies at 3 s."""
    log, frames = tmp_path_factory.mktemp("plan_b") / "a.mcap", []
    witness = SimpleNamespace(begin=id, tick=frames.append, end=id)
    options = Options(faults=("range_front:dead@3",), draws=("gold=left",))
    result = Match(moe, options, [Recorder(log), witness]).play()
    swapped = next(entry.time for entry in result.timeline if entry.kind == "plan")
    return SimpleNamespace(log=log, frames=frames, result=result, swapped=swapped)


@pytest.fixture
def hostile(team):
    """The log of a tree whose every name and message is `text`."""
    text = """=1+1</script><script>window.hit=1</script><!--<img src=x onerror="hit=2">'&amp;\\N"""
    root = {
        "sequence": [
            {"say": text},
            {"name": text, "plans": {text: {"fail": text}, "b": {"wait": 0.1}}},
            {"fail": "\x1b[2J\x00\nbreak"},
        ]
    }
    team.play(json.dumps(root), watchers=[Recorder(team.folder / "a.mcap")])
    return SimpleNamespace(log=team.folder / "a.mcap", text=text)
