"""Checks that need both the robot and its field: does everything lie where it can?"""

from __future__ import annotations

from collections.abc import Mapping
from math import inf

from matchtree.files.event_file import EventFile
from matchtree.files.field import Field
from matchtree.files.located import where_of
from matchtree.files.model import NOWHERE
from matchtree.files.names import report_slips
from matchtree.files.problems import Problems, Where
from matchtree.files.robot_file import RobotFile
from matchtree.files.workspace import is_stock
from matchtree.geometry import Point, Pose, Shape, distance_to_edge
from matchtree.tree.places import OUTSIDE, UNITS_HINT, obstruction

SQUEEZE = 0.05  # m by which a start may overlap a wall, since figures are rounded


def check_layout(robot: RobotFile, field: Field, event: EventFile, problems: Problems) -> None:
    """Report starts that the robot does not fit in, and places and pieces off the field."""
    map, boundary = field.map, field.boundary
    spots = _named_points(field, event)
    for name, point in [*spots, *((p.kind, p.at.point) for p in map.pieces if p.at)]:
        if boundary.distance(point) > OUTSIDE:
            problems.add(where_of(name, NOWHERE), f"'{name}' is outside the field", UNITS_HINT)

    room = min(robot.body.length, robot.body.width) / 2 - SQUEEZE
    for name, start in map.starts.items():
        point = start.at.point
        gaps = {what: shape.distance(point) for what, shape, _ in field.obstacles}
        inside = boundary.contains(point)
        gaps["the wall"] = inside * min(distance_to_edge(point, edge) for edge in boundary.edges)
        if gaps[nearest := min(gaps, key=gaps.__getitem__)] <= max(room, 0.0):
            message = f"at the start '{name}' the robot is in or beyond {nearest}"
            problems.add(where_of(name, NOWHERE), message, f"'at' is its centre. {UNITS_HINT}")

    if isinstance(robot.full_score, dict):
        report_slips("start", robot.full_score, [*field.starts, *map.starts], problems)
    pieces = [entry["piece"] for entry in robot.mechanisms.values() if "piece" in entry]
    report_slips("kind of piece", pieces, map.kinds, problems)


def check_fit(
    robot: RobotFile, field: Field, at: Pose, what: str, where: Where, problems: Problems
) -> None:
    """Warn if the robot's whole outline does not fit where it is set down."""
    length, width = robot.body.length, robot.body.width
    outline = Shape.box(at, *(max(side - 2 * SQUEEZE, side / 2) for side in (length, width)))
    hits = [f"overlaps '{name}'" for name, shape, _ in field.obstacles if shape.overlaps(outline)]
    hits += [] if field.boundary.holds(outline) else ["reaches beyond the wall"]
    if hits:
        message = f"at {what} the robot, which is {length:.3g} m by {width:.3g} m, {hits[0]}"
        problems.warn(where, message, f"Move the start, or mend the body's size. {UNITS_HINT}")


def check_starts(robot: RobotFile, body: object, field: Field, problems: Problems) -> None:
    """`body` is as the robot's file has it. The warning stands in a file that the team can edit."""
    for name, start in field.map.starts.items():
        blamed = name if is_stock(body) or not is_stock(name) else body
        where = where_of(blamed, NOWHERE)
        check_fit(robot, field, start.at, f"the start '{name}'", where, problems)


def check_named_places(
    field: Field, event: EventFile, nearest_approach: Mapping[str, float], problems: Problems
) -> None:
    """Warn of places where no robot can stand, but for those that the trees only aim at."""
    for name, point in _named_points(field, event):
        if_unused = inf if is_stock(name) or field.entrance_near(point) else 0.0
        is_refused = field.boundary.distance(point) > OUTSIDE
        if not is_refused and (
            why := obstruction(field, point, nearest_approach.get(name, if_unused))
        ):
            hint = f"Move it to where the robot's centre can be. {UNITS_HINT}"
            problems.warn(where_of(name, NOWHERE), f"the place '{name}' is {why}", hint)


def _named_points(field: Field, event: EventFile) -> list[tuple[str, Point]]:
    groups = [field.map.places, event.places, *(s.places for s in field.map.starts.values())]
    return [(name, spot.point) for group in groups for name, spot in group.items()]
