"""Following a path from a path editor, and passing its markers."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Generator
from dataclasses import dataclass, field, replace
from math import dist, inf

from matchtree.geometry import Point
from matchtree.navigation.drawn import Marker
from matchtree.navigation.following.control import Tolerance
from matchtree.navigation.following.course import Course
from matchtree.navigation.following.trip import Trip
from matchtree.navigation.resumable import in_slices
from matchtree.robot.driving.handover import Handover, creep_through
from matchtree.robot.driving.motion import Ending, Motion, Steps
from matchtree.robot.driving.placed_path import PlacedPath
from matchtree.robot.driving.route import Route

ROUNDING = 1e-6  # s, and m
PRESSING = 0.15  # m; teams draw a path into what the robot is to touch, which the map may not have
LAYING = 2250  # work for one tick: enough for a path across a field to begin at once


@dataclass
class Passing:
    """A marker, or the far end of its stretch, that the robot has passed."""

    marker: Marker
    is_end: bool
    time: float = inf
    leaf: object = None  # that followed the path
    taken_by: list[object] = field(default_factory=list)  # the waits that it has ended

    @property
    def place(self) -> tuple[float, float]:
        """Metres along the path, and seconds of waiting there."""
        marker = self.marker
        return marker.end if self.is_end and marker.end else marker.distance, marker.after


class PathDrive:
    """One drive along a path. It keeps its place, so that it can carry on after an interrupt."""

    def __init__(
        self, motion: Motion, placed: PlacedPath, trip: Trip, passed: list[Passing]
    ) -> None:
        self._motion, self._robot, self._placed, self._trip = motion, motion.robot, placed, trip
        self._passed = passed
        ahead = [
            Passing(marker, is_end) for is_end in (False, True) for marker in placed.path.markers
        ]
        self.ahead = sorted(ahead, key=lambda passing: passing.place)
        self._stage, self._travelled = 0, 0.0
        self._is_flying = motion.rolling

    def steps(self) -> Steps:
        robot = self._robot
        for number, stage in enumerate(self._placed.path.stages):
            self._stage = number
            yield from self._motion.carry_on(self._drive_stage)
            self._travelled, began = stage.along[-1], robot.leaf_time
            while (waited := robot.leaf_time - began + ROUNDING) < stage.stop.wait:
                self._pass_markers(waited)
                yield
            self._pass_markers(inf)
        self._travelled = inf
        self._pass_markers(inf)

    def _drive_stage(self) -> Steps:
        robot, placed, number = self._robot, self._placed, self._stage
        along = placed.path.stages[number].along
        left_at = max(0, bisect_right(along, self._travelled) - 1)
        has_just_arrived = number and not left_at and not robot.resumed
        first = 0 if has_just_arrived else placed.join(number, left_at, robot.drive.foreseen.point)
        if first is None:
            first, start = left_at, placed.pose(number, left_at).point
            if dist(robot.pose.point, start) > self._pressing_at(start):
                yield from self._drive_to(first)
        first, course = yield from self._course_from(first)
        is_last = number == len(placed.path.stages) - 1
        tolerance = self._trip.tolerance if is_last else Tolerance()
        entry = placed.path.start_speed if self._is_flying and not left_at and not number else 0.0
        is_turned = not self._trip.holonomic or abs(course.last_turn) < tolerance.angle
        ending, pressing = (
            self._ending(is_last) if is_turned else None,
            self._pressing_at(course.end),
        )
        for follower in self._motion.pursue(course, tolerance, ending, None, entry, pressing):
            self._travelled = min(along[first] + follower.travelled, along[-1] - 2 * ROUNDING)
            self._pass_markers(0.0)
            yield

    def _course_from(self, sample: int) -> Generator[None, None, tuple[int, Course]]:
        """The sample at which this stage's course begins, and that course."""
        heading, laid = self._robot.drive.foreseen.heading, self._motion.laid_ahead
        if laid and not self._stage and laid.serves(self._placed, sample, self._trip, heading):
            return laid.first, laid.course
        laying = self._placed.course(self._stage, sample, self._trip, heading)
        return sample, (yield from in_slices(laying, LAYING))

    def _pressing_at(self, point: Point) -> float:
        """How far short of a point of the path something may stop a robot that has reached it."""
        return PRESSING + max(0.0, -self._motion.obstacles.room(point))

    def _drive_to(self, sample: int) -> Steps:
        """By a planned route, and on into the path if this is its start."""
        pose, trip = self._placed.pose(self._stage, sample), self._trip
        heading = trip.aim.heading_at(pose.point) if trip.aim else pose.heading
        trip = replace(trip, goal=pose.point, heading=heading if trip.holonomic else None)
        trip = replace(trip, tolerance=Tolerance(), through=False, backwards=False)
        is_start = not self._stage and not sample
        ending = Handover(self._motion, trip, into=self._placed) if is_start else None
        return Route(self._motion).drive(trip, ending)

    def _ending(self, is_last: bool) -> Ending | None:
        path, trip = self._placed.path, self._trip
        stage = path.stages[self._stage]
        if stage.stop.wait or abs(stage.stop.heading - stage.samples[-1].heading) > ROUNDING:
            return None
        if not is_last:
            return creep_through
        return Handover(self._motion, trip, inf if trip.through else path.end_speed)

    def _pass_markers(self, waited: float) -> None:
        robot, ahead = self._robot, self.ahead
        while ahead:
            distance, after = ahead[0].place
            is_there = distance < self._travelled + ROUNDING
            if not is_there or (after > waited and distance > self._travelled - ROUNDING):
                return
            passing = ahead.pop(0)
            passing.time, passing.leaf = robot.time, robot.owner
            self._passed.append(passing)
            for name in () if passing.is_end else passing.marker.names:
                robot.note(f"passed the marker '{name}'")
