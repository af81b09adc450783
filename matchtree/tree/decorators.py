"""The py_trees decorators behind the modifiers. They go by the match's clock, not the wall's."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from py_trees.behaviour import Behaviour
from py_trees.common import Status
from py_trees.decorators import Decorator

from matchtree.files.problems import Invalid, Refused
from matchtree.files.terms import Term
from matchtree.robot.health import Health
from matchtree.robot.robot import Robot
from matchtree.tree.nodes import FAILURE, RUNNING, SUCCESS, Node, Ticks

ROUNDING = 1e-6  # s; a sum of ticks may fall this short of the time it stands for


class Modifier(Node, Decorator):
    """Unlike py_trees' decorators, it can refuse a tick before its child gets it."""

    def tick(self) -> Ticks:
        starting = self.status is not RUNNING
        if starting:
            self.initialise()
        try:
            reason = self.refusal(starting)
        except (Invalid, Refused) as error:
            reason = str(error)
        if reason:
            self.conclude(self.fail(reason))
        else:
            for node in self.decorated.tick():
                if self.run.visited:
                    yield node
            self.feedback_message = self.decorated.feedback_message
            self.conclude(self.update())
        yield self

    def refusal(self, starting: bool) -> str:
        """Why the child must not be ticked now, or ""."""
        return ""

    def update(self) -> Status:
        return self.decorated.status


class Guard(Modifier):
    """Fails on any tick on which a subsystem is less healthy than needed."""

    def __init__(self, child: Behaviour, needs: Mapping[str, Health]) -> None:
        super().__init__("needs", child)
        self._needs = needs

    def refusal(self, starting: bool) -> str:
        return self.run.unmet(self._needs)


class Condition(Modifier):
    """`when` is checked at the start, and `while` on every tick."""

    def __init__(self, child: Behaviour, word: str, condition: Term, text: str) -> None:
        super().__init__(word, child)
        self._condition, self._text = condition, text

    def refusal(self, starting: bool) -> str:
        if (starting or self.name == "while") and not self._condition.value(self.run.robot):
            return f"{self._text} is {'not' if starting else 'no longer'} true"
        return ""


class Say(Modifier):
    """Speaks as its child starts."""

    def __init__(self, child: Behaviour, message: Callable[[Robot], str]) -> None:
        super().__init__("say", child)
        self._message = message

    def refusal(self, starting: bool) -> str:
        if starting:
            try:
                self.run.robot.say(self._message(self.run.robot))
            except Invalid as error:  # a message is never worth a failure
                self.note("note", f"could not say it: {error}")
        return ""


class Timeout(Modifier):
    """Fails a child that takes too long. The tick in which the time ends is still the child's."""

    def __init__(self, child: Behaviour, seconds: Callable[[Robot], float]) -> None:
        super().__init__("timeout", child)
        self._seconds = seconds
        self._limit = self._began = 0.0

    def refusal(self, starting: bool) -> str:
        robot = self.run.robot
        if starting:
            self._began, self._limit = robot.time, self._seconds(robot)
        return ""

    def update(self) -> Status:
        is_up = self.run.robot.time - self._began >= self._limit - ROUNDING
        if self.decorated.status is RUNNING and is_up:
            return self.fail(f"timed out after {self._limit:g} s")
        return self.decorated.status


class Again(Modifier):
    """Runs its child again on the next tick: `retry` after failure, `repeat` after success."""

    def __init__(self, child: Behaviour, word: str, extra: Callable[[Robot], float]) -> None:
        super().__init__(word, child)
        self._after = FAILURE if word == "retry" else SUCCESS
        self._extra = extra
        self._left = 0.0
        self._last_reason = ""

    def refusal(self, starting: bool) -> str:
        if starting:
            self._left, self._last_reason = self._extra(self.run.robot), ""
        return ""

    def update(self) -> Status:
        status, reason = self.decorated.status, self.feedback_message
        if status is not self._after or self._left < 1:
            return status
        self._left -= 1
        if status is FAILURE and reason != self._last_reason:
            self.note("note", f"trying {self.outline.name or self.outline.kind} again: {reason}")
            self.trace("failure", reason)
            self.trace("running")
        self._last_reason, self.feedback_message = reason, ""
        return RUNNING


class Optional(Modifier):
    """Turns failure into success, and keeps the reason."""

    def __init__(self, child: Behaviour) -> None:
        super().__init__("optional", child)

    def update(self) -> Status:
        if self.decorated.status is not FAILURE:
            return self.decorated.status
        what = self.outline.name or self.outline.id.rpartition("/")[2]
        self.note("note", f"going on without {what}: {self.feedback_message}")
        self.feedback_message = f"failed, but is optional: {self.feedback_message}"
        return SUCCESS
