"""Reading the modifiers that stand beside a node's kind."""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from typing import Any

from pydantic import TypeAdapter

from matchtree.files.located import Mapping, where_of
from matchtree.files.model import validate
from matchtree.files.problems import Invalid, unknown
from matchtree.files.units import describe, to_seconds
from matchtree.robot.health import Health
from matchtree.tree import decorators
from matchtree.tree.blueprint import Blueprint, needs_of_all
from matchtree.tree.scope import say
from matchtree.tree.site import Site

_TRUTH = TypeAdapter(bool)


def _repeat(site: Site, node: Blueprint, value: Any) -> None:
    times = site.later(value, lambda number: _count(number, least=1) - 1)
    node.wrap(lambda child: decorators.Again(child, "repeat", times))


def _timeout(site: Site, node: Blueprint, value: Any) -> None:
    seconds = site.later(value, to_seconds)
    node.wrap(lambda child: decorators.Timeout(child, seconds))


def _while(site: Site, node: Blueprint, value: Any, word: str = "while") -> None:
    condition, text = site.condition(value, site.node.where_is(word)), say(site.scope.bind(value))
    node.wrap(lambda child: decorators.Condition(child, word, condition, text))


def _needs(site: Site, node: Blueprint, value: Any) -> None:
    value = site.scope.bind(value)
    needs = dict(node.requires) if value == "leaves" else {}
    if value != "leaves" and not isinstance(value, dict):
        hint = "Write needs: {drive: green}, or needs: leaves."
        raise Invalid(f"'needs' takes subsystems and health, not {describe(value)}", hint)
    for name, health in value.items() if isinstance(value, dict) else ():
        with site.problems.at(where_of(name, site.where)):
            if name not in site.design.file.subsystems:
                raise unknown("subsystem", name, site.design.file.subsystems)
            needs[name] = Health.needed(health)
    node.requires = needs_of_all([node.requires, needs])
    own = {name: Health[level] for name, level in node.outline.needs.items()}
    node.outline.needs = {str(n): h.name for n, h in needs_of_all([own, needs]).items()}
    node.wrap(lambda child: decorators.Guard(child, needs))


def _retry(site: Site, node: Blueprint, value: Any) -> None:
    times = site.later(value, lambda number: _count(number, least=0))
    node.wrap(lambda child: decorators.Again(child, "retry", times))


def _say(site: Site, node: Blueprint, value: Any) -> None:
    if isinstance(value, dict | list):
        raise Invalid(f"'say' takes text, not {describe(value)}", "Put it in quotes.")
    message = site.scope.bind(value)
    say(message)  # looks up its names, so that a misspelt one is found at load
    node.wrap(lambda child: decorators.Say(child, lambda robot: say(message, robot)))


def _when(site: Site, node: Blueprint, value: Any) -> None:
    _while(site, node, value, "when")


def _optional(site: Site, node: Blueprint, value: Any) -> None:
    if validate(_TRUTH, site.scope.bind(value), site.where):
        node.requires = {}
        node.wrap(decorators.Optional)


def _count(value: object, least: int) -> float:
    if value == "forever":
        return inf
    if isinstance(value, bool) or not isinstance(value, int | float) or value % 1 or value < least:
        raise Invalid(f"expected a whole number from {least}, or 'forever', not {describe(value)}")
    return float(value)


# From the inside out. A timeout thus covers all repeats, and each retry has a timeout of its own.
MODIFIERS: dict[str, Callable[[Site, Blueprint, Any], None]] = {
    "repeat": _repeat,
    "timeout": _timeout,
    "while": _while,
    "needs": _needs,
    "retry": _retry,
    "say": _say,
    "when": _when,
    "optional": _optional,
}


def apply_modifiers(site: Site, node: Blueprint, written: Mapping) -> None:
    """Wrap a node in each modifier written beside it."""
    for word, modify in MODIFIERS.items():
        if word in written and word != node.outline.kind:
            with site.problems.at(where_of(written[word], written.where_is(word))):
                modify(site, node, written[word])
                if word != "needs":
                    node.outline.modifiers[word] = say(site.scope.bind(written[word]))
