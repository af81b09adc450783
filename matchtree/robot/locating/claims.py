"""One sensor against the odometry: the estimate gives way, and the other answer is kept.

A wrong start or a shove is likelier than a believable fault. But until something decides, the
robot drives as if it could be at either place.
"""

from __future__ import annotations

from math import hypot, inf

from matchtree.geometry import Point, Pose, Twist, wrap
from matchtree.navigation.estimator import Estimator, advanced
from matchtree.robot.locating.anchors import Anchors
from matchtree.robot.locating.sources import WHEEL_SIZES

SMALLEST = 0.03  # m; a smaller shift is not worth doubting
WORN = 0.06  # by which the wheels' size is doubted, when odometry is found to have strayed
PROOF = 1.2  # m of travel in agreement, after which a claim stands


class Claim:
    """`sensor` is empty while nothing is in doubt. `otherwise` is the pose if it is wrong."""

    def __init__(self, estimator: Estimator, anchors: Anchors) -> None:
        self._estimator, self._anchors = estimator, anchors
        self.sensor = ""
        self.otherwise = Pose(0.0, 0.0)
        self.refuted = ""  # a sensor whose claim has proved false, until it is told so
        self._spreads = 0.0, 0.0
        self._made_after = 0.0
        self._is_drift = False  # whether worn wheels alone would explain it

    @property
    def doubt(self) -> Point:
        """From the estimate to the other place."""
        pose, other = self._estimator.pose, self.otherwise
        return (other.x - pose.x, other.y - pose.y) if self.sensor else (0.0, 0.0)

    @property
    def heading_doubt(self) -> float:
        return abs(wrap(self.otherwise.heading - self._estimator.pose.heading)) * bool(self.sensor)

    def move(self, movement: Twist) -> None:
        self.otherwise = advanced(self.otherwise, movement)

    def make(self, sensor: str, shift: Point, direction: Point | None) -> None:
        """Call it just before the estimate gives way to a sensor."""
        estimator, anchors = self._estimator, self._anchors
        if self.is_undone_by(sensor, shift):
            self.refuted, self.sensor = self.sensor, ""
        elif anchors.is_seconded(sensor, shift):
            self.drop()
        elif hypot(*shift) > SMALLEST:
            if not self.sensor or self._is_drift:
                self.otherwise, self._is_drift = estimator.pose, anchors.slack(shift) < inf
                self._spreads = estimator.worst_spread, estimator.heading_spread
            self.sensor, self._made_after = sensor, anchors.travelled
        if anchors.slack(shift) < inf and (self._is_drift or not self.sensor):
            for index in WHEEL_SIZES:
                estimator.doubt_all_along(index, max(0.0, WORN - estimator.error_spread(index)))
        anchors.agree(sensor, direction)

    def is_undone_by(self, sensor: str, shift: Point) -> bool:
        """Whether a shift that another sensor wants leads back to the other place."""
        (x, y), (a, b) = shift, self.doubt
        return sensor != self.sensor and x * a + y * b > (x * x + y * y) / 2

    def agree(self, sensor: str, direction: Point | None) -> None:
        """A sensor bears the estimate out, across a wall or with None in every direction."""
        self._anchors.agree(sensor, direction)
        if self.sensor:
            (a, b), (x, y) = self.doubt, direction or self.doubt
            is_along = abs(x * a + y * b) > hypot(x, y) * hypot(a, b) / 2
            is_proved = self._anchors.travelled - self._made_after > PROOF
            if is_proved or (is_along and sensor != self.sensor):
                self.drop()

    def drop(self) -> None:
        """Take the estimate to be right."""
        self.sensor = ""

    def withdraw(self) -> None:
        """Go back to the other place, since the sensor has been found out."""
        self._estimator.reset(self.otherwise, 2 * self._spreads[0], 2 * self._spreads[1])
        self._anchors.travel(0.0, strayed=inf)
        self.drop()
