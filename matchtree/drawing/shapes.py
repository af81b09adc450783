"""A picture as a list of elements, in pixels with y downwards, that can become SVG or PNG."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from typing import NamedTuple

from matchtree.drawing.lettering import printable, text_width
from matchtree.geometry import Point

# The same colours as web/views.css. Each ink has a contrast of 4.5 or more on its tint.
INK, MUTED, RULE, PAPER, WASH = "#1c2430", "#5a6675", "#c3cbd6", "#ffffff", "#f3f5f8"


class Hue(NamedTuple):
    ink: str
    tint: str


GREY = Hue(MUTED, "#e9edf2")
BLUE = Hue("#1459c7", "#e3edfd")
GREEN = Hue("#17703c", "#e4f5ea")
AMBER = Hue("#8a5a00", "#fdf1d2")
RED = Hue("#bb2626", "#fde8e7")
TEAL = Hue("#0b6b73", "#dff3f4")
VIOLET = Hue("#6537c0", "#efe9fc")


class Box(NamedTuple):
    """A rectangle; with corners of half its side, a circle."""

    x: float
    y: float
    width: float
    height: float
    fill: str = ""
    stroke: str = ""
    weight: float = 1
    corner: float = 0


class Line(NamedTuple):
    """A line through points, with round ends. With a fill it is closed."""

    points: Sequence[Point]
    stroke: str = ""
    weight: float = 1
    fill: str = ""
    dash: float = 0


class Text(NamedTuple):
    """One line of text that starts at `x`, on the baseline `y`."""

    x: float
    y: float
    text: str
    size: float = 13
    colour: str = INK
    bold: bool = False

    @property
    def width(self) -> float:
        return text_width(self.text, self.size, self.bold)


Element = Box | Line | Text


def disc(centre: Point, radius: float, fill: str, stroke: str = "", weight: float = 1) -> Box:
    x, y = centre
    return Box(x - radius, y - radius, 2 * radius, 2 * radius, fill, stroke, weight, radius)


@dataclass
class Drawing:
    title: str
    width: float
    height: float
    elements: list[Element] = field(default_factory=list)

    def svg(self) -> str:
        width, height = round(self.width), round(self.height)
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
                f'viewBox="0 0 {width} {height}" stroke-linecap="round" stroke-linejoin="round" '
                "font-family=\"Arial, Helvetica, 'Liberation Sans', sans-serif\">",
                f"<title>{escape(printable(self.title))}</title>",
                *map(_svg_tag, [Box(0, 0, width, height, PAPER), *self.elements]),
                "</svg>\n",
            ]
        )


def _svg_tag(element: Element) -> str:
    if isinstance(element, Text):
        weight = ' font-weight="bold"' if element.bold else ""
        return (
            f'<text x="{element.x:.1f}" y="{element.y:.1f}" font-size="{element.size:g}" '
            f'fill="{escape(element.colour)}"{weight}>{escape(printable(element.text))}</text>'
        )
    paint = f'fill="{escape(element.fill or "none")}"'
    if element.stroke:
        paint += f' stroke="{escape(element.stroke)}" stroke-width="{element.weight:g}"'
    if isinstance(element, Box):
        return (
            f'<rect x="{element.x:.1f}" y="{element.y:.1f}" width="{element.width:.1f}" '
            f'height="{element.height:.1f}" rx="{element.corner:.1f}" {paint}/>'
        )
    if element.dash:
        paint += f' stroke-dasharray="{element.dash:g}" stroke-linecap="butt"'
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in element.points)
    return f'<{"polygon" if element.fill else "polyline"} points="{points}" {paint}/>'
