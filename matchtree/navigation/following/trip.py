"""From a wish to be somewhere to the courses that get a robot there."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field, replace
from math import dist, inf

from matchtree.geometry import Point, Pose
from matchtree.navigation.following.control import Tolerance
from matchtree.navigation.following.course import Course, Waypoint, lay_course
from matchtree.navigation.following.headings import Aim, aimed_headings, spread_turns
from matchtree.navigation.following.pursuit import speed_within
from matchtree.navigation.following.shaping import Room, inject, smooth
from matchtree.navigation.following.tight_exit import PROBE, Surroundings, lead
from matchtree.navigation.following.tuning import PursuitTuning
from matchtree.navigation.limits import Limits
from matchtree.navigation.moves import least_strafe_heading, length
from matchtree.navigation.resumable import HURRIED, Job, in_slices

Router = Callable[[Point, Point], Generator[None, None, Sequence[Point]]]

SHUFFLE = 0.3  # m; a move this short is not worth turning round for


@dataclass(frozen=True)
class Trip:
    """Where to go, and what kind of robot goes there."""

    goal: Point
    heading: float | None  # at the goal; None leaves it to the robot
    limits: Limits
    holonomic: bool
    tuning: PursuitTuning
    tolerance: Tolerance = field(default_factory=Tolerance)
    least_strafe: bool = False  # a holonomic robot turns so as to drive mostly along its length
    backwards: bool = False  # a tank drive goes tail first
    half_size: tuple[float, float] = 0.0, 0.0  # of the body, along and across
    aim: Aim | None = None  # a holonomic robot keeps pointing at it
    through: bool = False  # whether to pass the goal at speed, if another drive follows
    wary: bool = False  # other robots may be behind it


def unbounded(point: Point) -> float:
    """The room on a move that pays no heed to the map."""
    return inf


def shape(
    points: Sequence[Point], heading: float, trip: Trip, room: Room
) -> Generator[None, None, Course]:
    """The course along a line of points, for a robot that now has this heading."""
    dense = inject(points, trip.tuning.spacing)
    if len(points) > 2:
        yield
        dense = yield from smooth(dense, trip.tuning, room)
        yield
    if not trip.holonomic:
        waypoints = [
            Waypoint(point, 0.0, speed_within(room(point), trip.tuning, trip.limits))
            for point in dense
        ]
        laying = lay_course(waypoints, trip.heading, trip.limits, trip.backwards)
        return (yield from in_slices(laying, HURRIED))
    worth_turning = trip.least_strafe and length(points) > SHUFFLE
    travel = least_strafe_heading(points, heading) if worth_turning else None
    end = next(choice for choice in (trip.heading, travel, heading) if choice is not None)
    if trip.aim:
        headings = aimed_headings(dense, heading, trip.aim, trip.limits, room)
    else:
        headings = spread_turns(dense, heading, travel, end, trip.limits, room)
    laying = lay_course(list(map(Waypoint, dense, headings)), end, trip.limits)
    return (yield from in_slices(laying, HURRIED))


def plan(
    pose: Pose, trip: Trip, route: Router, around: Surroundings
) -> Generator[None, None, tuple[Course, ...]]:
    """The courses to drive, in order. A tank drive enters and leaves tight spots by a lead."""
    if trip.holonomic or dist(pose.point, trip.goal) < PROBE:
        points = yield from route(pose.point, trip.goal)
        return ((yield from shape(points, pose.heading, trip, around.room)),)
    way_out = lead(pose, trip.goal, around, trip.wary)
    start, goal, way_in = way_out[-1], trip.goal, []
    main = trip
    if trip.heading is not None:
        way_in = lead(Pose(*goal, trip.heading), start.point, around)[::-1]
        goal, main = way_in[0].point, replace(trip, heading=way_in[0].heading)
    if pose.to_local(*goal)[0] < 0 and dist(start.point, goal) < SHUFFLE and not trip.wary:
        main = replace(main, backwards=True)
    points = yield from route(start.point, goal)
    courses = [(yield from shape(points, start.heading, main, around.room))]
    if len(way_out) > 1:
        courses.insert(0, (yield from in_slices(_along(way_out, None, trip))))
    if len(way_in) > 1:
        courses.append((yield from in_slices(_along(way_in, trip.heading, trip))))
    return tuple(courses)


def _along(poses: Sequence[Pose], heading: float | None, trip: Trip) -> Job[Course]:
    """The course of a lead. A curved one has no room for cutting, so it is driven slowly."""
    speed = speed_within(0.0, trip.tuning, trip.limits) if len(poses) > 2 else inf
    points = inject([pose.point for pose in poses], trip.tuning.spacing)
    backwards = poses[0].to_local(*poses[1].point)[0] < 0
    waypoints = [Waypoint(point, 0.0, speed) for point in points]
    return lay_course(waypoints, heading, trip.limits, backwards)
