"""A drawn path as courses: one for each stretch between the places where it comes to rest."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import pairwise
from math import dist, inf, sqrt
from typing import NamedTuple

from matchtree.geometry import Pose
from matchtree.navigation.drawn.path import DrawnPath, Sample, Stop
from matchtree.navigation.following.course import CREEP, Course, Waypoint, lay_course
from matchtree.navigation.limits import Limits
from matchtree.navigation.resumable import Job

Placing = Callable[[Pose], Pose]  # from the file's frame to the field's; it may mirror

SAME_SPOT = 1e-6  # m of rounding in distances along the path
WORK_PER_SAMPLE = 2


class Stage(NamedTuple):
    """A stretch of a drawn path, where along the whole it begins and ends, and how it ends."""

    samples: Sequence[Sample]
    start: float
    end: float
    stop: Stop

    def course(self, place: Placing, limits: Limits, holonomic: bool) -> Job[Course]:
        """The stretch laid on the field, for one robot."""
        samples, waypoints = self.samples, []
        for sample, speed in zip(samples, (yield from _speeds(samples)), strict=True):
            pose = place(Pose(*sample[:3]))
            waypoints.append(Waypoint(pose.point, pose.heading if holonomic else 0.0, speed))
            yield WORK_PER_SAMPLE
        # A tank drive faces along the path, so of the file's headings it can keep only a turn.
        keeps_heading = holonomic or len(samples) == 1
        final = place(Pose(*samples[-1][:2], self.stop.heading)).heading if keeps_heading else None
        backwards = samples[len(samples) // 2].backwards
        return (yield from lay_course(waypoints, final, limits, backwards))


def stages(path: DrawnPath) -> Job[list[Stage]]:
    """The path in driving order."""
    samples, along = path.samples, [0.0]
    for a, b in pairwise(samples):
        along.append(along[-1] + dist(a[:2], b[:2]))
        yield 1
    stops = list(path.stops)
    if not stops or stops[-1].distance < along[-1] - SAME_SPOT:
        stops.append(Stop(along[-1], samples[-1].heading))
    found, first, heading = [], 0, samples[0].heading
    for stop in stops:
        beyond = bisect_left(along, stop.distance, first, len(along) - 1)
        last = min(max(first, beyond - 1), beyond, key=lambda n: abs(along[n] - stop.distance))
        stretch = [samples[first]._replace(heading=heading), *samples[first + 1 : last + 1]]
        found.append(Stage(stretch, along[first], along[last] + SAME_SPOT, stop))
        first, heading = last, stop.heading
        yield WORK_PER_SAMPLE
    return found


def _speeds(samples: Sequence[Sample]) -> Job[list[float]]:
    """For the step from each sample to the next, the fastest that the file's limits allow."""
    reachable = [0.0]
    for a, b in pairwise(samples):
        gained = 2 * a.acceleration * dist(a[:2], b[:2])
        reachable.append(min(b.speed, sqrt(reachable[-1] ** 2 + gained)))
        yield 1
    speeds, leaving = [inf], 0.0
    for index in reversed(range(len(samples) - 1)):
        a, b = samples[index : index + 2]
        gap, turn = dist(a[:2], b[:2]), abs(b.heading - a.heading)
        entering = min(reachable[index], sqrt(leaving**2 + 2 * a.acceleration * gap))
        by_turn = a.turn_speed * gap / turn if turn else inf
        by_change = max(entering, leaving, sqrt(a.acceleration * gap))
        speeds.append(min(max(a.speed, b.speed), max(CREEP, min(by_turn, by_change))))
        leaving = entering
        yield WORK_PER_SAMPLE
    return speeds[::-1]
