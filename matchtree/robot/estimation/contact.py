"""Contact: what is happening to a sound robot whose wheels do not simply roll.

It is told by the wheels' loads, or else by their difference from sensors that cannot slip.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf, radians
from typing import Literal

from matchtree.navigation.odometry import GUESS
from matchtree.robot.counter import Counter
from matchtree.robot.estimation.odometry import STRAY, Odometry, Tally
from matchtree.robot.estimation.sources import GYRO

Contact = Literal["none", "stalled", "slipping", "airborne", "pushed", "spun"]

# No wrong size explains a gap between a sensor and the wheels that is beyond `STRAY` and these.
GROSS = 0.6  # of the larger count
CREEP, DRIFT = 0.05, radians(8)  # in a second
STIRS = 0.05  # m/s or rad/s, by a pod or a gyro; a robot that is stuck only jitters
UNDER_WAY = 0.5  # m/s
FREED = 15  # windows of stirring, after which a robot is taken to be off a wall, and on its wheels


class ContactWatch:
    """Call `feel` with each window. `arm` is the metres that a wheel rolls in a radian of turn."""

    def __init__(self, odometry: Odometry, arm: float) -> None:
        self._odometry, self._arm = odometry, arm
        self._free = [
            (place, counter, source.sort is GYRO)
            for source in odometry.sources
            if not source.motor
            for place, counter in zip(source.places, source.counters, strict=True)
        ]
        self.contact: Contact = "none"
        self.since = inf  # windows without any
        self.stirs = False  # whether a sensor that cannot slip shows the robot to be moving
        self._freed_for = FREED  # windows
        self._counts: Sequence[float] = ()  # in the last window

    @property
    def may_be_beached(self) -> bool:
        """Contact may leave the wheels in the air, until the robot is seen to move on."""
        return self._freed_for < FREED

    def feel(
        self,
        tally: Tally,
        counts: Sequence[float],
        by_wheels: Sequence[float],
        weights: Sequence[float],
        fastest: float,
    ) -> None:
        """`by_wheels` is each row's count by the wheels alone, and `fastest` their most travel."""
        odometry, wheels, last = self._odometry, self._odometry.wheel_count, self.contact
        self.stirs = any(abs(counts[place]) > STIRS * tally.seconds for place, *_ in self._free)
        gaps = self._gaps(tally.seconds, counts, by_wheels, weights, STRAY * fastest)
        # A sensor that has stopped counting is no sign of contact, since it may be frozen.
        is_certain = self._is_struck(tally, counts) or any(not counter.idle for counter in gaps)
        if not any(tally.heard[:wheels]):
            self.contact, is_certain = "none", False
        elif all(motor.is_stalled for motor in odometry.drive.motors):
            self.contact, is_certain = "stalled", last == "stalled"  # it may only be setting off
        elif tally.slipped:
            self.contact, is_certain = "slipping", True
        elif gaps:
            turns_freely = tally.is_calm and not self.stirs
            self.contact = "airborne" if turns_freely else next(iter(gaps.values()))
        else:
            misfits = (abs(counts[n] - by_wheels[n]) for n in range(wheels) if weights[n] > GUESS)
            most = 2 * STRAY * fastest + CREEP * tally.seconds
            self.contact = "slipping" if max(misfits, default=0.0) > most else "none"
        self.since = self.since + 1 if self.contact == "none" else 0
        self._freed_for = 0 if is_certain else self._freed_for + self.stirs

    def _is_struck(self, tally: Tally, counts: Sequence[float]) -> bool:
        """Whether a pod has stopped dead just as the wheels pull hard."""
        before, self._counts = self._counts or counts, counts
        return not tally.is_calm and any(
            counter.idle and abs(before[place]) > UNDER_WAY * tally.seconds
            for place, counter, _ in self._free
        )

    def _gaps(
        self,
        seconds: float,
        counts: Sequence[float],
        by_wheels: Sequence[float],
        weights: Sequence[float],
        stray: float,
    ) -> dict[Counter, Contact]:
        """The gyros and pods that count far more or less than the wheels, and what each shows."""
        gaps: dict[Counter, Contact] = {}
        for place, counter, is_gyro in self._free:
            own, theirs = counts[place], by_wheels[place]
            spare = DRIFT * seconds + stray / self._arm if is_gyro else CREEP * seconds + stray
            most = max(GROSS * max(abs(own), abs(theirs)), spare)
            if weights[place] > GUESS and not counter.delay and abs(own - theirs) > most:
                forced: Contact = "spun" if is_gyro else "pushed"
                gaps[counter] = "slipping" if abs(own) < abs(theirs) else forced
        return gaps
