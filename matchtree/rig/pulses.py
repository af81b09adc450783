"""The settings that every servo driver shares."""

from __future__ import annotations

from typing import ClassVar, Self

from pydantic import model_validator

from matchtree.files.model import Model
from matchtree.files.units import Duration

FRAME = 0.020  # seconds between pulses
SHORTEST, LONGEST = 0.0003, 0.003  # beyond these, a pulse is a slip of the unit


class ServoPulses(Model):
    """The pulse widths at the two ends of a servo's travel."""

    frame: ClassVar[float] = FRAME

    min_pulse: Duration = 0.001  # the pulse at one end of its travel
    max_pulse: Duration = 0.002  # the pulse at the other end

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not SHORTEST <= self.min_pulse < self.max_pulse <= LONGEST:
            raise ValueError("min_pulse must be below max_pulse, and both from 0.3 ms to 3 ms")
        return self

    def pulse(self, travel: float) -> float:
        """The width in seconds for a travel from 0 to 1."""
        return self.min_pulse + travel * (self.max_pulse - self.min_pulse)

    def travel(self, pulse: float) -> float | None:
        """Where a servo goes for a pulse width; None for no pulse."""
        share = (pulse - self.min_pulse) / (self.max_pulse - self.min_pulse)
        return min(1.0, max(0.0, share)) if pulse else None
