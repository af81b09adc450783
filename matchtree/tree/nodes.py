"""What all our py_trees nodes share: a stable id, a reason, and hooks that come in pairs."""

from __future__ import annotations

import uuid
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Self

from py_trees.behaviour import Behaviour
from py_trees.common import Status
from py_trees.composites import Composite

from matchtree.robot.health import Health
from matchtree.robot.robot import Robot
from matchtree.robot.state import Note
from matchtree.tree.outline import Change, Outline, State

RUNNING, SUCCESS, FAILURE, INVALID = Status.RUNNING, Status.SUCCESS, Status.FAILURE, Status.INVALID
_STATES: dict[Status, State] = {SUCCESS: "success", FAILURE: "failure", INVALID: "halted"}

Ticks = Iterator[Behaviour]


@dataclass
class Run:
    """One robot's playing of its trees. It stands in for py_trees' process-wide blackboard."""

    robot: Robot
    strict: bool = False  # whether an exception in a leaf is raised, or only fails the leaf
    changes: list[Change] = field(default_factory=list)
    changes_in_all: int = 0  # `changes` is emptied in every tick
    plans: dict[str, str] = field(default_factory=dict)  # the branch that each last took
    visited: bool = True  # whether anyone takes the nodes that a tick yields, as a visitor would
    commands: dict[str, int] = field(default_factory=dict)  # the next `Commands.running`
    commands_begun: int = 0
    triggered: list[Node] = field(default_factory=list)  # now running beside the main tree

    def unmet(self, needs: Mapping[str, Health]) -> str:
        """Why a guard does not pass, or "" if it does."""
        if self.robot.all_well:
            return ""
        for name, needed in needs.items():
            condition = self.robot.subsystems[name].condition
            if condition.level > needed:
                return f"{name} is {condition.level.name}: {condition.reason} (needs {needed.name})"
        return ""


@lru_cache(maxsize=4096)  # every match builds the same nodes
def _stable_id(path: str, name: str) -> uuid.UUID:
    return uuid.uuid5(uuid.NAMESPACE_URL, f"{path}#{name}")


class Node(Behaviour):
    """Subclasses override `begin` and `end`. Unlike py_trees' hooks, each `end` has its `begin`.

    `feedback_message` holds the reason for a failure.
    """

    run: Run
    outline: Outline
    traced = False  # of a node and its modifiers, only the outermost reports changes
    began = 0.0  # when it last started
    known: Mapping[str, Any] = {}  # a leaf's arguments, as far as they are known before the match
    takes_time = True  # whether it can last for more than one tick
    _begun = False

    def attach(self, outline: Outline, run: Run) -> Self:
        self.outline, self.run = outline, run
        self.id = _stable_id(outline.id, self.name)
        return self

    @property
    def path(self) -> str:
        return self.outline.id

    @property
    def branches(self) -> list[Node]:
        return [child for child in self.children if isinstance(child, Node)]

    @property
    def owns(self) -> set[str]:
        """The subsystems that it keeps from their defaults while it runs."""
        return set()

    def lineage(self) -> Iterator[Node]:
        """This node and each above it."""
        node: Behaviour | None = self
        while isinstance(node, Node):
            yield node
            node = node.parent

    def tick_once(self) -> None:
        """Nobody looks at what this yields, so the nodes below are not handed up level by level."""
        self.run.visited = False
        try:
            super().tick_once()
        finally:
            self.run.visited = True

    def initialise(self) -> None:
        self._begun, self.feedback_message = True, ""
        self.began = self.run.robot.time
        for child in self.children:  # py_trees can leave a status there from the last time
            if child.status is not INVALID:
                child.stop(INVALID)
        self.trace("running")
        self.begin()

    def terminate(self, new_status: Status) -> None:
        if self._begun:
            self._begun = False
            self.end(new_status)
            self.trace(_STATES[new_status], self.feedback_message)

    def begin(self) -> None:
        pass

    def end(self, status: Status) -> None:
        pass

    def update(self) -> Status:
        return self.status

    def trace(self, state: State, reason: str = "") -> None:
        if self.traced:
            self.run.changes.append(Change(self.outline.id, state, reason))
            self.run.changes_in_all += 1

    def note(self, kind: str, text: str) -> None:
        self.run.robot.notes.append(Note(kind, text, self.outline.id))

    def fail(self, reason: str) -> Status:
        self.feedback_message = reason
        return FAILURE

    def conclude(self, status: Status) -> None:
        """End a tick with this status."""
        if status is RUNNING:
            self.status = status
        else:
            self.stop(status)

    def pause(self) -> None:
        """Set the running leaves aside, and let every node above them keep its place."""
        for child in self.children:
            if isinstance(child, Node) and child.status is RUNNING:
                child.pause()


class Group(Node, Composite):
    """A composite with a way of its own to choose among its children, given in `steer`."""

    def steer(self) -> Iterator[Behaviour | Status]:
        """Tick children with `yield from child.tick()`, and last yield this tick's status."""
        raise NotImplementedError

    def tick(self) -> Ticks:
        if self.status is not RUNNING:
            self.initialise()
        for step in self.steer():
            if type(step) is Status:
                if step is not RUNNING:
                    self.halt_children()
                self.conclude(step)
            elif self.run.visited:
                yield step  # type: ignore[misc]
        yield self

    def halt_children(self) -> None:
        for child in self.children:
            if child.status is RUNNING:
                child.stop(INVALID)

    def like(self, child: Behaviour) -> Status:
        """A child's status, taking over its reason."""
        self.current_child, self.feedback_message = child, child.feedback_message
        return child.status
