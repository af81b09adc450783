"""What a wait for an event marker means.

It ends once a path beside it has passed the marker, since the group that holds both began. Waits
that run side by side share a passing, and waits that follow each other take one each.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from matchtree.files.problems import Problems, suggest
from matchtree.navigation.drawn import DrawnPath
from matchtree.robot.failure import Failure
from matchtree.tree.nodes import FAILURE, SUCCESS, Node
from matchtree.tree.outline import Outline

TOGETHER = frozenset({"parallel", "race", "deadline", "along", "controls"})
ANY = "*"  # among a leaf's markers, if its path is chosen during the match

Known = Mapping[str, Any]  # a leaf's arguments before the match; None for one that is not yet known


def take_marker(waiter: Node, name: str, end: bool) -> bool:
    """Whether the wait is over. Raises `Failure` if it never can be."""
    navigator = waiter.run.robot.navigator
    for passing in navigator.passings:
        if passing.is_end == end and name in passing.marker.names:
            group = _group_of(waiter, passing.leaf)
            others = (
                _group_of(waiter, other) if other is not waiter else None
                for other in passing.taken_by
            )
            if group and passing.time >= group.began and all(others):
                passing.taken_by.append(waiter)
                return True
    if waiter.began == waiter.run.robot.time or navigator.lies_ahead(name):
        return False  # a path may begin later in this same tick
    for branch, group in pairwise(waiter.lineage()):
        if group.outline.kind in TOGETHER:
            beside = (other for other in group.branches if other is not branch)
            if any(_may_pass(other, name) for other in beside):
                return False
    raise Failure(f"no marker '{name}' lies ahead on a path beside this wait")


def _group_of(node: Node, other: object) -> Node | None:
    """The group in which two leaves run side by side, if they do."""
    theirs = list(other.lineage()) if isinstance(other, Node) else []
    for shared in node.lineage():
        if shared in theirs:
            return shared if shared is node or shared.outline.kind in TOGETHER else None
    return shared  # the trees of two subsystems' defaults run side by side too


def _may_pass(node: Node, name: str, again: bool = False) -> bool:
    if not again and node.status in (SUCCESS, FAILURE):
        return False
    again = again or _loops(node)
    if node.branches:
        return any(_may_pass(child, name, again) for child in node.branches)
    return not _markers(node.known).isdisjoint((name, ANY))


def _loops(node: Node) -> bool:
    """Whether a child that has ended may be started again."""
    outline = node.outline
    return outline.kind in ("watch", "controls") or bool(
        {"repeat", "retry"} & outline.modifiers.keys()
    )


def _markers(known: Known) -> set[str]:
    if known.get("path", "") is None:
        return {ANY}
    return {name for path in _paths(known) for marker in path.markers for name in marker.names}


def _paths(known: Known) -> list[DrawnPath]:
    paths = (value for value in known.values() if isinstance(value, DrawnPath))
    return [path.split(known.get("split")) for path in paths]


def check_markers(root: Outline, arguments: Mapping[str, Known], problems: Problems) -> None:
    """Warn of a wait that no path beside it can end, and of marker commands that nothing runs."""

    for outline in root.walk():
        with problems.at(outline.where):
            _paths(arguments.get(outline.id, {}))  # which refuses a split that the file lacks
    if problems:
        return

    def markers_in(outline: Outline) -> set[str]:
        return set().union(*(_markers(arguments.get(each.id, {})) for each in outline.walk()))

    waiting = (outline.id for outline in root.walk() if outline.kind == "wait_for_marker")
    waits = {id: arguments.get(id, {}).get("marker") for id in waiting}
    for leaf, groups in _leaves(root, ()):
        if name := waits.get(leaf.id):
            others = (o for group, own in groups for o in group.children if o is not own)
            beside = set().union(*map(markers_in, others))
            if beside.isdisjoint((name, ANY)):
                mend = "Put it in a 'parallel' with the 'follow_path' whose file has that marker."
                if beside and name not in markers_in(root):
                    mend = suggest(name, sorted(beside))
                problems.warn(leaf.where, f"no path beside this wait has the marker '{name}'", mend)
        if all(group.kind != "along" for group, _ in groups):
            markers = (m for path in _paths(arguments.get(leaf.id, {})) for m in path.markers)
            for marker in markers:
                if marker.does_something and set(marker.names).isdisjoint(waits.values()):
                    called = next(iter(marker.names), "")
                    problems.warn(
                        leaf.where,
                        f"nothing runs the command on this path's marker '{called}'",
                        "Use 'along' with 'at_markers', or a 'wait_for_marker' in a 'parallel'.",
                    )


Groups = tuple[tuple[Outline, Outline], ...]  # each with the branch of it that holds a leaf


def _leaves(outline: Outline, groups: Groups) -> Iterator[tuple[Outline, Groups]]:
    if not outline.children:
        yield outline, groups
    for child in outline.children:
        yield from _leaves(
            child, (*groups, (outline, child)) if outline.kind in TOGETHER else groups
        )
