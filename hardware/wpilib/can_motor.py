"""What motor controllers on the CAN bus share."""

from __future__ import annotations

from functools import cached_property

from pydantic import Field

from matchtree.drivers import Claim, Current

from .base import CanDevice, OnCan


class CanMotorSettings(OnCan):
    brake: bool = True  # for a motor: whether it brakes at zero power, or coasts
    current_limit: Current = Field(default=40.0, ge=1, le=200)  # for a motor: in its windings
    counts_per_turn: float = Field(default=1.0, gt=0)  # for an encoder: what a motor turn reads as


class CanMotor(CanDevice):
    """A `motor`, and the `encoder` inside it, are two devices that name the same CAN id."""

    serves = ("motor", "encoder")
    senses_current = True

    @cached_property
    def is_motor(self) -> bool:
        return bool(self.device.kind == "motor")

    def claims(self) -> list[Claim]:
        chip: Claim = self.settings.claim(share=self.kind)
        return [chip, Claim(f"the {self.device.kind} at {chip.what}")]

    def off(self) -> None:
        if self.is_motor:
            self.write(0.0)
