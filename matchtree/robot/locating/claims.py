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
SHORT = 0.13  # of the way: a sensor that finds it so much shorter needs a second to agree
WORN = 0.06  # by which the wheels' size is doubted, when odometry is found to have strayed
PROOF = 1.2  # m of travel in agreement, after which a claim stands


class Claim:
    """`sensor` is empty while nothing is in doubt. `otherwise` is the pose if it is wrong."""

    def __init__(self, estimator: Estimator, anchors: Anchors) -> None:
        self._estimator, self._anchors = estimator, anchors
        self.sensor = ""
        self.otherwise = self._made_at = Pose(0.0, 0.0)
        self.refuted = ""  # a sensor whose claim has proved false, until it is told so
        self._spreads = self._first_doubt = 0.0, 0.0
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

    def make(self, sensor: str, shift: Point, direction: Point | None) -> bool:
        """Call it before the estimate gives way to a sensor. False if that is no longer needed."""
        estimator, anchors = self._estimator, self._anchors
        if self.is_undone_by(sensor, shift):
            self.refuted = self.sensor
            self.withdraw()
            return False
        goes_on = self._goes_on(sensor, shift)
        if anchors.is_seconded(sensor, shift):
            self.drop()
        elif hypot(*shift) > SMALLEST:
            if not self.sensor:
                self._open(estimator.pose, shift, is_drift=anchors.slack(shift) < inf)
            self.sensor, self._made_after = sensor, anchors.travelled
        if goes_on or (anchors.slack(shift) < inf and (self._is_drift or not self.sensor)):
            self._doubt_the_wheels()
        anchors.agree(sensor, direction)
        return True

    def _goes_on(self, sensor: str, shift: Point) -> bool:
        """Whether it wants more of the same. A wrong start or a wrong sensor is put right once."""
        (x, y), (a, b) = shift, self.doubt
        has_driven = self._anchors.travelled - self._made_after > PROOF / 4
        return sensor == self.sensor and has_driven and x * a + y * b < 0

    def _doubt_the_wheels(self) -> None:
        estimator = self._estimator
        for index in WHEEL_SIZES:
            estimator.doubt_all_along(index, max(0.0, WORN - estimator.error_spread(index)))

    def creep(self, sensor: str, shift: Point) -> None:
        """A sensor has moved the estimate unusually far, by steps that were each believable."""
        if self._goes_on(sensor, shift):
            self._doubt_the_wheels()
        elif not (self.sensor or self._anchors.is_vouched_for(shift, sensor)):
            x, y, heading = self._estimator.pose
            is_drift = self._anchors.travelled > PROOF
            self._open(Pose(x - shift[0], y - shift[1], heading), shift, is_drift)
            self.sensor, self._made_after = sensor, self._anchors.travelled

    def _open(self, otherwise: Pose, shift: Point, is_drift: bool) -> None:
        self.otherwise = self._made_at = otherwise
        self._first_doubt, self._is_drift = (-shift[0], -shift[1]), is_drift
        self._spreads = self._estimator.worst_spread, self._estimator.heading_spread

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
            if is_along if sensor != self.sensor else is_proved and not self._may_be_scaled():
                self.drop()

    def _may_be_scaled(self) -> bool:
        """Whether the sensor has the robot go much less far than its wheels do."""
        x, y = self.otherwise.x - self._made_at.x, self.otherwise.y - self._made_at.y
        (a, b), (first_a, first_b) = self.doubt, self._first_doubt
        a, b = a - first_a, b - first_b
        return hypot(a, b) > 3 * SMALLEST and a * a + b * b > SHORT * (x * a + y * b) > 0

    def drop(self) -> None:
        """Take the estimate to be right."""
        self.sensor = ""

    def withdraw(self) -> None:
        """Go back to the other place, since the sensor has been found out."""
        spread = self._spreads[0] + hypot(*self.doubt) / 3  # it had pulled a little before, too
        self._estimator.reset(self.otherwise, spread, 2 * self._spreads[1])
        for index in WHEEL_SIZES:
            self._estimator.forget(index, WORN / 2)
        self._anchors.travel(0.0, strayed=inf)
        self.drop()
