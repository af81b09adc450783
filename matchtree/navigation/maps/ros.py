"""ROS map_server maps: a YAML file that names a picture of occupancy."""

from __future__ import annotations

from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, ConfigDict, Field

from matchtree.files.located import Mapping
from matchtree.files.model import FilePath, Model, validate
from matchtree.files.pictures import read_opacity, read_picture
from matchtree.files.problems import Invalid, refuse
from matchtree.navigation.grid import Grid, check_size

Share = Annotated[float, Field(ge=0, le=1)]
Coordinate = Annotated[float, Field(ge=-1e7, le=1e7)]  # metres; enough for a survey grid


class RosMap(Model):
    model_config = ConfigDict(extra="ignore")  # as map_server does

    image: FilePath
    resolution: Annotated[float, Field(ge=1e-4, le=1e3)]
    origin: tuple[Coordinate, Coordinate, float]
    free_thresh: Share
    occupied_thresh: Share
    negate: bool = False
    mode: Annotated[
        Literal["trinary", "scale", "raw"], BeforeValidator(lambda mode: str(mode).lower())
    ] = "trinary"


def is_ros_map(document: Mapping) -> bool:
    return "image" in document and "boundary" not in document


def read_ros_map(document: Mapping) -> Grid:
    """The cells known to be free. Unknown ones are blocked, so no path leaves the surveyed area."""
    settings = validate(RosMap, document)
    if abs(settings.origin[2]) > 1e-6:
        hint = "Turn the picture instead, and make the third number 0."
        raise refuse(document.where_is("origin"), "a turned origin is not supported", hint)
    picture = read_picture(settings.image)
    try:
        check_size(picture.shape[1], picture.shape[0])
    except Invalid as error:
        raise refuse(document.where_is("image"), str(error), error.suggestion) from None
    shades = np.arange(3 * 255 + 1) / 3
    if settings.mode == "raw":  # the shade is a percentage, and more than 100 is unknown
        occupancy = shades / 100
    else:
        occupancy = shades / 255 if settings.negate else 1 - shades / 255
    is_free = (occupancy < settings.free_thresh) & (occupancy <= settings.occupied_thresh)
    free = is_free[picture[::-1].sum(axis=2, dtype=np.uint16)]
    if settings.mode == "scale":  # there, any transparency marks a cell as unknown
        free &= read_opacity(settings.image)[::-1] == 255
    return Grid(free, settings.resolution, settings.origin[:2])
