"""Following a path that someone else chose: a list of points, or a file from a path editor."""

from __future__ import annotations

from matchtree import Robot, Steps, behaviour
from matchtree.leaves import PathArgument, PositiveSpeed

from .drive import Heading


@behaviour(commands=["drive"])
def follow_path(
    robot: Robot,
    path: PathArgument,
    speed: PositiveSpeed | None = None,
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
    yield from robot.navigator.follow(
        path, speed, least_strafe=heading == "least_strafe", backwards=backwards, flip=flip
    )


@behaviour()
def wait_for_marker(robot: Robot, marker: str, end: bool = False) -> Steps:
    """Wait until a `follow_path` running beside this passes one of its file's event markers.

    With `end`, wait for the far end of a marker that covers a stretch. Each passing counts once.
    """
    yield from robot.navigator.wait_for_marker(marker, end)
