"""`watch`: a body, and the interrupts that take over from it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from matchtree.files.located import Mapping, where_of, without
from matchtree.files.problems import Invalid, unknown
from matchtree.files.terms import Term
from matchtree.tree.blueprint import Blueprint
from matchtree.tree.nodes import FAILURE, INVALID, RUNNING, SUCCESS, Group, Node, Run
from matchtree.tree.scope import holds, say
from matchtree.tree.shapes import NODE, named, node_with
from matchtree.tree.site import NodeKind, Site

AFTERWARDS = ("restart", "resume", "succeed", "fail")


@dataclass
class Interrupt:
    """With no condition, it fires when the body fails."""

    name: str
    condition: Term | None
    then: str
    handler: Blueprint


class Watch(Group):
    """An earlier interrupt can cut into a later one's handler. The old always ends first."""

    def __init__(self, run: Run, body: Blueprint, interrupts: list[Interrupt]) -> None:
        self._body = body.build(run)
        self._interrupts = [(each, each.handler.build(run)) for each in interrupts]
        super().__init__("watch", [self._body, *(handler for _, handler in self._interrupts)])
        self._active: tuple[Interrupt, Node] | None = None

    def begin(self) -> None:
        self._active = None

    def steer(self) -> Iterator[Behaviour | Status]:
        for entry in self._interrupts:
            if entry is self._active:
                break
            if entry[0].condition and holds(entry[0].condition, self.run.robot):
                self._interrupt(entry, entry[0].handler.outline.modifiers["when"])
                break
        if self._active is None:
            yield from self._body.tick()
            rescue = next((entry for entry in self._interrupts if not entry[0].condition), None)
            if self._body.status is not FAILURE or rescue is None:
                yield self.like(self._body)
                return
            self._interrupt(rescue, self._body.feedback_message)
        assert self._active is not None
        interrupt, handler = self._active
        yield from handler.tick()
        if handler.status is not SUCCESS or interrupt.then == "succeed":
            yield self.like(handler)
        elif interrupt.then == "fail":
            yield self.fail(f"interrupted by {interrupt.name}")
        else:
            self._active = None
            yield RUNNING

    def _interrupt(self, entry: tuple[Interrupt, Node], why: str) -> None:
        if self._active:
            self._active[1].stop(INVALID)
        if entry[0].then == "resume":
            self._body.pause()
        elif self._body.status is RUNNING:
            self._body.stop(INVALID)
        self._active = entry
        self.note("note", f"{entry[0].name} interrupts: {why}")


class WatchKind(NodeKind):
    """A body with `interrupts`: named nodes, each with a `when` and, if not `restart`, a `then`."""

    kind = "watch"
    beside = {
        "interrupts": "Named nodes. Each has a `when`, which is a condition or `failed`, and a "
        "`then`: `restart` (the default), `resume`, `succeed` or `fail`."
    }
    shapes = {kind: NODE, "interrupts": named(node_with("then"))}

    @staticmethod
    def check(site: Site) -> Blueprint:
        body = site.child(site.value, where=site.where)
        written = site.node.get("interrupts")
        if not isinstance(written, dict) or not written:
            raise Invalid("'watch' needs 'interrupts' beside it", "Give each a name and a node.")
        interrupts = []
        for name, node in written.items():
            with site.problems.at(where_of(node, where_of(name, site.where))):
                interrupts.append(_interrupt(site, name, node))
        handlers = [interrupt.handler for interrupt in interrupts]
        rescued = any(interrupt.condition is None for interrupt in interrupts)
        requires = {} if rescued else body.requires
        return site.blueprint([body, *handlers], lambda run: Watch(run, body, interrupts), requires)


def _interrupt(site: Site, name: str, node: Any) -> Interrupt:
    if not isinstance(node, Mapping) or "when" not in node:
        raise Invalid(f"the interrupt '{name}' needs a 'when'", "Give a condition, or 'failed'.")
    handler = site.child(without(node, "when", "then"), name)
    when, then = node["when"], node.get("then", "restart")
    if then not in AFTERWARDS:
        raise unknown("'then'", then, AFTERWARDS)
    handler.outline.modifiers.update(when=say(site.scope.bind(when)), then=str(then))
    condition = None if when == "failed" else site.condition(when, node.where_is("when"))
    return Interrupt(str(name), condition, then, handler)
