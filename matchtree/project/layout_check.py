"""Checks that need both the robot and its field: does everything lie where it can?"""

from __future__ import annotations

from matchtree.files.event_file import EventFile
from matchtree.files.field import Field
from matchtree.files.located import where_of
from matchtree.files.model import NOWHERE
from matchtree.files.names import report_slips
from matchtree.files.problems import Problems
from matchtree.files.robot_file import RobotFile
from matchtree.geometry import distance_to_edge

OUTSIDE = 0.5  # m; a place to aim at may lie a little behind the wall
SQUEEZE = 0.05  # m by which a start may overlap a wall, since figures are rounded
UNITS_HINT = "A bare number is in metres, unless the file has 'units'."


def check_layout(robot: RobotFile, field: Field, event: EventFile, problems: Problems) -> None:
    """Report starts that the robot does not fit in, and places and pieces off the field."""
    map, boundary = field.map, field.boundary
    groups = [map.places, event.places, *(start.places for start in map.starts.values())]
    spots = [(name, spot.point) for group in groups for name, spot in group.items()]
    for name, point in [*spots, *((p.kind, p.at.point) for p in map.pieces if p.at)]:
        if boundary.distance(point) > OUTSIDE:
            problems.add(where_of(name, NOWHERE), f"'{name}' is outside the field", UNITS_HINT)

    room = min(robot.body.length, robot.body.width) / 2 - SQUEEZE
    for name, start in map.starts.items():
        point = start.at.point
        gaps = {what: shape.distance(point) for what, shape, _ in field.obstacles}
        inside = boundary.distance(point) == 0
        gaps["the wall"] = inside * min(distance_to_edge(point, edge) for edge in boundary.edges)
        if gaps[nearest := min(gaps, key=gaps.__getitem__)] <= max(room, 0.0):
            message = f"at the start '{name}' the robot is in or beyond {nearest}"
            problems.add(where_of(name, NOWHERE), message, f"'at' is its centre. {UNITS_HINT}")

    if isinstance(robot.full_score, dict):
        report_slips("start", robot.full_score, [*field.starts, *map.starts], problems)
    pieces = [entry["piece"] for entry in robot.mechanisms.values() if "piece" in entry]
    report_slips("kind of piece", pieces, map.kinds, problems)
