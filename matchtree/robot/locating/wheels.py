"""What a drivetrain's wheels show about each other: slip, stalls and weakness."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import copysign, hypot, radians
from operator import attrgetter, mul
from typing import NamedTuple

from matchtree.geometry import Twist
from matchtree.navigation.agreement import balances
from matchtree.navigation.kinematics import Row, rolled
from matchtree.robot.motor import FRICTION, SLOWER_ALONE, Motor

SLIPPING_AFTER = 0.3  # s of strain; a hard start is over sooner, and pushing on a wall is not
SPEEDING_UP = 0.3  # of the acceleration that the grip allows: strain that gives this is no slip
EASED = 0.8  # of the load at which strain begins: it ends below this
FIGHT = 0.7  # of the loads
UNDER_WAY = 0.15  # m/s over the ground
LONGEST_PIVOT = radians(45)  # by then a robot that met a wall with one corner is flat against it
PAST_SLIP = 1.8  # of `slip_load`; a wheel that only the floor held would be spinning by then

_LOAD = attrgetter("load")


class Drivetrain(NamedTuple):
    """What odometry needs of the drive. On a swerve drive the rows change with the steering."""

    motors: Sequence[Motor] = ()
    rows: Mapping[str, Row] = {}
    sideways: Mapping[str, Row] = {}  # across each wheel that cannot slide
    steering: Mapping[str, Motor] = {}
    slip_load: float = 1.0  # the share of the stall force at which a wheel may begin to slip
    most_acceleration: float = 0.0  # that the grip allows
    lag: float = 0.0  # the time constant of the wheels' speed


class Wheels:
    """`strained` says that a wheel pulls so hard that it may slip, and `slipping` that it does."""

    def __init__(self, drive: Drivetrain) -> None:
        self._drive = drive
        self.strained = self.slipping = False
        # The load beyond which a wheel counts as strained.
        self.most_load = self._most_load = drive.slip_load + FRICTION / 2
        self.may_slip = False  # whether this tick's travel may yet prove to be slip
        self._strained_for = self._pivoted = 0.0
        self._speeds_then: list[float] = []
        rows = () if drive.sideways else tuple(drive.rows.values())
        self._cancelling: list[list[float]] = balances(rows, (True,) * len(rows)).tolist()
        for motor in drive.motors:
            motor.lag = drive.lag

    def pull_against_each_other(self, battery: float) -> bool:
        """Whether the loads mostly cancel. Then nothing holds the robot: a wheel miscounts."""
        if not self._cancelling or max(map(_LOAD, self._drive.motors)) < self.most_load:
            return False
        loads = [
            copysign(motor.load, motor.power * battery * motor.top_speed - motor.speed)
            for motor in self._drive.motors
        ]
        cancelled = hypot(*[sum(map(mul, weights, loads)) for weights in self._cancelling])
        return cancelled > FIGHT * hypot(*loads)

    def feel_slip(self, strained: bool, dt: float) -> None:
        """Take in whether any wheel is beyond `most_load`."""
        if not (strained or self.strained):
            return
        motors, self.strained, self.may_slip = self._drive.motors, strained, True
        self.most_load = self._most_load * (EASED if strained else 1.0)
        if not strained or self._is_under_way():
            self._strained_for, self.slipping, self.may_slip = 0.0, False, False
            return
        if self._strained_for < SLIPPING_AFTER / 3:  # a wheel that breaks loose leaps at first
            self._speeds_then = [motor.speed for motor in motors]
        self._strained_for += dt
        if self._strained_for > SLIPPING_AFTER and not self.slipping:
            gained = max(
                (motor.speed - then) * copysign(1, motor.power * motor.top_speed - motor.speed)
                for motor, then in zip(motors, self._speeds_then, strict=True)
            )
            least = SPEEDING_UP * self._drive.most_acceleration * SLIPPING_AFTER * 2 / 3
            self.slipping = gained < least
            if not self.slipping:
                self._strained_for, self.may_slip = 0.0, False

    def _is_under_way(self) -> bool:
        """Whether it is pushed along, enough wheels roll easily, or swerve modules drag another."""
        drive = self._drive
        if (drive.steering and self.drags) or not any(motor.power for motor in drive.motors):
            return True
        most = self.most_load if drive.sideways else self._most_load
        easy = [m for m in drive.motors if m.measured and m.load < most and not m.skids]
        rolling = sum(abs(motor.speed) > UNDER_WAY for motor in easy)
        # A wheel with rollers tells only a third. Two that roll are a robot sliding along a wall.
        return rolling >= (1 if drive.sideways or len(easy) >= 3 else 2)

    @property
    def drags(self) -> bool:
        """Whether a wheel is known not to roll, or not to steer."""
        drive = self._drive
        return any(motor.skids for motor in drive.motors) or any(
            motor.skids or not motor.measured for motor in drive.steering.values()
        )

    def excuse_stalls(self, velocity: Twist, dt: float) -> None:
        """A stalled wheel is not jammed if the robot stands, or pivots a little, on that spot."""
        drive = self._drive
        if not (stalled := [motor for motor in drive.motors if motor.is_still]):
            self._pivoted = 0.0
            return
        self._pivoted += velocity.turn * dt
        past_slip = PAST_SLIP * drive.slip_load + 2 * FRICTION
        for motor in stalled:
            dragged = abs(rolled(drive.rows[motor.name], velocity)) > UNDER_WAY
            pivots = abs(self._pivoted) > LONGEST_PIVOT and (not motor.ammeter or past_slip > 1)
            motor.may_stall = not (dragged or pivots or motor.load > past_slip)

    def compare_strength(self) -> None:
        """A motor is weak only beside the others: if all are slow, it is the file that is wrong."""
        motors = [motor for motor in self._drive.motors if motor.ammeter and motor.measured]
        for motor in motors:
            others = [it.slowness for it in motors if it is not motor and it.slowness is not None]
            motor.slower = min(max(0.0, *others), SLOWER_ALONE) if others else SLOWER_ALONE
