"""Telling from the wheels' loads whether they may be slipping."""

from __future__ import annotations

from math import copysign
from operator import attrgetter

from matchtree.robot.estimation.sources import Drivetrain
from matchtree.robot.motor import FRICTION

SLIPPING_AFTER = 0.3  # s of strain; a hard start is over sooner, and pushing on a wall is not
SPEEDING_UP = 0.3  # of the acceleration that the grip allows: strain that gives this is no slip
SURE = 0.7  # of the load at which strain begins, since the file may have the grip too high
EASED = 0.8  # of the load at which strain begins: it ends below this
UNDER_WAY = 0.15  # m/s over the ground
HOLD_STILL = 2  # steered wheels that are stalled; a robot may pivot on one, or drag it

_SKIDS = attrgetter("skids")


class Slip:
    """`strained` says that a wheel pulls so hard that it may slip, and `slipping` that all do."""

    def __init__(self, drive: Drivetrain) -> None:
        self._drive, self._motors = drive, [*drive.motors, *drive.steering.values()]
        self.strained = self.slipping = False
        # The load beyond which a wheel counts as strained.
        self.most_load = self._most_load = drive.slip_load + FRICTION / 2
        self.sure_load = SURE * drive.slip_load + FRICTION / 2  # below this, it surely grips
        self.is_possible = False  # whether this tick's travel may yet prove to be slip
        self._strained_for = 0.0
        self._speeds_then: list[float] = []

    def feel(self, strained: bool, dt: float) -> None:
        """Take in whether any wheel is beyond `most_load`."""
        if not (strained or self.strained):
            return
        motors, self.strained, self.is_possible = self._drive.motors, strained, True
        self.most_load = self._most_load * (EASED if strained else 1.0)
        if not strained or self._is_under_way():
            self._strained_for, self.slipping, self.is_possible = 0.0, False, False
            return
        if self._strained_for < SLIPPING_AFTER / 3:  # a wheel that breaks loose leaps at first
            self._speeds_then = [motor.speed for motor in motors]
        self._strained_for += dt
        if self._strained_for > SLIPPING_AFTER and not self.slipping:
            gained = max(
                (motor.speed - then) * copysign(1, motor.pull)
                for motor, then in zip(motors, self._speeds_then, strict=True)
            )
            least = SPEEDING_UP * self._drive.most_acceleration * SLIPPING_AFTER * 2 / 3
            self.slipping = gained < least
            if not self.slipping:
                self._strained_for, self.is_possible = 0.0, False

    def _is_under_way(self) -> bool:
        """Whether it is pushed along, enough wheels roll easily, or swerve modules drag another."""
        drive = self._drive
        if (drive.steering and self.drags) or not any(motor.power for motor in drive.motors):
            return True
        if drive.steering and sum(motor.is_stalled for motor in drive.motors) >= HOLD_STILL:
            return False  # so any wheel that rolls easily is in the air
        most = self.most_load if drive.sideways else self._most_load
        easy = [m for m in drive.motors if m.measured and m.load < most and not m.skids]
        rolling = sum(abs(motor.speed) > UNDER_WAY for motor in easy)
        # A wheel with rollers tells only a third. Two that roll are a robot sliding along a wall.
        return rolling >= (1 if drive.sideways or len(easy) >= 3 else 2)

    @property
    def drags(self) -> bool:
        """Whether a wheel is known not to roll, or not to steer."""
        return any(map(_SKIDS, self._motors))
