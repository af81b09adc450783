"""The periods of a match, as a map describes them."""

from __future__ import annotations

from itertools import accumulate
from math import inf
from typing import Annotated, Self

from pydantic import Field, model_validator

from matchtree.files.model import Model, Name
from matchtree.files.problems import Invalid
from matchtree.files.units import Duration

LONGEST_PHASE = 3600.0  # seconds; a simulated match that never ends still has to stop
PERIODS = ("autonomous", "teleop", "end_game", "match")
PhaseLength = Annotated[Duration, Field(le=LONGEST_PHASE)]


class Clock(Model):
    """The length of each period. The end game is the last part of teleop."""

    autonomous: PhaseLength = 30.0  # from the start signal
    pause: PhaseLength = 0.0  # between autonomous and teleop, with the robots off
    teleop: PhaseLength = 120.0  # with its shifts and the end game
    end_game: PhaseLength = 30.0  # the last part of teleop
    shifts: dict[Name, PhaseLength] = {}  # named parts of teleop, in order from its start
    grace: PhaseLength = 0.0  # for how long after a period what happens still counts for it

    @model_validator(mode="after")
    def _shifts_fit(self) -> Self:
        if sum(self.shifts.values()) > self.teleop + 1e-9:
            raise Invalid("the shifts add up to more than teleop", "Shorten them.")
        for name in set(self.shifts) & set(PERIODS):
            raise Invalid(f"'{name}' is a period already", "Give the shift another name.")
        return self

    @property
    def teleop_periods(self) -> dict[str, tuple[float, float]]:
        """When each begins and ends, in seconds from the start of teleop."""
        times = [0.0, *accumulate(self.shifts.values())]
        shifts = {str(name): (times[n], times[n + 1]) for n, name in enumerate(self.shifts)}
        return {"teleop": (0.0, inf), "end_game": (self.teleop - self.end_game, inf), **shifts}
