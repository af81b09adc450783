"""Warnings about the places that a tree names: off the field, or where no robot can stand."""

from __future__ import annotations

from typing import Any

from matchtree.files.field import Field
from matchtree.files.located import where_of
from matchtree.files.shapes import Spot
from matchtree.geometry import Point, Pose, distance_to_edge
from matchtree.navigation.drawn import DrawnPath
from matchtree.robot.driving.placed_path import PlacedPath
from matchtree.tree.scope import formulas
from matchtree.tree.site import Site

OUTSIDE = 0.5  # m; a place to aim at may lie a little behind the wall
EVERY = 10  # of a drawn path's samples, which are a few centimetres apart
UNITS_HINT = "A bare number is in metres, unless the file has 'units'."


def obstruction(field: Field, point: Point, short_by: float) -> str:
    """Why no robot can have its centre within `short_by` of a point, or "" if one may."""
    if field.boundary.distance(point) > min(short_by, OUTSIDE):
        return "off the field"
    for name, shape, _ in field.obstacles:
        depths = (distance_to_edge(point, edge) for edge in shape.outline())
        if shape.contains(point) and min(depths) > short_by:
            return f"inside the obstacle '{name}'"
    return ""


def check_places(site: Site, written: Any, value: Any, short_by: float) -> None:
    """Look at the places in one argument. Named ones are judged later, where they are defined.

    `short_by` is how near the robot is to come: infinity for a place that is only aimed at.
    """
    if isinstance(value, DrawnPath):
        _check_drawn(site, written, value)
    pairs = [(written, value)]
    if isinstance(value, list) and isinstance(written, list):
        pairs = list(zip(written, value, strict=False))
    nearest = site.context.nearest_approach
    for text, spot in pairs:
        if not isinstance(spot, Spot) or any(each.term.live for each in formulas(text)):
            continue
        if spot.name:
            nearest[spot.name] = min(short_by, nearest.get(spot.name, short_by))
        elif why := obstruction(site.context.field, spot.point, short_by):
            hint = f"Move it, or give it its unit. {UNITS_HINT}"
            site.problems.warn(where_of(text, site.where), f"the place {spot} is {why}", hint)


def _check_drawn(site: Site, written: Any, path: DrawnPath) -> None:
    field = site.context.field
    placed = PlacedPath(path, field, flip=False)
    for sample in (*path.samples[::EVERY], path.samples[-1]):
        x, y, _ = placed.place(Pose(*sample[:3]))
        if field.boundary.distance((x, y)) > 0:
            message = f"this path leaves the field, at {Spot(x, y)}"
            hint = "Move it in its editor, or use the map that it was drawn for."
            site.problems.warn(where_of(written, site.where), message, hint)
            return
