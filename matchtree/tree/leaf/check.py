"""Checking one leaf of a tree file against the Python that declares it."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from inspect import isgeneratorfunction
from math import inf
from typing import Any

from matchtree.files.problems import suggest
from matchtree.robot.health import Health
from matchtree.tree.argument_types import Condition, DetectorName
from matchtree.tree.behaviour import Declaration
from matchtree.tree.blueprint import Blueprint
from matchtree.tree.leaf.arguments import Arguments, parameters_of
from matchtree.tree.leaf.node import Leaf, starter
from matchtree.tree.nodes import Run
from matchtree.tree.places import check_places
from matchtree.tree.scope import Formula, say
from matchtree.tree.site import Site

DESTINATIONS = ("goal", "path", "through")  # the arguments of a driving leaf that say where it goes


def check_leaf(site: Site, leaf: Any) -> Blueprint:
    """The blueprint for a leaf, with its arguments, its subsystems and its guard checked."""
    context, outline, design = site.context, site.outline, site.design
    declared: Declaration = leaf.declaration
    bound = site.scope.bind(site.value)
    outline.detail = say(bound)[1:-1] if isinstance(bound, dict) else say(bound)
    parameters = parameters_of(leaf)
    arguments = Arguments(outline.kind, parameters, bound, site.where)
    shared: dict[str, Any] = {"design": design, "workspace": context.workspace}
    known = arguments.check(site.problems, field=context.field, robot=design.file, **shared)

    def names(declared: Iterable[str]) -> list[str]:
        """A declared name that is one of the leaf's arguments stands for that argument's value."""
        values = [known.get(name) if name in parameters else name for name in declared]
        lists = [[value] if isinstance(value, str) else value or [] for value in values]
        return [str(name) for each in lists for name in each]

    commands = set(names(declared.commands))
    needs = dict.fromkeys(sorted(commands), Health.YELLOW)
    commands = design.with_members(commands)
    for key, health in declared.needs.items():
        needs.update(dict.fromkeys(names([key]), health))
    for name in needs.keys() - design.file.subsystems.keys():
        message = f"'{outline.kind}' needs the subsystem '{name}', which this robot lacks"
        site.problems.add(site.where, message, suggest(name, design.file.subsystems))
    for name in commands.intersection(design.file.external_subsystems):
        message = f"'{outline.kind}' cannot work '{name}', which is an external subsystem"
        site.problems.add(site.where, message, "Use one of the team's own, with 'command'.")
    detector_arguments = [n for n, each in parameters.items() if each.annotation is DetectorName]
    detectors = [known.get(n) for n in declared.remembers if n in detector_arguments]
    for key in declared.remembers:
        for name in names([key]):
            context.remember(name, _words(site, arguments.given.get(key), name, detectors))
    short_by = known.get("short_by", 0.0)
    if not isinstance(short_by, float) or (commands and "drive" not in commands):
        short_by = inf
    short_by = abs(short_by)  # a robot that goes beyond a place need not stand on it either
    goals = DESTINATIONS if commands else (*DESTINATIONS, "place")  # which is then where it is
    for name, written in arguments.given.items():
        check_places(site, written, known.get(name), short_by if name in goals else inf)
        if isinstance(known.get(name), Condition):
            as_typed = site.value.get(name, "$") if isinstance(site.value, dict) else site.value
            site.condition(as_typed, site.where)
    outline.commands, outline.needs = commands, {name: need.name for name, need in needs.items()}

    context.arguments[outline.id] = known

    def make(run: Run) -> Leaf:
        start = starter(leaf, lambda robot: arguments.values(robot, **shared))
        node = Leaf(outline.kind, start, commands, needs, declared.resumes)
        node.known, node.goal_of = known, declared.goal
        node.arguments = lambda: known | arguments.values(run.robot, **shared)
        node.takes_time = isinstance(leaf, type) or isgeneratorfunction(leaf)
        return node

    return Blueprint(outline, make, needs)


def _words(site: Site, given: Any, name: str, detectors: list[Any]) -> Collection[str] | None:
    """All that a leaf can remember under a name, if that is known: a fixed word, or an answer."""
    if isinstance(given, dict):
        return None if isinstance(given[name], Formula | dict | list) else [say(given[name])]
    return site.context.answers.get(detectors[0]) or None if detectors else None
