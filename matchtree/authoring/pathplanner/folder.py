"""Finding and reading what a team's PathPlanner folder holds."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

from matchtree.authoring.pathplanner.settings import Settings
from matchtree.files.problems import Problems, Where, refuse
from matchtree.files.text import read_text
from matchtree.navigation.drawn import read_drawn_path
from matchtree.navigation.drawn.commands import Command
from matchtree.navigation.drawn.records import read_record
from matchtree.navigation.maps.navgrid import read_navgrid
from matchtree.tree.autos.auto_file import AutoFile

T = TypeVar("T")

INSIDE_A_PROJECT = (".", "pathplanner", "deploy/pathplanner", "src/main/deploy/pathplanner")


class TeamFolder:
    """A damaged file goes into `problems`, and the others are still read."""

    def __init__(self, given: Path, problems: Problems) -> None:
        self.root, self._problems = _find_root(given), problems
        self.autos = self._read_all(self.root / "autos", ".auto", _read_auto)
        self.paths = self._read_all(self.root / "paths", ".path", read_drawn_path)
        if any(auto.choreo_auto for auto in self.autos.values()):
            for folder in (self.root.parent / "choreo", self.root / "choreo"):
                self.paths |= self._read_all(folder, ".traj", read_drawn_path)
        self.navgrid = self._read(self.root / "navgrid.json", read_navgrid)
        # Until 2024 the settings were at the top of the robot's project.
        older = (
            each / ".pathplanner/settings.json" for each in [self.root, *self.root.parents][:5]
        )
        files = [self.root / "settings.json", *older]
        self.settings_file = next((file for file in files if file.is_file()), files[0])
        self.settings = self._read(self.settings_file, _read_settings)

    def commands(self) -> Iterator[Command]:
        """Every command of every auto and every marker."""
        markers = (marker for path in self.paths.values() for marker in path.markers)
        commands = [*(auto.command for auto in self.autos.values()), *(m.command for m in markers)]
        for command in filter(None, commands):
            yield from command.parts()

    def _read_all(self, folder: Path, ending: str, read: Callable[[Path], T]) -> dict[Path, T]:
        files = (f for f in folder.rglob("[!.]*") if f.suffix.lower() == ending)
        found = {f: self._read(f, read) for f in sorted(files, key=lambda f: f.name.casefold())}
        return {file: content for file, content in found.items() if content is not None}

    def _read(self, file: Path, read: Callable[[Path], T]) -> T | None:
        with self._problems.at(Where(str(file))):
            return read(file) if file.exists() else None
        return None


def _read_auto(file: Path) -> AutoFile:
    return read_record(AutoFile, read_text(file), str(file))


def _read_settings(file: Path) -> Settings:
    return read_record(Settings, read_text(file), str(file))


def _find_root(given: Path) -> Path:
    """The `pathplanner` folder, given itself or a robot project that holds it."""
    for inner in INSIDE_A_PROJECT:
        if any((given / inner / name).is_dir() for name in ("autos", "paths")):
            return (given / inner).resolve()
    hint = "Name the folder that holds autos/ and paths/: usually src/main/deploy/pathplanner."
    if any(next((given / inner).glob("*.path"), None) for inner in INSIDE_A_PROJECT):
        hint = "If it is from PathPlanner 2023, draw its paths again in a newer one."
    problem = "has no autos/ and no paths/" if given.is_dir() else "is not a folder"
    raise refuse(Where(str(given)), problem, hint)
