"""A gyro or a pod that steadily counts less than the wheels.

Learning lays such a gap on the wheels, whose size the file may have wrong. Past a point, or once
tags and walls side with the wheels, it is the other sensor.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import radians, sqrt

from matchtree.navigation.estimator import Estimator
from matchtree.robot.locating.anchors import STRAYS
from matchtree.robot.locating.odometry import Odometry, Window
from matchtree.robot.locating.sources import GYRO, Source
from matchtree.robot.locating.stretches import Stretches

SUSPICIOUS, TOO_LITTLE = 0.19, 0.215  # gaps, as shares of what the wheels count
MOST_MENDED = 0.5  # beyond such a gap, what it counted says too little of the past
OVERCOUNT = 1.12  # wheels that count this much more than their motors turn are themselves wrong
LEAST_STRAYS = 0.06  # of the travel, where pods and wheels agree
LEAST_FIXED = radians(5)  # a smaller correction of the heading accuses no gyro


class Gaps:
    """`strays` is the most share of its travel by which the odometry can be out."""

    def __init__(self, odometry: Odometry, estimator: Estimator, past: Stretches) -> None:
        self._odometry, self._estimator, self._past = odometry, estimator, past
        self.strays, self.of_gyro = STRAYS, 0.0
        self.doubted: set[Source] = set()  # the estimator no longer takes their scale on trust
        free = [it for it in odometry.sources if odometry.wheel_rows and not it.motor]
        self._slopes = {source: odometry.errors.beside_the_wheels(source) for source in free}
        self._counted = self._expected = 0.0  # by the wheels and by their motors, in all

    def ask_the_fixes(self, windows: Sequence[Window], is_uneasy: bool) -> None:
        """If tags or walls have had to turn the estimate, the gyro is doubted."""
        if not (is_uneasy or self.of_gyro > SUSPICIOUS / 2) or not windows:
            return
        if len(gyros := self._odometry.gyros) != 1 or gyros[0] in self.doubted:
            return
        turned = windows[-1].belief.pose.heading - windows[0].belief.pose.heading
        if abs(turned - sum(window.movement.turn for window in windows[1:])) > LEAST_FIXED:
            self.doubted.add(gyros[0])
            self._estimator.doubt_error(3 + gyros[0].scale, SUSPICIOUS)

    def too_wide(self, windows: Sequence[Window]) -> Iterator[tuple[Source, float]]:
        """Each source that counts too little, and its share. `windows` are the new ones."""
        past, odometry = self._past, self._odometry
        sums = windows[-1].totals - windows[0].totals + windows[0].sums
        counted, _, expected = abs(sums[:, : len(odometry.wheel_rows)]).sum(axis=1).tolist()
        self._counted, self._expected = self._counted + counted, self._expected + expected
        learned = past.learned.errors[past.known]
        gaps = {source: float(slopes.dot(learned)) for source, slopes in self._slopes.items()}
        self.of_gyro = next((gaps.get(gyro, 0.0) for gyro in odometry.gyros), 0.0)
        pods = [abs(gap) for it, gap in gaps.items() if it.sort is not GYRO for _ in it.rows]
        is_borne_out = len(pods) > 1 and not odometry.out
        self.strays = min(STRAYS, LEAST_STRAYS + max(pods)) if is_borne_out else STRAYS
        for source, gap in gaps.items():
            if not source.is_out and (share := self._share(source, gap)) is not None:
                yield source, share

    def _share(self, source: Source, gap: float) -> float | None:
        past, estimator, index = self._past, self._estimator, 3 + source.scale
        error = estimator.errors.item(index)
        if source in self.doubted and error + 3 * estimator.error_spread(index) < -SUSPICIOUS:
            return 1 / (1 - error)
        if gap < SUSPICIOUS / 3 or self._counted > OVERCOUNT * self._expected:
            return None
        slopes = self._slopes[source]
        before = float(slopes**2 @ self._odometry.errors.tolerated**2)
        after = float(slopes @ past.learned.covariance[past.known, past.known] @ slopes)
        unlearned = after / before  # which pulls the gap towards nothing
        gap, spread = gap / (1 - unlearned), sqrt(after / (1 - unlearned))
        if gap > SUSPICIOUS and gap > 4 * spread and source not in self.doubted:
            self.doubted.add(source)
            estimator.doubt_all_along(index, gap / 2)
        if gap - 2 * spread < TOO_LITTLE:
            return None
        if gap < MOST_MENDED and not self._odometry.may_scrub(source):
            # The filter knows how the pose hangs on this scale, so setting it mends the past.
            estimator.correct(-gap / (1 - gap) - error, (0.0, 0.0, 0.0), spread, [(index, 1.0)])
        return max(0.0, 1 - gap)
