"""Whether a piece has gone into a goal: down a mouth, through openings, or onto a peg."""

from __future__ import annotations

from itertools import pairwise
from math import cos, hypot, inf, pi, sin

from matchtree.files.goals import Entrance, Opening
from matchtree.geometry import Point, Pose, Shape, distance_to_edge, rotate
from matchtree.sim.fit import fit_of
from matchtree.sim.flight import Flight, Moment

ON_THE_RIM = 0.01  # m from it, at most, for a backboard


def is_entered(entrance: Entrance, flight: Flight) -> bool:
    """Whether a flight's latest move took the whole piece in, touching no edge."""
    a, b = flight.path[-2:]
    if entrance.peg:  # it is judged as the piece is let go
        tip = flight.tip if len(flight.path) == 2 else None
        return tip is not None and not fit_of(tip, *entrance.peg).faults
    if entrance.mouth:
        if not a.z > entrance.height >= b.z:
            return False
        share = (a.z - entrance.height) / (a.z - b.z)
        centre = a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)
        return _falls_in(entrance.mouth, entrance, centre, flight.piece.reach)
    return any(
        _seen_from(*each, a)[0] < 0 <= _seen_from(*each, b)[0] for each in entrance.openings
    ) and all(passed(opening, at, flight) for opening, at in entrance.openings)


def _falls_in(mouth: Shape, entrance: Entrance, centre: Point, reach: float) -> bool:
    """It may touch the rim only where a backboard guides it in."""
    if not mouth.contains(centre):
        return False
    gaps = [distance_to_edge(centre, edge) for edge in mouth.edges]
    if len(mouth.points) < 3:
        gaps = [mouth.radius - gaps[0]]
    boards = [distance_to_edge(centre, edge) for _, edge in entrance.backboards]
    return all(
        gap >= reach or any(abs(board - gap) < ON_THE_RIM for board in boards) for gap in gaps
    )


def _seen_from(opening: Opening, at: Pose, moment: Moment) -> tuple[float, float, float]:
    """How far a point is beyond an opening, to its left, and up it, as if it stood upright."""
    ahead, left = at.to_local(moment.x, moment.y)
    if not opening.tilt:
        return ahead, left, moment.z
    ahead, up = rotate(ahead, moment.z - opening.middle, opening.tilt)
    return ahead, left, opening.middle + up


def passed(opening: Opening, at: Pose, flight: Flight) -> bool:
    """Whether the whole piece has gone through an opening that stands `at` a pose."""
    path = (_seen_from(opening, at, moment) for moment in flight.path)
    for (before, left_a, low), (after, left_b, high) in pairwise(path):
        if before < 0 <= after:
            share = before / (before - after)
            left, height = left_a + share * (left_b - left_a), low + share * (high - low)
            # Seen along a slanting path, an opening is narrower.
            ahead, spec = after - before, flight.piece.spec
            wide = spec.reach * hypot(ahead, left_b - left_a) / ahead
            tall = spec.half_height * hypot(ahead, high - low) / ahead
            return _fits(opening, left, height, wide, tall)
    return False


def _fits(opening: Opening, left: float, height: float, wide: float, tall: float) -> bool:
    half = opening.width / 2
    if opening.centre is None:
        top = inf if opening.top is None else opening.top
        return abs(left) + wide <= half and opening.bottom + tall <= height <= top - tall
    rim = ((wide * cos(n * pi / 8), tall * sin(n * pi / 8)) for n in range(16))
    return all(hypot(left + y, height - opening.centre + z) <= half for y, z in rim)
