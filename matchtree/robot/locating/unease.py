"""A disagreement that is too small or too new to name a sensor, and is reason to slow down."""

from __future__ import annotations

from math import hypot, inf, radians

from matchtree.geometry import clamp
from matchtree.robot.locating.odometry import Odometry, Window
from matchtree.robot.locating.sources import Source
from matchtree.robot.locating.stretches import Stretch, Stretches

MISFIT = 12.0  # beside the usual errors, where an alarm allows for a wrong file
SCATTER = 16.0  # in one window, at which that is looked at out of turn
STRETCH, LASTS = 4, 15  # windows
ASKEW, ASKEW_SHARE = radians(2), 0.06  # the gap that gyro and wheels may have; and of the turn
VEER = radians(1)  # and more for each metre, since wheels are never quite the same size
MOST = 0.05  # m or rad of doubt; more is for a verdict or a dispute to add
MEMORY = 0.85  # of that gap, for each window


class Unease:
    """It raises no alarm, so it can afford to be wrong now and then."""

    def __init__(self, odometry: Odometry, past: Stretches) -> None:
        self._odometry, self._past = odometry, past
        self._compares_turns = bool(odometry.wheel_rows) and not odometry.skids_round
        self._calm_for = self._square_for = inf  # windows
        self._allowed = self._gap = 0.0
        self._calm_gap = 0.0  # the part of it that no slip can explain
        self.askew = 0.0  # by the last window: how far the gyro may have put the heading out

    @property
    def is_felt(self) -> bool:
        return self._calm_for < LASTS

    @property
    def is_about_heading(self) -> bool:
        return self._square_for < LASTS

    def look(self, window: Window, is_due: bool, known_gap: float) -> None:
        """`known_gap` is the share by which the gyro is known to count less than the wheels."""
        self._calm_for += 1
        self._square_for += 1
        if self._compares_turns:
            self._compare_turns(window, known_gap)
        if not (is_due or window.scatter > SCATTER):
            return
        past, stretch = self._past, self._past.as_usual(STRETCH)
        if past.misfit(stretch) > MISFIT:
            likeliest = stretch.without(self._likeliest(stretch))
            if self._calm_for >= STRETCH:
                past.doubt((past.movement(likeliest) - past.movement(stretch)).clip(-MOST, MOST))
            self._calm_for = 0

    def _compare_turns(self, window: Window, known_gap: float) -> None:
        """Slip is no excuse here: a fast robot has no time to wait for a calm stretch."""
        forward, left, turn = window.movement
        gap, self.askew = window.wheels_turn * (1 - known_gap) - turn, 0.0
        self._gap = self._gap * MEMORY + gap
        # Wheels that turn while the gyro stands still are likelier to be off the floor.
        calm = 0.0 if window.strained else clamp(gap, 2 * abs(turn))
        self._calm_gap = self._calm_gap * MEMORY + calm
        more = ASKEW_SHARE * abs(turn) + VEER * hypot(forward, left)
        self._allowed = self._allowed * MEMORY + more
        if abs(self._gap) > ASKEW + 3 * self._past.turn_step + self._allowed:
            self._calm_for = self._square_for = 0
            if self._calm_gap and self._looks_like_the_gyro():
                self.askew = abs(self._calm_gap)

    def _looks_like_the_gyro(self) -> bool:
        return self._odometry.gyros == [self._likeliest(self._past.as_usual(STRETCH))]

    def _likeliest(self, stretch: Stretch) -> Source:
        """The one without which the rest agree best. Wheels can tie, and then it is the first."""
        misfit = self._past.misfit
        return min(self._odometry.sources, key=lambda it: round(misfit(stretch.without(it)), 6))
