"""PathPlanner's `navgrid.json`: the field's size, and the cells that its pathfinder avoids."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from matchtree.files.problems import Invalid
from matchtree.files.text import read_text
from matchtree.navigation.drawn.records import Limit, Record, read_record
from matchtree.navigation.grid import Grid, check_size


class FieldSize(Record):
    x: Limit
    y: Limit


class NavGrid(Record):
    field_size: Annotated[FieldSize, Field(alias="field_size")]
    node_size_meters: Annotated[Limit, Field(ge=1e-4)]
    grid: Annotated[list[list[bool]], Field(min_length=1)]  # rows from y = 0; true is blocked

    @model_validator(mode="after")
    def _is_a_rectangle(self) -> Self:
        columns = len(self.grid[0])
        for number, row in enumerate(self.grid, start=1):
            if not row or len(row) != columns:
                message = f"row {number} of the grid has {len(row)} cells, and the first {columns}"
                raise Invalid(message, "Save it again from PathPlanner.")
        check_size(columns, len(self.grid))
        return self

    @property
    def cells(self) -> Grid:
        """Teams paint them with room for the robot, so they need no growing."""
        return Grid(~np.array(self.grid, bool), self.node_size_meters)


def read_navgrid(path: Path) -> NavGrid:
    return read_record(NavGrid, read_text(path), str(path))
