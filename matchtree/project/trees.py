"""Checking all of a robot's trees, with the event and `--set` applied."""

from __future__ import annotations

from typing import Any, NamedTuple

from matchtree.files.event_file import EventFile
from matchtree.files.located import Source, Text, where_of
from matchtree.files.model import NOWHERE
from matchtree.files.names import report_slips, report_unmatched
from matchtree.files.problems import Invalid, Problems, Where, unknown
from matchtree.files.robot_file import RobotFile
from matchtree.files.yaml import load_yaml
from matchtree.project.project import Setup
from matchtree.tree.blueprint import Blueprint
from matchtree.tree.compiler import Compiler
from matchtree.tree.context import Context
from matchtree.tree.defaults import check_defaults


class Trees(NamedTuple):
    """The fields of a `Project` that hold trees."""

    routine: str
    autonomous: Blueprint | None
    teleop: Blueprint | None
    defaults: dict[str, Blueprint]


def overrides(
    setup: Setup, robot: RobotFile, event: EventFile, problems: Problems
) -> dict[str, Any]:
    """Parameters from the robot, the event and `--set`. A later one wins."""
    params = dict(robot.params)
    for name, value in event.params.items():
        if value is None:
            problems.add(where_of(name, NOWHERE), f"'{name}' has no value", "Give it one.")
        else:
            params[name] = value
    for text in setup.settings:
        with problems.at(Where("--set")):
            name, equals, value = (part.strip() for part in text.partition("="))
            if not (name and equals and value):
                raise Invalid(f"'{text}' is not NAME=VALUE", "Write --set 'speed=0.9 m/s'.")
            key, source = Text(name), Source(f"--set {name}", setup.folder)
            key.where, key.source = Where("--set"), source
            params[key] = load_yaml(value, source, problems)
    return params


def check_trees(setup: Setup, context: Context) -> Trees:
    """The routines that were not chosen are checked too: an event may be meant for one of them."""
    robot, workspace, problems = context.design.file, context.workspace, context.problems
    compiler = Compiler(context)
    chosen = setup.routine or next(iter(robot.routines), "")
    wanted: dict[str | None, str] = dict(robot.routines.items())
    if chosen:
        wanted.setdefault(chosen, chosen)
    if robot.teleop:
        wanted[None] = robot.teleop
    trees: dict[str | None, Blueprint] = {}
    for name, tree in wanted.items():
        with problems.at(Where("--routine")):
            is_listed = name is None or name in robot.routines
            try:
                path = workspace.find("tree", tree)
            except Invalid:
                if is_listed:
                    raise
                choices = [*robot.routines, *workspace.names("tree")]
                raise unknown("routine", name, choices) from None
            trees[name] = compiler.tree(path, (name or "teleop") if is_listed else path.stem)
    defaults = check_defaults(compiler)
    compiler.check_recalled()
    if trees.keys() == wanted.keys():  # a tree that could not be read may have had the match
        declared = context.declared_params
        report_unmatched("plan", context.plans, context.declared_plans, problems)
        report_unmatched("parameter", context.params, {*declared, *robot.params}, problems)
        report_slips("parameter", robot.params, declared, problems)
    return Trees(chosen, trees.get(chosen), trees.get(None), defaults)
