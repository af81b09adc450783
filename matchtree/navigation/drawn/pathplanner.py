"""PathPlanner's `.path` files: cubic Bezier curves, in metres and degrees.

A position counts waypoints: 1.5 is half way along the second curve, by its parameter.
"""

from __future__ import annotations

from cmath import phase
from dataclasses import replace
from itertools import pairwise, takewhile
from math import inf, radians
from typing import Annotated, Any

import numpy as np
from pydantic import AliasChoices, Field, model_validator

from matchtree.files.problems import Invalid
from matchtree.navigation.drawn.commands import Command
from matchtree.navigation.drawn.path import DrawnPath, Marker, Sample
from matchtree.navigation.drawn.records import Limit, Number, Position, Record, read_record
from matchtree.navigation.drawn.tracing import Tracing, bezier, check_length

NEWEST_YEAR = 2026
FULL_VOLTAGE = 12.0
INTO_ZONE = 0.6  # m over which it turns to point, where a zone begins with the path
HOOK = 0.1  # m from an end of the path
CROOKED = 1.1  # times the straight way
MOST_ZONES = 100  # each is looked at for every sample


class Waypoint(Record):
    harmless = frozenset({"isLocked", "linkedName"})
    anchor: Position
    prev_control: Position | None = None
    next_control: Position | None = None


class Constraints(Record):
    max_velocity: Limit
    max_acceleration: Limit
    max_angular_velocity: Limit
    max_angular_acceleration: Annotated[Number, Field(ge=0)] | None = None
    nominal_voltage: Limit = FULL_VOLTAGE
    unlimited: bool = False

    @property
    def limits(self) -> tuple[float, float, float, float]:
        if self.unlimited:
            return inf, inf, inf, inf
        turning = radians(self.max_angular_velocity), radians(self.max_angular_acceleration or inf)
        return self.max_velocity, self.max_acceleration, *turning


class Zone(Record):
    harmless = frozenset({"name"})
    min_waypoint_relative_pos: Number
    max_waypoint_relative_pos: Number

    def holds(self, position: float) -> bool:
        return self.min_waypoint_relative_pos <= position <= self.max_waypoint_relative_pos


class ConstraintZone(Zone):
    constraints: Constraints


class PointTowardsZone(Zone):
    field_position: Position
    rotation_offset: Number = 0.0


class RotationTarget(Record):
    waypoint_relative_pos: Number
    rotation_degrees: Number


class EventMarker(Record):
    name: str = ""
    waypoint_relative_pos: Number
    end_waypoint_relative_pos: Number | None = None
    command: Command | None = None


class State(Record):
    velocity: Number = 0.0
    rotation: Number = 0.0


class PathFile(Record):
    harmless = frozenset({"folder", "useDefaultConstraints"})
    version: str = ""
    waypoints: Annotated[list[Waypoint], Field(min_length=2)]
    global_constraints: Constraints
    goal_end_state: State
    start_state: Annotated[
        State | None,
        Field(validation_alias=AliasChoices("idealStartingState", "previewStartingState")),
    ] = None
    rotation_targets: list[RotationTarget] = []
    constraint_zones: Annotated[list[ConstraintZone], Field(max_length=MOST_ZONES)] = []
    point_towards_zones: Annotated[list[PointTowardsZone], Field(max_length=MOST_ZONES)] = []
    event_markers: list[EventMarker] = []
    reversed: bool = False

    @model_validator(mode="before")
    @classmethod
    def _is_not_from_2023(cls, file: Any) -> Any:
        waypoints = file.get("waypoints") if isinstance(file, dict) else None
        if isinstance(waypoints, list) and any(
            isinstance(waypoint, dict) and "anchorPoint" in waypoint for waypoint in waypoints
        ):
            raise Invalid(
                "is from PathPlanner 2023 or earlier, whose paths cannot be read",
                "Draw it again in PathPlanner 2024 or newer.",
            )
        return file


def read_pathplanner(text: str, name: str) -> DrawnPath:
    file = read_record(PathFile, text, name)
    positions, points = _curve(file.waypoints)
    tracing, distances = Tracing(), []
    headings, first_target = _headings(file, positions, points)
    for position, point, heading in zip(positions, points, headings, strict=True):
        zones = (zone.constraints for zone in file.constraint_zones if zone.holds(position))
        rules = next(zones, file.global_constraints)
        voltage = min(1.0, rules.nominal_voltage / FULL_VOLTAGE)
        tracing.add(Sample(point.real, point.imag, heading, *rules.limits, file.reversed, voltage))
        distances.append(tracing.distance)
    if not file.goal_end_state.velocity:  # a zone that reaches the end leaves this turn to make
        tracing.add(Sample(points[-1].real, points[-1].imag, radians(file.goal_end_state.rotation)))
    table = np.array(positions), np.array(distances)
    for marker in file.event_markers:
        last = marker.end_waypoint_relative_pos
        start = float(np.interp(marker.waypoint_relative_pos, *table))
        end = None if last is None or last < 0 else max(start, float(np.interp(last, *table)))
        tracing.markers.append(Marker(marker.name, start, end, marker.command))
    year = file.version.partition(".")[0]
    if year.isdecimal() and float(year) > NEWEST_YEAR:
        tracing.unsupported.append(f"anything new in PathPlanner's format {file.version}")
    return replace(
        tracing.path(file.unknown_settings()),
        start_speed=abs(file.start_state.velocity) if file.start_state else 0.0,
        end_speed=abs(file.goal_end_state.velocity),
        first_target=first_target,
        start_heading=radians(file.start_state.rotation) if file.start_state else None,
    )


def _curve(waypoints: list[Waypoint]) -> tuple[list[float], list[complex]]:
    positions, points, sides = [0.0], [waypoints[0].anchor.point], 0.0
    for index, (a, b) in enumerate(pairwise(waypoints)):
        if a.next_control is None or b.prev_control is None:
            message = f"a control point is missing between waypoints {index + 1} and {index + 2}"
            raise Invalid(message, "Save it again from PathPlanner.")
        controls = [spot.point for spot in (a.anchor, a.next_control, b.prev_control, b.anchor)]
        check_length(sides := sides + sum(abs(q - p) for p, q in pairwise(controls)))
        for t, point in bezier(controls)[1:]:
            positions.append(index + t)
            points.append(point)
    first = _after_hook(points)
    last = len(points) - _after_hook(points[::-1])
    if first < last:
        del positions[last:-1], points[last:-1], positions[1:first], points[1:first]
    return positions, points


def _after_hook(points: list[complex]) -> int:
    """The first point to keep after an end, from which a long control arm can draw a small hook.

    PathPlanner allows no time for such a hook, and a robot would have to stop in it.
    """
    inside = list(takewhile(lambda point: abs(point - points[0]) < HOOK, points))
    travel = sum(abs(b - a) for a, b in pairwise(inside))
    return len(inside) - 1 if travel > CROOKED * abs(inside[-1] - inside[0]) else 1


def _headings(
    file: PathFile, positions: list[float], points: list[complex]
) -> tuple[list[float], float]:
    """The heading at each point, and the distance to the first target after the start.

    As in PathPlanner, each turn goes the short way, and begins and ends gently.
    """
    targets = {
        target.waypoint_relative_pos: radians(target.rotation_degrees)
        for target in file.rotation_targets
        if 0 <= target.waypoint_relative_pos <= positions[-1]
        and not any(zone.holds(target.waypoint_relative_pos) for zone in file.point_towards_zones)
    }
    pointing = set()
    for position, point in zip(positions, points, strict=True):
        if zone := next((zone for zone in file.point_towards_zones if zone.holds(position)), None):
            bearing = phase(zone.field_position.point - point)
            targets[position] = bearing + radians(zone.rotation_offset)
            pointing.add(position)
    if file.start_state and 0.0 not in pointing:
        targets[0.0] = radians(file.start_state.rotation)
    if positions[-1] not in pointing:
        targets[positions[-1]] = radians(file.goal_end_state.rotation)
    places = sorted(targets)
    # The tiny terms keep distances rising along a curve of no length.
    along = np.cumsum([0.0, *(abs(b - a) + 1e-12 for a, b in pairwise(points))])
    marks, angles = np.interp(places, positions, along), np.unwrap([targets[p] for p in places])
    if len(places) == 1:
        return [float(angles[0])] * len(points), float(marks[0])
    gaps, turns = np.diff(marks) + 1e-12, np.diff(angles)
    # The rate of turn at each target: none, unless a zone already has the robot turning there.
    rates = np.zeros(len(places))
    for index, pair in enumerate(pairwise(places)):
        if pointing.issuperset(pair):
            rates[index : index + 2] = turns[index] / gaps[index]
    n = (np.searchsorted(marks, along) - 1).clip(0, len(gaps) - 1)
    t = ((along - marks[n]) / gaps[n]).clip(0, 1)
    joining = gaps[n] * t * (1 - t) * (rates[n] * (1 - t) - rates[n + 1] * t)
    headings = angles[n] + turns[n] * (1 - np.cos(np.pi * t)) / 2 + joining
    return headings.tolist(), INTO_ZONE if 0.0 in pointing else float(marks[0] or marks[1])
