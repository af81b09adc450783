"""Where the time goes: how long each node runs, and what the robot does meanwhile."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import hypot
from typing import NamedTuple

import numpy as np

from matchtree.geometry import Twist
from matchtree.project.project import Project
from matchtree.rehearsal.findings import Findings, NodeTime
from matchtree.review.account import label_of
from matchtree.tree.outline import Change, Outline

MOVING, TURNING = 0.03, 0.1  # m/s and rad/s; a robot that is slower stands still
MOST_LISTED = 16
WORTH_LISTING = 0.02  # of the whole routine's time


class Split(NamedTuple):
    """One node's seconds in one match."""

    driving: float = 0.0
    mechanism: float = 0.0
    waiting: float = 0.0
    ended: bool = False  # by itself, where else it was only ever halted


class Stopwatch:
    """Times every node of one tree in one match. It does sums only when a node starts or ends."""

    def __init__(self, tree: Outline | None) -> None:
        self._nodes = {node.id: node for node in (tree.walk() if tree else ())}
        self._running: dict[str, Outline] = {}
        self._since = self._now = self._moving_for = 0.0
        self.splits: dict[str, Split] = {}

    def tick(self, now: float, velocity: Twist, changes: Sequence[Change]) -> None:
        if hypot(velocity.forward, velocity.left) > MOVING or abs(velocity.turn) > TURNING:
            self._moving_for += now - self._now
        self._now = now
        if changes:
            self.add_up()
        for node, state, _ in changes:
            if state == "running" and node in self._nodes:
                self._running[node] = self._nodes[node]
                self.splits.setdefault(node, Split())
            elif self._running.pop(node, None) and state != "halted":
                self.splits[node] = self.splits[node]._replace(ended=True)

    def add_up(self) -> None:
        """Give the time since the last change to each running node, by its leaves that run.

        Beside a leaf that drives, a mechanism gets only the time in which the robot stands still.
        """
        seconds = self._now - self._since
        leaves = [(f"{it.id}/", it.commands) for it in self._running.values() if _is_leaf(it)]
        for node in self._running:
            prefix = f"{node}/"
            commanded = {name for path, own in leaves if path.startswith(prefix) for name in own}
            driving, mechanism, waiting, ended = self.splits[node]
            if not commanded:
                waiting += seconds
            elif commanded == {"drive"}:
                driving += seconds
            else:
                moving = self._moving_for if "drive" in commanded else 0.0
                driving, mechanism = driving + moving, mechanism + seconds - moving
            self.splits[node] = Split(driving, mechanism, waiting, ended)
        self._since, self._moving_for = self._now, 0.0


def _is_leaf(node: Outline) -> bool:
    return not node.children


def node_times(tree: Outline, matches: Iterable[Mapping[str, Split]]) -> dict[str, NodeTime]:
    """Each node that ever ran, in the tree's order, over the matches in which it did."""
    splits: dict[str, list[Split]] = defaultdict(list)
    for match in matches:
        for node, split in match.items():
            splits[node].append(split)
    times = {}
    for ran in (node.id for node in tree.walk() if node.id in splits):
        table = np.array([(each.driving, each.mechanism, each.waiting) for each in splits[ran]])
        ended = sum(each.ended for each in splits[ran])
        figures = *np.percentile(table.sum(axis=1), [50, 10, 90]), *table.mean(axis=0)
        times[ran] = NodeTime(len(table), ended, *(round(float(each), 3) for each in figures))
    return times


class Row(NamedTuple):
    """A line of the table that people read."""

    node: str
    depth: int  # how many listed nodes are above it
    label: str
    time: NodeTime


def longest_steps(project: Project, findings: Findings) -> list[Row]:
    """The root, and the named nodes and leaves that take longest, in the tree's order."""
    if not (project.autonomous and findings.time_spent):
        return []
    tree, times = project.autonomous.outline, findings.time_spent

    def in_all(node: Outline) -> float:
        return times[node.id].median * times[node.id].matches

    steps = [
        node
        for node in _steps_below(tree, tree.id, times)
        if in_all(node) > WORTH_LISTING * in_all(tree)
    ]
    listed = {tree.id, *(node.id for node in sorted(steps, key=in_all, reverse=True)[:MOST_LISTED])}
    return [
        Row(
            node.id,
            sum(node.id.startswith(f"{above}/") for above in listed),
            tree.id if node is tree else label_of(node)[0] or f"{node.kind} {node.detail}".strip(),
            times[node.id],
        )
        for node in tree.walk()
        if node.id in listed
    ]


def _steps_below(node: Outline, named: str, times: Mapping[str, NodeTime]) -> Iterator[Outline]:
    """Two kinds say nothing new, and are left out.

    One has the name of the node above it, as a `use` often has. The other only runs beside a
    sibling that decides how long they both take, as a `hold` does in a `race`.
    """
    ran = [child for child in node.children if child.id in times]
    deciding = [child for child in ran if times[child.id].ended]
    side_by_side = node.kind in ("race", "parallel") and times[node.id].ended
    for child in deciding if side_by_side and deciding else ran:
        name = label_of(child)[0]
        if _is_leaf(child) or name not in ("", named):
            yield child
        yield from _steps_below(child, name or named, times)
