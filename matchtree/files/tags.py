"""Fiducial tags as a map describes them."""

from __future__ import annotations

from math import pi
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, TypeAdapter, ValidationInfo, model_validator

from matchtree.files.draws import Only
from matchtree.files.model import FilePath, Model, Name, validate
from matchtree.files.problems import Invalid
from matchtree.files.tag_layout import read_tag_layout
from matchtree.files.units import Angle, Length, XYHeading
from matchtree.geometry import Pose

STRAIGHT_UP = pi / 2 + 1e-6


class Tag(Model):
    """A fiducial tag. It is in the same place for both alliances, unless it `flips`."""

    id: int  # the number that a camera reads
    at: XYHeading  # its centre; the heading is where its printed side points
    faces: Angle | None = None  # in place of that heading
    height: Length = 0.15  # of its centre
    # How far its printed side points above level: 90 deg faces up, and -90 deg down.
    tilt: Annotated[Angle, Field(ge=-STRAIGHT_UP, le=STRAIGHT_UP)] = 0.0
    only: Only = {}  # it shows only with these choices of a draw, or in these states of a goal
    moves_with: Name | None = None  # a kind of piece or an unmapped thing; `at` is in its frame
    localize: bool = True  # whether the pose estimate uses it; never with `only` or `moves_with`
    flips: bool = False  # whether it is on the other side when the robot is of the second alliance

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.faces is not None and self.at.heading:
            raise Invalid("it has both 'faces' and a heading in 'at'", "Keep one of the two.")
        if self.localize and "localize" in self.model_fields_set and not self.is_landmark:
            raise Invalid("a tag that comes and goes, or moves, cannot localize the robot")
        return self

    @property
    def pose(self) -> Pose:
        return self.at if self.faces is None else self.at._replace(heading=self.faces)

    @property
    def is_landmark(self) -> bool:
        """Whether seeing it tells the robot where it is."""
        return self.localize and not self.only and self.moves_with is None


def _with_layouts(value: object, info: ValidationInfo) -> object:
    """A layout file's path may stand for the list, or for some of the tags in it."""
    entries = [value] if isinstance(value, str) else value
    if not isinstance(entries, list) or not any(isinstance(each, str) for each in entries):
        return value
    context = info.context or {}
    tags: list[Any] = []
    for entry in entries:
        if isinstance(entry, str):
            layout = read_tag_layout(validate(TypeAdapter(FilePath), entry, **context))
            tags += [Tag(id=it.id, at=Pose(it.x, it.y, it.facing), height=it.z) for it in layout]
        else:
            tags.append(validate(Tag, entry, **context))
    return tags


Tags = Annotated[list[Tag], BeforeValidator(_with_layouts)]
