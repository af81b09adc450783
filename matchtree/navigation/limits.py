"""How hard a robot may be driven."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import inf


@dataclass(frozen=True)
class Limits:
    """The bounds that every follower keeps to, in metres, radians and seconds."""

    speed: float
    acceleration: float
    turn_rate: float
    turn_acceleration: float
    cornering: float  # sideways acceleration: a bend of radius r is taken at sqrt(cornering * r)
    unseen_speed: float | None = None  # backwards or turning, into space not seen lately
    along: float = inf  # acceleration along a drawn path, which leaves the rest for its bends

    def at_most(self, speed: float | None) -> Limits:
        """These limits with a lower top speed. None, or a higher speed, changes nothing."""
        return self if speed is None or speed >= self.speed else replace(self, speed=speed)
