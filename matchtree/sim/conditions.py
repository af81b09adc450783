"""What makes one simulated match differ from the next."""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from matchtree.files.event_file import Venue
from matchtree.geometry import Pose
from matchtree.sim.faults import Fault


@dataclass(frozen=True)
class Conditions:
    """`start` is where the robot is meant to be put; the placing adds its own error."""

    seed: int
    start: Pose
    hanging: bool = False
    draws: Mapping[str, str] = field(default_factory=dict)  # those left out fall by the seed
    faults: Sequence[Fault] = ()
    venue: Venue = field(default_factory=Venue)
    errors: Mapping[str, float] = field(default_factory=dict)  # as `--error` gives them

    def chance(self, purpose: str) -> random.Random:
        """A stream of its own for each purpose, so that a fault changes nobody else's noise."""
        return random.Random(f"{self.seed} {purpose}")
