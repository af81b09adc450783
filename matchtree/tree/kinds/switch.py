"""`switch`: one branch, chosen by a value."""

from __future__ import annotations

from collections.abc import Iterator

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from matchtree.files.located import where_of
from matchtree.files.problems import Invalid
from matchtree.files.terms import TRUTH_WORDS, Term, check_is_a_choice
from matchtree.tree.blueprint import Blueprint, needs_of_any
from matchtree.tree.nodes import Group, Node
from matchtree.tree.scope import say
from matchtree.tree.shapes import VALUE, named
from matchtree.tree.site import NodeKind, Site

DEFAULT = "default"


def _key(value: object) -> str:
    """One spelling for values that mean the same: Red and red, 1.0 and 01, yes and true."""
    word = str(value).lower()
    try:
        return f"{float(word):g}"
    except ValueError:
        return str(TRUTH_WORDS.get(word, word))


class Switch(Group):
    """The value is read once, as the node starts."""

    def __init__(self, value: Term, cases: dict[str, Node]) -> None:
        super().__init__("switch", list(cases.values()))
        self._value = value
        self._cases = {_key(name): case for name, case in cases.items()}

    def begin(self) -> None:
        try:
            value = self._value.value(self.run.robot)
            word = _key(value)
            self._no_case = f"{self.outline.detail} is {value}, for which there is no case"
        except Invalid as error:
            word, self._no_case = DEFAULT, str(error)
        self.current_child = self._cases.get(word) or self._cases.get(DEFAULT)

    def steer(self) -> Iterator[Behaviour | Status]:
        if (case := self.current_child) is None:
            yield self.fail(self._no_case)
        else:
            yield from case.tick()
            yield self.like(case)


class SwitchKind(NodeKind):
    """The one of `cases` that a value names, or else the one named `default`."""

    kind = "switch"
    beside = {"cases": "A node for each value, and perhaps one named `default`."}
    shapes = {kind: VALUE, "cases": named()}

    @staticmethod
    def check(site: Site) -> Blueprint:
        if "cases" not in site.node:
            raise Invalid("'switch' needs 'cases' beside it", "Write switch: $value, then cases:.")
        cases = site.branches(site.node["cases"], "cases")
        if isinstance(site.value, str) and "$" not in site.value:
            raise Invalid(f"'{site.value}' never changes", f"Did you mean '${site.value}'?")
        value, seen = site.scope.term(site.value), set()
        for name in site.node["cases"]:
            with site.problems.at(where_of(name, site.where)):
                if _key(name) in seen:
                    raise Invalid(f"the case '{name}' is there already", "Remove one of the two.")
                seen.add(_key(name))
                if name != DEFAULT:
                    check_is_a_choice(name, value)
        site.outline.detail = say(site.scope.bind(site.value))
        return site.blueprint(
            cases.values(),
            lambda run: Switch(value, {name: case.build(run) for name, case in cases.items()}),
            needs_of_any(case.requires for case in cases.values()),
        )
