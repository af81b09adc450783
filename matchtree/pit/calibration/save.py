"""Adding measured values to a robot file. Nothing that is in the file is changed or removed."""

from __future__ import annotations

import json
import re
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from matchtree import stock
from matchtree.files.problems import Refused, Where, refuse
from matchtree.pit.calibration.values import Change
from matchtree.project.loading import load
from matchtree.project.project import Project

KEY = "calibrated"
HEADING = f"# From `matchtree calibrate`. The last entry wins; delete it to go back.\n{KEY}:\n"
_TOP_LEVEL = re.compile(r"[^\s#-]")


def require_writable(project: Project) -> None:
    """Refuse, before anything is measured, a robot whose file belongs to the installed package."""
    if project.robot_path.is_relative_to(Path(stock.__file__).parent):
        advice = f"Make a robot file of your own that says 'extends: {project.name}'."
        raise refuse(Where("--save"), f"'{project.name}' is a stock robot", advice)


def entry(project: Project, changes: Sequence[Change], note: str, *, simulated: bool) -> list[str]:
    """The lines of one item under `calibrated`."""
    values: dict[str, Any] = {}
    for change in changes:
        _put(values, change.key, change.written(change.after))
        # The simulated robot follows the file, and must not change because it was measured.
        if simulated and not _has(project.robot.simulated, change.key):
            _put(values, ("simulated", *change.key), change.written(change.before))
    return [f"- # {note}", *(f"  {line}" for line in _block(values))]


def save(project: Project, lines: Sequence[str]) -> None:
    """Add an entry to the robot's file, if the robot still loads with it."""
    path = project.robot_path.resolve()
    where = Where(project.workspace.display(project.robot_path))
    advice = f"Nothing was changed. Add this by hand, under '{KEY}:'\n" + "\n".join(lines)
    draft = project.robot_path.with_name(f".{path.stem}.calibrating.yaml")
    try:
        draft.write_bytes(_with_entry(path.read_bytes().decode(), lines).encode())
        load(replace(project.setup, robot=str(draft)), with_trees=False)
        shutil.copymode(path, draft)
        draft.replace(path)
    except (Refused, UnicodeDecodeError, OSError):
        raise refuse(where, "the measurements cannot be added to this file", advice) from None
    finally:
        draft.unlink(missing_ok=True)


def _with_entry(text: str, lines: Sequence[str]) -> str:
    newline = "\r\n" if "\r\n" in text else "\n"
    old = (text if text.endswith("\n") else text + newline).splitlines(keepends=True)
    first = next((i for i, line in enumerate(old) if line.startswith(f"{KEY}:")), None)
    if first is None:
        end, added = len(old), ["", *HEADING.splitlines(), *(f"  {line}" for line in lines)]
    else:
        end = next((i for i in range(first + 1, len(old)) if _TOP_LEVEL.match(old[i])), len(old))
        while not old[end - 1].strip() or old[end - 1].startswith("#"):
            end -= 1
        items = (re.match(r"( *)-", line) for line in old[first:end])
        indent = next((item[1] for item in items if item), "  ")
        added = [indent + line for line in lines]
    return "".join([*old[:end], *(line + newline for line in added), *old[end:]])


def _put(tree: dict[str, Any], key: Sequence[str], value: str) -> None:
    for step in key[:-1]:
        tree = tree.setdefault(step, {})
    tree[key[-1]] = value


def _has(tree: Any, key: Sequence[str]) -> bool:
    return not key or (isinstance(tree, dict) and key[0] in tree and _has(tree[key[0]], key[1:]))


def _block(tree: dict[str, Any]) -> Iterator[str]:
    for key, value in tree.items():
        name = key if re.fullmatch(r"\w+", key) else json.dumps(key)
        if isinstance(value, str):
            yield f"{name}: {value}"
        elif all(isinstance(item, str) for item in value.values()):
            yield f"{name}: {{{', '.join(_block(value))}}}"
        else:
            yield f"{name}:"
            yield from (f"  {line}" for line in _block(value))
