"""Holding one motor at a speed: feedforward, and a PID for what that misses.

Feedback compares the measured speed with the one asked for a delay ago, not with the one asked for
now. So lateness alone is no error, and the loop does not fight it.
"""

from __future__ import annotations

from collections import deque
from itertools import islice
from math import copysign

from matchtree.geometry import clamp
from matchtree.robot.control.tuner import LONGEST_DELAY, Swings, Tuner
from matchtree.robot.motor import Motor

# Speeds are shares of the top speed, and voltages shares of the nominal one.
MOST_INTEGRAL = 0.3
MOST_LOAD = 0.6  # the same, for a motor that may have to bear a game piece or the whole robot
# Per second. Four wheels share three ways of moving and their encoders never quite agree, so
# integrals that did not leak would wind up against each other.
LEAK = 2.0
CREEP = 0.006  # the push against the dead band fades out below this speed
LOADED = 0.25  # an integral this large is carrying a load, which is not the motor's to learn
BARELY = 0.001  # a motor that is asked for less may as well stand
STUCK = 0.1  # s without a count, after which the integral grows as if the error were ...
BREAKAWAY = 0.05  # ... this much larger
TURNING = 0.02  # a slower motor teaches nothing, as it may be stuck


class Sent:
    """What was asked for in each of the last ticks, most of which the sensors have yet to show."""

    def __init__(self, tuner: Tuner) -> None:
        self._tuner = tuner
        self._size = int(LONGEST_DELAY / tuner.period) + 3
        self._values = deque([0.0] * self._size, self._size)
        self.add = self._values.appendleft

    def fill(self, value: float) -> None:
        """Start again, as if this had always been asked for."""
        self._values.extend([value] * self._size)

    @property
    def last(self) -> float:
        return self._values[0]

    def due(self, earlier: int = 0) -> float:
        """The value that should be showing now, or some ticks before now."""
        values, tuner = self._values, self._tuner
        newer = values[tuner.ticks + earlier]
        return newer + tuner.part_tick * (values[tuner.ticks + earlier + 1] - newer)

    def to_come(self) -> float:
        """If the values are speeds: the distance that is commanded and does not show yet."""
        values, tuner = self._values, self._tuner
        ticks = sum(islice(values, tuner.ticks)) + tuner.part_tick * values[tuner.ticks]
        return ticks * tuner.period


class SpeedControl:
    """The loop for one motor. `lag` is the time constant of its speed under its load."""

    def __init__(self, motor: Motor, tuner: Tuner, lag: float, bears_load: bool = False) -> None:
        self.motor, self._tuner, self._lag = motor, tuner, lag
        self._leak, self._most_integral = (0.0, MOST_LOAD) if bears_load else (LEAK, MOST_INTEGRAL)
        self._top = motor.device.top_speed
        self._targets = Sent(tuner)
        self._expected = Sent(tuner)  # the targets, plus what feedback should have added to them
        self._swings = Swings(tuner)
        self._integral = self._error = self._added = self._revised = self._stuck_for = 0.0
        self._learned = tuner.static, tuner.velocity
        self._running = False
        self._is_on_board = tuner.on_board and motor.device.closes_loops

    def rest(self) -> None:
        """Say that something else sets the motor's power in this tick."""
        self._running = False

    def teach(self) -> None:
        """Let the tuner learn from the last tick. Only for a motor that nothing holds back."""
        motor, expected = self.motor, self._expected
        speed = motor.speed / self._top
        is_free = self._running and motor.measured and not (motor.trouble or motor.is_limited)
        is_flat_out = abs(motor.power) >= 1.0  # then it is the battery that sets its speed
        if is_free and not is_flat_out and self._tuner.learns and abs(speed) > TURNING:
            due = (stored := expected.due()) - self._revised
            if due * speed > 0.0 and abs(self._integral) < LOADED:
                slope = (stored - expected.due(1)) / self._tuner.period
                self._tuner.learn(due - speed, due, slope)

    def hold(self, speed: float, dt: float, battery: float) -> float:
        """Get to a speed in SI as soon as the motor can and stay there. Returns its power."""
        tuner, target = self._tuner, speed / self._top
        last = self._targets.last if self._running else self.motor.speed / self._top
        spare = battery - tuner.static - tuner.velocity * last * copysign(1.0, target - last)
        spare = min(max(spare, TURNING), self.motor.model.limit)
        change = clamp(target - last, spare * tuner.period / self._lag)
        push = self._lag * change / tuner.period
        return self.power((last + change) * self._top, push, dt, battery)

    def feedforward(self, speed: float, push: float, battery: float) -> float:
        """As `power`, but with no feedback, so that a load may change its speed."""
        self.rest()
        tuner, target = self._tuner, speed / self._top
        voltage = tuner.velocity * target + push + tuner.static * clamp(target / CREEP, 1.0)
        return self.motor.drive(voltage / battery)

    def power(
        self, speed: float, push: float, dt: float, battery: float, most: float = 1.0
    ) -> float:
        """Drive the motor towards a speed in SI, and return its power, which is within `most`.

        `push` is the voltage that acceleration or a known load takes on top of that.
        """
        motor, tuner = self.motor, self._tuner
        target, actual = speed / self._top, motor.speed / self._top
        if not self._running:
            self._running = True
            self._integral = self._error = self._added = self._revised = 0.0
            self._learned = tuner.static, tuner.velocity
            self._targets.fill(actual)
            self._expected.fill(actual)
        error = self._targets.due() - actual if motor.measured else 0.0
        self._swings.watch(0.0 if tuner.is_disturbed else error, dt)
        before, growth = self._integral / (1.0 + self._leak * dt), error
        if actual or abs(error) < BARELY:
            self._stuck_for = 0.0
        else:  # however slowly it is to turn, it must break free in good time
            before, self._stuck_for = self._integral, self._stuck_for + dt
            if self._stuck_for > STUCK + tuner.delay:
                growth += copysign(BREAKAWAY, error)
        self._integral = clamp(before + tuner.i * growth * dt, self._most_integral)
        p = tuner.p_unloaded if tuner.may_spin else tuner.p
        feedback = p * error + self._integral + tuner.d * (error - self._error) / dt
        self._error = error

        # Friction opposes the movement, and a dead band the power. They differ while braking.
        forward = tuner.velocity * target + push + tuner.friction * clamp(target / CREEP, 1.0)
        forward += (tuner.static - tuner.friction) * clamp((forward + feedback) / CREEP, 1.0)
        voltage = forward + feedback
        if abs(voltage) > most * battery:
            voltage = copysign(most * battery, voltage)
            if error * voltage > 0:  # flat out, an integral that grew would only overshoot later
                self._integral = before
        added = (voltage - forward) / (tuner.velocity or 1.0)
        # What has just been learned was true all along, so it revises what past powers should
        # have done. Otherwise one error would be learned again and again while the motor answers.
        (static, velocity), self._learned = self._learned, (tuner.static, tuner.velocity)
        revision = copysign(1.0, target) * (tuner.static - static)
        revision += target * (tuner.velocity - velocity)
        self._revised += revision
        self._added += (added - self._added) * dt / (self._lag + dt) - revision
        self._targets.add(target)
        self._expected.add(target + self._added + self._revised)
        motor.dead_band, motor.delay = tuner.static, tuner.delay
        power, motor.wanted_speed = motor.drive(voltage / battery), speed
        if self._is_on_board and motor.measured and most == 1.0:
            # The controller does the proportional part. The integral is slow, and stays here.
            motor.hold_on_board(speed, forward + self._integral, tuner.p_on_board)
        return power
