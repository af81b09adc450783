import json
from types import SimpleNamespace

import pytest

from matchtree.log.recorder import Recorder
from matchtree.log.recording import Recording
from matchtree.match.match import Match
from matchtree.project.options import Options
from matchtree.review.report import write_report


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


@pytest.fixture
def visit(browser):
    """Opens a file with no network. Any error in the page, or any other request, fails the test."""
    context, trouble = (
        browser.new_context(offline=True, viewport={"width": 1440, "height": 900}),
        [],
    )

    def open_page(path):
        page = context.new_page()
        page.set_default_timeout(10_000)
        page.on("pageerror", trouble.append)
        page.on("console", lambda message: trouble.append(message.text))
        page.on("request", lambda r: r.url == path.as_uri() or trouble.append(r.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert trouble == []


@pytest.fixture(scope="session")
def report(plan_b):
    write_report(Recording(plan_b.log), plan_b.log.with_suffix(".html"))
    return plan_b.log.with_suffix(".html")
