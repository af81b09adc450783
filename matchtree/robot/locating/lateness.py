"""Telling a range sensor that is late from an estimate that is wrong."""

from __future__ import annotations

from collections.abc import Callable
from math import dist
from typing import NamedTuple

from matchtree.geometry import Edge, Point
from matchtree.robot.locating.anchors import Anchors

AGES = 0.3, 0.45, 0.6, 0.8  # s; a reading that was right so long ago may merely be late
FEW, MANY = 3, 16  # readings
LEAST_LAG = 0.12  # m


class Lag(NamedTuple):
    """The most that it has read too long, at which wall, and the estimate's corrections by then."""

    error: float
    edge: Edge | None
    shifted: Point


class Lateness:
    """`expected` gives what the sensor should have read so many seconds before its reading."""

    def __init__(self, expected: Callable[[float], float], anchors: Anchors) -> None:
        self._expected, self._anchors = expected, anchors
        self.signs = 0  # readings that may have been late, less those that cannot
        self.lag: Lag | None = None
        self._timely = self._caught_up = 0

    @property
    def may_explain(self) -> bool:
        """Whether one of the last few readings that did not fit may have been late."""
        return self._timely <= FEW

    def note_pause(self) -> None:
        """A sensor that has stood still and now goes on may have fallen behind."""
        self.signs = MANY

    def note_misfit(self, distance: float, expected: float, spare: float) -> None:
        """`spare` is how far off a sound reading may be."""
        then = [self._expected(age) for age in AGES]
        self._timely += 1
        if min(then) - spare < distance < max(then) + spare and abs(distance - expected) > spare:
            self.signs, self._timely = min(self.signs + 1, MANY), 0

    def note_lag(self, error: float, edge: Edge | None) -> None:
        """It insists on this error. Only too long a reading counts, which no obstacle gives."""
        if error > (self.lag.error if self.lag else LEAST_LAG):
            self.lag = Lag(error, edge, self._anchors.shifted)

    def spoils(self, expected: float, spare: float) -> bool:
        """Whether to do without a reading that fits, as the distance has just changed."""
        change = max(abs(self._expected(age) - expected) for age in AGES)
        if change > 2 * spare:
            self.signs -= 1
        return self.signs >= FEW and change > spare / 3

    def is_proved(self, lag: Lag, error: float, edge: Edge | None) -> bool:
        """A wrong estimate stays wrong until corrected. A late sensor comes right by itself."""
        self._caught_up = self._caught_up + 1 if abs(error) < lag.error / 3 else 0
        if edge != lag.edge or dist(lag.shifted, self._anchors.shifted) > lag.error / 4:
            self.lag = None
        return self.lag is not None and self._caught_up > FEW
