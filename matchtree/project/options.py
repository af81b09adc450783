"""How one match is to be played, and the checking of that against the project."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf
from typing import Literal, NamedTuple

from matchtree.files.field import Field
from matchtree.files.problems import Invalid, Problems, Where, unknown
from matchtree.files.units import to_coordinates
from matchtree.geometry import Pose, encloses
from matchtree.project.project import Project
from matchtree.sim.conditions import Conditions
from matchtree.sim.errors import parse_error
from matchtree.sim.faults import parse_fault

BackendName = Literal["sim", "wired", "wpilib", "real"]
Phases = Literal["autonomous", "teleop", "both"]


@dataclass(frozen=True)
class Options:
    """Plain values, written as on the command line, so that they can be stored and sent."""

    seed: int = 0
    start: str | None = None  # a start's name, or X,Y,DEG
    draws: tuple[str, ...] = ()  # each NAME=CHOICE
    faults: tuple[str, ...] = ()  # each DEVICE:KIND[=SIZE]@SECONDS
    misplace: str | None = None  # X,Y,DEG by which the robot is set down wrongly, unknown to it
    backend: BackendName = "sim"
    realtime: bool = False
    strict: bool = False
    gamepad: str | None = None  # a file of scripted input for teleop
    phases: Phases | None = None  # by default both with a `gamepad`, and autonomous without
    others: tuple[str, ...] = ()  # more robots, each ROBOT[:ROUTINE][@START]
    wait: float = 0.0  # s after the start signal before the autonomous tree begins
    errors: tuple[str, ...] = ()  # each NAME=SIZE: a quantity that is wrong, unknown to the robot

    @property
    def plays(self) -> Phases:
        return self.phases or ("both" if self.gamepad else "autonomous")


class Staging(NamedTuple):
    """What some options come to. The robot is told `field` and `start`, and nothing else."""

    field: Field
    start: Pose
    conditions: Conditions


def stage(project: Project, options: Options) -> Staging:
    """Check the options and work out what they mean. Refuses with everything that is wrong."""
    problems, field = Problems(), project.field()
    start, hanging, draws, faults = field.start_pose, field.start.hanging, {}, []
    with problems.at(Where("--start")):
        if options.start and "," in options.start:
            start, hanging = _standing(options.start, field), False
        elif options.start:
            field = project.field(options.start)
            start, hanging = field.start_pose, field.start.hanging
    drawn = project.autonomous.start_on(field) if project.autonomous else None
    if drawn and options.plays != "teleop" and "," not in (options.start or ""):
        start, hanging = drawn, False
    if options.plays != "autonomous" and project.teleop is None:
        message = f"{project.name} has no teleop tree"
        problems.add(Where(str(project.robot_path)), message, "Name one under 'teleop'.")
    placed, hanging = start, hanging and options.plays != "teleop"
    with problems.at(Where("--misplace")):
        if options.misplace:
            placed = Pose(*(a + b for a, b in zip(start, _pose(options.misplace), strict=True)))
    for text in options.draws:
        with problems.at(Where("--draw")):
            name, _, choice = text.partition("=")
            if name not in project.map.draws:
                raise unknown("draw", name, project.map.draws)
            if choice not in project.map.draws[name].choices:
                raise unknown(f"choice for {name}", choice, project.map.draws[name].choices)
            draws[name] = choice
    for text in options.faults:
        with problems.at(Where("--fault")):
            faults.append(parse_fault(text, project.robot))
    errors = []
    for text in options.errors:
        with problems.at(Where("--error")):
            errors.append(parse_error(text))
    if not 0 <= options.wait < inf:
        problems.add(Where("--wait"), f"takes 0 or more seconds, not {options.wait:g}")
    simulated = faults or draws or options.misplace or options.others or errors
    if options.backend == "real" and simulated:
        message = "--fault, --draw, --misplace, --error and --with are for the simulator"
        problems.add(Where("--backend real"), message, "Leave them out.")
    problems.raise_any()
    venue = project.event.venue
    conditions = Conditions(options.seed, placed, hanging, draws, faults, venue, dict(errors))
    return Staging(field, start, conditions)


def _pose(text: str) -> Pose:
    return Pose(*to_coordinates(text.split(",")))


def _standing(text: str, field: Field) -> Pose:
    pose = _pose(text)
    hint = "X and Y are in metres unless they carry a unit, as in 40in,0,90."
    if not encloses(field.boundary.points, pose.point):
        raise Invalid(f"{text} is outside the field", hint)
    for name, shape, _ in field.obstacles:
        if shape.contains(pose.point):
            raise Invalid(f"{text} is inside the obstacle '{name}'", hint)
    return pose
