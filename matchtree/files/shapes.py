"""How files write shapes, colours and places."""

from __future__ import annotations

from functools import cached_property
from typing import Annotated, Any, NamedTuple, Self, TypeVar

from PIL import ImageColor
from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema, model_validator

from matchtree.files.model import Model, text_naming
from matchtree.files.problems import Invalid, unknown
from matchtree.files.units import XY, Length, XYHeading, coordinates_schema, to_coordinates
from matchtree.geometry import Point, Pose, Shape

RGB = tuple[int, int, int]
Size = Annotated[Length, Field(gt=0)]
T = TypeVar("T")


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


class _AloneOrListed:
    """Tells editors that a list's one entry may stand alone."""

    def __get_pydantic_json_schema__(self, core: Any, handler: Any) -> dict[str, Any]:
        listed = handler(core)
        return {"anyOf": [listed["items"], listed]}


OneOrMore = Annotated[list[T], BeforeValidator(_as_list), _AloneOrListed()]


def to_colour(value: object) -> RGB:
    """A colour's name, or `'#rrggbb'`."""
    try:
        red, green, blue = ImageColor.getrgb(str(value))[:3]
    except ValueError:
        raise unknown("colour", value, ImageColor.colormap) from None
    return red, green, blue


Colour = Annotated[RGB, PlainValidator(to_colour), text_naming("a colour")]


class Spot(NamedTuple):
    """A point on the field, with a heading if one matters there."""

    x: float
    y: float
    heading: float | None = None
    name: str = ""

    @property
    def point(self) -> Point:
        return self.x, self.y

    def __str__(self) -> str:
        return self.name or f"({self.x:.2f} m, {self.y:.2f} m)"


def to_spot(value: Any) -> Spot:
    """`[x, y]` or `[x, y, heading]`."""
    x, y, *heading = to_coordinates(value)
    return Spot(x, y, heading[0] if heading else None)


Coordinates = Annotated[Spot, PlainValidator(to_spot), WithJsonSchema(coordinates_schema(3))]


class Figure(Model):
    """A `box` with a `size`, a `circle` with a `radius`, a `line` with a `width` or a `polygon`."""

    box: XYHeading | None = None  # the centre of a box, and the way that its length lies
    size: tuple[Size, Size] | None = None  # a box's length and width
    circle: XY | None = None  # the centre of a circle
    radius: Size | None = None  # a circle's radius
    line: tuple[XY, XY] | None = None  # the two ends of a line
    width: Annotated[Length, Field(ge=0)] = 0.0  # a line's width
    polygon: Annotated[list[XY], Field(min_length=3)] | None = None  # its corners, in order

    @model_validator(mode="after")
    def _is_one_shape(self) -> Self:
        forms = (self.size, self.radius, self.line, self.polygon)
        if (
            sum(form is not None for form in forms) != 1
            or (self.box and not self.size)
            or (self.circle and not self.radius)
        ):
            hint = "Give a box and its size, a circle and its radius, a line, or a polygon."
            raise Invalid("expected exactly one shape", hint)
        return self

    @cached_property
    def shape(self) -> Shape:
        if self.size:
            return Shape.box(self.box or Pose(0, 0), *self.size)
        if self.radius:
            return Shape((self.circle or (0, 0),), self.radius)
        return Shape(self.line, self.width / 2) if self.line else Shape(tuple(self.polygon or ()))
