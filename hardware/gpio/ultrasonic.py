"""The HC-SR04 ultrasonic ranger and its relatives."""

from __future__ import annotations

from math import inf

from matchtree import Length, Model
from matchtree.drivers import Bench, Claim, DeviceError, Driver, FakePin, Pin, Wire, pins

SPEED_OF_SOUND = 343.0  # m/s at 20 C
TRIGGER_PULSE = 10e-6
BETWEEN_PINGS = 0.059  # lets echoes die away: three ticks at 50 Hz
LONGEST_ECHO = 0.25  # with nothing in reach, the pulse lasts 38 ms, or 200 ms on some clones


class Ultrasonic(Driver):
    """Times the echo pulse from the pin's edge stamps, so a read never waits.

    gpiozero's `DistanceSensor` is not used: unplugged, it blocks or repeats its last value.
    """

    kind = "ultrasonic"
    serves = ("range",)
    advice = "Check its supply, that trigger and echo are not swapped, and the divider on echo."

    class Settings(Model):
        trigger: Pin  # the pin that starts a ping
        echo: Pin  # the pin that times it, through a divider from 5 V
        reach: Length = 2.0  # anything further reads as nothing in reach

    settings: Settings

    def claims(self) -> list[Claim]:
        return pins(self.settings.trigger, self.settings.echo)

    def open(self) -> None:
        from gpiozero import InputDevice, OutputDevice

        factory, keep = self.ports.pins(), self.held.enter_context
        self.trigger = keep(OutputDevice(self.settings.trigger, pin_factory=factory))
        echo = keep(InputDevice(self.settings.echo, pin_factory=factory))
        echo.pin.edges = "both"
        echo.pin.when_changed = self._edge
        self._ping()

    def _ping(self) -> None:
        self.rose: float | None = None
        self.width: float | None = None
        self.pinged = self.ports.now()
        self.waiting = True
        self.trigger.on()
        self.ports.sleep(TRIGGER_PULSE)
        self.trigger.off()

    def _edge(self, ticks: float, high: int) -> None:
        rose = self.rose
        if high:
            self.rose = ticks
        elif rose is not None:
            self.width = self.ports.pins().ticks_diff(ticks, rose)

    def read(self) -> float | None:
        since = self.ports.now() - self.pinged
        if self.waiting and self.width is not None:
            self.waiting = False
            metres = self.width * SPEED_OF_SOUND / 2
            return metres if metres <= self.settings.reach else inf
        if self.waiting and since > LONGEST_ECHO:
            raise DeviceError("no pulse on the echo pin")
        if not self.waiting and since >= BETWEEN_PINGS:
            self._ping()
        return None

    def fake(self, bench: Bench, bus: None) -> Wire:
        module = FakeModule(bench.pin(self.settings.trigger), bench.pin(self.settings.echo))
        return Wire(show=module.show)


class FakeModule:
    """Answers the end of a trigger pulse with an echo pulse."""

    NOTHING_IN_REACH = 0.038

    def __init__(self, trigger: FakePin, echo: FakePin) -> None:
        self.echo = echo
        self.metres: float | None = None
        self.armed = False
        trigger.when_set = self.triggered

    def show(self, metres: float | None) -> None:
        self.metres = metres

    def triggered(self, level: float) -> None:
        if self.armed and not level and self.metres is not None:
            self.echo.apply(True)
            self.echo.apply(False, min(2 * self.metres / SPEED_OF_SOUND, self.NOTHING_IN_REACH))
        self.armed = bool(level)
