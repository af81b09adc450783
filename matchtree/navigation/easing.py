"""From a path that hugs obstacles on a grid to a few straight lines with room to spare."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np

from matchtree.geometry import Point
from matchtree.navigation.clearance import Clearance, Metres, Points
from matchtree.navigation.resumable import Job

SPARE = 0.3  # the room wanted beyond the radius, as a share of it: 8 cm for an 18 in robot
KEPT = 0.75  # a short cut keeps this share of the spare room; more would need more corners
RAMP = 0.3  # near a tight start or goal, each metre driven must win this much clearance
PUSHES = np.linspace(0, 1, 17)  # shares of the spare room by which a point may be moved
CUTS_AT_ONCE = 10
SAMPLES_AT_ONCE = 4096
SAMPLES_PER_UNIT = 20
WORK_PER_LOOK = 60


def sampled(points: Sequence[Point], spacing: float) -> Points:
    """A line's own points, and enough between them that none is more than `spacing` apart."""
    corners = [complex(*point) for point in points]
    counts = [0, *(max(1, ceil(abs(b - a) / spacing)) for a, b in pairwise(corners))]
    places = np.cumsum(counts)
    return np.asarray(np.interp(np.arange(places[-1] + 1), places, corners))


def dips(room: Metres, radius: float) -> Metres:
    """How far each line of clearances sinks below `radius`, other than in leaving or arriving."""
    before = np.maximum.accumulate(room, axis=-1)
    after = np.maximum.accumulate(room[..., ::-1], axis=-1)[..., ::-1]
    depth: Metres = (np.minimum(np.minimum(before, after), radius) - room).max(axis=-1)
    return depth


@dataclass(frozen=True)
class Easing:
    """Eases paths for a robot of one size."""

    field: Clearance
    radius: float

    @property
    def spacing(self) -> float:
        """Between the points at which a line is checked."""
        return max(self.radius / 8, self.field.resolution / 4)

    @property
    def slack(self) -> float:
        """The dip that can hide between two checked points, with as much again to spare."""
        return self.spacing**2 / (4 * self.radius)

    def ease(self, points: Sequence[Point]) -> Job[list[Point]]:
        """A shorter, roomier line with the same ends."""
        line = sampled(points, self.spacing)
        room = self.field.along(line)
        yield WORK_PER_LOOK
        tight = np.flatnonzero(room[1:-1] < self.radius * (1 + SPARE)) + 1
        batch = SAMPLES_AT_ONCE // len(PUSHES)
        for first in range(0, len(tight), batch):
            some = tight[first : first + batch]
            line[some], room[some] = self._pushed(line[some])
            yield 2 * WORK_PER_LOOK + len(some) * len(PUSHES) // SAMPLES_PER_UNIT
        spare = (room - self.radius).clip(0, SPARE * self.radius)
        needed = self.radius + KEPT * spare
        kept = [0]
        while kept[-1] < len(line) - 1:
            kept.append((yield from self._farthest(line, needed, room, kept[-1])))
        return [points[0], *((z.real, z.imag) for z in line[kept[1:-1]].tolist()), points[-1]]

    def _pushed(self, line: Points) -> tuple[Points, Metres]:
        """Points moved away from obstacles until they have spare room or are midway in a gap."""
        around = np.array([1, 1j, -1, -1j])
        uphill = (self.field.along(line[:, None] + around * self.spacing / 4) * around).sum(axis=1)
        push = uphill * (SPARE * self.radius / (abs(uphill) + 1e-12))
        tried = line[:, None] + push[:, None] * PUSHES
        room = np.minimum(self.field.along(tried), self.radius * (1 + SPARE))
        best = np.arange(len(line)), room.argmax(axis=1)
        return tried[best], room[best]

    def _farthest(self, line: Points, needed: Metres, room: Metres, first: int) -> Job[int]:
        """The farthest point of the line that a short cut from `first` can reach."""
        reached, limit = first + 1, len(line) - 1
        while reached < limit:
            cuts = max(2, min(CUTS_AT_ONCE, SAMPLES_AT_ONCE // (limit - first)))
            stride = ceil((limit - reached) / cuts)
            ends = np.arange(limit, reached, -stride)
            chords = (line[ends] - line[first])[:, None]
            count = ceil(abs(chords).max() / self.spacing) + 2
            shares = np.arange(count) / (count - 1)
            samples = line[first] + chords * shares
            found = self.field.along(samples)
            # A short cut needs no more room than the stretch of line that it replaces.
            wanted = needed[(first + 0.5 + (ends[:, None] - first) * shares).astype(np.intp)]
            for end in (0, -1):
                if room[end] < self.radius * (1 + SPARE):
                    wanted = np.minimum(wanted, room[end] + RAMP * abs(samples - line[end]))
            good = (found >= wanted - 1e-9).all(axis=1)
            if min(room[0], room[-1]) < self.radius:
                good &= dips(found, self.radius) <= self.slack / 2
            yield WORK_PER_LOOK + samples.size // SAMPLES_PER_UNIT
            if good.any():
                reached = int(ends[good.argmax()])
                limit = min(limit, reached + stride - 1)
            else:
                limit = int(ends[-1]) - 1
        return reached
