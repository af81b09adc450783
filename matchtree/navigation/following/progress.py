"""Noticing that a move has stopped getting anywhere."""

from __future__ import annotations

from math import hypot, inf

from matchtree.geometry import Twist
from matchtree.navigation.following.control import BRISK

PATIENCE = 0.8  # s; long enough to settle on a goal, short enough to spare the motors
HEADWAY = 0.015  # m: more than odometry wanders while the robot stands
SLOW_SHARE = 0.25  # a slow move need only make this share of its speed
SETBACK = 0.1  # m lost to a shove, after which headway counts from the new place
ARM = 0.25  # m that one radian of turning counts for


class Progress:
    """Headway is moving and getting nearer. Sliding along a wall is only one; a fix, the other."""

    def __init__(self, speed: float) -> None:
        self._headway = min(HEADWAY, speed * PATIENCE * SLOW_SHARE)
        self.restart()

    def restart(self, to_go: float = inf) -> None:
        """Count from now, as when a move begins."""
        self._best = to_go
        self._waited = self._forward = self._left = self._turned = 0.0

    def stalled(
        self, distance: float, angle: float, velocity: Twist, dt: float, gain: float
    ) -> bool:
        """Whether, with this distance and angle to go, there has been no headway for too long."""
        to_go = distance + abs(angle) * ARM
        self._waited += dt * min(1.0, gain / BRISK)
        self._forward += velocity.forward * dt
        self._left += velocity.left * dt
        self._turned += velocity.turn * dt
        moved = hypot(self._forward, self._left, self._turned * ARM) > self._headway
        if moved and not self._best - self._headway < to_go < self._best + SETBACK:
            self.restart(to_go)
        elif to_go > self._best + self._headway:
            self._best = to_go  # a small setback buys no time, but winning it back is headway
        return self._waited > PATIENCE
