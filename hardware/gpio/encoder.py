"""A quadrature encoder on two GPIO pins."""

from __future__ import annotations

from typing import Any

from matchtree import Model
from matchtree.drivers import Bench, Claim, Driver, FakePin, Pin, Wire, pins

EDGES_PER_CYCLE = 4  # gpiozero counts whole cycles; datasheets and hubs count edges


class Quadrature(Driver):
    """Each edge is a Python callback and a missed one is silent, so this suits slow encoders."""

    kind = "quadrature"
    serves = ("encoder",)
    advice = "Check its 3.3 V supply and both signal wires: with one missing it counts nothing."

    class Settings(Model):
        a: Pin  # the pin of channel A, which leads going forwards
        b: Pin  # the pin of channel B

    settings: Settings
    steps = 0

    def claims(self) -> list[Claim]:
        return pins(self.settings.a, self.settings.b)

    def open(self) -> None:
        from gpiozero import RotaryEncoder

        # Without max_steps=0 the count would stop at 16.
        encoder = RotaryEncoder(
            self.settings.a, self.settings.b, max_steps=0, pin_factory=self.ports.pins()
        )
        self.encoder: Any = self.held.enter_context(encoder)
        self.encoder.steps = self.steps

    def read(self) -> float:
        self.steps = self.encoder.steps
        return float(self.steps * EDGES_PER_CYCLE)

    def fake(self, bench: Bench, bus: None) -> Wire:
        return Wire(show=FakeDisc(bench.pin(self.settings.a), bench.pin(self.settings.b)).show)


class FakeDisc:
    """Makes every edge between one count and the next. Going forwards, A leads B."""

    LEVELS = ((True, True), (False, True), (False, False), (True, False))
    MOST_EDGES = 2000  # in one tick; a Pi would lose the rest

    def __init__(self, a: FakePin, b: FakePin) -> None:
        self.a, self.b = a, b
        self.phase = 0
        self.shown: int | None = None

    def show(self, counts: float | None) -> None:
        if counts is None:
            self.shown = None
            return
        moved = 0 if self.shown is None else round(counts) - self.shown
        self.shown = round(counts)
        for _ in range(min(abs(moved), self.MOST_EDGES)):
            self.phase = (self.phase + (1 if moved > 0 else -1)) % EDGES_PER_CYCLE
            self.a.apply(self.LEVELS[self.phase][0])
            self.b.apply(self.LEVELS[self.phase][1])
