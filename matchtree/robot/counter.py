"""Sensors whose change is what matters: encoders, gyros, and pose sensors that add up movement."""

from __future__ import annotations

from collections.abc import Callable
from math import inf, radians, remainder
from typing import Any

from matchtree.devices.signals import Sample
from matchtree.files.robot_file import Device
from matchtree.geometry import rotate, wrap
from matchtree.robot.sensor import PATIENCE, Sensor

# How much a rate can change between two samples, even in a crash, and how much movement a counter
# may sleep through before it counts as stuck.
GYRO_LEAP, GYRO_STUCK = 10.0, radians(10)  # rad/s, rad
WHEEL_LEAP, WHEEL_STUCK = 4.0, 0.12  # m/s, m
MOTOR_LEAP, MOTOR_STUCK = 1.0, 0.08  # shares of the top speed; seconds at the top speed
NAP = 0.15  # s that it may sleep, however fast the movement
HUNTING = 0.2  # s of a motor's sleep that are forgotten in a second which shows nothing
# The smooth steps after which a counter is believed again: after one jump, and after many.
STEADY_SAMPLES, MOST_STEADY_SAMPLES = 2, 10


class Counter(Sensor):
    """Its rate cannot leap. `movement` turns a change of its reading into metres or radians.

    While it is silent or stuck, `advance` goes by a guess from other sensors. If it soon speaks
    again it has kept count meanwhile, so the guesses are taken back and nothing is lost.
    """

    def __init__(
        self,
        name: str,
        device: Device,
        movement: Callable[[float], float],
        leap: float,
        stuck_after: float,
    ) -> None:
        super().__init__(name, device, self._is_smooth)
        self.measured = False  # whether the last `advance` rested on this sensor
        self.heard = False  # whether it told its `step`, believed or not
        self.step = 0.0  # its own word for the last tick's movement
        self.idle = False  # whether its last fresh sample was the same as the one before
        self.is_asleep = False  # whether it has slept through more movement than a sound one can
        self.slept = 0.0  # s for which it has counted nothing, though it surely should have
        self.delay = 0.0  # s by which the diagnosis has found it to count late
        self.is_backwards = False  # and whether it has found that it mirrors the other sensors
        self.is_gyro = False
        self.resolution = device.scale if device.kind == "encoder" else 0.0
        self._movement, self._leap, self._stuck_after = movement, leap, stuck_after
        # Its quiet is no longer taken as news, some time before it is called a fault.
        self._doubted_after = stuck_after if device.motor else stuck_after / 4
        # A motor that hunts to and fro shows only now and then that it turns.
        self._forgets = HUNTING if device.motor else 1.0
        self._raw: Sample | None = None  # the latest sample that was a number
        self._before: Sample | None = None
        self._rate = 0.0
        self._wary = 0  # smooth steps still wanted
        self._base: Any = None
        self._guessed = self._ahead = 0.0  # beyond its last sample: in `advance`, and in `step`

    @classmethod
    def of_turning(cls, name: str, device: Device) -> Counter:
        scale = device.scale_by
        gyro = cls(name, device, lambda change: wrap(change) * scale, GYRO_LEAP, GYRO_STUCK)
        gyro.is_gyro = True
        return gyro

    @classmethod
    def of_travel(cls, name: str, device: Device, scale: float) -> Counter:
        return cls(name, device, scale.__mul__, WHEEL_LEAP, WHEEL_STUCK)

    @classmethod
    def on_motor(cls, name: str, device: Device, top_speed: float) -> Counter:
        counts, scale = device.counts, device.scale

        def the_short_way(change: float) -> float:
            return remainder(change, counts) * scale

        movement = the_short_way if device.absolute else scale.__mul__
        return cls(name, device, movement, MOTOR_LEAP * top_speed, MOTOR_STUCK * top_speed)

    def update(self, sample: Any, now: float, error: str) -> None:
        """The usual case is kept short: a good sample that follows a good one."""
        if self.fresh and sample and not error:
            value, time = sample
            if (gap := time - self.time) > 0.0 and now - time <= self._oldest:
                change = value - self.value
                rate = self._movement(change) / gap if 0.0 < abs(change) < inf else change
                if abs(rate - self._rate) <= self._leap:
                    self._before, self._raw, self._seen = self._raw, sample, sample
                    self.value, self.time, self._rate, self.valid_at = value, time, rate, now
                    return
        super().update(sample, now, error)

    def _is_smooth(self, sample: Any) -> bool:
        last = self._before = self._raw
        self._raw = sample
        if last is not None:
            change = sample[0] - last[0]
            rate = change and self._movement(change) / (sample[1] - last[1])
            if abs(rate - self._rate) > self._leap:
                self._wary = min(max(self._wary + 1, STEADY_SAMPLES), MOST_STEADY_SAMPLES)
            elif self._wary:
                self._wary -= 1
            self._rate = rate
        return not self._wary

    def rests(self) -> bool:
        """In place of `advance` for a motor at rest: true if it still counts nothing."""
        if self.fresh and self.value == self._base[0] and not (self._guessed or self.step):
            self._base = self._seen
            return True
        return False

    def believe_its_quiet(self) -> float:
        """Drop a doubt that has yet to become a fault. Gives what was guessed in its place."""
        if self.is_asleep or not (self.fresh and self.idle):
            return 0.0
        guessed, self._guessed = self._guessed, 0.0
        return guessed

    def advance(self, guess: float, sure: bool) -> float:
        """This tick's movement. `sure` says that the guess is good enough to doubt the sensor."""
        if not self.fresh:
            self._guessed += guess
            self._ahead += guess
            self.step, self.heard = guess, self.value is not None
            self.measured = self.heard and not self.problem
            return guess
        base, self._base = self._base or self._seen, self._seen
        gap, moved = self.time - base.time, self._movement(self.value - base.value)
        is_in_step = self.measured and not (self._guessed or self._ahead or self.problem)
        if is_in_step and moved and base is self._before and self.time == self.valid_at:
            self.step, self.idle, self.slept = moved, False, 0.0  # the usual case, kept short
            return moved
        ahead, self._ahead = self._ahead, self._rate * (self.valid_at - self.time)
        self.step, self.idle = moved + self._ahead - ahead, not moved
        unexplained = moved - self._guessed
        most = (self._leap + abs(self._rate)) * gap + 2 * self._stuck_after
        self.heard = gap <= PATIENCE and not (moved and abs(unexplained) > most)  # or it restarted
        self.measured = self.heard and not self.problem
        self.is_asleep = self.is_asleep and not moved
        more = gap if sure and guess else -self._forgets * gap
        self.slept = 0.0 if moved else max(0.0, self.slept + more)
        if not self.heard:
            self.step = guess
        if moved or not (gap and self.measured):
            self._guessed = 0.0
            return unexplained if gap and self.measured else guess
        if not sure:
            self.measured = self.heard = abs(self._guessed) < self._doubted_after
            return 0.0
        self._guessed += guess
        self.measured = self.heard = abs(self._guessed) < self._doubted_after
        self.is_asleep |= abs(self._guessed) > self._stuck_after and self.slept > NAP
        return guess


class PoseCounter(Sensor):
    """A pose sensor that drifts. Its `parts` count its movement forward, to the left and round."""

    def __init__(self, name: str, device: Device) -> None:
        super().__init__(name, device)
        travel = [Counter.of_travel(name, device, 1.0) for _ in range(2)]
        self.parts = [*travel, Counter.of_turning(name, device)]
        self._last: Any = None
        self._totals = 0.0, 0.0, 0.0

    def update(self, sample: Sample | None, now: float, error: str) -> None:
        super().update(sample, now, error)
        if self.fresh and self.value.spread < inf:
            last, self._last = self._last or self.value, self.value
            x, y, heading = self.value[:3]
            midway = last.heading + wrap(heading - last.heading) / 2
            forward, left = rotate(x - last.x, y - last.y, -midway)
            self._totals = self._totals[0] + forward, self._totals[1] + left, float(heading)
            samples = [Sample(total, self.time) for total in self._totals]
        else:
            samples = []
        for index, part in enumerate(self.parts):
            part.update(samples[index] if samples else None, now, error)
            part.flaw = part.flaw if samples else self.flaw
