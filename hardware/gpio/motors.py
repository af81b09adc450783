"""Motor driver boards on GPIO pins. Their inputs need pull-down resistors."""

from __future__ import annotations

from math import copysign

from matchtree import Model
from matchtree.drivers import Bench, Claim, Driver, Pin, Wire, pins

ADVICE = "Check the motor board's supply, its common ground with the Pi, and its input wires."


def _whole_percent(power: float) -> float:
    """lgpio rounds a duty cycle down to a percent, and would make even 0.29 into 28."""
    return copysign(min(1.0, round(abs(power), 2) + 1e-9), power)


class HBridge(Driver):
    """A motor with one PWM pin for each direction: DRV8833, L298N, MX1508."""

    kind = "hbridge"
    serves = ("motor",)
    advice = ADVICE

    class Settings(Model):
        forward: Pin  # the pin that drives it forwards
        backward: Pin  # the pin that drives it backwards
        enable: Pin | None = None  # held high, if the board has one

    settings: Settings

    def claims(self) -> list[Claim]:
        return pins(self.settings.forward, self.settings.backward, self.settings.enable)

    def open(self) -> None:
        from gpiozero import Motor

        wired = self.settings
        motor = Motor(
            wired.forward, wired.backward, enable=wired.enable, pin_factory=self.ports.pins()
        )
        self.motor = self.held.enter_context(motor)

    def write(self, value: float) -> None:
        self.motor.value = _whole_percent(value)

    def off(self) -> None:
        self.motor.stop()

    def fake(self, bench: Bench, bus: None) -> Wire:
        forward, backward = bench.pin(self.settings.forward), bench.pin(self.settings.backward)
        enable = None if self.settings.enable is None else bench.pin(self.settings.enable)
        return Wire(
            output=lambda: (forward.level - backward.level) * (enable.level if enable else 1)
        )


class PhaseEnable(Driver):
    """A motor with a direction pin and a PWM pin: DRV8838, Cytron MD10C."""

    kind = "phase_enable"
    serves = ("motor",)
    advice = ADVICE

    class Settings(Model):
        phase: Pin  # the direction pin: high is backwards
        enable: Pin  # the PWM pin

    settings: Settings

    def claims(self) -> list[Claim]:
        return pins(self.settings.phase, self.settings.enable)

    def open(self) -> None:
        from gpiozero import PhaseEnableMotor

        wired = self.settings
        motor = PhaseEnableMotor(wired.phase, wired.enable, pin_factory=self.ports.pins())
        self.motor = self.held.enter_context(motor)

    def write(self, value: float) -> None:
        value = _whole_percent(value)
        if self.motor.phase_device.is_active == (value < 0):
            self.motor.enable_device.value = abs(value)  # setting `value` would cut the power first
        else:
            self.motor.value = value

    def off(self) -> None:
        self.motor.stop()

    def fake(self, bench: Bench, bus: None) -> Wire:
        phase, enable = bench.pin(self.settings.phase), bench.pin(self.settings.enable)
        return Wire(output=lambda: -enable.level if phase.level else enable.level)
