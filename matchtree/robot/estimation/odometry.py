"""The robot's movement in each tick, from the best sensors that still work.

The gyro is preferred for turning and unpowered wheels for travel. The drive encoders stand in
for whichever of those is missing or has failed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from matchtree.geometry import Triple, Twist, as_twist
from matchtree.navigation.estimator import Array
from matchtree.navigation.kinematics import Row, rolled
from matchtree.navigation.odometry import DRIVEN_WHEEL, GUESS, STRAINED_WHEEL, best_fit
from matchtree.robot.estimation.slip import Slip
from matchtree.robot.estimation.sources import Drivetrain, Source
from matchtree.robot.motor import Motor

STRAY = 0.3  # of a wheel's travel, since one wheel's error shows in every part of the movement
SETTLED = 0.1  # the most share of a guess in a wheel's speed, if the other sensors are to tell it


@lru_cache(maxsize=512)
def shares_of(rows: tuple[Row, ...], weights: tuple[float, ...]) -> Array:
    """The matrix from counts to the movement that fits them best."""
    fit = best_fit(zip(rows, np.eye(len(rows)), weights, strict=True))
    return np.array(fit).reshape(3, -1) if rows else np.zeros((3, 0))


def _fitted(columns: list[list[float]], travels: list[float]) -> Triple:
    """A matrix times a list. In a tick with no other use for numpy, waking it would cost more."""
    forward = left = turn = 0.0
    for place, travel in enumerate(travels):
        if travel:
            a, b, c = columns[place]
            forward, left, turn = forward + a * travel, left + b * travel, turn + c * travel
    return forward, left, turn


@dataclass(slots=True)
class Tally:
    """What has been counted in the ticks since the last window closed. Lists follow the rows."""

    counts: list[float]  # each sensor's own word, believed or not
    heard: list[bool]  # whether it gave that word in every tick
    strain: list[float]  # the seconds for which a wheel pulled near its grip
    pull: list[float]  # its sign is the way in which it pulled
    # For each tick: the best guess of each row's travel with the seconds at the end, and weights.
    travels: list[list[float]] = field(default_factory=list)
    weights: set[tuple[float, ...]] = field(default_factory=set)
    seconds: float = 0.0
    swung: float = 0.0  # the mean angle through which the swerve modules have turned
    slipped: bool = False
    is_calm: bool = True  # whether every wheel surely gripped throughout

    @classmethod
    def empty(cls, size: int) -> Tally:
        return cls([0.0] * size, [True] * size, [0.0] * size, [0.0] * size)


class Lateness:
    """A late sensor is right in the end. The wheels fill in what it has yet to count."""

    def __init__(self) -> None:
        self._guesses: list[tuple[float, float]] = []  # the newest first, with its seconds
        self._filled_in = 0.0

    def made_up(self, guess: float, delay: float, dt: float) -> float:
        """What to add to this tick's count."""
        guesses, before, self._filled_in = [(guess, dt), *self._guesses], self._filled_in, 0.0
        self._guesses = []
        for moved, seconds in guesses:
            if delay > 0.0:
                self._guesses.append((moved, seconds))
                self._filled_in += moved * min(delay / seconds, 1.0)
                delay -= seconds
        return self._filled_in - before


class Odometry:
    """After `update`, `movement` is the last tick's, in the robot's frame."""

    def __init__(self, sources: Sequence[Source], drive: Drivetrain) -> None:
        self.sources, self.drive, self.slip = sources, drive, Slip(drive)
        self.rows = tuple(row for source in sources for row in source.rows)
        self._driven = [(source, source.motor) for source in sources if source.motor]
        self.wheel_count = sum(len(source.rows) for source, _ in self._driven)  # of rows
        self._counters = [
            (place, *self.rows[place], counter, source.sort.weight)
            for source in sources[len(self._driven) :]
            for place, counter in zip(source.places, source.counters, strict=True)
        ]
        self._lateness: defaultdict[int, Lateness] = defaultdict(Lateness)  # by a row's place
        self._misfits: set[str] = set()  # the pods that the wheels did not agree with, last tick
        self.movement = self.velocity = Twist()
        self.tally = Tally.empty(len(self.rows))
        self._rolled = [0.0] * self.wheel_count  # in the last tick
        self._doubtful: list[float] = []  # what the wheels claimed during this strain
        self._weights = (GUESS,) * len(self.rows)
        self.correct_by(np.eye(len(self.rows), len(self.rows) + 1))

    def correct_by(self, correction: Array) -> None:
        """From now on, take the errors that have been learned out of the counts."""
        self._correction, count = correction, self.wheel_count
        self._fit = shares_of(self.rows, self._weights).dot(correction).T.tolist()
        self._plain_wheel_fit = shares_of(self.rows[:count], self._weights[:count])
        self._wheel_fit = self._plain_wheel_fit.dot(correction[:count, :count]).T.tolist()

    @property
    def by_wheels(self) -> Twist:
        """The last tick's movement by the drive wheels alone, as the robot file has them."""
        return Twist(*self._plain_wheel_fit.dot(self._rolled).tolist())

    def take_tally(self) -> Tally:
        tally, self.tally = self.tally, Tally.empty(len(self.rows))
        return tally

    def update(self, dt: float, may_be_beached: bool = False) -> None:
        """Count one tick's movement. Wheels that may be in the air cast no doubt on a pod."""
        tally, slip = self.tally, self.slip
        self._rolled, weights, is_calm = self._count_wheels(dt)
        travels = [0.0] * self.wheel_count if slip.slipping else self._rolled.copy()
        forward, left, turn = _fitted(self._wheel_fit, travels)
        stray = STRAY * max(map(abs, travels)) if travels else 0.0
        misfits = set()
        for place, a, b, c, counter, weight in self._counters:
            guess = a * forward + b * left + c * turn
            if counter.is_gyro:
                travel = counter.advance(guess, is_calm)
            else:
                # The wheels show that a pod should count only if the other pods bear them out.
                others_agree = self._misfits <= {counter.name}
                travel = counter.advance(guess, is_calm and others_agree and not may_be_beached)
                if may_be_beached:
                    travel -= counter.believe_its_quiet()
                if abs(counter.step - guess) > stray:
                    misfits.add(counter.name)
            if counter.delay or place in self._lateness:
                travel += self._lateness[place].made_up(guess, counter.delay, dt)
            travels.append(travel)
            weights.append(weight if counter.measured else GUESS)
            tally.counts[place] += counter.step
            if not counter.heard:
                tally.heard[place] = False
            if counter.is_gyro:
                turn = travel
        self._misfits = misfits
        if (chosen := tuple(weights)) != self._weights:
            self._weights = chosen
            self.correct_by(self._correction)
        travels.append(dt)
        forward, left, turn = movement = _fitted(self._fit, travels)
        self.velocity = as_twist((forward / dt, left / dt, turn / dt))
        for source, motor in self._driven:
            motor.witnessed = self._witness(source, motor, travels) if motor.is_unsure else None
        if slip.is_possible or self._doubtful:
            self._take_back_slip(travels)
            movement = _fitted(self._fit, travels)
        self.movement = as_twist(movement)
        tally.travels.append(travels)
        tally.weights.add(chosen)
        tally.seconds += dt

    def _count_wheels(self, dt: float) -> tuple[list[float], list[float], bool]:
        """Each row's travel and weight, and whether the wheels are surely gripping."""
        tally, drive, most_load = self.tally, self.drive, self.slip.most_load
        sure_load = self.slip.sure_load
        travels: list[float] = []
        weights: list[float] = []
        strained, is_calm, place = False, True, 0
        for source, motor in self._driven:
            encoder, steering, rolls = motor.encoder, source.steering, not motor.skids
            moved, step = motor.moved, encoder.step if encoder else motor.moved
            if steering:
                rolls = rolls and steering.measured and not steering.skids
                tally.swung += abs(steering.moved) / len(self._driven)
                coupled = drive.coupling * steering.moved
                moved, step = moved - coupled, step - coupled
            pulls = motor.load > most_load and not motor.trouble
            weight = STRAINED_WHEEL if pulls else DRIVEN_WHEEL
            if not (rolls and motor.measured):
                weight = GUESS
            strained, may_slip = strained or pulls, pulls or motor.is_limited
            is_calm = is_calm and not may_slip and (motor.load < sure_load or bool(motor.trouble))
            is_heard = rolls and encoder and encoder.heard
            for share in drive.rows[motor.name][:2] if steering else source.shares:
                travels.append(share * moved)
                weights.append(weight)
                tally.counts[place] += share * step
                if may_slip:
                    tally.strain[place] += dt
                    tally.pull[place] += share * motor.pull
                if not is_heard:
                    tally.heard[place] = False
                place += 1
        self.slip.feel(strained, dt)
        tally.is_calm = tally.is_calm and is_calm
        tally.slipped = tally.slipped or self.slip.slipping
        return travels, weights, is_calm and DRIVEN_WHEEL in weights

    def _take_back_slip(self, travels: list[float]) -> None:
        """Once strain proves to be slip, the travel claimed since it began did not happen."""
        claimed, self._doubtful = self._doubtful or [0.0] * self.wheel_count, []
        if self.slip.slipping:
            travels[: self.wheel_count] = [-travel for travel in claimed]
        elif self.slip.is_possible:
            self._doubtful = [before + travels[place] for place, before in enumerate(claimed)]

    def _witness(self, source: Source, motor: Motor, travels: list[float]) -> float | None:
        """How fast the floor passes under a wheel, if other sensors that grip can say."""
        weights = list(self._weights)
        others = [other for _, other in self._driven if other is not motor]
        # Driven wheels are one witness: if they may be slipping, or one is held, none counts.
        strained = sum(it.load for it in others) > len(others) * self.slip.most_load
        may_slip = strained or any(it.is_stalled for it in others)
        for place in range(self.wheel_count) if may_slip else source.places:
            weights[place] = GUESS
        shares, row = shares_of(self.rows, tuple(weights)), self.drive.rows[motor.name]
        guessed = [weight == GUESS for weight in weights]
        if np.abs(np.dot(row, shares)).dot(guessed) > SETTLED:
            return 0.0 if others and all(it.is_stalled for it in others) else None
        movement = shares.dot(self._correction).dot(travels).tolist()
        rows = zip(self.rows, travels[: self.wheel_count], weights, strict=False)
        misfits = [abs(rolled(it, movement) - own) for it, own, weight in rows if weight > GUESS]
        if max(misfits, default=0.0) > STRAY * max(map(abs, travels[: self.wheel_count])):
            return None
        return rolled(row, movement) / travels[-1]
