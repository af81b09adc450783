"""gpiozero's mock pins, with the traps of a real Pi put back in."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from gpiozero.pins.mock import MockFactory, MockPWMPin

SpiChip = Callable[[list[int]], list[int]]


class BenchPin(MockPWMPin):  # type: ignore[misc]
    """Keeps no history, runs on the bench's clock, and has lgpio's whole-percent duty cycles."""

    when_set: Callable[[float], None] | None = None
    _outside: bool | None = None  # what is applied to it, which beats a pull resistor
    _state: float

    @property
    def level(self) -> float:
        return float(self._state) if self._function == "output" else 0.0

    def apply(self, high: bool, after: float = 0.0) -> None:
        self._outside = high
        if self._function == "input" and self._state != high:
            self._last_change = self.factory.clock() + after
            (self.drive_high if high else self.drive_low)()

    def _change_state(self, value: float) -> bool:
        changed, self._state = self._state != value, value
        return changed

    def _set_state(self, value: float) -> None:
        super()._set_state(int(value * 100) / 100)
        if self.when_set:
            self.when_set(self._state)

    def _set_frequency(self, value: float | None) -> None:
        in_mid_pulse = value is None and self._state > 0  # it may be, so take it that it is
        super()._set_frequency(value)
        if in_mid_pulse:
            self._state = 1.0

    def _set_pull(self, value: str) -> None:
        super()._set_pull(value)
        if self._outside is not None:
            self._state = self._outside


class BenchFactory(MockFactory):  # type: ignore[misc]
    """Its SPI passes whole bytes, as the Pi's own controller does."""

    def __init__(self, clock: Callable[[], float], spi_chips: dict[int, SpiChip]) -> None:
        super().__init__(pin_class=BenchPin)
        self.clock = clock
        self._spi_chips = spi_chips

    def spi(self, device: int = 0, **options: Any) -> _Spi:
        return _Spi(self._spi_chips.get(device, lambda words: [0] * len(words)))


class _Spi:
    bits_per_word = 8

    def __init__(self, chip: SpiChip) -> None:
        self.transfer = chip

    def close(self) -> None:
        """There is nothing to release."""
