"""`matchtree run` and `matchtree check` as Python functions."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from os import PathLike, fspath

from matchtree.files.problems import Problem, Refused
from matchtree.match.match import Match
from matchtree.match.result import Result
from matchtree.project.loading import load
from matchtree.project.options import Options
from matchtree.project.project import Setup

Name = str | PathLike[str]


def play(
    robot: Name,
    *,
    routine: Name | None = None,
    event: Name | None = None,
    params: Mapping[str, object] | None = None,
    start: str | Sequence[float] | None = None,
    draws: Mapping[str, str] | None = None,
    faults: Sequence[str] = (),
    gamepad: Name | None = None,
    teleop_only: bool = False,
    seed: int = 0,
    strict: bool = True,
) -> Result:
    """Play one simulated match. Raises `Refused` if `check` would find a problem.

    `start` is a start's name, or x and y in metres and a heading in degrees. With `strict`, an
    exception in a leaf is raised from here; without it, the leaf fails and the match goes on.
    """
    settings = tuple(
        f"{name}={json.dumps(value, default=float)}" for name, value in (params or {}).items()
    )
    options = Options(
        seed=seed,
        start=start if isinstance(start, str | None) else ",".join(map(str, start)),
        draws=tuple(f"{name}={choice}" for name, choice in (draws or {}).items()),
        faults=(faults,) if isinstance(faults, str) else tuple(faults),
        strict=strict,
        gamepad=None if gamepad is None else fspath(gamepad),
        phases="teleop" if teleop_only else None,
    )
    return Match(load(_setup(robot, routine, event, settings)), options).play()


def check(robot: Name, *, routine: Name | None = None, event: Name | None = None) -> list[Problem]:
    """Everything that is wrong with a robot's files."""
    try:
        load(_setup(robot, routine, event, ()))
    except Refused as refusal:
        return refusal.problems
    return []


def _setup(
    robot: Name, routine: Name | None, event: Name | None, settings: tuple[str, ...]
) -> Setup:
    paths = [None if name is None else fspath(name) for name in (routine, event)]
    return Setup(fspath(robot), paths[0], paths[1], settings)
