"""A small working workspace for a team to start from."""

from __future__ import annotations

from pathlib import Path

from matchtree import stock
from matchtree.authoring.schemas import write_schemas
from matchtree.authoring.signatures import catalogue_for
from matchtree.drawing.saving import save
from matchtree.files.problems import Where, refuse

STARTER = stock.ROOT / "starter"
IGNORED = "__pycache__/\n.pytest_cache/\n.venv/\nlogs/\n"


def create_workspace(folder: Path) -> list[Path]:
    """Write the starter into a folder, and return its files. Nothing is ever replaced."""
    originals = sorted(p for p in STARTER.rglob("*") if p.suffix in (".yaml", ".py", ".md"))
    files = {folder / path.relative_to(STARTER): path.read_bytes() for path in originals}
    for path in [*files, folder / "schemas"]:
        if path.exists():
            raise refuse(Where(str(path)), "is already there", "Choose an empty or a new folder.")
    if not (folder / ".gitignore").exists():
        files[folder / ".gitignore"] = IGNORED.encode()
    for path, content in files.items():
        save(path, content)
    return [*files, *write_schemas(catalogue_for(folder), folder / "schemas")]
