"""Painting a drawing as PNG, with Pillow alone."""

from __future__ import annotations

import io
import itertools
import math
from collections.abc import Iterator, Sequence

from PIL import Image, ImageDraw

from matchtree.drawing.fonts import font, runs_by_font, warn_of_missing
from matchtree.drawing.lettering import printable
from matchtree.drawing.shapes import PAPER, Box, Drawing, Line, Text
from matchtree.geometry import Point

# Pillow does not smooth the edges of shapes, so paint twice as large as the file and shrink.
OVERSAMPLE = 2
SHARPNESS = 1.5  # the file's pixels to one of the drawing's
MOST_PIXELS = 60e6  # bounds the memory that a huge unfolded tree may take


def png(drawing: Drawing) -> bytes:
    scale = min(SHARPNESS * OVERSAMPLE, math.sqrt(MOST_PIXELS / drawing.width / drawing.height))
    image = Image.new("RGB", (round(drawing.width * scale), round(drawing.height * scale)), PAPER)
    pen = ImageDraw.Draw(image)
    for element in drawing.elements:
        if isinstance(element, Text):
            _paint_text(pen, element, scale)
        elif isinstance(element, Box):
            _paint_box(pen, element, scale)
        else:
            _paint_line(pen, element, scale)
    warn_of_missing(printable(each.text) for each in drawing.elements if isinstance(each, Text))
    file = io.BytesIO()
    image.reduce(OVERSAMPLE).save(file, "PNG")
    return file.getvalue()


def _paint_text(pen: ImageDraw.ImageDraw, label: Text, scale: float) -> None:
    size, x = max(1.0, label.size * scale), label.x * scale
    runs = runs_by_font(printable(label.text), label.bold)
    room, length = label.width * scale, sum(font(name, size).getlength(run) for name, run in runs)
    if length > room * 1.03:  # a wider font than the layout expects
        size = max(1, math.floor(size * room / length))
    for name, run in runs:
        pen.text((x, label.y * scale), run, label.colour, font(name, size), anchor="ls")
        x += font(name, size).getlength(run)


def _paint_box(pen: ImageDraw.ImageDraw, box: Box, scale: float) -> None:
    edge = box.weight / 2 if box.stroke else 0  # SVG centres an outline; Pillow keeps it inside
    corners = (
        box.x - edge,
        box.y - edge,
        box.x + box.width + edge,
        box.y + box.height + edge,
    )
    pen.rounded_rectangle(
        [round(value * scale) for value in corners],
        (box.corner + edge) * scale,
        box.fill or None,
        box.stroke or None,
        max(1, round(box.weight * scale)),
    )


def _paint_line(pen: ImageDraw.ImageDraw, line: Line, scale: float) -> None:
    points = [(x * scale, y * scale) for x, y in line.points]
    if line.fill and len(points) > 2:
        pen.polygon(points, line.fill)
        points.append(points[0])
    if not line.stroke:
        return
    weight = max(1, round(line.weight * scale))
    for piece in _dashes(points, line.dash * scale) if line.dash else itertools.pairwise(points):
        pen.line(piece, line.stroke, weight)
    if not line.dash:
        for point in points:
            pen.circle(point, (weight - 1) / 2, line.stroke)


def _dashes(points: Sequence[Point], dash: float) -> Iterator[tuple[Point, Point]]:
    """The inked stretches of a dashed line."""
    travelled = 0.0
    for (ax, ay), (bx, by) in itertools.pairwise(points):
        length = math.hypot(bx - ax, by - ay)
        start = -(travelled % (2 * dash))
        while length and start < length:
            first, last = max(start, 0) / length, min(start + dash, length) / length
            if last > first:
                yield (
                    (ax + first * (bx - ax), ay + first * (by - ay)),
                    (ax + last * (bx - ax), ay + last * (by - ay)),
                )
            start += 2 * dash
        travelled += length
