"""A motor's power, current and speed against each other.

Speeds are shares of the top speed, and currents shares of the stall current. In those terms a DC
motor draws `voltage - speed`, up to its limit, which is what all of this rests on. A motor is
judged only while it is powered, since only that shows anything.
"""

from __future__ import annotations

from math import copysign

from matchtree.robot.counter import Counter
from matchtree.robot.diagnosis import symptoms
from matchtree.robot.diagnosis.monitor import Monitor
from matchtree.robot.motor import (
    END_OF_STROKE,
    NEAR_LIMIT,
    NO_CURRENT,
    STILL,
    USUAL_DEAD_BAND,
    Motor,
)

CHECK = symptoms.DEAD.check
TURNING = 0.3  # of the speed that its voltage would give
WEAK = 0.65  # of the current that it should draw
LEAST_CURRENT = 0.04  # that it should draw, for too little to mean anything
SLOWER_ALONE = 0.3  # of its voltage: what a wrong top speed or a wide dead band can take
SCALE_ERROR = 0.08  # of its speed: what a worn wheel can add
MEMORY = 0.3  # s over which `slowness` is averaged
MIRRORED = 0.5  # of the speed that its voltage would give, the other way
BACKWARDS_FOR = 0.12  # s of turning against its power, and not slowing
AGREES, PROOF = 0.3, 0.5  # an encoder is believed again when this near, over this range of speed
MISCOUNT = 0.12  # of the stroke
HELD_FOR = 0.2  # s; a motor that only starts or reverses is still, too, but not for so long
LONGEST_RECKONING = 2.0  # strokes, beyond which a sound motor's reckoning may be off by a miscount


class MotorCheck:
    """For the motor of a mechanism. Call `look` in each tick in which it is trying."""

    still = symptoms.STILL

    def __init__(self, motor: Motor, monitor: Monitor) -> None:
        self.motor, self._monitor = motor, monitor
        self.slowness: float | None = None  # the voltage that nothing accounts for, over its speed
        self.most_current = 0.0
        self._uncounted = self._reckoned = 0.0  # in strokes, since it was last at an end
        self._held = 0.0, 0.0  # from when, and until when, it has pressed without moving
        self._backwards_for = self._backwards_from = 0.0
        self._agreed: tuple[float, float] | None = None

    def look(self, dt: float) -> None:
        motor, monitor, encoder = self.motor, self._monitor, self.motor.encoder
        pace = motor.speed / motor.top_speed / (motor.asked - motor.holding)
        if encoder and encoder in monitor.cases and monitor.finding(encoder, CHECK):
            self._retry(encoder, dt)
        elif encoder and motor.measured:
            self._watch_direction(encoder, pace, dt)
            if motor.device.stroke is not None:
                self._watch_stroke(encoder, dt)
        if motor in monitor.cases:
            self._forget_what_is_ruled_out()
        if motor.is_still and not self._draws_nothing():
            if self._is_held() and self._draws_as_if_held():
                symptom = symptoms.JAMMED if motor.current is not None else self.still
                other = encoder.name if encoder else ""
                doubt = f", or else {other} has failed" if encoder and self._may_miscount() else ""
                monitor.sees(motor, symptom, dt, other, doubt)
        elif motor.current is not None:
            self._watch_current(motor.current, pace, dt)
        elif motor.measured and pace > TURNING:
            monitor.sees_well(motor, CHECK, dt)

    def _forget_what_is_ruled_out(self) -> None:
        motor, monitor = self.motor, self._monitor
        if not self._draws_nothing():
            monitor.forget(motor, symptoms.DEAD)  # a dead motor never draws any current
            monitor.forget(motor, symptoms.DEAD_WHEEL)
        if motor.measured and not motor.is_still:
            self._rule_out_a_jam()  # one that reverses is still for a moment, each time

    def _draws_nothing(self) -> bool:
        return self.motor.current is not None and self.motor.current < NO_CURRENT

    def _draws_as_if_held(self) -> bool:
        motor = self.motor
        if motor.current is None:
            return True
        is_slow = abs(motor.expected) < STILL * motor.top_speed  # by its voltage and its current
        return is_slow and motor.current > NEAR_LIMIT * motor.load_if_pushed

    def _is_held(self) -> bool:
        """Whether its standing still is a fault."""
        motor = self.motor
        is_known = motor.measured or motor.current is not None
        return is_known and not motor.may_stall and motor.end_ahead() is None

    def _rule_out_a_jam(self) -> None:
        self._monitor.forget(self.motor, symptoms.JAMMED if self.motor.ammeter else self.still)

    def _may_miscount(self) -> bool:
        """An encoder that has missed some travel may have let it run into the end of its stroke."""
        return abs(self._uncounted) > MISCOUNT

    def _unaccounted(self, voltage: float, speed: float) -> float:
        """The voltage that may draw no current in a sound motor, as its file may be wrong."""
        return SLOWER_ALONE * voltage

    def _most_possible(self) -> float:
        """The most current that it is known to be allowed."""
        return self.most_current

    def _watch_current(self, current: float, pace: float, dt: float) -> None:
        motor, monitor = self.motor, self._monitor
        voltage, speed = abs(motor.asked), motor.speed / motor.top_speed
        way = copysign(1.0, motor.asked)
        if motor.is_told:  # its controller's own loop may apply less than ours would have
            voltage = min(voltage, way * motor.applied)
        if current > self.most_current:
            self.most_current = current
        pull = voltage - speed * way
        is_easing_off = motor.power / motor.asked < NEAR_LIMIT  # perhaps sooner than `delay` says
        if pull < -STILL / 5 or pace < 0.0 or is_easing_off:
            return  # a controller may read no current while it brakes
        if current < NO_CURRENT:
            self._watch_no_current(self._least_current(voltage, speed, pull), dt)
            return
        if motor.measured and not motor.is_limited and pace > TURNING:
            slowness = (pull - current) / abs(speed)
            last = slowness if self.slowness is None else self.slowness
            self.slowness = last + (slowness - last) * dt / (MEMORY + dt)
        may_be_weak = motor.measured and pull > 2 * LEAST_CURRENT and pull > current / WEAK
        if may_be_weak and self._is_weak(current, self._least_current(voltage, speed, pull)):
            other = motor.encoder.name if motor.encoder else ""
            monitor.sees(motor, symptoms.WEAK, dt, other=other)
        elif motor in monitor.cases and self._is_disproved(current, pull, pace):
            monitor.sees_well(motor, CHECK, dt)

    def _least_current(self, voltage: float, speed: float, pull: float) -> float:
        """What a sound motor would draw, however wrong its file is."""
        least = pull - self._unaccounted(voltage, abs(speed)) - SCALE_ERROR * abs(speed)
        return min(least, abs(self.motor.model.current(voltage, voltage - pull, 1.0)))

    def _is_weak(self, current: float, least: float) -> bool:
        """Its dead band may be wider than was learned, and a limit may hold it near its most."""
        is_short = least > 2 * LEAST_CURRENT + USUAL_DEAD_BAND and current < WEAK * least
        return is_short and current < NEAR_LIMIT * self._most_possible()

    def _watch_no_current(self, least: float, dt: float) -> None:
        """Without an encoder its speed is a guess, but its own friction always takes current."""
        motor = self.motor
        if not motor.encoder or (motor.measured and least > LEAST_CURRENT):
            self._monitor.sees(motor, symptoms.DEAD, dt)

    def _is_disproved(self, current: float, pull: float, pace: float) -> bool:
        """Whether a tick in which it draws current rules out what it is suspected of."""
        symptom = self._monitor.suspicion(self.motor, CHECK)
        if symptom is symptoms.WEAK:
            return current > WEAK * min(pull, self.motor.model.limit) > 2 * LEAST_CURRENT * WEAK
        return pace > TURNING or symptom is not symptoms.JAMMED

    def _runs_away(self, pace: float) -> bool:
        """Whether it turns against its power, in a way that no push explains."""
        motor = self.motor
        may_fall = motor.holding and (motor.current is None or self._draws_nothing())
        return pace < -MIRRORED and not (may_fall or self._is_pushed())

    def _is_pushed(self) -> bool:
        """Whether it draws the current that it would if it were turned against its power."""
        motor = self.motor
        return motor.current is not None and motor.current > WEAK * motor.load_if_pushed

    def _watch_direction(self, encoder: Counter, pace: float, dt: float) -> None:
        motor = self.motor
        motor.is_backwards = pace < -TURNING / 2
        is_against = motor.is_backwards and self._runs_away(pace)
        is_against = is_against and motor.power * motor.asked > 0.0  # at any delay
        if not is_against or abs(motor.speed) < 0.9 * self._backwards_from:
            self._backwards_for = self._backwards_from = 0.0
            return
        self._backwards_for += dt
        self._backwards_from = max(self._backwards_from, abs(motor.speed))
        if self._backwards_for > BACKWARDS_FOR + motor.lag / 2:
            self._monitor.sees(encoder, symptoms.AGAINST, other=motor.name)
            if encoder.has_failed:  # so it went as far the other way
                motor.travel += 2 * abs(motor.speed) * copysign(self._backwards_for, motor.asked)
            self._backwards_for = 0.0

    def _watch_stroke(self, encoder: Counter, dt: float) -> None:
        """It may stop short of an end, just where its power and its current say that it ends."""
        motor = self.motor
        if motor.current is None or self._draws_nothing():
            return
        (least, most), way = motor.ends, copysign(1.0, motor.asked)
        end, now = most if way > 0 else least, self._monitor.time
        to_go = way * (end - motor.travel) / (most - least)
        self._uncounted += (motor.expected * dt - motor.moved) / (most - least)
        self._reckoned += abs(motor.moved) / (most - least)
        if min(motor.travel - least, most - motor.travel) < END_OF_STROKE * (most - least):
            self._uncounted = self._reckoned = 0.0  # one that counts short is truly there too
        since, last = self._held
        is_held = motor.is_still and self._draws_as_if_held() and now - last < 1.5 * dt
        self._held = since if is_held else now, now
        if now - self._held[0] < HELD_FOR or self._reckoned > LONGEST_RECKONING:
            return
        if abs(to_go - way * self._uncounted) < MISCOUNT / 2 < to_go / 2:
            self._monitor.sees(encoder, symptoms.SHORT_STROKE, other=motor.name)
            motor.travel, self._uncounted = end if encoder.has_failed else motor.travel, 0.0

    def _retry(self, encoder: Counter, dt: float) -> None:
        """An encoder is well again once it has followed a change of speed."""
        motor = self.motor
        rate, guess = encoder.step / dt / motor.top_speed, motor.expected / motor.top_speed
        is_short = self._monitor.finding(encoder, CHECK) is symptoms.SHORT_STROKE
        if is_short or not encoder.heard or abs(rate - guess) > AGREES * abs(guess) + STILL:
            self._agreed = None
            return
        least, most = self._agreed or (guess, guess)
        self._agreed = least, most = min(least, guess), max(most, guess)
        if most - least > PROOF:
            self._agreed = None
            self._monitor.sees_well(encoder, CHECK)


class FollowerCheck(MotorCheck):
    """For a motor on another's shaft. While that one is well, the two should draw alike."""

    def __init__(self, motor: Motor, monitor: Monitor, leader: Motor) -> None:
        super().__init__(motor, monitor)
        self._leader = leader

    def look(self, dt: float) -> None:
        motor, leader = self.motor, self._leader
        if leader.symptom == "dead":
            motor.may_stall = leader.may_stall
            super().look(dt)
        elif not self._draws_nothing():
            self._monitor.sees_well(motor, CHECK, dt)
        elif (leader.current or 0.0) > LEAST_CURRENT / 2:
            self._monitor.sees(motor, symptoms.DEAD, dt)
