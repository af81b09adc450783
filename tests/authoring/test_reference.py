import shutil

import pytest

from matchtree import stock
from matchtree.authoring.examples import FOLDERS
from matchtree.authoring.reference import PLUGINS, entries
from matchtree.project.loading import load
from matchtree.project.project import Setup


@pytest.fixture(scope="module")
def listed():
    return [
        (topic, entry) for topic, each in entries(stock.ROOT, [*PLUGINS]).items() for entry in each
    ]


def test_every_kind_has_an_example(listed):
    assert [entry.name for _, entry in listed if not entry.example] == []


def test_every_setting_has_a_shape_and_outside_leaves_a_meaning(listed):
    """A leaf's own description covers its arguments."""
    settings = [(topic, f"{e.name}.{a.name}", a) for topic, e in listed for a in e.arguments]
    assert [name for _, name, each in settings if "anything" in each.takes] == []
    assert [name for topic, name, each in settings if not each.about and topic != "leaves"] == []


def test_every_file_that_the_reference_may_quote_loads_with_no_warning(tmp_path):
    examples = shutil.copytree(stock.ROOT / "examples", tmp_path / "examples")
    shutil.copy(stock.ROOT / "tests/formats/1/gold.npz", examples / "robots")
    robots = [*examples.glob("robots/*.yaml"), *stock.ROOT.glob("robots/*.yaml")]
    read = set()
    for robot in (path for path in robots if path.stem != "auto"):  # a roster, for real hardware
        project = load(Setup(str(robot), folder=examples))
        assert project.warnings == []
        read |= {key.replace("stock:", "/").rpartition("/")[2] for key in project.files}
    quotable = {path.name for folder in FOLDERS for path in (stock.ROOT / folder).rglob("*.yaml")}
    assert quotable - read == {"auto.yaml"}
