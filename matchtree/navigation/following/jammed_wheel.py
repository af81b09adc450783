"""Driving a mecanum or omni chassis that has one jammed wheel.

That wheel can no longer roll, but its rollers still let it slide one way. The robot becomes a
two-wheel robot whose axle is askew and off centre: it can go along one diagonal, and turn about
a point near the jammed wheel. Turns and straight legs about that point still reach any pose.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from math import atan2, ceil, dist, hypot, pi, radians
from typing import NamedTuple

from matchtree.geometry import Point, Pose, Twist, distance_to_edge, rotate, wrap
from matchtree.navigation.following.control import Arrival, Tolerance, approach, ramp
from matchtree.navigation.following.course import Course
from matchtree.navigation.kinematics import Row
from matchtree.navigation.limits import Limits

SHUNTS = -0.3, -0.15, 0.15, 0.3  # m along the diagonal that it may go to make room for a turn
SPACING = 0.3  # m between the points of the course at which it may turn
MOST_STOPS = 8  # of those; a long course gets them further apart
CHECK_STEP, CHECK_TURN = 0.06, radians(12)  # between the poses at which the body's room is checked
STOP_COST = 0.5  # s that each leg loses to stopping and starting
SCRAPE_COST = 60.0  # s for each metre by which the body overlaps something, at each such pose
CHECKS_PER_TICK = 6
SLACK = 0.02  # m by which a leg other than the last may end short, or off the course
LINED_UP = radians(8)  # with a leg, before it is driven
LOOK_AHEAD = 0.2  # m; it never steers for a nearer point, which would swing it about


class Leg(NamedTuple):
    """Turn about the pivot, then take the pivot straight to a point."""

    end: Point
    heading: float  # of the diagonal, unwrapped


def pivot_of(row: Row) -> Pose:
    """Where a chassis can turn without rolling this wheel, and the way that it can go."""
    ahead, aside, arm = row
    square = ahead * ahead + aside * aside
    return Pose(arm * aside / square, -arm * ahead / square, atan2(-ahead, aside))


def plan_legs(
    start: Pose,
    goal: Pose,
    stops: Sequence[Point],
    limits: Limits,
    overlap: Callable[[Pose], float],
) -> Generator[None, None, list[Leg]]:
    """The quickest legs between two poses of the pivot, by A*. The last is only a turn.

    `overlap` is how far the body reaches into obstacles. It is worked out only for legs that could
    still be the best, and is a cost and no bar, since a move may begin or end against something.
    """
    shunts = [end.to_field(along, 0.0) for end in (start, goal) for along in SHUNTS]
    points = [goal.point, *stops, *shunts]
    queue = [(0.0, 0.0, True, [Leg(start.point, start.heading)])]
    done: set[tuple[Point, float]] = set()
    checks = 0
    while True:
        guess, cost, is_checked, legs = heappop(queue)
        here, heading = last = legs[-1]
        is_there = len(legs) > 1 and legs[-2].end == here
        if (state := (here, round(wrap(heading), 1))) in done and not is_there:
            continue
        if not is_checked:
            scrape = SCRAPE_COST * sum(map(overlap, _sweep(legs[-2], last)))
            heappush(queue, (guess + scrape, cost + scrape, True, legs))
            if (checks := checks + 1) % CHECKS_PER_TICK == 0:
                yield
            continue
        if is_there:
            return legs[1:]
        done.add(state)
        for leg in _legs_from(last, points, goal):
            turn, length = abs(leg.heading - heading), dist(here, leg.end)
            total = cost + STOP_COST + turn / limits.turn_rate + length / limits.speed
            to_go = dist(leg.end, goal.point) / limits.speed
            heappush(queue, (total + to_go, total, False, [*legs, leg]))


def _legs_from(last: Leg, points: Sequence[Point], goal: Pose) -> list[Leg]:
    (x, y), heading = last
    ends = [point for point in points if point != last.end]
    ways = [(end, atan2(end[1] - y, end[0] - x) + back) for end in ends for back in (0, pi)]
    if last.end == goal.point:
        ways.append((goal.point, goal.heading))
    return [Leg(end, heading + wrap(way - heading)) for end, way in ways]


def _sweep(before: Leg, leg: Leg) -> list[Pose]:
    (x, y), (to_x, to_y), turn = before.end, leg.end, leg.heading - before.heading
    turns, steps = ceil(abs(turn) / CHECK_TURN), ceil(dist(before.end, leg.end) / CHECK_STEP)
    return [Pose(x, y, before.heading + turn * (n + 1) / turns) for n in range(turns)] + [
        Pose(x + (to_x - x) * (n + 1) / steps, y + (to_y - y) * (n + 1) / steps, leg.heading)
        for n in range(steps)
    ]


class JammedWheelFollower:
    """Takes the robot to the end of a course, by whichever legs near it have room."""

    def __init__(
        self,
        course: Course,
        pose: Pose,
        jammed: Row,
        size: tuple[float, float],
        clearance: Callable[[Point], float],
        tolerance: Tolerance,
    ) -> None:
        self.course = course
        self.travelled = self.off_path = self.turn_left = 0.0
        self._pivot, self._size, self._clearance = pivot_of(jammed), size, clearance
        self._tolerance, self._arrival = tolerance, Arrival(tolerance)
        goal = Pose(*course.end, pose.heading + course.turn_from(pose.heading)).then(self._pivot)
        gap = max(SPACING, course.length / MOST_STOPS)
        stops = {piece.start // gap: (piece.x, piece.y) for piece in reversed(course.pieces)}
        self._line = list(pairwise([course.end, *stops.values()]))
        self._planning = plan_legs(
            pose.then(self._pivot), goal, list(stops.values()), course.limits, self._overlap
        )
        self._legs: list[Leg] = []
        self._is_turning = True
        self._command = Twist()

    @property
    def is_planning(self) -> bool:
        return not self._legs

    def step(self, pose: Pose, velocity: Twist, dt: float, gain: float) -> Twist | None:
        """This tick's velocity, or None on arrival."""
        if self.is_planning:
            try:
                next(self._planning)
                return Twist()
            except StopIteration as planned:
                self._legs = planned.value
        here, limits, legs = pose.then(self._pivot), self.course.limits, self._legs
        ahead, left = Pose(*here.point, legs[0].heading).to_local(*legs[0].end)
        near = SLACK if len(legs) > 2 else self._tolerance.distance
        if len(legs) > 1 and abs(ahead) < near and not self._is_turning:
            self._is_turning = True
            del legs[0]
            return self.step(pose, velocity, dt, gain)
        aim = atan2(left, max(abs(ahead), LOOK_AHEAD)) * (1 if ahead > 0 else -1)
        self.turn_left = legs[0].heading + (aim if len(legs) > 1 else 0.0) - here.heading
        self._is_turning = self._is_turning and abs(self.turn_left) > LINED_UP
        ends = [here.point, *(leg.end for leg in legs)]
        to_go = sum(map(dist, ends, ends[1:]))
        self.travelled = max(self.travelled, self.course.length - to_go)
        self.off_path = to_go - (self.course.length - self.travelled)
        if len(legs) == 1 and self._arrival.reached(0, self.turn_left, self._command, velocity, dt):
            return None
        speed = 0.0 if self._is_turning else approach(ahead, limits.acceleration, gain)
        turn = approach(self.turn_left, limits.turn_acceleration, gain)
        self._command = speed, _, turn = ramp(self._command, Twist(speed, 0.0, turn), limits, dt)
        x, y, diagonal = self._pivot
        forward, aside = rotate(speed, 0.0, diagonal)
        return Twist(forward + turn * y, aside - turn * x, turn)

    def _overlap(self, pivot: Pose) -> float:
        """Four circles, one on each quarter of the body, stand in for it.

        What lies on the course itself does not count: the move means to push it.
        """
        x, y, diagonal = self._pivot
        heading = pivot.heading - diagonal
        centre = Pose(*Pose(*pivot.point, heading).to_field(-x, -y), heading)
        along, across = self._size[0] / 4, self._size[1] / 4
        reach = hypot(along, across)
        if self._clearance(centre.point) > 2 * reach:
            return 0.0
        quarters = [centre.to_field(i * along, j * across) for i in (1, -1) for j in (1, -1)]
        return sum(
            depth
            for point in quarters
            if (depth := reach - self._clearance(point)) > 0
            and not any(distance_to_edge(point, edge) < reach + SLACK for edge in self._line)
        )
