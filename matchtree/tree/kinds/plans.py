"""`plans`: Plan A, Plan B and so on, which an event can choose among, reorder and replace."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from matchtree.files.located import where_of
from matchtree.files.problems import Invalid, Where, unknown
from matchtree.tree.blueprint import Blueprint, needs_of_any
from matchtree.tree.modifiers import MODIFIERS
from matchtree.tree.nodes import FAILURE, Group, Node
from matchtree.tree.scope import say
from matchtree.tree.shapes import named
from matchtree.tree.site import NodeKind, Site


class Plans(Group):
    """Tries its branches in order, and says why it left each one."""

    def __init__(self, name: str, branches: dict[str, Node]) -> None:
        super().__init__(name, list(branches.values()))
        self._branches = branches
        self._untried: list[str] = []
        self._reasons: list[str] = []

    def begin(self) -> None:
        # A swap is taken up only here, on entry, so it never cuts into a running branch.
        swapped = self.run.robot.readings.swaps.get(self.name, ())
        self._untried = [name for name in swapped if name in self._branches] or [*self._branches]
        self._reasons = []

    def steer(self) -> Iterator[Behaviour | Status]:
        while True:
            name = self.run.plans[self.name] = self._untried[0]
            branch = self._branches[name]
            yield from branch.tick()
            if branch.status is not FAILURE:
                yield self.like(branch)
                return
            del self._untried[0]
            self._reasons.append(f"{name}: {branch.feedback_message}")
            next_step = (
                f"now trying plan '{self._untried[0]}'" if self._untried else "no plan is left"
            )
            why = f"gave up on plan '{name}' because {branch.feedback_message}"
            self.note("plan", f"{self.name}: {why}; {next_step}")
            if not self._untried:
                yield self.fail(f"every plan of {self.name} failed ({'; '.join(self._reasons)})")
                return


class PlansKind(NodeKind):
    """Named branches in order, until one succeeds. Events find it by its `name`."""

    kind = "plans"
    shapes = {kind: named()}

    @staticmethod
    def check(site: Site) -> Blueprint:
        name = say(site.scope.bind(site.node.get("name"))) or site.outline.name
        branches = site.branches(site.value, "plans")
        if not name:
            raise Invalid("'plans' needs a name", "Add 'name: ...', by which events find it.")
        site.context.declared_plans.add(name)
        if name in site.context.plans and not site.context.applying_event:
            plans: Any = site.context.plans
            where = plans.where_is(name)
            site.context.applying_event = True  # an event's own node may reuse the name
            try:
                branches = _chosen(site, branches, plans[name], where) or branches
            finally:
                site.context.applying_event = False
        return site.blueprint(
            branches.values(),
            lambda run: Plans(name, {key: branch.build(run) for key, branch in branches.items()}),
            needs_of_any(branch.requires for branch in branches.values()),
        )


def _chosen(
    site: Site, branches: dict[str, Blueprint], entries: Any, where: Where
) -> dict[str, Blueprint]:
    """The branches that an event lists: old ones by name, and new ones as nodes."""
    chosen: dict[str, Blueprint] = {}
    if isinstance(entries, dict) and not entries.keys() & {*site.context.kinds, *MODIFIERS}:
        entries = [name if node is None else {name: node} for name, node in entries.items()]
    if not entries:
        site.problems.add(where, "an event must leave at least one plan", "List its name.")
    for entry in (entries or []) if isinstance(entries, list | None) else [entries]:
        with site.problems.at(where_of(entry, where)):
            kept = isinstance(entry, str) and entry in branches
            if isinstance(entry, str) and not kept and entry not in site.context.kinds:
                raise unknown("plan", entry, branches)
            name, node = (entry, None) if kept else _name_and_node(site, entry)
            if name in chosen:
                raise Invalid(f"the plan '{name}' is listed twice", "Give each its own 'name'.")
            if not kept:
                site.labels[name] = 0  # it takes over the id of the branch that it replaces
            chosen[str(name)] = branches[name] if kept else site.child(node, name, where)
    return chosen


def _name_and_node(site: Site, entry: Any) -> tuple[str, Any]:
    """A new branch is `name: node` as in a tree, or a node that goes by its `name` or its kind."""
    if not isinstance(entry, dict) or not entry:
        return str(entry), entry
    key, value = next(iter(entry.items()))
    kinds = site.context.kinds
    holds_node = any(word in kinds for word in (value if isinstance(value, dict) else [str(value)]))
    if len(entry) == 1 and key not in kinds and key not in MODIFIERS and holds_node:
        return key, value
    return str(entry.get("name") or next((word for word in entry if word in kinds), key)), entry
