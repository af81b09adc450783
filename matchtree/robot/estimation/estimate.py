"""All that the robot believes about its place in one tick."""

from __future__ import annotations

from collections.abc import Sequence
from math import hypot
from typing import NamedTuple

from matchtree.geometry import Pose, Twist
from matchtree.navigation.estimator import Belief
from matchtree.robot.estimation.contact import Contact


class Estimate(NamedTuple):
    pose: Pose  # its heading is not wrapped, so it counts whole turns
    velocity: Twist
    belief: Belief  # as of the last window, for its spreads
    # From the pose to each other one at which the robot may be, while sensors disagree.
    doubts: Sequence[Pose] = ()
    contact: Contact = "none"
    # Whether the wheels have lately counted far more or less than a pod or a gyro, or one of them
    # drags, or fixes keep disagreeing. Then it may not be going where it thinks.
    is_puzzled: bool = False

    @property
    def spread(self) -> float:
        """The standard deviation of the position, in metres. A doubt widens it."""
        furthest = max((hypot(x, y) for x, y, _ in self.doubts), default=0.0)
        return hypot(self.belief.spread, furthest / 2)
