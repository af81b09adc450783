"""The project that a log is replayed with: the recorded one, but for what the user names anew."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from matchtree import stock
from matchtree.files.problems import Invalid, Problem, Refused, Where, refuse
from matchtree.files.text import read_bytes
from matchtree.files.workspace import ENDINGS, FOLDERS, Workspace, workspace_around, workspace_of
from matchtree.log.recording import Recording
from matchtree.project.loading import load
from matchtree.project.project import Project

STOCK = "stock:"


@dataclass(frozen=True)
class Overrides:
    """Each name is read from today's disk, with the files that it refers to."""

    robot: str | None = None
    routine: str | None = None
    event: str | None = None
    settings: tuple[str, ...] = ()


def project_for(recording: Recording, overrides: Overrides, here: Path) -> Project:
    """Python comes from the stock workspace, `here`, and that of a robot that the user names."""
    recorded = recording.header.setup
    setup = replace(recorded, settings=recorded.settings + overrides.settings)
    files, plugins = dict(recording.files), [here]
    if overrides.robot:
        robot = _found(here, "robot", overrides.robot)
        plugins = [workspace_of(Path(robot)) if Path(robot).is_absolute() else here]
        routine, event = (_anchored(name, recorded.folder) for name in (setup.routine, setup.event))
        setup = replace(setup, robot=robot, routine=routine, event=event, folder=here)
        loose = {Path(name).as_posix() for name in (routine, event) if name}
        files = {key: files[key] for key in loose & files.keys() if not _on_disk(key, here)}
    if name := overrides.routine:
        routine = name if name in recording.header.routines else _found(here, "tree", name)
        setup = replace(setup, routine=routine)
        trees = {_tail(node.where.file) for tree in recording.header.trees for node in tree.walk()}
        files = _refreshed(files, "tree", {*trees, _tail(routine)}, here)
    if name := overrides.event:
        setup = replace(setup, event=_found(here, "event", name))
        files = _refreshed(files, "event", {_tail(setup.event or "")}, here)
    try:
        project = load(setup, files, plugins)
    except Refused as refusal:
        if overrides != Overrides():
            raise
        message = "its robot cannot be built here, for a log holds no Python and runs none"
        hint = "Replay it from the team's folder, or name the robot's file with --robot."
        raise Refused(*refusal.problems, Problem(recording.where, message, hint)) from None
    for option, file in _asked_for(project, overrides):
        key = (setup.folder / file).as_posix()
        if key in files and not _on_disk(key, here):  # the log's own copy would be found identical
            advice = f"Run this from the team's folder, or leave out {option}."
            raise refuse(Where(option), f"{key} is in the log, but no longer on the disk", advice)
    return project


def _asked_for(project: Project, overrides: Overrides) -> Iterator[tuple[str, str]]:
    """Each file that the user wants from today's disk, after the option that says so."""
    if overrides.routine and project.autonomous:
        yield from (("--routine", node.where.file) for node in project.autonomous.outline.walk())
    if overrides.event:
        yield "--event", str(project.workspace.find("event", str(project.setup.event)))


def edited_since(project: Project, here: Path) -> list[str]:
    """The files that it took from the log, and that are different on the disk now."""
    edited = []
    for key, content in project.files.items():
        with contextlib.suppress(Refused):
            if (path := _on_disk(key, here)) and read_bytes(path) != content:
                edited.append(str(path))
    return edited


def _found(here: Path, kind: str, name: str) -> str:
    """A path from the user's folder. A name that is not there may be in the robot's workspace."""
    with contextlib.suppress(Invalid):
        return str(Workspace(here).find(kind, name))
    return name


def _anchored(name: str | None, folder: Path) -> str | None:
    is_path = name and (name.lower().endswith(ENDINGS) or "/" in name or "\\" in name)
    return os.path.normpath(folder / name) if name and is_path else name


def _on_disk(key: str, here: Path) -> Path | None:
    """Today's copy of a recorded file: in the user's own workspace, or else where it was then."""
    own = workspace_around(here)
    paths = [Path(key)] if own == stock.ROOT else [own / _tail(key), Path(key)]
    if key.startswith(STOCK):
        paths = [stock.ROOT / key.removeprefix(STOCK)]
    return next(filter(os.path.isfile, paths), None)  # unlike Path's, it never raises


def _tail(path: str) -> str:
    """Enough of a path to know a file by, wherever its workspace is."""
    return "/".join(PurePosixPath(path.removeprefix(STOCK).replace("\\", "/")).parts[-2:])


def _refreshed(files: dict[str, bytes], kind: str, tails: set[str], here: Path) -> dict[str, bytes]:
    """The recorded files, with today's copy of those named and of all in their kind's folder."""
    today = {}
    for key in files:
        path = PurePosixPath(key.removeprefix(STOCK))
        wanted = FOLDERS[kind] == path.parent.name or tails & {_tail(key), path.name}
        if wanted and (copy := _on_disk(key, here)):
            today[key] = read_bytes(copy)
    return files | today
