"""The other robots in a match, as `--with ROBOT[:ROUTINE][@START]` names them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from math import dist
from pathlib import Path
from typing import NamedTuple

from matchtree import stock
from matchtree.files.field import Field
from matchtree.files.problems import Invalid, Problems, Refused, Where, refuse
from matchtree.files.workspace import FOLDERS, Workspace, workspace_around, workspace_of
from matchtree.geometry import Shape
from matchtree.project.loading import load
from matchtree.project.options import Options, Staging, stage
from matchtree.project.project import Project, Setup

MOST_OTHERS, MOST_PARTNERS = 5, 2
SEEDS_APART = 1_000_003  # so that no robot has the noise of another, in this match or the next
SAME_FIELD = 0.3  # m by which two teams' drawings of one field may differ
OVERLAP = 0.002  # m; robots may be set down touching
WHERE = Where("--with")
_FORM = re.compile(r"((?:[A-Za-z]:[\\/])?[^:]+?)(?::(.+?))?(?:@([^@/\\:]+))?")


class Other(NamedTuple):
    """One of them, ready to play."""

    name: str  # unlike that of any other robot in the match
    project: Project
    options: Options
    staging: Staging
    true_field: Field  # our map, for its alliance


def load_others(project: Project, options: Options) -> list[Project]:
    """Read and check each one's files, in its own workspace."""
    if len(options.others) > MOST_OTHERS:
        raise refuse(WHERE, f"a match has room for {MOST_OTHERS} more robots at most")
    problems, loaded = Problems(), dict[Setup, Project]()
    setups = []
    for text in options.others:
        with problems.at(WHERE):
            setups.append(setup := _setup(text, project.setup.folder))
            if setup not in loaded:
                loaded[setup] = load(setup)
                _check_same_game(loaded[setup], project)
    problems.raise_any()
    return [loaded[setup] for setup in setups]


def stage_others(
    project: Project, options: Options, staging: Staging, projects: Sequence[Project]
) -> list[Other]:
    """Set each one down. One that names no start takes the first that is free."""
    names = _names(project, projects)
    starts = [_parts(text)[2] for text in options.others]
    taken, staged = {names[0]: _footprint(project, staging)}, dict[int, Other]()
    for index in sorted(range(len(projects)), key=lambda index: starts[index] is None):
        other, name = projects[index], names[index + 1]
        own = Options(seed=options.seed + (index + 1) * SEEDS_APART, strict=options.strict)
        ours = staging.field.alliance
        partners = sum(each.true_field.alliance == ours for each in staged.values())
        for start in _starts_to_try(other, starts[index], ours, partners < MOST_PARTNERS):
            placed = _stage(other, replace(own, start=start), project, options.others[index])
            footprint = _footprint(other, placed)
            if not (clashes := [n for n, shape in taken.items() if shape.overlaps(footprint)]):
                break
        else:
            hint = "Give one of them another start or routine: @NAME, @X,Y,DEG or @ALLIANCE."
            raise refuse(WHERE, f"{name} would start on top of {clashes[0]}", hint)
        taken[name] = footprint
        true_field = project.field(_nearest_start(staging.field, placed))
        staged[index] = Other(name, other, replace(own, start=start), placed, true_field)
    return [staged[index] for index in sorted(staged)]


def _parts(text: str) -> tuple[str, str | None, str | None]:
    if not (match := _FORM.fullmatch(text.strip())):
        hint = "Write ROBOT, ROBOT:ROUTINE, ROBOT@START or ROBOT:ROUTINE@START."
        raise Invalid(f"'{text}' does not name a robot", hint)
    return match[1], match[2], match[3]


def _setup(text: str, folder: Path) -> Setup:
    """Another team's robot is loaded from its own folder, so nothing of ours stands in for its."""
    robot, routine, _ = _parts(text)
    if len(robots := list((folder / robot / FOLDERS["robot"]).glob("*.yaml"))) == 1:
        robot = str(robots[0])  # a workspace stands for its only robot
    path = Workspace(folder).find("robot", robot)
    home = workspace_of(path)
    if home in (stock.ROOT, workspace_around(folder)) or path.parent == home:
        return Setup(robot, routine, folder=folder)
    if routine and (folder / routine).is_file():
        routine = str(folder / routine)
    return Setup(str(path), routine, folder=home)


def _check_same_game(other: Project, project: Project) -> None:
    ours, theirs = project.field(), other.field()
    sizes = zip(ours.bounds, theirs.bounds, strict=True)
    if any(abs(a - b) > SAME_FIELD for a, b in sizes) or theirs.map.kinds.keys() - ours.map.kinds:
        message = f"{other.name} plays on '{other.robot.map}', which is not the field "
        raise Invalid(f"{message}'{project.robot.map}'", "Give both robots the same map.")


def _names(project: Project, others: Sequence[Project]) -> list[str]:
    """Ours first. Two of one name are told apart by their teams' folders, or by a number."""
    names = [project.name]
    for other in others:
        name = other.name
        shared = sum(each.name == name for each in (project, *others)) > 1
        if shared and other.setup.folder != project.setup.folder:
            name = f"{other.setup.folder.name}/{name}"
        numbered = (f"{name} {n}" if n > 1 else name for n in range(1, MOST_OTHERS + 2))
        names.append(next(each for each in numbered if each not in names))
    return names


def _starts_to_try(other: Project, asked: str | None, ours: str, has_room: bool) -> list[str]:
    """Those of our alliance first while that has room, and there its own usual one first."""
    field = other.field()
    if asked and (asked in field.starts or asked not in field.map.alliances):
        return [asked]
    names = sorted(
        (name for name, (alliance, _) in field.starts.items() if asked in (None, alliance)),
        key=lambda name: (
            (field.starts[name][0] == ours) != has_room,
            field.starts[name][1] is not field.start,
        ),
    )
    # A routine that says where it begins would only dodge a clash by changing sides.
    return names[:1] if other.autonomous and other.autonomous.start else names


def _stage(other: Project, options: Options, project: Project, text: str) -> Staging:
    """A start given as X,Y,DEG belongs to the alliance whose start is nearest."""
    try:
        staging = stage(other, options)
    except Refused as refusal:
        where = Where(f"--with {text}")
        raise Refused(*(replace(each, where=where) for each in refusal.problems)) from None
    if "," in (options.start or ""):
        nearest = min(
            (other.field(name) for name in staging.field.starts),
            key=lambda field: dist(field.start_pose.point, staging.start.point),
        )
        staging = staging._replace(field=nearest)
    return staging._replace(conditions=replace(staging.conditions, venue=project.event.venue))


def _nearest_start(ours: Field, staging: Staging) -> str:
    """The start on our map that stands for one on another team's."""
    if staging.field.start_name in ours.starts:
        return staging.field.start_name
    side = (ours.map.alliances or [""])[-1 if staging.field.flipped else 0]
    return next(name for name, (alliance, _) in ours.starts.items() if alliance == side)


def _footprint(project: Project, staging: Staging) -> Shape:
    body = project.true_design.file.body
    return Shape.box(staging.conditions.start, body.length - OVERLAP, body.width - OVERLAP)
