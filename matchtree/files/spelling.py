"""How a quantity was written, and the warnings about ways that seldom mean what they say."""

from __future__ import annotations

import re
from math import isclose, log
from typing import NamedTuple

from matchtree.files.dimensions import PLAIN, Dimension, Units, bare_unit, unit, unit_name
from matchtree.files.located import Located, warn_about


class Spelling(NamedTuple):
    """What is left to know of an expression once it is worked out."""

    literal: bool = False  # it has no `$name` in it
    unit: str = ""  # the first unit written in it
    pi: int = 0  # the power to which it holds `pi`
    percent: bool = False  # it is a percentage and nothing else

    def joined(self, sign: str, other: Spelling) -> Spelling:
        pi = {"*": self.pi + other.pi, "/": self.pi - other.pi}.get(sign, max(self.pi, other.pi))
        return Spelling(self.literal and other.literal, self.unit or other.unit, pi)


UNWRITTEN = Spelling()  # of a value that no expression gave


def check_bare(written: object, spelling: Spelling, dimension: Dimension, units: Units) -> None:
    """Warn about a number with no unit that is taken as a `dimension`, and was not meant so."""
    if dimension == PLAIN:
        return
    taken_as = unit_name(dimension, units)
    if spelling.percent:
        warn_about(
            written,
            f"a percentage stands where {dimension} is wanted, so 100% is 1 {taken_as}",
            f"Write {dimension}, such as {dimension.example}.",
        )
    elif spelling.pi > 0 and dimension.angle > 0 and units.get("angle") != 1.0:
        warn_about(
            written,
            f"an angle with 'pi' in it has no unit, so it is in {taken_as}, not in radians",
            "Add 'rad', as in pi/2 rad.",
        )


def check_sum(written: object, with_unit: Spelling, dimension: Dimension, units: Units) -> None:
    """Warn about a bare number that is added to one in another unit than its own."""
    size, measures = unit(with_unit.unit)
    if not isclose(size, bare_unit(measures, units)):
        warn_about(
            written,
            f"a bare number in '{written}' is in {_spelt_out(unit_name(dimension, units))}, "
            f"and the one beside it in {_spelt_out(with_unit.unit)}",
            f"Give each number its unit, or write (A + B) {with_unit.unit}.",
        )


def check_replacement(written: Located, number: float, dimension: Dimension, old: float) -> None:
    """Warn about a bare number that replaces the value `old`, in SI, from a file in other units.

    Where either file has gone out of its way to name a unit, only a number that would lie nearer
    the old value in the old unit is taken for a slip.
    """
    replaced, units = written.replaces, written.source.units
    assert replaced is not None
    own, own_name = bare_unit(dimension, units), unit_name(dimension, units)
    theirs = {
        unit_name(dimension, replaced.source.units): bare_unit(dimension, replaced.source.units)
    }
    if has_unit := re.fullmatch(r"[-+0-9. /]+([a-zA-Z]+)(/s)?", str(replaced)):
        theirs[has_unit[1] + (has_unit[2] or "")] = unit(has_unit[1])[0]
    theirs = {name: size for name, size in theirs.items() if not isclose(size, own)}
    if not (number and theirs):
        return

    def off(size: float) -> float:
        return abs(log(abs(number * size / old))) if old else 0.0

    their_name = min(theirs, key=lambda name: off(theirs[name]))
    is_slip = off(theirs[their_name]) < off(own)
    if is_slip or not (has_unit or units):
        likely, other = (their_name, own_name) if is_slip else (own_name, their_name)
        warn_about(
            written,
            f"{number:g} is in {_spelt_out(own_name)} here, but it replaces a value from a file "
            f"in {_spelt_out(their_name)} ({replaced.where})",
            f"Write {number:g} {likely}, or {number:g} {other} if that is meant.",
        )


def _spelt_out(name: str) -> str:
    return {"in": "inches", "m": "metres", "s": "seconds", "deg": "degrees"}.get(name, name)
