"""The motors of a drive. The floor may hold them or turn them at any time, and that is no fault."""

from __future__ import annotations

from collections.abc import Sequence
from math import copysign, inf, radians

from matchtree.robot.diagnosis import symptoms
from matchtree.robot.diagnosis.checks.motor import (
    LEAST_CURRENT,
    MIRRORED,
    SLOWER_ALONE,
    TURNING,
    MotorCheck,
)
from matchtree.robot.diagnosis.monitor import Monitor
from matchtree.robot.motor import STILL, Motor

AS_FAST = 0.7  # of its speed, for another wheel to be set beside it
DRAGGED = 0.15  # m/s of floor under a wheel that stands
IN_VAIN = 0.2  # of the fastest wheel's speed; a robot that is slower is held, and only judders
BEYOND_GRIP = 2.0  # times the load at which it should slip; then half that speed is enough
FORCING = 0.4  # a steering motor's voltage, at which no wheel holds it quite still
RUNAWAY = 0.6  # of its top speed; a robot is seldom pushed back so fast against its full power
OVERRUN = 0.85  # and never so fast
CLOSELY = 0.8  # of its speed, or the reverse; other wheels that slip may pass through any speed
PROVED = 1.0  # s of turning with its power, which show that an encoder counts the right way
LONGEST_PIVOT = radians(90)  # a robot that meets a wall with one corner is flat against it sooner


class WheelCheck(MotorCheck):
    """For a driven wheel, which may be stalled or pushed back at any time.

    `peers` are the checks of all the driven wheels, and `turn` is set to the robot's rate of turn.
    For a steered wheel, which is dragged backwards whenever its module swings round, `floor` is set
    to its speed by the estimate.
    """

    still = symptoms.STILL_WHEEL

    def __init__(
        self, motor: Motor, monitor: Monitor, peers: Sequence[WheelCheck], slip_load: float = inf
    ) -> None:
        super().__init__(motor, monitor)
        self._slip_load = slip_load
        self._peers, self.turn, self._pivoted = peers, 0.0, 0.0
        self.floor = 0.0
        self._followed = 0.0  # s for which it has turned with its power

    def look(self, dt: float) -> None:
        motor = self.motor
        self._pivoted = self._pivoted + self.turn * dt if motor.is_still and motor.measured else 0.0
        if motor.measured and motor.speed / motor.top_speed / motor.asked > TURNING:
            self._followed += dt
        super().look(dt)

    def _is_held(self) -> bool:
        """A sound wheel that stands could not be dragged the way that it is driven."""
        motor = self.motor
        least = DRAGGED / 2 if motor.load > BEYOND_GRIP * self._slip_load else DRAGGED
        least = max(least, IN_VAIN * max(abs(it.motor.speed) for it in self._peers))
        is_dragged = (motor.witnessed or 0.0) * copysign(1.0, motor.asked) > least
        if motor.moved:  # one that only the floor holds creeps
            self._rule_out_a_jam()
        return (
            motor.measured
            and not motor.moved
            and (is_dragged or abs(self._pivoted) > LONGEST_PIVOT)
        )

    def _may_miscount(self) -> bool:
        """At its limit it would draw as much, if it rolled with the floor and was not counted."""
        motor = self.motor
        rolling = abs(motor.witnessed or 0.0) / motor.top_speed
        return abs(motor.asked) - rolling > motor.model.limit

    def _unaccounted(self, voltage: float, speed: float) -> float:
        """If all the wheels are slow, it is the robot file that is wrong.

        Only a wheel that turns about as fast as this one can say how wrong.
        """
        peers = [it for it in self._peers if it is not self and it.slowness is not None]
        is_matched = any(abs(it.motor.speed) >= AS_FAST * abs(self.motor.speed) for it in peers)
        least = 0.0 if is_matched else SLOWER_ALONE * voltage
        return max([least, *((it.slowness or 0.0) * speed for it in peers)])

    def _watch_no_current(self, least: float, dt: float) -> None:
        """The other wheels may be turning it, and then it need draw nothing."""
        motor = self.motor
        is_known = motor.measured or not (motor.encoder or self._may_be_braking())
        if least > LEAST_CURRENT and is_known:
            self._monitor.sees(motor, symptoms.DEAD_WHEEL, dt)

    def _may_be_braking(self) -> bool:
        """Without an encoder: whether it may be overrun, or be pushed back at its current limit."""
        motor = self.motor
        if motor.witnessed is None:
            return motor.model.limit < 1.0
        return not -STILL / 5 < motor.witnessed / motor.top_speed / motor.asked < 1.0

    def _most_possible(self) -> float:
        return max(it.most_current for it in self._peers)

    def _runs_away(self, pace: float) -> bool:
        """Wires seldom change over in a match, so one that has counted well must show more."""
        motor, is_proved = self.motor, self._followed > PROVED
        if self._is_mirrored_by_its_voltage():
            return True
        if motor.witnessed is not None:
            least = TURNING * motor.top_speed if is_proved else DRAGGED
            return abs(motor.speed) > least and self._mirrors(motor.witnessed, is_proved)
        is_dragged = self.floor * motor.speed > 0.0
        least = (OVERRUN if is_proved else RUNAWAY) * motor.top_speed
        is_fast = pace < -RUNAWAY and abs(motor.speed) > least
        return is_fast and abs(motor.asked) > RUNAWAY and not (is_dragged or self._is_pushed())

    def _is_mirrored_by_its_voltage(self) -> bool:
        """At its current limit, the voltage that its controller applies shows how it turns."""
        motor = self.motor
        is_known = motor.is_told and motor.is_limited and motor.current is not None
        is_turning = abs(motor.speed) > TURNING / 2 * motor.top_speed
        return is_known and is_turning and self._mirrors(motor.expected, closely=False)

    def _mirrors(self, speed: float, closely: bool) -> bool:
        """Whether it counts about that speed, but the other way."""
        least = CLOSELY if closely else MIRRORED
        return least < -speed / self.motor.speed < 1 / least


class SteeringMotorCheck(MotorCheck):
    """For the motor that steers a wheel. One that pulls hard and hardly rolls can hold it back.

    `is_in_contact` is set while the robot is.
    """

    def __init__(self, motor: Motor, monitor: Monitor, wheel: Motor, slip_load: float) -> None:
        super().__init__(motor, monitor)
        self._wheel, self._slip_load = wheel, slip_load
        self.is_in_contact = False

    def _is_held(self) -> bool:
        wheel = self._wheel
        speed = (wheel.speed if wheel.measured else wheel.witnessed or 0.0) / wheel.top_speed
        load = wheel.load if wheel.measured else abs(wheel.asked - speed)
        pulls_hard = load > min(self._slip_load, wheel.model.limit) / 2
        # A tyre would creep, unless it is pressed against something.
        is_fixed = abs(self.motor.asked) > FORCING and not (self.motor.moved or self.is_in_contact)
        is_held_back = pulls_hard and abs(speed) < TURNING
        if self.motor.moved and (is_held_back or abs(self.motor.asked) < FORCING):
            self._rule_out_a_jam()
        return super()._is_held() and (is_fixed or not is_held_back)
