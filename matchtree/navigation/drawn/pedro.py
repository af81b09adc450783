"""Pedro Pathing's `.pp` files: Bezier curves of any order, in inches and degrees."""

from __future__ import annotations

from cmath import phase
from collections.abc import Iterator
from itertools import accumulate, pairwise
from math import copysign, inf, pi, radians, tau
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import AliasChoices, Field, model_validator

from matchtree.files.problems import Invalid
from matchtree.geometry import Point, wrap
from matchtree.navigation.drawn.path import DrawnPath, Marker, Sample
from matchtree.navigation.drawn.records import Limit, Number, Position, Record, read_record
from matchtree.navigation.drawn.tracing import Tracing, bezier, check_length

INCH = 0.0254
OLD_FIELD, FIELD = 144.0, 141.5  # inches a side; files that state their frame use the second
MOST_PIECES = 100  # of a heading; each is looked at for every sample
_HEADING_KEYS = frozenset(
    {"heading", "startDeg", "endDeg", "degrees", "reverse", "piecewiseHeading"}
)

Milliseconds = Annotated[Number, Field(ge=0)]


class Aim(Record):
    """The angles of a heading rule. Which of them count depends on the rule."""

    start_deg: Number = 0.0
    end_deg: Number = 0.0
    degrees: Number = 0.0
    point: Position | None = None

    def angle(self, rule: str, share: float, spot: complex, tangent: float, flip: bool) -> float:
        if rule == "constant":
            return radians(self.degrees)
        if rule == "linear":
            turn = self.end_deg - self.start_deg
            turn = radians(turn) if abs(turn) == 180 else wrap(radians(turn))
            return radians(self.start_deg) + share * (turn - flip * copysign(tau, turn))
        if rule == "facing-point":
            return phase((self.point.point if self.point else 0) * INCH - spot) + pi * flip
        return tangent + pi * flip


class Piece(Record):
    start_progress: Number = 0.0
    end_progress: Number = 1.0
    interpolation_type: Literal["linear", "constant", "tangential", "facing-point"] = "linear"
    reversed: bool = False
    parameters: Aim | None = None


class Pieces(Record):
    segments: Annotated[list[Piece], Field(min_length=1, max_length=MOST_PIECES)]


class Heading(Aim):
    type: Literal["linear", "constant", "tangential", "piecewise"] = "tangential"
    reverse: bool = False
    piecewise_heading: Pieces | None = None

    @property
    def backwards(self) -> bool:
        return self.reverse and self.type == "tangential"

    def at(self, share: float, spot: complex, tangent: float) -> float:
        if self.type != "piecewise" or not self.piecewise_heading:
            return self.angle(self.type, share, spot, tangent, self.backwards)
        pieces = self.piecewise_heading.segments
        piece = next((piece for piece in pieces if share <= piece.end_progress), pieces[-1])
        span = max(1e-9, piece.end_progress - piece.start_progress)
        share = min(1.0, max(0.0, (share - piece.start_progress) / span))
        aim = piece.parameters or Aim()
        return aim.angle(piece.interpolation_type, share, spot, tangent, piece.reversed)


class End(Position):
    harmless = Position.harmless | _HEADING_KEYS | {"headingDeg"}


class EventMarker(Record):
    harmless = frozenset({"id", "lineIndex"})
    name: str
    position: Number = 0.0  # a share of its line, or of its wait


class Line(Record):
    """One curve, or a group of them."""

    harmless = frozenset({"color", "name", "locked", "kind", "waitBeforeName", "waitAfterName"})
    id: str = ""
    end_point: End | None = None
    control_points: list[Position] = []
    through_points: list[Position] = []
    segments: list[Line] = []
    heading: Heading | None = None
    wait_before_ms: Milliseconds = 0.0
    wait_after_ms: Milliseconds = 0.0
    event_markers: list[EventMarker] = []

    @model_validator(mode="before")
    @classmethod
    def _from_older_form(cls, line: Any) -> Any:
        """Older files keep the heading on the end point, and a wait in an object of its own."""
        if not isinstance(line, dict):
            return line
        line, end = dict(line), line.get("endPoint")
        if isinstance(end, dict) and not isinstance(line.get("heading"), dict):
            rule = {key: end[key] for key in end if key in _HEADING_KEYS and end[key] is not None}
            kind = rule.pop("heading", "tangential")
            line["heading"] = {**rule, "type": line.get("heading") or kind}
        for key in ("waitBefore", "waitAfter"):
            if isinstance(wait := line.pop(key, None), dict):
                line.setdefault(f"{key}Ms", wait.get("durationMs", 0))
        return line


class Step(Record):
    harmless = frozenset({"id", "name", "locked"})
    kind: str
    line_id: str = ""
    duration_ms: Milliseconds = 0.0
    event_markers: list[EventMarker] = []


class Settings(Record):
    """The robot that the visualizer previews, among many choices of display."""

    speed: Annotated[
        Limit, Field(validation_alias=AliasChoices("maxVelocity", "forwardVelocity"))
    ] = inf
    max_acceleration: Limit = inf
    a_velocity: Limit = inf

    def unknown_settings(self) -> Iterator[str]:
        return iter(())


class PedroFile(Record):
    harmless = frozenset({"version", "timestamp", "fieldPoints", "pathChains", "shapes"})
    start_point: End
    lines: Annotated[list[Line], Field(min_length=1)]
    sequence: list[Step] = []
    settings: Settings | None = None
    center: Position | None = None  # of the file's axes, from the field's corner
    axes: Literal["legacy", "first"] = "legacy"

    @property
    def field_centre(self) -> Point:
        centre = complex(1, 1) * (FIELD if self.center else OLD_FIELD) / 2
        centre = (centre - (self.center.point if self.center else 0)) * INCH
        return (centre.imag, -centre.real) if self.axes == "first" else (centre.real, centre.imag)


class Leg(NamedTuple):
    """A curve as points in metres, with the distance to each and the line whose heading rules."""

    line: Line
    ruler: Line
    points: list[complex]
    along: list[float]
    leaving: complex  # the exact directions at its ends
    arriving: complex


def read_pedro(text: str, name: str) -> DrawnPath:
    file, tracing = read_record(PedroFile, text, name), Tracing()
    legs = _legs(file, tracing.unsupported)
    waits = _waits(file.sequence, legs, tracing.unsupported)
    settings = file.settings or Settings()
    limits = settings.speed * INCH, settings.max_acceleration * INCH, settings.a_velocity
    totals: dict[int, float] = {}
    for leg in legs:
        totals[id(leg.ruler)] = totals.get(id(leg.ruler), 0.0) + leg.along[-1]
    done = dict.fromkeys(totals, 0.0)
    for index, (line, ruler, points, along, leaving, arriving) in enumerate(legs):
        rule, start, total = ruler.heading or Heading(), tracing.distance, totals[id(ruler)]
        chords = [leaving, *(b - a for a, b in zip(points, points[2:], strict=False)), arriving]
        for step, (point, chord) in enumerate(zip(points, chords, strict=True)):
            share = (done[id(ruler)] + along[step]) / total if total else step / (len(points) - 1)
            if chord or rule.type != "tangential" or not index:
                heading = rule.at(share, point, phase(chord))
                tracing.add(Sample(point.real, point.imag, heading, *limits, inf, rule.backwards))
            if step == 0:
                _wait(tracing, waits[index])
                if line.wait_before_ms:
                    tracing.stop(line.wait_before_ms / 1000)
        done[id(ruler)] += along[-1]
        if line.wait_after_ms:
            tracing.stop(line.wait_after_ms / 1000)
        listed = (step for step in file.sequence if step.kind == "path" and step.line_id == line.id)
        for marker in [*line.event_markers, *(m for step in listed for m in step.event_markers)]:
            distance = np.interp(marker.position, (0, 1), (start, tracing.distance))
            tracing.markers.append(Marker(marker.name, float(distance)))
    _wait(tracing, waits[-1])
    return tracing.path(file.unknown_settings(), file.field_centre)


def _wait(tracing: Tracing, steps: list[Step]) -> None:
    for step in steps:
        seconds = step.duration_ms / 1000
        for marker in step.event_markers:
            after = tracing.waited + seconds * min(1.0, max(0.0, marker.position))
            tracing.markers.append(Marker(marker.name, tracing.distance, after=after))
        if seconds:
            tracing.stop(seconds)


def _legs(file: PedroFile, unsupported: list[str]) -> list[Leg]:
    legs, here, length = [], file.start_point.point * INCH, 0.0
    for line, ruler in _flattened(file.lines, None, unsupported):
        if line.end_point is None:
            raise Invalid("a line has no 'endPoint'", "Save it again from the visualizer.")
        inner = line.through_points or line.control_points
        spots = [here, *(spot.point * INCH for spot in (*inner, line.end_point))]
        check_length(length := length + sum(abs(b - a) for a, b in pairwise(spots)))
        curves = _through(spots) if line.through_points else [spots]
        points = [here, *(point for curve in curves for _, point in bezier(curve)[1:])]
        along = list(accumulate((abs(b - a) for a, b in pairwise(points)), initial=0.0))
        leaving = next((spot - here for spot in curves[0] if spot != here), 0j)
        arriving = next((spots[-1] - spot for spot in curves[-1][::-1] if spot != spots[-1]), 0j)
        legs.append(Leg(line, ruler, points, along, leaving, arriving))
        here = spots[-1]
    return legs


def _flattened(
    lines: list[Line], ruler: Line | None, unsupported: list[str]
) -> Iterator[tuple[Line, Line]]:
    """Each curve, and the outermost group round it that has a heading, or else itself."""
    for line in lines:
        if not line.segments:
            yield line, ruler or line
            continue
        if line.wait_before_ms or line.wait_after_ms or line.event_markers:
            unsupported.append("waits and markers on a group of lines")
        yield from _flattened(line.segments, ruler or (line if line.heading else None), unsupported)


def _through(spots: list[complex]) -> list[list[complex]]:
    """The cubic curves of a Catmull-Rom spline through some points."""
    ends = [spots[0], *spots, spots[-1]]
    return [
        [b, b + (c - a) / 6, c - (d - b) / 6, c]
        for a, b, c, d in zip(ends, ends[1:], ends[2:], ends[3:], strict=False)
    ]


def _waits(sequence: list[Step], legs: list[Leg], unsupported: list[str]) -> list[list[Step]]:
    """The waits before each leg, and after the last."""
    waits: list[list[Step]] = [[] for _ in range(len(legs) + 1)]
    order = []
    for step in sequence:
        if step.kind == "path":
            order.append(step.line_id)
        elif step.kind == "wait":
            waits[min(len(order), len(legs))].append(step)
        else:
            unsupported.append(f"the '{step.kind}' step in the sequence")
    if sequence and order != [leg.line.id for leg in legs]:
        unsupported.append("a sequence that skips or reorders lines: all are driven, as listed")
    return waits
