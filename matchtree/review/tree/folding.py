"""Choosing which subtrees of a large tree to close."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from matchtree.files.problems import unknown
from matchtree.review.tree.cards import Card

READABLE_ROWS = 30  # about what a printed page holds


def fold_to_fit(root: Card, rows: int = READABLE_ROWS) -> None:
    """Close the least telling subtrees of a long tree, until its picture is short enough.

    The active path, a failure and the first copy of an edit are never hidden.
    """
    rows_of: dict[int, int] = {}
    if _count_rows(root, rows_of) <= rows:
        return
    telling = {"running", "failure", "halted" if root.state == "halted" else "running"}
    below: dict[int, _Below] = {}
    _look_below(root, telling, below)
    parents = {id(child): card for card in root.walk() for child in card.children}

    def fold(card: Card | None) -> None:
        """Each card above it loses as many rows, up to one that is closed already."""
        if card and (saved := rows_of[id(card)] - 1):
            card.folded, rows_of[id(card)] = True, 1
            while (card := parents.get(id(card))) and not card.folded:
                rows_of[id(card)] -= saved

    seen: set[int] = set()
    candidates = []
    for place, (depth, card) in enumerate(list(root.shown())[1:]):
        shape, has_plans, has_news = below[id(card)]
        repeated = card.kind == "use" and shape in seen
        if card.kind == "use":
            seen.add(shape)
        # Of a subtree that is drawn twice, a moment shows the copy that ran.
        dull = not (card.state or has_plans) if root.state else repeated
        if dull and rows_of[id(card)] > 1:
            fold(card)
        elif card.kind != "plans" and not has_news:
            candidates.append(((has_plans, card.kind != "use", -depth, -place), card))
    for _, card in sorted(candidates, key=lambda candidate: candidate[0]):
        if rows_of[id(root)] <= rows:
            return
        fold(card)


class _Below(NamedTuple):
    """What lies below a card, however deep."""

    shape: int  # the same for subtrees that look the same
    has_plans: bool
    has_news: bool  # an edit, or a state that tells something


def _look_below(card: Card, telling: set[str], found: dict[int, _Below]) -> _Below:
    each = [(child, _look_below(child, telling, found)) for child in card.children]
    found[id(card)] = _Below(
        hash(tuple((c.kind, c.name, c.edit, *c.was, below.shape) for c, below in each)),
        any(child.plan or below.has_plans for child, below in each),
        any(child.edit or child.state in telling or below.has_news for child, below in each),
    )
    return found[id(card)]


def _count_rows(card: Card, found: dict[int, int]) -> int:
    found[id(card)] = sum(_count_rows(child, found) for child in card.open_children) or 1
    return found[id(card)]


def fold_below(root: Card, depth: int) -> None:
    for level, card in list(root.shown()):
        card.folded |= level >= depth and bool(card.children)


def fold_named(roots: Iterable[Card], names: Iterable[str]) -> None:
    """Close every subtree that has one of these names or ids."""
    subtrees = [card for root in roots for card in root.walk() if card.children]
    for name in names:
        named = [card for card in subtrees if name in (card.title, card.id)]
        if not named:
            raise unknown("subtree", name, (card.title for card in subtrees))
        for card in named:
            card.folded = True


def fold_subtrees(root: Card) -> None:
    """Close each `use`, or in a long tree everything. A page opens what is running by itself."""
    subtrees = [card for card in root.walk() if card.children and card is not root]
    for card in subtrees:
        card.folded = card.kind == "use"
    if len(list(root.shown())) > READABLE_ROWS:
        for card in subtrees:
            card.folded = card.kind != "plans"
