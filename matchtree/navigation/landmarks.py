"""What a wall or a tag says about a pose, in the form that the estimator takes."""

from __future__ import annotations

from collections.abc import Iterable
from math import cos, dist, hypot, sin
from typing import NamedTuple

from matchtree.geometry import Edge, Pose, cast, wrap
from matchtree.navigation.estimator import Measurement, Slope

STEEPEST = 0.6  # cosine of the angle off square past which a small turn swamps a range
RELIABLE = 0.9  # of a ranger's reach; nearer the limit only readings that fall short get through
EDGE_END = 0.08  # m; a beam that lands this near a corner may have met either side of it


class Beam(NamedTuple):
    """What the map says a range sensor should read. No slope means it is no use as a fix."""

    distance: float
    edge: Edge | None
    slope: Slope | None


def expected_range(pose: Pose, mount: Pose, edges: Iterable[Edge], swing: float = 0.0) -> Beam:
    """Follow a sensor's beam across the map. It may be off by an angle of `swing`."""
    x, y, heading = ray = pose.then(mount)
    distance, edge = cast(ray, edges)
    if edge is None:
        return Beam(distance, None, None)
    (ax, ay), (bx, by) = edge
    length = hypot(bx - ax, by - ay)
    nx, ny = (by - ay) / length, (ax - bx) / length
    c, s = cos(heading), sin(heading)
    squareness = nx * c + ny * s
    hit = x + distance * c, y + distance * s
    end = max(EDGE_END, swing * distance)
    if abs(squareness) < STEEPEST or not end <= dist(hit, edge[0]) <= length - end:
        return Beam(distance, edge, None)
    lever = nx * (hit[1] - pose.y) - ny * (hit[0] - pose.x)
    return Beam(distance, edge, (-nx / squareness, -ny / squareness, lever / squareness))


def tag_measurements(
    pose: Pose, tag: Pose, seen: Pose, noise: float, facing_noise: float
) -> list[Measurement]:
    """A tag's distance ahead, its distance to the left, and its facing.

    `tag` is where the map has it, and `seen` is where it is in the robot's own frame.
    """
    ahead, left = pose.to_local(tag.x, tag.y)
    c, s = cos(pose.heading), sin(pose.heading)
    return [
        (seen.x - ahead, (-c, -s, left), noise),
        (seen.y - left, (s, -c, -ahead), noise),
        (wrap(seen.heading - tag.heading + pose.heading), (0.0, 0.0, -1.0), facing_noise),
    ]


def pose_from_tag(tag: Pose, seen: Pose) -> Pose:
    """The pose from which a tag looks like this."""
    heading = tag.heading - seen.heading
    return Pose(*Pose(tag.x, tag.y, heading).to_field(-seen.x, -seen.y), heading)
