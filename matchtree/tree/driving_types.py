"""Types for the arguments of driving leaves and script steps."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import Field, PlainValidator, ValidationInfo

from matchtree.files.problems import Invalid
from matchtree.files.units import Length, Speed, describe

PositiveSpeed = Annotated[Speed, Field(gt=0)]
PositiveLength = Annotated[Length, Field(gt=0)]


def closed_or_open(subsystem: str) -> PlainValidator:
    """True or false, as a position of this subsystem on this robot."""

    def target(close: object, info: ValidationInfo) -> Any:
        if not isinstance(close, bool):
            raise Invalid(f"expected true or false, not {describe(close)}")
        _, settings = (info.context or {})["design"].subsystems.get(subsystem, (None, None))
        return settings and settings.target("closed" if close else "open")

    return PlainValidator(target, json_schema_input_type=bool)
