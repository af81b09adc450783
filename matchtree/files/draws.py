"""What chance decides before a match, and how other entries of a map depend on it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Annotated, Self

from pydantic import Field, model_validator

from matchtree.files.located import where_of
from matchtree.files.model import NOWHERE, Model, Name
from matchtree.files.problems import Invalid, unknown
from matchtree.files.shapes import OneOrMore

# Draws, each with the choice or the list of choices under which something applies.
Only = dict[Name, OneOrMore[str]]


class Draw(Model):
    """Something decided by chance before each match, and unknown to the robot."""

    choices: Annotated[list[str], Field(min_length=1)]  # the ways that it can fall
    puts: Name | None = None  # the kind of piece that goes in the drawn slots
    default: Name | None = None  # the choice unless `--draw` gives another; without it, chance

    @model_validator(mode="after")
    def _default_is_a_choice(self) -> Self:
        if self.default is not None and self.default not in self.choices:
            raise unknown("choice", self.default, self.choices)
        return self


def applies(only: Only, drawn: Mapping[str, str]) -> bool:
    """Whether every draw that `only` names fell one of its ways."""
    return all(drawn[name] in choices for name, choices in only.items())


def check_only(only: Only, known: Mapping[str, Collection[str]]) -> None:
    """Refuse a draw, or a choice of one, that is not `known`."""
    for name, choices in only.items():
        if name not in known:
            raise unknown("draw", name, known)
        for choice in choices:
            if choice not in known[name]:
                hint = f"Its choices are {', '.join(known[name])}."
                message = f"no draw '{name}' has the choice '{choice}'"
                raise Invalid(message, hint, where_of(name, NOWHERE))
