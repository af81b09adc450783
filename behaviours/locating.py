"""Leaves that fix the pose estimate."""

from __future__ import annotations

from matchtree import Length, Place, Robot, Steps, behaviour


@behaviour()
def locate_by_walls(
    robot: Robot,
    within: Length = 0.3,  # the most that a sane reading differs from the map
) -> Steps:
    """Stand still until every range sensor gives sane readings of a wall, and believe them.

    A sane reading is within a distance of what the map expects. It waits for as long as there
    are none, so give it a `timeout`.
    """
    yield from robot.locator.fix_by_walls(within)


@behaviour()
def assume_pose(
    robot: Robot,
    place: Place,  # where the robot is taken to be
) -> None:
    """Believe that the robot is at a place, and has its heading if the place gives one."""
    robot.locator.assume(place.point, place.heading)
