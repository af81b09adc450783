"""Checking one leaf of a tree file against the Python that declares it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from matchtree.files.problems import suggest
from matchtree.robot.health import Health
from matchtree.tree.behaviour import Declaration
from matchtree.tree.blueprint import Blueprint
from matchtree.tree.leaf.arguments import Arguments
from matchtree.tree.leaf.node import Leaf, starter
from matchtree.tree.scope import say
from matchtree.tree.site import Site


def check_leaf(site: Site, leaf: Any) -> Blueprint:
    """The blueprint for a leaf, with its arguments, its subsystems and its guard checked."""
    context, outline, design = site.context, site.outline, site.design
    declared: Declaration = leaf.declaration
    bound = site.scope.bind(site.value)
    outline.detail = say(bound)[1:-1] if isinstance(bound, dict) else say(bound)
    parameters = context.parameters(leaf)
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
    for key, health in declared.needs.items():
        needs.update(dict.fromkeys(names([key]), health))
    for name in needs.keys() - design.file.subsystems.keys():
        message = f"'{outline.kind}' needs the subsystem '{name}', which this robot lacks"
        site.problems.add(site.where, message, suggest(name, design.file.subsystems))
    context.remembered.update(names(declared.remembers))
    outline.commands, outline.needs = commands, {name: need.name for name, need in needs.items()}

    def make(run: object) -> Leaf:
        start = starter(leaf, lambda robot: arguments.values(robot, **shared))
        return Leaf(outline.kind, start, commands, needs, declared.resumes)

    return Blueprint(outline, make, needs)
