"""`agenda`: tasks against the match clock, with a finish that is always reached in time."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass
from math import dist, inf
from typing import Annotated, Any

from py_trees.behaviour import Behaviour
from py_trees.common import Status
from pydantic import Field, TypeAdapter

from matchtree.files.field import Place
from matchtree.files.located import Mapping, placed_like, where_of, without
from matchtree.files.model import Model, validate
from matchtree.files.problems import Invalid, Refused
from matchtree.files.units import Duration, Ratio, Speed
from matchtree.geometry import Point
from matchtree.navigation.planner import NoRoute
from matchtree.navigation.timetable import Errand, best_errands, travel_time
from matchtree.robot.robot import Robot
from matchtree.tree.blueprint import Blueprint
from matchtree.tree.nodes import FAILURE, INVALID, RUNNING, SUCCESS, Group, Node, Run
from matchtree.tree.places import check_places
from matchtree.tree.scope import NotYetKnown, resolve, say
from matchtree.tree.shapes import named, node_with
from matchtree.tree.site import NodeKind, Site

NO_ROUTE_DETOUR = 2.0  # times the straight line, for when the planner finds no way just now
MEASURE_AGAIN = 0.1  # m; once time is short, the way to the finish is planned this often
NOTICE = 0.5  # s before the last safe moment, by the cautious guess, at which that starts

_PLACE: TypeAdapter[Any] = TypeAdapter(Place)

Script = Generator[Node | None, None, Status]  # yields the child to tick, or None to think on


class Terms(Model):
    """What stands beside a task's node, or the finish's."""

    points: Ratio = 0.0
    takes: Duration = 0.0  # once the robot is at the place
    at: Place | None = None
    tries: Annotated[int, Field(ge=1)] = 2


class Timing(Model):
    """What stands beside `agenda` itself."""

    margin: Duration = 0.5
    speed: Annotated[Speed, Field(gt=0)] | None = None  # if the tasks drive below the robot's limit


@dataclass
class Task:
    name: str
    terms: Callable[[Robot], Terms]
    blueprint: Blueprint
    is_timed: bool  # whether the file says where it is or how long it takes


class Agenda(Group):
    """Chooses again after every task, by the planner's travel times from where the robot is."""

    def __init__(
        self, run: Run, tasks: list[Task], finish: Task | None, timing: Callable[[Robot], Timing]
    ) -> None:
        self._tasks, self._finish, self._read_timing = tasks, finish, timing
        every = [*tasks, finish] if finish else tasks
        self._nodes = {task.name: task.blueprint.build(run) for task in every}
        super().__init__("agenda", list(self._nodes.values()))

    def begin(self) -> None:
        self._script = self._work()
        self._lengths: dict[tuple[Point, Point], float] = {}

    def steer(self) -> Iterator[Behaviour | Status]:
        try:
            while child := next(self._script):
                self.current_child = child
                yield from child.tick()
                if child.status is RUNNING:
                    break
            yield RUNNING
        except StopIteration as end:
            yield end.value
        except (Invalid, Refused) as error:
            yield self.fail(str(error))

    def _work(self) -> Script:
        robot = self.run.robot
        self._timing = self._read_timing(robot)
        self._last = _errand(self._finish.terms(robot) if self._finish else Terms())
        waiting = [(task, task.terms(robot), 1) for task in self._tasks]
        while waiting:
            errands = [_errand(terms) for _, terms, _ in waiting]
            seconds = robot.time_left - self._timing.margin
            best = yield from best_errands(
                robot.pose.point, errands, self._last, seconds, self._travel
            )
            if not best:
                break
            task, terms, attempt = waiting.pop(best[0])
            node = self._nodes[task.name]
            status = yield from self._attempt(node)
            if status is INVALID:
                self.note("plan", f"left {task.name} unfinished, to be in time for the finish")
                break
            if status is FAILURE:
                again = attempt < terms.tries
                waiting += [(task, terms, attempt + 1)] * again
                outlook = "it goes to the back of the agenda" if again else "given up"
                self.note("plan", f"{task.name} failed because {node.feedback_message}; {outlook}")
                yield None
        for task, _, _ in waiting:
            self.note("plan", f"skipped {task.name}: it does not fit in {robot.time_left:.1f} s")
        return (yield from self._conclude()) if self._finish else SUCCESS

    def _attempt(self, node: Node) -> Script:
        """Run a task until it ends, or until the last safe moment to leave for the finish."""
        robot, goal = self.run.robot, self._last.spot
        measured_at, metres = goal or robot.pose.point, 0.0
        is_measured = goal is None
        measuring: Generator[None, None, float] | None = None
        yield node
        while node.status is RUNNING:
            here = robot.pose.point
            strayed = dist(here, measured_at) if goal else 0.0
            # At worst, the way to the finish leads back through where it was last measured.
            needed = self._seconds(metres + strayed) + self._last.takes + self._timing.margin
            is_short = robot.time_left < needed + NOTICE and strayed > MEASURE_AGAIN
            if goal and measuring is None and (is_short or not is_measured):
                measuring, measuring_at = self._length(here, goal), here
            if measuring is not None:
                try:
                    next(measuring)
                except StopIteration as end:
                    measured_at, metres, measuring, is_measured = (
                        measuring_at,
                        end.value,
                        None,
                        True,
                    )
            elif self._finish and robot.time_left <= needed:
                node.stop(INVALID)
                break
            yield node
        return node.status

    def _conclude(self) -> Script:
        assert self._finish is not None
        node = self._nodes[self._finish.name]
        for attempt in range(self._finish.terms(self.run.robot).tries):
            if attempt:
                yield None
            yield node
            while node.status is RUNNING:
                yield node
            if node.status is SUCCESS:
                break
        return self.like(node)

    def _travel(self, start: Point, goal: Point) -> Generator[None, None, float]:
        if (start, goal) not in self._lengths:
            self._lengths[start, goal] = yield from self._length(start, goal)
        return self._seconds(self._lengths[start, goal])

    def _length(self, start: Point, goal: Point) -> Generator[None, None, float]:
        navigator = self.run.robot.navigator
        yield  # not in the same tick as the last route, or as a task's start
        try:
            return (yield from navigator.planner.distance(start, goal, navigator.obstacles))
        except NoRoute:
            return NO_ROUTE_DETOUR * dist(start, goal)

    def _seconds(self, metres: float) -> float:
        if not metres:
            return 0.0
        return travel_time(metres, self.run.robot.drive.limits.at_most(self._timing.speed))


def _errand(terms: Terms) -> Errand:
    return Errand(terms.points, terms.takes, terms.at.point if terms.at else None)


class AgendaKind(NodeKind):
    """Named tasks, each a node with `points`, `takes`, `at` and `tries`, and then a `finish`."""

    kind = "agenda"
    beside = {
        "finish": "A last node, with `at` or `takes`, that is always begun in time.",
        "margin": "The time to spare after the finish; by default 0.5 s.",
        "speed": "The speed at which the tasks drive, if it is below the robot's limit.",
    }
    shapes = {kind: named(node_with(*Terms.model_fields)), "finish": node_with(*Terms.model_fields)}

    @staticmethod
    def check(site: Site) -> Blueprint:
        if not isinstance(site.value, dict) or not site.value:
            hint = "Give each a name and a node; 'finish' stands beside 'agenda'."
            raise Invalid("'agenda' takes named tasks", hint)
        tasks = [_task(site, name, written) for name, written in site.value.items()]
        finish = (
            _task(site, _name_of(site.node["finish"]), site.node["finish"])
            if "finish" in site.node
            else None
        )
        if finish and finish.name in site.value:
            raise Invalid(f"a task and the finish are both named '{finish.name}'", "Rename one.")
        if finish and finish.blueprint.outline.commands and not finish.is_timed:
            message = "the finish says neither where it is nor how long it takes"
            hint = "Give it 'at' or 'takes', or both, so that it can be begun in time."
            site.problems.add(finish.blueprint.outline.where, message, hint)
        timing = site.settings(Timing, _only(site.node, Timing))
        return site.blueprint(
            [task.blueprint for task in ([*tasks, finish] if finish else tasks)],
            lambda run: Agenda(run, tasks, finish, timing),
            finish.blueprint.requires if finish else {},
        )


def _name_of(finish: Any) -> str:
    name = finish.get("name") if isinstance(finish, dict) else None
    return name if isinstance(name, str) else "finish"


def _only(node: Mapping, model: type[Model]) -> Any:
    return placed_like(Mapping({k: v for k, v in node.items() if k in model.model_fields}), node)


def _task(site: Site, name: str, written: Any) -> Task:
    terms = _only(written if isinstance(written, Mapping) else site.node, Terms)
    node = without(written, *terms) if isinstance(written, Mapping) else written
    blueprint = site.child(node, name)
    blueprint.outline.modifiers.update({k: say(site.scope.bind(v)) for k, v in terms.items()})
    if "at" in terms and "drive" not in site.design.file.subsystems:
        site.problems.add(where_of(terms["at"], site.where), "'at' needs a robot with a drive")
    with suppress(NotYetKnown, Invalid, Refused):  # `settings` reports what is wrong with it
        at = site.scope.bind(terms.get("at"))
        spot = validate(_PLACE, resolve(at, None), field=site.context.field, checking=True)
        check_places(site, at, spot, short_by=inf)
    return Task(
        str(name), site.settings(Terms, terms), blueprint, "at" in terms or "takes" in terms
    )
