"""Building a drawn path, one point at a time."""

from __future__ import annotations

from cmath import phase
from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import ceil, radians

import numpy as np

from matchtree.files.problems import Invalid
from matchtree.geometry import Point, wrap
from matchtree.navigation.drawn.path import DrawnPath, Marker, Sample, Stop

SPACING = 0.03  # metres between samples, at most
SAME_SPOT = 1e-4
SAME_HEADING = radians(2)
SHARP_CORNER = radians(60)  # within one sample: no robot rounds that without stopping
LONGEST_PATH = 1000.0  # metres; a robot drives about 50 in an autonomous period
MOST_CONTROL_POINTS = 30  # of one curve; a drawn one has up to four or five


def check_length(metres: float) -> None:
    if metres > LONGEST_PATH:
        hint = "Check its units, or split it."
        raise Invalid(f"the path is longer than the limit of {LONGEST_PATH:g} m", hint)


def bezier(controls: Sequence[complex]) -> list[tuple[float, complex]]:
    """Points on a Bezier curve of any order, each with its parameter from 0 to 1."""
    order = len(controls) - 1
    if len(controls) > MOST_CONTROL_POINTS:
        raise Invalid(f"a curve has more than the limit of {MOST_CONTROL_POINTS} control points")
    sides = [abs(b - a) for a, b in pairwise(controls)]
    check_length(sum(sides))
    # No curve moves faster than its order times its longest side.
    t = np.linspace(0, 1, max(1, ceil(order * max(sides) / SPACING)) + 1)
    points = np.array(controls)[:, None]
    for _ in range(order):
        points = points[:-1] * (1 - t) + points[1:] * t
    return list(zip(t.tolist(), points[0].tolist(), strict=True))


class Tracing:
    """Gathers samples. It finds the stops: sharp corners, reversals and turns on the spot."""

    def __init__(self) -> None:
        self.distance = 0.0
        self.markers: list[Marker] = []
        self.unsupported: list[str] = []
        self._samples: list[Sample] = []
        self._stops: list[Stop] = []
        self._heading = 0.0
        self._last_step = 0j

    def add(self, sample: Sample) -> None:
        """Go on to a sample. Its heading is reached by the shorter turn."""
        if not self._samples:
            self._samples.append(sample)
            self._heading = sample.heading
            return
        last = self._samples[-1]
        step = complex(sample.x - last.x, sample.y - last.y)
        turn = wrap(sample.heading - self._heading)
        if abs(step) < SAME_SPOT:
            if abs(turn) > SAME_HEADING:
                self._heading += turn
                self.stop()
            return
        if self._last_step and abs(phase(step / self._last_step)) > SHARP_CORNER:
            self.stop()
        self._heading += turn
        self._last_step = step
        self.distance += abs(step)
        check_length(self.distance)
        self._samples.append(sample._replace(heading=self._heading))

    def stop(self, wait: float = 0.0) -> None:
        """Come to rest here."""
        if self._stops and self._stops[-1].distance == self.distance:
            wait += self._stops.pop().wait
        self._stops.append(Stop(self.distance, self._heading, wait))

    @property
    def waited(self) -> float:
        """The seconds of waiting so far at this spot."""
        is_stopped = self._stops and self._stops[-1].distance == self.distance
        return self._stops[-1].wait if is_stopped else 0.0

    def path(self, unknown: Iterable[str], centre: Point | None = None) -> DrawnPath:
        return DrawnPath(
            tuple(self._samples),
            tuple(sorted(self.markers, key=lambda marker: (marker.distance, marker.after))),
            tuple(self._stops),
            tuple(dict.fromkeys([*self.unsupported, *unknown])),
            centre,
        )
