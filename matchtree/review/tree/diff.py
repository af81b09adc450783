"""Marking what differs between two versions of a tree."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher

from matchtree.review.tree.cards import Card


def mark_edits(before: Card, after: Card) -> None:
    """Mark each card of `after` that is new or different, and put back those that went."""
    old, new = _facts(before), _facts(after)
    if old != new:
        after.edit, after.through_parameters = "changed", before.where == after.where
        after.was = [fact for fact in old if fact not in new] or [
            f"without {', '.join(fact for fact in new if fact not in old)}"
        ]
    if before.plan != after.plan:
        after.edit = after.edit or "moved"
        after.was.insert(0, before.plan)

    partners = _partners(before.children, after.children)
    children = list(after.children)
    for place, child in enumerate(children):
        if place in partners:
            mark_edits(before.children[partners[place]], child)
        else:
            _mark_all(child, "added")
    for place, child in enumerate(before.children):
        if place not in partners.values():
            _mark_all(child, "removed")
            child.was, child.plan = [child.plan] if child.plan else [], ""
            after.children.insert(place, child)


def keep_first_uses(trees: Sequence[Card], values: Mapping[str, str]) -> dict[str, int]:
    """Mark only the first node that each changed parameter reaches, and count them all.

    Or one change of speed would light up half of the tree, and hide a change to its plans.
    """
    reached = dict.fromkeys(values, 0)
    for card in (card for tree in trees for card in tree.walk() if card.edit == "changed"):
        if not card.through_parameters:
            continue
        new = " ".join(_facts(card))
        causes = [name for name, value in values.items() if value in new] or list(values)[:1]
        if causes and all(reached[name] for name in causes):
            card.was = [fact for fact in card.was[:1] if card.plan and fact.startswith("Plan ")]
            card.edit = "moved" if card.was else ""
        reached.update({name: reached[name] + 1 for name in causes})
    return reached


def plan_changes(trees: Sequence[Card]) -> list[str]:
    """A line for each `plans` node whose branches differ."""
    lines = []
    for card in (card for tree in trees for card in tree.walk() if card.kind == "plans"):
        if not card.edit and any(b.edit in ("added", "removed", "moved") for b in card.children):
            kept = ", then ".join(b.title for b in card.children if b.edit != "removed")
            gone = [b.title for b in card.children if b.edit == "removed"]
            lines.append(
                f"~ plans of {card.title}: {kept}" + f"; without {', '.join(gone)}" * bool(gone)
            )
    return list(dict.fromkeys(lines))


def _facts(card: Card) -> list[str]:
    facts = (*card.arguments, *map(str, card.guards), *card.modifiers)
    return [fact.removeprefix("with ").rstrip(",") for fact in facts if fact]


def _partners(before: list[Card], after: list[Card]) -> dict[int, int]:
    """For each place in `after` that holds an old child, its place in `before`."""
    old, new = ([(card.kind, card.name) for card in cards] for cards in (before, after))
    if any(card.plan for card in after):  # branches have unique names, and may change places
        return {place: old.index(key) for place, key in enumerate(new) if key in old}
    runs = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
    return {run.b + step: run.a + step for run in runs for step in range(run.size)}


def _mark_all(card: Card, edit: str) -> None:
    for each in card.walk():
        each.edit = edit
        if edit == "removed":
            each.id += " (removed)"  # its replacement may have taken over the id
