"""The py_trees node that runs one leaf: its guard, its ownership and its exceptions."""

from __future__ import annotations

import inspect
import logging
import traceback
from collections.abc import Callable, Generator, Mapping
from typing import Any

import numpy as np
from py_trees.behaviour import Behaviour
from py_trees.common import Status

from matchtree.files.problems import Invalid, Refused
from matchtree.geometry import Pose
from matchtree.robot.goal import Goal
from matchtree.robot.health import Health
from matchtree.robot.robot import Robot
from matchtree.tree.behaviour import Failure, GoalOf, Steps
from matchtree.tree.markers import take_marker
from matchtree.tree.next_drive import next_drive
from matchtree.tree.nodes import FAILURE, INVALID, RUNNING, SUCCESS, Node, Ticks

_log = logging.getLogger(__name__)
_log.addHandler(logging.NullHandler())


class Leaf(Node):
    """`start` gives the steps of one go. Whatever they command, this node owns."""

    def __init__(
        self,
        name: str,
        start: Callable[[Robot], Steps],
        commands: set[str],
        needs: Mapping[str, Health],
        resumes: bool = False,
    ) -> None:
        super().__init__(name)
        self.commands = commands
        self.arguments: Callable[[], Mapping[str, Any]] = dict  # as they would be if it began now
        self.goal_of: GoalOf | None = None
        self.resumed = False  # whether this is its first tick after a pause
        self._start, self._needs, self._resumes = start, needs, resumes
        self._steps: Generator[object, None, object] | None = None
        self._paused_at: float | None = None
        self._idle_seconds = 0.0
        self._coming: Node | None = None
        self._looked_ahead_at = -1

    @property
    def paused(self) -> bool:
        """A paused leaf keeps its place and its status, but owns nothing."""
        return self._paused_at is not None

    @property
    def owns(self) -> set[str]:
        return set() if self.paused else self.commands

    @property
    def time(self) -> float:
        """The match's clock, less the time for which this go has been paused."""
        return self.run.robot.time - self._idle_seconds

    def goal(self, start: Pose) -> Goal | None:
        if self.goal_of is None:
            return None
        try:
            return self.goal_of(self.run.robot, start, self.arguments())
        except (Failure, Invalid, Refused):  # it rests on something that is not yet remembered
            return None

    def next_drive(self) -> Leaf | None:
        if self._looked_ahead_at != self.run.changes_in_all:  # nothing else changes the answer
            self._looked_ahead_at, self._coming = self.run.changes_in_all, next_drive(self)
        return self._coming if isinstance(self._coming, Leaf) else None

    def take_marker(self, name: str, end: bool) -> bool:
        return take_marker(self, name, end)

    def tick(self) -> Ticks:
        self.resumed = self._paused_at is not None
        if self._paused_at is not None:
            self._idle_seconds += self.run.robot.time - self._paused_at
            self._paused_at = None
            self.trace("running")
        elif self.status is not RUNNING:
            self.initialise()
        self.conclude(self.update())
        yield self

    def update(self) -> Status:
        if reason := self.run.unmet(self._needs):
            return self.fail(reason)
        return self._as_owner(self._step)

    def _step(self) -> Status:
        if self._steps is None:
            self._steps = self._start(self.run.robot)
        try:
            yielded = next(self._steps)
        except StopIteration as end:
            return self._outcome(end.value)
        if yielded is not None and inspect.isgenerator(yielded):
            raise TypeError("it yields another leaf: write 'yield from'")
        return RUNNING

    def _outcome(self, returned: object) -> Status:
        if isinstance(returned, Exception):
            raise returned
        if returned is RUNNING:
            raise TypeError("it returns RUNNING: write 'yield' to wait for the next tick")
        if returned is FAILURE or (isinstance(returned, bool | np.bool_) and not returned):
            return self.fail(f"{self.name} returned {returned}")
        return SUCCESS

    def terminate(self, new_status: Status) -> None:
        traced = self.traced
        self.traced = traced and not self.paused  # it was reported halted as it paused
        super().terminate(new_status)
        self.traced = traced

    def end(self, status: Status) -> None:
        if status is INVALID:  # it may have run in this very tick, before a sibling failed
            self.run.robot.withdraw(self)
        self._as_owner(self._close)
        self._paused_at, self._idle_seconds = None, 0.0

    def _close(self) -> Status:
        steps, self._steps = self._steps, None
        if steps is not None:
            steps.close()
        return INVALID

    def pause(self) -> None:
        if not self._resumes:
            self.stop(INVALID)
        elif not self.paused:
            self._paused_at = self.run.robot.time
            self.run.robot.withdraw(self)
            self.trace("halted")

    def _as_owner(self, work: Callable[[], Status]) -> Status:
        robot = self.run.robot
        robot.owner = self
        try:
            return work()
        except (Failure, Invalid, Refused) as failure:
            return self.fail(str(failure) or f"{self.name} failed")
        except Exception as error:
            robot.withdraw(self)
            if self.run.strict:
                raise
            if isinstance(error, AttributeError) and error.obj is robot:
                error.args = (f"the robot has no subsystem '{error.name}'",)
            reason = f"{self.name} raised {type(error).__name__}: {error}"
            _log.exception(reason)
            self.note("error", f"{reason}\n{traceback.format_exc()}")
            return self.fail(reason)
        finally:
            robot.owner = None


def starter(leaf: Any, arguments: Callable[[Robot], dict[str, Any]]) -> Callable[[Robot], Steps]:
    """How one node starts a generator function, a plain function or a py_trees class."""
    if isinstance(leaf, type):
        return _ClassStarter(leaf, arguments).steps
    if inspect.isgeneratorfunction(leaf):
        return lambda robot: leaf(robot, **arguments(robot))

    def call(robot: Robot) -> Any:
        result = leaf(robot, **arguments(robot))
        return (yield from result) if inspect.isgenerator(result) else result

    return call


class _ClassStarter:
    """Keeps one instance for as long as its arguments stay the same, as py_trees would."""

    def __init__(self, kind: type[Behaviour], arguments: Callable[[Robot], dict[str, Any]]) -> None:
        self._kind, self._arguments = kind, arguments
        self._made: tuple[dict[str, Any], Behaviour] | None = None

    def steps(self, robot: Robot) -> Steps:
        values = self._arguments(robot)
        if self._made is None or self._made[0] != values:
            offered = {"name": self._kind.__name__, "robot": robot}
            wanted = inspect.signature(self._kind).parameters
            made = self._kind(**{k: v for k, v in offered.items() if k in wanted}, **values)  # type: ignore[arg-type]
            made.setup(robot=robot) if _takes_keywords(made.setup) else made.setup()
            self._made = values, made
        node = self._made[1]
        try:
            node.tick_once()
            while node.status is RUNNING:
                yield
                node.tick_once()
        finally:
            if node.status is RUNNING:
                node.stop(INVALID)
        if node.status in (FAILURE, INVALID):
            raise Failure(node.feedback_message)


def _takes_keywords(function: Callable[..., Any]) -> bool:
    parameters = inspect.signature(function).parameters.values()
    return any(p.kind is p.VAR_KEYWORD or p.name == "robot" for p in parameters)
