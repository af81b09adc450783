"""Which driving leaf will start in the tick in which another succeeds, so that it can flow on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from py_trees.composites import Sequence

from matchtree.tree.nodes import SUCCESS, Node

# Kinds that succeed as soon as a running child does, and those for which only the first counts.
ANY_CHILD = frozenset({"use", "fallback", "race", "plans", "switch"})
FIRST_CHILD = frozenset({"deadline", "along", "watch"})


def next_drive(leaf: Node) -> Node | None:
    """The leaf that takes the drivetrain next, unless something that takes time comes between."""
    coming = next(_after(leaf), None)
    return coming if coming and "drive" in coming.outline.commands else None


def _after(leaf: Node) -> Iterator[Node | None]:
    """The leaves that take time, in the order in which they start. None if that is unsure."""
    for node in leaf.lineage():
        parent = node.parent
        if not isinstance(parent, Node):
            return
        siblings, kind = parent.branches, parent.outline.kind
        if isinstance(parent, Sequence):
            yield from _in_turn(siblings[siblings.index(node) + 1 :])
        elif parent.outline is node.outline:  # one of its modifiers
            if "repeat" in parent.outline.modifiers:
                yield None
        elif kind == "parallel":
            if any(other is not node and other.status is not SUCCESS for other in siblings):
                yield None
        elif kind not in ANY_CHILD and not (kind in FIRST_CHILD and node is siblings[0]):
            yield None


def _in_turn(nodes: Iterable[Node]) -> Iterator[Node | None]:
    for node in nodes:
        children, kind = node.branches, node.outline.kind
        if {"when", "while"} & node.outline.modifiers.keys():
            yield None
        elif not children:
            if node.takes_time:
                yield node
        elif kind in ("parallel", "race", "deadline"):
            driving = [child for child in children if "drive" in child.outline.commands]
            yield from _in_turn(driving or children)
        elif kind in FIRST_CHILD or kind == "fallback":
            yield from _in_turn(children[:1])
        elif isinstance(node, Sequence) or len(children) == 1:
            yield from _in_turn(children)
        else:
            yield None
