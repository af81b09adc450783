"""From what each sensor counted to the robot's movement.

The robot calls this with floats in each tick, and calibration with an array for each whole run.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from matchtree.geometry import Twist

# Each sort of sensor gives way to the next, wherever that one can tell the movement.
GUESS, STRAINED_WHEEL, DRIVEN_WHEEL, FREE_WHEEL, GYRO = 1e-3, 0.1, 1.0, 1e4, 1e8
TURN_ROW = 0.0, 0.0, 1.0  # a gyro's
STILL = 1e-9  # the weight for not having moved, which settles what no sensor tells

# A sensor's row, how far it travelled, and its weight.
Count = tuple[Sequence[Any], Any, float]


def best_fit(counts: Iterable[Count]) -> Twist:
    """The movement that fits all the counts best, by weighted least squares."""
    aa = bb = cc = STILL
    ab = ac = bc = at = bt = ct = 0.0
    for (a, b, c), travel, weight in counts:
        wa, wb, wc = weight * a, weight * b, weight * c
        aa, ab, ac = aa + wa * a, ab + wa * b, ac + wa * c
        bb, bc, cc = bb + wb * b, bc + wb * c, cc + wc * c
        at, bt, ct = at + wa * travel, bt + wb * travel, ct + wc * travel
    # Eliminate the turn, then the movement to the left.
    p, q = ac / cc, bc / cc
    aa, ab, bb, at, bt = aa - p * ac, ab - p * bc, bb - q * bc, at - p * ct, bt - q * ct
    forward = (at - ab / bb * bt) / (aa - ab / bb * ab)
    left = (bt - ab * forward) / bb
    return Twist(forward, left, ct / cc - p * forward - q * left)
