"""Warnings about the places that a tree names: off the field, or where no robot can stand."""

from __future__ import annotations

from typing import Any

from matchtree.files.field import Field
from matchtree.files.located import where_of
from matchtree.files.shapes import Spot
from matchtree.geometry import Point, distance_to_edge
from matchtree.tree.scope import formulas
from matchtree.tree.site import Site

OUTSIDE = 0.5  # m; a place to aim at may lie a little behind the wall
UNITS_HINT = "A bare number is in metres, unless the file has 'units'."


def obstruction(field: Field, point: Point, short_by: float) -> str:
    """Why no robot can have its centre within `short_by` of a point, or "" if one may."""
    if field.boundary.distance(point) > min(short_by, OUTSIDE):
        return "off the field"
    for name, shape, _ in field.obstacles:
        depths = (distance_to_edge(point, edge) for edge in shape.outline())
        if shape.distance(point) == 0 and min(depths) > short_by:
            return f"inside the obstacle '{name}'"
    return ""


def check_places(site: Site, written: Any, value: Any, short_by: float) -> None:
    """Look at the places in one argument. Named ones are judged later, where they are defined.

    `short_by` is how near the robot is to come: infinity for a place that is only aimed at.
    """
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
