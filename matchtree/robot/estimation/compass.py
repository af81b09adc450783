"""Second opinions before the gyro is overruled: the heading by tags alone, and the wheels' turn.

A filter also learns its heading from how the robot has moved between pictures, so a shove or a
slip can make it look turned. Here each window's pictures stand by themselves.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from math import radians, sqrt
from statistics import median

import numpy as np

from matchtree.navigation.estimator import FIRST_ERROR, HEADING, Measurement
from matchtree.robot.estimation.explanation import REPLAYED, Innovation
from matchtree.robot.estimation.windows import Window

FEWEST = 5  # windows with tags, for a median to shrug off two wrong ones
MEDIAN = 1.25  # the noise of a median, beside that of a mean
SURE = 3.0  # standard deviations
MOUNTING = radians(2)  # by which a camera or a tag may hang askew
NOTICEABLE = radians(2)  # of turning, in one window
ENOUGH = radians(20)  # of turning with wheels that grip, for them to show a gyro's scale
CLOSELY = 0.3  # of the error that is claimed, by which the wheels may differ from that claim


class Compass:
    """Call `note` with each window."""

    def __init__(self) -> None:
        self._pictures: deque[list[Measurement]] = deque(maxlen=REPLAYED)
        self._since_tags = REPLAYED

    @property
    def has_tags(self) -> bool:
        """Whether any has lately been seen."""
        return self._since_tags < REPLAYED

    def note(self, window: Window, innovations: Sequence[Innovation]) -> None:
        pictures = [each.comparison.measurement for each in innovations if each.is_of_tags]
        self._since_tags = 0 if pictures else self._since_tags + 1
        if pictures and not window.is_spinning:
            self._pictures.append(pictures)

    def forget(self) -> None:
        """The estimate that the pictures were compared with has been replaced."""
        self._pictures.clear()

    def bears_out(self, turn: float) -> bool:
        """Whether the estimate is surely turned, and more nearly by this much than not at all."""
        if len(self._pictures) < FEWEST:
            return False
        errors, variances = zip(*map(_heading_error, self._pictures), strict=True)
        error, spread = median(errors), MEDIAN * sqrt(median(variances) / len(errors))
        is_nearer = abs(error - turn) < abs(error) or abs(turn) > radians(90)
        return abs(error) > MOUNTING + SURE * spread and is_nearer


def wheels_bear_out(windows: Sequence[Window], claim: Callable[[Window], float]) -> bool:
    """Whether the wheels, where they gripped, turned as is claimed and not as was counted."""
    turning = [it for it in windows if abs(it.turn) > NOTICEABLE]
    gripping = [it for it in turning if any(parity.of_wheels for parity in it.parities)]
    if sum(abs(it.turn) for it in gripping) < ENOUGH:
        return False
    claimed = median(claim(it) / it.turn for it in gripping)
    rolled = median(it.turn_by_wheels / it.turn for it in gripping)
    return abs(rolled - claimed) < CLOSELY * abs(claimed - 1)


def _heading_error(pictures: Sequence[Measurement]) -> tuple[float, float]:
    """By least squares, with the position left free. The second number is its variance."""
    information, lean = np.zeros((FIRST_ERROR, FIRST_ERROR)), np.zeros(FIRST_ERROR)
    for innovation, jacobian, noise in pictures:
        by_pose = jacobian[:, :FIRST_ERROR]
        weighed = by_pose.T / noise.diagonal()
        information += weighed.dot(by_pose)
        lean += weighed.dot(innovation)
    covariance = np.linalg.inv(information)[HEADING]
    return float(covariance.dot(lean)), covariance.item(HEADING)
