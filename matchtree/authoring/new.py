"""A small working workspace for a team to start from."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path

from matchtree import stock
from matchtree.authoring.pathplanner.workspace import ROBOT, Import
from matchtree.authoring.schemas import write_schemas
from matchtree.authoring.signatures import catalogue_for
from matchtree.drawing.saving import save
from matchtree.files.problems import Where, refuse

STARTER = stock.ROOT / "starter"
IGNORED = "__pycache__/\n.pytest_cache/\n.venv/\nlogs/\n"


def create_workspace(folder: Path) -> list[Path]:
    """Write the starter into a folder, and return its files. Nothing is ever replaced."""
    originals = sorted(p for p in STARTER.rglob("*") if p.suffix in (".yaml", ".py", ".md"))
    return _write(folder, {str(p.relative_to(STARTER)): p.read_bytes() for p in originals})


def create_from_pathplanner(folder: Path, imported: Import) -> tuple[list[Path], list[str]]:
    """Write a workspace for a team's autos, and return its files and its routines."""
    files = _write(folder, imported.files())
    routines = imported.routines()
    save(folder / ROBOT, imported.robot(routines))
    return files, list(routines)


def check_are_new(folder: Path, names: Iterable[str]) -> None:
    for path in (folder / name for name in names):
        if path.exists():
            raise refuse(Where(str(path)), "is already there", "Choose an empty or a new folder.")


def _write(folder: Path, contents: Mapping[str, str | bytes]) -> list[Path]:
    check_are_new(folder, [*contents, "schemas"])
    files = {folder / name: content for name, content in contents.items()}
    if not (folder / ".gitignore").exists():
        files[folder / ".gitignore"] = IGNORED
    for path, content in files.items():
        save(path, content)
    return [*files, *write_schemas(catalogue_for(folder), folder / "schemas")]
