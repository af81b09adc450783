"""Switches, the start cable, the emergency stop and lights, on GPIO pins."""

from __future__ import annotations

from typing import Literal

from matchtree import Model
from matchtree.drivers import Bench, Claim, Driver, Pin, SwitchRole, Wire, pins


class Switch(Driver):
    """A contact between a pin and ground. It reads 1 while closed.

    With `role: start` the match begins when it opens after having been closed: a cable is pulled
    or a button let go. With `role: stop` it is the emergency stop.
    """

    kind = "switch"
    serves = ("switch",)
    advice = "It should join its pin to ground when pressed."

    class Settings(Model):
        pin: Pin  # its GPIO number
        role: SwitchRole | None = None  # what the rig itself uses it for

    settings: Settings

    def claims(self) -> list[Claim]:
        return pins(self.settings.pin)

    def open(self) -> None:
        from gpiozero import InputDevice

        contact = InputDevice(self.settings.pin, pull_up=True, pin_factory=self.ports.pins())
        self.contact = self.held.enter_context(contact)

    def read(self) -> float:
        return float(self.contact.is_active)

    def fake(self, bench: Bench, bus: None) -> Wire:
        pin = bench.pin(self.settings.pin)
        return Wire(show=lambda closed: pin.apply(not closed))


class Led(Driver):
    """An LED and its resistor, from a pin to ground. With `role: status` the rig works it."""

    kind = "led"
    serves = ("light",)
    advice = "The LED's long leg goes towards the pin."

    class Settings(Model):
        pin: Pin  # its GPIO number
        role: Literal["status"] | None = None  # what the rig itself uses it for

    settings: Settings

    def claims(self) -> list[Claim]:
        return pins(self.settings.pin)

    def open(self) -> None:
        from gpiozero import PWMLED

        self.led = self.held.enter_context(PWMLED(self.settings.pin, pin_factory=self.ports.pins()))

    def write(self, value: float) -> None:
        self.led.value = value

    def off(self) -> None:
        self.led.off()

    def fake(self, bench: Bench, bus: None) -> Wire:
        pin = bench.pin(self.settings.pin)
        return Wire(output=lambda: pin.level or None)
