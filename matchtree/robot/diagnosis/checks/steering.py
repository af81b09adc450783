"""A swerve module's encoder, against its motor's power and its wheel's speed.

The four modules are built alike, so each should begin to turn as soon after it is given power.
What they all do is the robot file's error, and no fault. How far one turns shows nothing, since
the floor may hold back one module and swing another.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import hypot, radians

import numpy as np

from matchtree.geometry import Twist
from matchtree.navigation.estimator import Array
from matchtree.navigation.kinematics import rolled
from matchtree.robot.diagnosis import symptoms
from matchtree.robot.diagnosis.monitor import Monitor
from matchtree.robot.estimation.sources import Drivetrain
from matchtree.robot.motor import Motor

CHECK = symptoms.LATE_STEERING.check
SPAN, EVERY = 1.5, 0.25  # s of turning that are compared, and between two comparisons
EARLIEST, LATEST = 0.2, 0.6  # s by which a count may come before or after it is expected
PROMPT = 0.065  # s; a module that is steered by a later count begins to swing
SMOOTHING = 0.1  # s
ENOUGH = radians(60)  # of turning, in all, for a comparison to show anything
PEERS = 2  # the fewest other modules that one is compared with
FITS = 0.15  # the share of its turning, squared, that a fit may leave unexplained
CLEARLY = 4.0  # times less than no delay leaves, for a delay to be the explanation
ROLLING = 0.3  # m/s of floor, from which a wheel's speed shows which way it points
ASKEW = 0.4  # of that speed


def delay_of(expected: Array, counted: Array, period: float) -> float | None:
    """By cross-correlation of each tick's movement. None if the movement does not show it."""
    window = np.ones(max(1, round(SMOOTHING / period)))
    early, late = round(EARLIEST / period), round(LATEST / period)
    if len(counted) <= early + late + len(window) or np.abs(counted[late:-early]).sum() < ENOUGH:
        return None
    expected, counted = (np.convolve(it, window, "valid") for it in (expected, counted))
    counted = counted[late:-early]
    together = np.correlate(expected, counted)
    theirs = np.convolve(np.square(expected), np.ones(len(counted)), "valid") + 1e-12
    unexplained = 1 - together * np.abs(together) / (theirs * counted.dot(counted) + 1e-12)
    best = int(unexplained.argmin())
    delay, prompt = (late - best) * period, late - round(PROMPT / period)
    # A module that swings to and fro fits a delay of one whole swing as well as it fits none.
    is_clear = best >= prompt or unexplained[prompt:].min() > CLEARLY * unexplained[best]
    return delay if is_clear and unexplained[best] < FITS else None


class SteeringCheck:
    """For all the modules of a swerve drive. Call `look` in every tick."""

    def __init__(self, drive: Drivetrain, monitor: Monitor, period: float) -> None:
        self._drive, self._monitor, self._period = drive, monitor, period
        self._modules = [
            (steering, steering.encoder, wheel)
            for wheel in drive.motors
            if (steering := drive.steering.get(wheel.name)) and steering.encoder
        ]
        self._kept = round((SPAN + EARLIEST + LATEST) / period)  # ticks
        # For each tick and module, the expected and the counted movement.
        self._movements, self._new = np.zeros((0, len(self._modules), 2)), list[float]()
        self._unjudged = 0.0  # s

    def look(self, velocity: Twist, dt: float, is_busy: bool) -> None:
        """A tick that `is_busy` leaves the comparison to the next."""
        for steering, encoder, wheel in self._modules:
            self._new += steering.expected * dt, encoder.step if encoder.heard else 0.0
            if steering.symptom == "still" and self._points_elsewhere(wheel, velocity):
                self._monitor.sees(encoder, symptoms.STUCK_STEERING, dt, other=wheel.name)
                if encoder.has_failed:
                    self._monitor.sees_well(steering, symptoms.STILL.check, symptoms.STILL.clears)
        self._unjudged += dt
        if self._unjudged >= EVERY and self._new and not is_busy:
            new = np.reshape(self._new, (-1, len(self._modules), 2))
            self._movements = np.concatenate((self._movements, new))[-self._kept :]
            self._unjudged, self._new = 0.0, []
            pairs = self._movements.transpose(1, 2, 0)
            if np.count_nonzero(np.abs(pairs[:, 1]).sum(axis=1) > ENOUGH) > PEERS:
                self._compare([delay_of(pair[0], pair[1], self._period) for pair in pairs])

    def _points_elsewhere(self, wheel: Motor, velocity: Twist) -> bool:
        """Whether a wheel rolls as it would not, if it pointed where its encoder says."""
        rows = self._drive.rows[wheel.name], self._drive.sideways[wheel.name]
        along, across = (rolled(row, velocity) for row in rows)
        speed = hypot(along, across)
        return wheel.measured and speed > ROLLING and abs(wheel.speed - along) > ASKEW * speed

    def _compare(self, delays: Sequence[float | None]) -> None:
        for number, own in enumerate(delays):
            others = [it for other, it in enumerate(delays) if it is not None and other != number]
            if own is None or len(others) < PEERS:
                continue
            encoder, late = self._modules[number][1], own - max(others)
            if late > PROMPT:
                self._monitor.sees(encoder, symptoms.LATE_STEERING, EVERY, detail=f"{late:.2f} s")
            else:
                self._monitor.sees_well(encoder, CHECK, EVERY)
