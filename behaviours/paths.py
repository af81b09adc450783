"""Following a path that someone else chose: a list of points, or a file from a path editor."""

from __future__ import annotations

from dataclasses import replace
from math import dist, inf

from matchtree import Failure, Place, Pose, Robot, Steps, behaviour
from matchtree.files.shapes import Spot
from matchtree.navigation.drawn import DrawnPath
from matchtree.navigation.following.stages import stages
from matchtree.navigation.following.trip import shape
from matchtree.navigation.resumable import HURRIED, in_slices
from matchtree.tree.path_argument import PathArgument

from .basic import wait
from .drive import Heading, drive_to
from .following import Pace, follow, pursue, trip_to

AT_THE_START = 0.08  # m from a path's first point; from nearer, the follower just merges with it
ENDED = " ends"  # after a marker's name, it stands for the far end of the marker's stretch


@behaviour(commands=["drive"])
def follow_path(
    robot: Robot,
    path: PathArgument,
    speed: Pace | None = None,
    heading: Heading = "hold",
    backwards: bool = False,
    flip: bool = True,
) -> Steps:
    """Drive through a list of places, or along a PathPlanner, Choreo or Pedro Pathing file.

    In a list, corners are rounded where there is room, and the robot stops at each place that
    has a heading. `heading` is as for `drive_to`; with `backwards` a tank drive goes tail first.
    A file is flipped for the second alliance unless `flip` is false, and the robot first drives
    to its start.
    """
    if isinstance(path, DrawnPath):
        yield from _follow_drawn(robot, path, speed, flip)
        return
    if len(path) > 1 and path[0].heading is None and _is_at(robot, path[0]):
        path = path[1:]
    points = [robot.pose.point]
    for number, place in enumerate(path, start=1):
        points.append(place.point)
        if place.heading is not None or number == len(path):
            trip = trip_to(robot, place.point, place.heading, speed, backwards)
            trip = replace(trip, least_strafe=heading == "least_strafe")
            course = yield from shape(points, robot.pose.heading, trip, robot.navigator.room)
            yield from follow(robot, course)
            points = [robot.pose.point]


@behaviour()
def wait_for_marker(robot: Robot, marker: str, end: bool = False) -> Steps:
    """Wait until a `follow_path` running beside this passes one of its file's event markers.

    With `end`, wait for the far end of a marker that covers a stretch. Each passing counts once.
    """
    navigator, name = robot.navigator, marker + ENDED * end
    yield  # the path may begin later in this same tick
    while name not in navigator.markers_passed:
        if all(name != ahead for _, ahead in navigator.markers_ahead):
            raise Failure(f"no marker '{marker}' lies ahead on the path being followed")
        yield
    navigator.markers_passed.remove(name)


def _follow_drawn(robot: Robot, path: DrawnPath, speed: float | None, flip: bool) -> Steps:
    field, navigator = robot.field, robot.navigator
    x, y = field.bounds[:2]
    if path.centre is not None:
        x, y = field.centre[0] - path.centre[0], field.centre[1] - path.centre[1]

    def place(pose: Pose) -> Pose:
        pose = Pose(pose.x + x, pose.y + y, pose.heading)
        return field.own(pose) if flip else pose

    for feature in path.unsupported:
        robot.note(f"left out of the path: {feature}")
    marks = [(marker.distance, marker.name) for marker in path.markers]
    marks += [(m.distance if m.end is None else m.end, m.name + ENDED) for m in path.markers]
    navigator.markers_ahead, navigator.markers_passed = sorted(marks, key=lambda m: m[0]), []
    try:
        start = Spot(*place(Pose(*path.samples[0][:3])))
        trip = trip_to(robot, start.point, None, speed)
        if not _is_at(robot, start):
            yield from drive_to(robot, start if trip.holonomic else Spot(*start.point), speed)
        for stage in (yield from in_slices(stages(path), HURRIED)):
            laying = stage.course(place, trip.limits, trip.holonomic)
            course = yield from in_slices(laying, HURRIED)
            for follower in pursue(robot, course):
                _pass_markers(robot, stage.start + follower.travelled)
                yield
            _pass_markers(robot, stage.end)
            yield from wait(robot, stage.stop.wait)
        _pass_markers(robot, inf)
    finally:
        navigator.markers_ahead = []


def _pass_markers(robot: Robot, distance: float) -> None:
    ahead = robot.navigator.markers_ahead
    while ahead and ahead[0][0] <= distance:
        name = ahead.pop(0)[1]
        robot.navigator.markers_passed.append(name)
        if not name.endswith(ENDED):
            robot.note(f"passed the marker '{name}'")


def _is_at(robot: Robot, place: Place) -> bool:
    return dist(robot.pose.point, place.point) < AT_THE_START
