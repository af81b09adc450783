"""The place in a tree at which a node is being checked, and what a kind of node can do there."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from matchtree.files.located import Mapping, where_of
from matchtree.files.model import Model, validate
from matchtree.files.problems import Invalid, Problems, Where
from matchtree.files.terms import Term
from matchtree.files.units import describe
from matchtree.robot.design import Design
from matchtree.robot.robot import Robot
from matchtree.tree.blueprint import Blueprint, Needs
from matchtree.tree.context import Context
from matchtree.tree.nodes import Node, Run
from matchtree.tree.outline import Outline
from matchtree.tree.scope import NotYetKnown, Scope, condition_of, formulas, resolve, say
from matchtree.tree.shapes import Shape

T = TypeVar("T")
M = TypeVar("M", bound=Model)


@dataclass
class Site:
    """`node` is the mapping as written, and `value` is what stands under its kind."""

    context: Context
    check_node: Callable[[Any, Site, str, Where, str], Blueprint]
    scope: Scope
    files: tuple[Path, ...]  # the chain of `use` that led here
    outline: Outline
    node: Mapping = field(default_factory=Mapping)
    value: Any = None
    depth: int = 0
    labels: Counter[str] = field(default_factory=Counter)  # of its children, to keep ids unique

    @property
    def where(self) -> Where:
        return self.outline.where

    @property
    def problems(self) -> Problems:
        return self.context.problems

    @property
    def design(self) -> Design:
        return self.context.design

    def below(self, outline: Outline) -> Site:
        """The site of a child."""
        return Site(
            self.context, self.check_node, self.scope, self.files, outline, depth=self.depth + 1
        )

    def child(
        self, written: Any, name: str = "", where: Where | None = None, label: str = ""
    ) -> Blueprint:
        """Check a node below this one. `name` is that of its branch, and `label` ends its id."""
        return self.check_node(written, self, name, where or where_of(name, self.where), label)

    def children(self) -> list[Blueprint]:
        """Check the list of nodes under this node's kind."""
        if not isinstance(self.value, list) or not self.value:
            raise Invalid(
                f"'{self.outline.kind}' takes a list of nodes, not {describe(self.value)}",
                "Start each with '- ', on a line of its own.",
            )
        return [self.child(written) for written in self.value]

    def branches(self, written: Any, what: str) -> dict[str, Blueprint]:
        """Check a mapping of names to nodes."""
        if not isinstance(written, dict) or not written:
            message = f"'{what}' takes names, each with a node, not {describe(written)}"
            raise Invalid(message, where=where_of(written, self.where))
        return {str(name): self.child(node, name) for name, node in written.items()}

    def condition(self, written: Any, where: Where) -> Term:
        """Check a condition. One with nothing variable in it gets a warning."""
        term = condition_of(self.scope.bind(written))
        # A fixed comparison has had its own warning.
        if not re.search("[$<>=]", str(written)):
            message = f"this condition is always {say(bool(term.value(None)))}"
            hint = "Take it out, or compare a $name with something, as in $time_left < 5 s."
            self.problems.warn(where_of(written, where), message, hint)
        return term

    def later(self, written: Any, convert: Callable[[Any], T]) -> Callable[[Robot], T]:
        """Check a value now as far as it can be, and give a way to work it out in the match."""
        bound = self.scope.bind(written)
        with suppress(NotYetKnown):
            known = convert(resolve(bound, None))
            if not any(formulas(bound)):
                return lambda robot: known
        return lambda robot: convert(resolve(bound, robot))

    def settings(self, model: type[M], written: Any) -> Callable[[Robot], M]:
        """Like `later`, for a model whose fields may be places. Problems are noted, not raised."""
        bound = self.scope.bind(written)
        with self.problems.at(self.where), suppress(NotYetKnown):
            validate(model, resolve(bound, None), field=self.context.field, checking=True)
        return lambda robot: validate(
            model, resolve(bound, robot), field=robot.field, running=robot
        )

    def blueprint(
        self, children: Collection[Blueprint], make: Callable[[Run], Node], requires: Needs
    ) -> Blueprint:
        """This node's blueprint, with these children below it."""
        self.outline.children = [child.outline for child in children]
        self.outline.commands.update(*(child.commands for child in self.outline.children))
        first = next((c for c in children if c.start or "drive" in c.outline.commands), None)
        start, flips = (first.start, first.start_flips) if first else (None, True)
        return Blueprint(self.outline, make, requires, start, flips)


class NodeKind:
    """A word that says what a node is. A subclass in `kinds/` is found by the catalogue."""

    family: ClassVar[str] = "node"
    kind: ClassVar[str]
    beside: ClassVar[dict[str, str]] = {}  # keys that it takes next to its own, with meanings
    gives_way: ClassVar[bool] = False  # to a team's leaf of its name, which may be the older
    shapes: ClassVar[dict[str, Shape]] = {}  # what may stand under those keys, for editors

    @staticmethod
    def check(site: Site) -> Blueprint:
        raise NotImplementedError
