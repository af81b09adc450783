import gc
import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from hypothesis import settings
from typer.testing import CliRunner

import matchtree
from matchtree.cli import build_app
from matchtree.match.match import Match
from matchtree.project.loading import load
from matchtree.project.options import Options
from matchtree.project.project import Setup

ROOT = Path(__file__).resolve().parents[1]

# A test process keeps many loaded projects alive, and sweeping them all often is slow.
gc.set_threshold(50_000, 20, 100)

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def data():
    """The folder of public test data. Without it a test skips; in CI it fails."""
    folder = Path(os.environ.get("MATCHTREE_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            f"no public test data at {folder}; set MATCHTREE_TEST_DATA"
        )
    return folder


class Team:
    """A team's folder, and short ways to try a tree in it. A tree is given as its root node."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    def tree(self, root, name="trial"):
        """The root node starts on line 3 of the file."""
        node = textwrap.indent(textwrap.dedent(root).lstrip("\n"), "  ")
        return self.write(f"trees/{name}.yaml", f"format: 1\nroot:\n{node}\n")

    def match(self, root=None, robot="moe", event=None, settings=(), watchers=(), **options):
        routine = None if root is None else str(self.tree(root))
        project = load(Setup(str(robot), routine, event and str(event), settings, self.folder))
        return Match(project, Options(**{"strict": True, **options}), watchers)

    def play(self, root=None, **options):
        return self.match(root, **options).play()

    def problems(self, root=None, robot="moe", event=None):
        routine = None if root is None else self.tree(root)
        return matchtree.check(robot, routine=routine, event=event)

    def cli(self, *arguments, **environment):
        return subprocess.run(
            [sys.executable, "-m", "matchtree", *map(str, arguments)],
            cwd=self.folder,
            env={**os.environ, **environment},
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
        )


@pytest.fixture
def team(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Team(tmp_path)


@pytest.fixture(scope="session")
def moe():
    """The first stock robot, loaded once."""
    return load(Setup("moe"))


QUIET = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


@pytest.fixture(scope="session")
def browser():
    """Headless Chromium. Without it a test skips; in CI it fails."""
    found = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=found, args=QUIET.split())
        yield chromium
        chromium.close()


@pytest.fixture
def cli():
    """Runs a command in this process, and gives what it printed."""

    def run(*arguments, status=0):
        words = [str(word) for word in arguments]
        done = CliRunner().invoke(build_app(words[0]), words, catch_exceptions=False)
        assert done.exit_code == status, done.output
        return done.output

    return run
