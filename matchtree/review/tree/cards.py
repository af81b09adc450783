"""What every picture of a tree shows about each node, before any of them lays it out."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from string import ascii_uppercase
from typing import NamedTuple

from matchtree.review.account import label_of
from matchtree.tree.outline import Change, Outline

# What satisfies each need. UNKNOWN satisfies none.
GOOD_ENOUGH = {"GREEN": ["GREEN"], "YELLOW": ["GREEN", "YELLOW"], "RED": ["GREEN", "YELLOW", "RED"]}
NEEDS = {"YELLOW": "YELLOW or better", "RED": "at any health"}
STATE_WORDS = {"running": "running", "success": "done", "failure": "failed", "halted": "halted"}


class Guard(NamedTuple):
    """The health that a node needs of one subsystem and, at a moment of a match, what it has."""

    subsystem: str
    needed: str
    actual: str = ""

    @property
    def met(self) -> bool:
        return self.actual in GOOD_ENOUGH.get(self.needed, ())

    def __str__(self) -> str:
        """The same words as web/tree.js has."""
        level = NEEDS.get(self.needed, self.needed)
        if not self.actual:
            return f"needs {self.subsystem} {level}"
        verdict = "good enough" if self.met else f"not good enough (needs {level})"
        return f"{self.subsystem} is {self.actual}: {verdict}"


@dataclass
class Card:
    id: str
    kind: str
    name: str
    detail: str
    where: str
    source: str
    modifiers: list[str]
    guards: list[Guard]
    children: list[Card]
    plan: str = ""  # `Plan A`, on a branch of `plans`
    state: str = ""
    reason: str = ""
    edit: str = ""  # in a comparison: `added`, `removed`, `moved` or `changed`
    was: list[str] = field(default_factory=list)  # what an edit replaced
    through_parameters: bool = False  # whether it changed although its own YAML did not
    folded: bool = False

    def walk(self) -> Iterator[Card]:
        """This card and all below it, parents first."""
        yield self
        for child in self.children:
            yield from child.walk()

    def shown(self, depth: int = 0) -> Iterator[tuple[int, Card]]:
        """The cards that no fold hides, each with its depth."""
        yield depth, self
        for child in self.open_children:
            yield from child.shown(depth + 1)

    @property
    def open_children(self) -> list[Card]:
        return [] if self.folded else self.children

    @property
    def title(self) -> str:
        return self.name or self.kind

    @property
    def arguments(self) -> list[str]:
        """The detail, cut before each `name:`."""
        return re.split(r"(?:(?<=,)|(?<= with)) (?=\w+:)", self.detail)

    @property
    def fold_summary(self) -> str:
        """What a fold hides. Plans stay named, for they are what an event can swap."""
        hidden = list(self.walk())
        plans = dict.fromkeys(
            f"{card.title} ({', '.join(branch.title for branch in card.children)})"
            for card in hidden
            if card.kind == "plans"
        )
        return f"{len(hidden) - 1} folded" + (f", with plans {', '.join(plans)}" if plans else "")


def cards_of(outline: Outline) -> Card:
    """A tree at rest: nothing has run, and nothing is folded."""
    name, detail = label_of(outline)
    children = [cards_of(child) for child in outline.children]
    if outline.kind == "plans":
        for place, branch in enumerate(children):
            branch.plan = f"Plan {ascii_uppercase[place : place + 1] or place + 1}"
    return Card(
        id=outline.id,
        kind=outline.kind,
        name=name or ("" if "/" in outline.id else outline.id),  # a root goes by its routine's
        detail=detail,
        where=f"{outline.where.file}:{outline.where.line}",
        source=outline.source,
        modifiers=[_modifier(key, value) for key, value in outline.modifiers.items()],
        guards=[Guard(subsystem, level.upper()) for subsystem, level in outline.needs.items()],
        children=children,
    )


def _modifier(key: str, value: str) -> str:
    if key == "say":
        return f'say "{value}"'
    return key if value == "true" and key not in ("when", "while") else f"{key} {value}"


def apply_changes(by_id: Mapping[str, Card], changes: Iterable[Change]) -> None:
    for node, state, reason in changes:
        if card := by_id.get(node):
            if state == "running":
                for below in card.walk():
                    below.state = below.reason = ""
            card.state, card.reason = state, reason


def apply_health(cards: Iterable[Card], health: Mapping[str, str]) -> None:
    for card in cards:
        card.guards = [g._replace(actual=health.get(g.subsystem, "UNKNOWN")) for g in card.guards]


def drop_echoes(card: Card, told: str = "") -> Card:
    """A reason climbs the tree with its failure. Keep it once: on the plan, or where it arose."""
    repeated_below = any(child.reason == card.reason for child in card.open_children)
    reason = "" if card.reason == told or (repeated_below and not card.plan) else card.reason
    children = [drop_echoes(child, reason or told) for child in card.children]
    return replace(card, reason=reason, children=children)
