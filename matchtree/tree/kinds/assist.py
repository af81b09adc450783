"""`assist`: stages along one progress value, run to the end or scrubbed to and fro by a stick."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Annotated, Any

from py_trees.behaviour import Behaviour
from py_trees.common import Status
from pydantic import Field

from matchtree.files.located import Mapping, where_of, without
from matchtree.files.model import Model, validate
from matchtree.files.problems import Invalid
from matchtree.files.units import Duration, describe
from matchtree.robot.health import Health
from matchtree.robot.robot import Robot
from matchtree.tree.argument_types import Positions
from matchtree.tree.behaviour import Failure, Steps
from matchtree.tree.blueprint import Blueprint, Needs, needs_of_all
from matchtree.tree.inputs import UNBOUND, Input, to_axis
from matchtree.tree.leaf.node import Leaf
from matchtree.tree.nodes import RUNNING, SUCCESS, Group, Node, Run
from matchtree.tree.outline import Outline
from matchtree.tree.scope import formulas, resolve, say
from matchtree.tree.shapes import NODE, VALUE, named, node_with
from matchtree.tree.site import NodeKind, Site

UNDER_WAY = 0.5  # the share that a node's stage counts as while it has begun and not ended
BARELY = 1e-9  # a move that is scrubbed back stays this far in until its mechanisms are back
PATIENCE = 3.0  # s that a mechanism may lag behind the end of its move
_MOVE_SHAPE = {
    "type": "object",
    "properties": {"move": {"type": "object"}, "takes": VALUE},
    "required": ["move"],
    "additionalProperties": False,
}


class Move(Model):
    """A stage that takes lifts and servos from where they are to these positions."""

    move: Positions
    takes: Annotated[Duration, Field(gt=0)] = 0.5


@dataclass
class Progress:
    """How far an assist is. Every use of it shares this, so a stick can go on from a button."""

    stage: int = 0
    share: float = 0.0  # of that stage, from 0 to 1
    rate: float = 1.0  # as the stick has it in this tick
    origins: dict[int, dict[str, float]] = field(default_factory=dict)  # where each move began
    left_with: dict[str, object] = field(default_factory=dict)  # each subsystem's last commander


def _progress(robot: Robot, key: str) -> Progress:
    progress: Progress = robot.memory.setdefault(key, Progress())
    return progress


def _glide(robot: Robot, progress: Progress, stage: Move) -> Steps:
    """Follow the progress either way. It ends once the mechanisms are at one end of the move."""
    parts: dict[str, Any] = {name: robot.subsystems[name] for name in stage.move}
    if progress.share == 0:
        progress.origins[progress.stage] = {name: part.position for name, part in parts.items()}
    origin, lagging = progress.origins[progress.stage], 0.0
    idle = all(part.reached(origin[n]) and part.reached(stage.move[n]) for n, part in parts.items())
    while not idle:
        step = progress.rate * robot.dt / stage.takes
        share = progress.share = min(1.0, max(BARELY, progress.share + step))
        targets = {name: origin[name] + share * (stage.move[name] - origin[name]) for name in parts}
        for name, part in parts.items():
            part.go(targets[name])
        at_end = share == (1.0 if progress.rate > 0 else BARELY)
        behind = [name for name, part in parts.items() if not part.reached(targets[name])]
        if at_end and not behind:
            return
        lagging = lagging + robot.dt if at_end else 0.0
        if lagging > PATIENCE:
            raise Failure(f"{' and '.join(behind)} did not get there")
        yield


@dataclass
class Stage:
    forwards: Blueprint
    backwards: Blueprint | None  # the same for a move; None for a node that leaves nothing to undo


class Assist(Group):
    """Taken up again, it goes on from where it was, unless something else has moved its parts."""

    def __init__(
        self, run: Run, name: str, key: str, stages: list[Stage], scrub: Input, needs: Needs
    ) -> None:
        self._stages: list[tuple[Node, Node | None]] = []
        for stage in stages:
            forwards, backwards = stage.forwards.build(run), stage.backwards
            is_move = backwards is stage.forwards
            self._stages.append(
                (forwards, forwards if is_move else backwards.build(run) if backwards else None)
            )
        nodes = dict.fromkeys(node for pair in self._stages for node in pair if node)
        super().__init__(name, list(nodes))
        self._scrub, self._needs = scrub, needs
        self._progress = _progress(run.robot, key)
        run.robot.memory[name] = 0.0

    def begin(self) -> None:
        progress = self._progress
        finished = progress.stage == len(self._stages) and self._scrub is UNBOUND
        if finished or progress.left_with != self._commanders():
            progress.stage, progress.share = 0, 0.0

    def end(self, status: Status) -> None:
        self._progress.left_with = self._commanders()

    def _commanders(self) -> dict[str, object]:
        return {name: self.run.robot.subsystems[name].requester for name in self.outline.commands}

    def steer(self) -> Iterator[Behaviour | Status]:
        # What any stage needs is asked at the start. After that each stage guards itself.
        if self.status is not RUNNING and (reason := self.run.unmet(self._needs)):
            yield self.fail(reason)
            return
        robot, progress, count = self.run.robot, self._progress, len(self._stages)
        progress.rate = 1.0 if self._scrub is UNBOUND else self._scrub.value(robot)
        status = RUNNING
        while node := self._next():
            if self.current_child is not node:
                self.halt_children()
            yield from node.tick()
            if self.like(node) is not SUCCESS:
                status = node.status
                break
            self._pass()
        else:
            self.halt_children()
            status = SUCCESS if self._scrub is UNBOUND else RUNNING
        robot.memory[self.name] = (progress.stage + progress.share) / count
        yield status

    def _next(self) -> Node | None:
        """The node that carries the progress on in the stick's direction, if there is room."""
        progress = self._progress
        while progress.rate < 0 and (progress.stage or progress.share):
            if progress.share == 0:
                progress.stage, progress.share = progress.stage - 1, 1.0
            if backwards := self._stages[progress.stage][1]:
                return backwards
            progress.share = 0.0
        if progress.rate <= 0 or progress.stage == len(self._stages):
            return None
        forwards, backwards = self._stages[progress.stage]
        if forwards is not backwards:
            progress.share = UNDER_WAY
        return forwards

    def _pass(self) -> None:
        progress = self._progress
        progress.stage, progress.share = progress.stage + (progress.rate > 0), 0.0


class AssistKind(NodeKind):
    """Named stages, each a `move` or a node with an optional `undo`. A stick can `scrub` it."""

    kind = "assist"
    beside = {"scrub": "The axis, from a binding's `axes`, that runs it forwards and back."}
    shapes = {kind: named({"anyOf": [_MOVE_SHAPE, NODE, node_with("undo")]})}

    @staticmethod
    def check(site: Site) -> Blueprint:
        name = say(site.scope.bind(site.node.get("name"))) or site.outline.name
        if not name:
            raise Invalid("'assist' needs a name", "Add 'name: ...'; its progress is then $name.")
        if not isinstance(site.value, dict) or not site.value:
            raise Invalid(f"'assist' takes names, each with a stage, not {describe(site.value)}")
        site.context.remember(name, ())
        scrub = to_axis(site.scope.bind(site.node.get("scrub")) or UNBOUND)
        site.outline.detail = "" if scrub is UNBOUND else f"scrub: {scrub}"
        key, stages = f"{name} at {site.where}", []
        for label, written in site.value.items():
            with site.problems.at(where_of(label, site.where)):
                stages.append(_stage(site, key, label, written))
        needs = needs_of_all(stage.forwards.requires for stage in stages)
        nodes = {id(n): n for stage in stages for n in (stage.forwards, stage.backwards) if n}
        return site.blueprint(
            nodes.values(), lambda run: Assist(run, name, key, stages, scrub, needs), needs
        )


def _stage(site: Site, key: str, label: str, written: Any) -> Stage:
    if isinstance(written, Mapping) and "move" in written:
        move = _move(site, key, label, written)
        return Stage(move, move)
    if isinstance(written, Mapping) and "undo" in written:
        forwards = site.child(without(written, "undo"), label)
        return Stage(forwards, site.child(written["undo"], f"{label}: undo"))
    return Stage(site.child(written, label), None)


def _move(site: Site, key: str, label: str, written: Mapping) -> Blueprint:
    bound = site.scope.bind(written)
    if any(formula.term.live for formula in formulas(bound)):
        raise Invalid("a 'move' must be known before the match", "Make this stage a node.")
    stage = validate(Move, resolve(bound, None), written.where, design=site.design)
    for name in stage.move:
        if "position" not in site.design.kinds[name].values:
            raise Invalid(f"'{name}' has no position to move along", "Make this stage a node.")
    needs = dict.fromkeys(stage.move, Health.YELLOW)
    outline = Outline(
        id=f"{site.outline.id}/{str(label).replace('/', '_')}",
        kind="move",
        where=written.where,
        name=str(label),
        detail=f"{say(bound['move'])[1:-1]} in {stage.takes:g} s",
        needs={name: health.name for name, health in needs.items()},
        commands=set(stage.move),
    )

    def start(robot: Robot) -> Steps:
        return _glide(robot, _progress(robot, key), stage)

    return Blueprint(outline, lambda run: Leaf("move", start, outline.commands, needs), needs)
