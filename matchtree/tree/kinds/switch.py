"""`switch`: one branch, chosen by a value."""

from __future__ import annotations

import re
from collections.abc import Iterator
from difflib import get_close_matches

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from matchtree.files.dimensions import Dimension
from matchtree.files.located import warn_about, where_of
from matchtree.files.problems import Invalid, suggest
from matchtree.files.terms import TRUTH_WORDS, Term, check_is_a_choice, spelt_plainly
from matchtree.tree.blueprint import Blueprint, needs_of_any
from matchtree.tree.nodes import Group, Node
from matchtree.tree.scope import say
from matchtree.tree.shapes import VALUE, named
from matchtree.tree.site import NodeKind, Site

DEFAULT = "default"


class Switch(Group):
    """The value is read once, as the node starts."""

    def __init__(self, value: Term, cases: dict[str, Node]) -> None:
        super().__init__("switch", list(cases.values()))
        self._value = value
        self._cases = {spelt_plainly(name): case for name, case in cases.items()}

    def begin(self) -> None:
        try:
            value = self._value.value(self.run.robot)
            word = spelt_plainly(value)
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
                if spelt_plainly(name) in seen:
                    raise Invalid(f"the case '{name}' is there already", "Remove one of the two.")
                seen.add(spelt_plainly(name))
                if name != DEFAULT:
                    _check_case(name, value)
        site.outline.detail = say(site.scope.bind(site.value))
        if not value.live and (fixed := spelt_plainly(value.value(None))) not in seen:
            near = get_close_matches(fixed, seen, 1, 0.7)
            if near or DEFAULT not in seen:
                message = f"{site.value} is '{site.outline.detail}', for which there is no case"
                site.problems.warn(site.where, message, suggest(fixed, seen - {DEFAULT}))
        blueprint = site.blueprint(
            cases.values(),
            lambda run: Switch(value, {name: case.build(run) for name, case in cases.items()}),
            needs_of_any(case.requires for case in cases.values()),
        )
        blueprint.start = None  # no one case speaks for the others
        return blueprint


def _check_case(name: str, value: Term) -> None:
    check_is_a_choice(name, value)
    if value.on_word:
        value.on_word(name)
    elif value.type == "truth" and name.lower() not in TRUTH_WORDS:
        message = f"this value is true or false, so it is never '{name}'"
        warn_about(name, message, "Name the cases true and false.")
    elif isinstance(value.type, Dimension) and not re.fullmatch(r"[-+.0-9e]+", name):
        message = f"this value is {value.type}, so it is never the word '{name}'"
        warn_about(name, message, "Give each branch of a 'fallback' a 'when' that compares it.")
