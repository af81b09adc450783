"""Finding places on the field by chance."""

from __future__ import annotations

from collections.abc import Sequence
from math import pi
from random import Random

from matchtree.files.field import Field
from matchtree.files.located import where_of
from matchtree.files.map_file import Scattered
from matchtree.files.model import NOWHERE
from matchtree.files.problems import refuse
from matchtree.geometry import Pose, Shape, distance_to_edge, encloses

TRIES = 2000  # for one thing; a zone in which so many fail is full


def scatter(
    what: Scattered, shape: Shape, field: Field, taken: Sequence[Shape], chance: Random
) -> list[Pose]:
    """Poses for copies of a shape, clear of the walls, of what is `taken` and of each other."""
    assert what.within is not None
    areas, reach = field.zone(what.within), shape.reach
    poses: list[Pose] = []
    for _ in range(what.count):
        for _ in range(TRIES):
            area = chance.choice(areas)
            left, bottom, right, top = area.bounds
            x, y = chance.uniform(left, right), chance.uniform(bottom, top)
            pose = Pose(x, y, chance.uniform(-pi, pi))
            copies = [pose, field.flip(pose)][: 1 + what.both]
            others = [*taken, *(shape.placed(other) for other in poses + copies[1:])]
            if area.contains((x, y)) and all(
                _is_inside(copy, reach, field)
                and all(
                    other.distance(copy.point) > reach + what.apart
                    for other in (others if copy is pose else others[:-1])
                )
                for copy in copies
            ):
                poses += copies
                break
        else:
            message = f"the zone '{what.within}' has no room for all that is scattered in it"
            advice = "Make it larger, or lower 'count' or 'apart'."
            raise refuse(where_of(what.within, NOWHERE), message, advice)
    return poses


def _is_inside(pose: Pose, reach: float, field: Field) -> bool:
    return encloses(field.boundary.points, pose.point) and all(
        distance_to_edge(pose.point, edge) > reach for edge in field.boundary.edges
    )
