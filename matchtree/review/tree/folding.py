"""Choosing which subtrees of a large tree to close."""

from __future__ import annotations

from collections.abc import Iterable

from matchtree.files.problems import unknown
from matchtree.review.tree.cards import Card

READABLE_ROWS = 30  # about what a printed page holds


def fold_to_fit(root: Card, rows: int = READABLE_ROWS) -> None:
    """Close the least telling subtrees of a long tree, until its picture is short enough.

    The active path, a failure and the first copy of an edit are never hidden.
    """
    if _rows(root) <= rows:
        return
    telling = {"running", "failure", "halted" if root.state == "halted" else "running"}
    seen: set[tuple[str, ...]] = set()
    candidates = []
    for place, (depth, card) in enumerate(list(root.shown())[1:]):
        below = list(card.walk())[1:]
        shape = tuple(f"{each.kind} {each.name} {each.edit} {each.was}" for each in below)
        has_plans = any(each.plan for each in below)
        repeated = card.kind == "use" and shape in seen
        if card.kind == "use":
            seen.add(shape)
        # Of a subtree that is drawn twice, a moment shows the copy that ran.
        dull = not (card.state or has_plans) if root.state else repeated
        if dull and _rows(card) > 1:
            card.folded = True
        elif card.kind != "plans" and not any(c.edit or c.state in telling for c in below):
            candidates.append(((has_plans, card.kind != "use", -depth, -place), card))
    for _, card in sorted(candidates, key=lambda candidate: candidate[0]):
        if _rows(root) <= rows:
            return
        card.folded |= _rows(card) > 1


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


def _rows(card: Card) -> int:
    return sum(map(_rows, card.open_children)) or 1


def fold_subtrees(root: Card) -> None:
    """Close each `use`, or in a long tree everything. A page opens what is running by itself."""
    subtrees = [card for card in root.walk() if card.children and card is not root]
    for card in subtrees:
        card.folded = card.kind == "use"
    if len(list(root.shown())) > READABLE_ROWS:
        for card in subtrees:
            card.folded = card.kind != "plans"
