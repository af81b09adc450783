"""A stage of a drawn path, laid on the field as a course for one robot."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from math import cos, pi, tau

from matchtree.geometry import Pose, between, wrap
from matchtree.navigation.drawn.path import Sample, Stage
from matchtree.navigation.following.course import Course, Waypoint, lay_course
from matchtree.navigation.following.headings import aimed_headings
from matchtree.navigation.following.trip import Trip, unbounded
from matchtree.navigation.limits import Limits
from matchtree.navigation.resumable import Job

Placing = Callable[[Pose], Pose]  # from the file's frame to the field's; it may mirror

WORK_PER_SAMPLE = 2  # to place it
WORK_PER_PASS = 1  # for each sample: to work out the headings, and then the waypoints
SHORTEST_TURN = 0.1  # m; with less way to the first rotation target, the robot turns on the spot
# Radians for each metre. The heading goes by the position, whose noise would shake a steeper turn.
STEEPEST = 10.0


def stage_course(
    stage: Stage, first: int, place: Placing, trip: Trip, heading: float, first_target: float
) -> Job[Course]:
    """The stage from one of its samples on, for a robot that has this heading there."""
    samples, along = stage.samples[first:], stage.along[first:]
    poses, zones, limits = [], {}, []
    for sample in samples:
        poses.append(place(Pose(*sample[:3])))
        if (zone := sample[4:]) not in zones:
            zones[zone] = _within(trip.limits, sample)
        limits.append(zones[zone])
        yield WORK_PER_SAMPLE
    points, headings = [pose.point for pose in poses], [pose.heading for pose in poses]
    final: float | None = place(Pose(*samples[-1][:2], stage.stop.heading)).heading
    if not trip.holonomic:
        # It faces along the path, so of the file's headings it can keep only a turn.
        headings, final = [0.0] * len(poses), final if len(stage.samples) == 1 else None
    elif trip.aim:
        headings = aimed_headings(points, heading, trip.aim, trip.limits, unbounded)
        final = headings[-1]
    elif along[0] + SHORTEST_TURN < (span := min(first_target, along[-1])):
        target = next(h for h, s in zip(headings, along, strict=True) if s >= span)
        extra, span = target + wrap(heading - target) - headings[0], span - along[0]
        if abs(wrap(extra)) < pi / 6:  # nearly as drawn, so it turns the way that was drawn
            extra = wrap(extra)
        shares = (min(1.0, (s - along[0]) / span) for s in along)
        headings = [
            h + extra * (1 + cos(pi * t)) / 2 for h, t in zip(headings, shares, strict=True)
        ]
    drawn_end, headings = headings[-1], _no_steeper(headings, along)
    yield len(samples) * WORK_PER_PASS
    ahead = [*samples[1:], samples[-1]]
    speeds = [max(a.speed, b.speed) for a, b in zip(samples, ahead, strict=True)]
    waypoints = list(map(Waypoint, points, headings, speeds, limits))
    yield len(samples) * WORK_PER_PASS
    backwards = samples[len(samples) // 2].backwards
    course = yield from lay_course(waypoints, final, limits[-1], backwards)
    if final is not None and abs(drawn_end - headings[-1]) > pi:  # the long way round, as drawn
        whole_turns = round((heading - headings[0]) / tau) * tau
        course = replace(course, heading=drawn_end + wrap(final - drawn_end) + whole_turns)
        return replace(course, spin=True)
    return course


def _no_steeper(headings: list[float], along: list[float]) -> list[float]:
    """A turn that is drawn in too short a way goes on after it, or on the spot at the end."""
    eased = headings[:1]
    for wanted, (before, here) in zip(headings[1:], pairwise(along), strict=True):
        most = STEEPEST * (here - before)
        eased.append(between(wanted, eased[-1] - most, eased[-1] + most))
    return eased


def _within(limits: Limits, sample: Sample) -> Limits:
    return replace(
        limits,
        speed=limits.speed * sample.voltage,
        along=sample.acceleration,
        turn_rate=min(limits.turn_rate, sample.turn_speed),
        turn_acceleration=min(limits.turn_acceleration, sample.turn_acceleration),
    )
