"""The robot's movement, from the best sensors that still work.

The gyro is preferred for turning and unpowered wheels for travel. The drive encoders stand in
for whichever of those is missing or has failed.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import hypot, sqrt

import numpy as np

from matchtree.files.noise import Noise
from matchtree.geometry import Twist, as_twist
from matchtree.navigation.estimator import Array, Belief, Estimator
from matchtree.navigation.kinematics import Row, rolled
from matchtree.navigation.odometry import DRIVEN_WHEEL, GUESS, STRAINED_WHEEL, best_fit
from matchtree.robot.devices import Devices
from matchtree.robot.locating.sources import (
    GYRO,
    PLAIN_WHEEL,
    ROLLER_WHEEL,
    LastingErrors,
    Source,
    driven_wheel,
    free_sources,
)
from matchtree.robot.locating.wheels import Drivetrain, Wheels
from matchtree.robot.motor import Motor

# Standard deviations, beside those of each sort of sensor.
GUESSED = 0.1  # m in a metre that is reckoned from a motor's power
STRAIN = 0.08  # m in a second for which a wheel may slip
SCRUB = 0.12  # of its travel, by which a swerve module slides while another one pulls or drags
SWING = 0.12  # and for each radian that the modules turn meanwhile
AT_REST = 0.001  # m or rad in a window
TYRE = 0.15  # m of travel that steering on the spot counts as
LONGEST_ARM = 0.5  # m
SETTLED = 0.1  # the most share of its own guess in a wheel's speed, if the others are to tell it


@dataclass(slots=True)
class Window:
    """What each source counted in a few ticks. The arrays follow `Odometry.rows`."""

    # Three lines: the counts, with the seconds at the end; the variance that is tolerated in each,
    # which allows for slip; and the counts that the motors' power and current imply.
    sums: Array
    totals: Array  # the sums of all windows so far
    spreads: Array  # the standard deviations that are expected
    speeds: tuple[Array, Array]  # in the window before, and in this one
    scatter: float  # of the counts about the movement: their misfit is no more than this
    heard: tuple[bool, ...]
    movement: Twist
    wheels_turn: float  # by the drive wheels alone
    strained: bool
    slipped: bool
    belief: Belief  # the estimator's, just before this window was allowed for

    @property
    def is_still(self) -> bool:
        return sum(map(abs, self.movement)) < AT_REST and not self.strained


@lru_cache(maxsize=256)
def _shares(rows: tuple[Row, ...], weights: tuple[float, ...]) -> tuple[Array, list[list[float]]]:
    """What each count adds to the movement: as a matrix, and as plain numbers for speed."""
    fit = best_fit(zip(rows, np.eye(len(rows)), weights, strict=True))
    matrix = np.array(fit).reshape(3, -1) if rows else np.zeros((3, 0))
    return matrix, matrix.T.tolist()


def _movement(shares: list[list[float]], counts: Sequence[float]) -> Twist:
    forward = left = turn = 0.0
    for place, (a, b, c) in enumerate(shares):
        if count := counts[place]:
            forward += a * count
            left += b * count
            turn += c * count
    return as_twist((forward, left, turn))


class Odometry:
    """After `update`, `movement` is the last tick's, in the robot's frame."""

    def __init__(
        self, devices: Devices, drive: Drivetrain, noise: Noise, distrust: Collection[str]
    ) -> None:
        self._devices, self._drive, self.wheels = devices, drive, Wheels(drive)
        self._driven = [(driven_wheel(motor, drive), motor) for motor in drive.motors]
        free = sorted(free_sources(devices, distrust), key=lambda it: it.sort is not GYRO)
        self.sources = [source for source, _ in self._driven] + free
        self.skids_round = len(drive.sideways) > 2 and not drive.steering
        self.rows: tuple[Row, ...] = ()
        for source in self.sources:
            source.places = range(len(self.rows), len(self.rows) + len(source.rows))
            self.rows += tuple(source.rows)
        self.errors = LastingErrors(self.sources, self.rows, noise)
        self.steps, self.timing = (
            np.square([(it.step, it.sort.timing) for it in self.sources for _ in it.rows])
            .reshape(-1, 2)
            .T
        )  # as variances
        self.wheel_rows = self.rows[: sum(len(source.rows) for source, _ in self._driven)]
        self._counters = [
            (place, *self.rows[place], counter, source.sort.weight)
            for source in free
            for place, counter in zip(source.places, source.counters, strict=True)
        ]
        self.movement = self.by_wheels = self.velocity = Twist()
        self._doubtful = 0.0, 0.0  # what the drive wheels claimed during this strain
        self._weights: list[float] = []
        self._wheel_weights: list[float] = []
        self._all_shares: list[list[float]] = []
        self._wheel_shares: list[list[float]] = []
        self._shares_by_use: dict[tuple[bool, ...], Array] = {}
        self._speeds, self._totals = np.zeros(len(self.rows)), np.zeros((3, len(self.rows) + 1))
        self._steps = self.steps.tolist()
        self.out: list[Source] = []  # those that are left out for what they have counted
        self._open_window()

    def _open_window(self) -> None:
        size = len(self.rows)
        self._counts, self._expected, self._strain = [0.0] * size, [0.0] * size, [0.0] * size
        self._heard, self._moved, self._slipped = [True] * size, (0.0, 0.0, 0.0), False
        self._pull = [0.0] * size  # its sign is the way in which a wheel has strained
        self._wheels_turn = 0.0
        self._swung = 0.0  # the mean angle through which the modules have turned
        self.seconds = 0.0  # for which this window has been open

    def update(self, dt: float) -> None:
        """Count one tick's movement."""
        travels, weights, strained = self._count_wheels(dt)
        wheels, counts, size = self.wheels, self._counts, len(travels)
        wheels.feel_slip(strained, dt)
        if weights != self._wheel_weights:
            self._wheel_weights = weights.copy()
            self._wheel_shares = _shares(self.wheel_rows, tuple(weights))[1]
        self.by_wheels = movement = _movement(self._wheel_shares, travels)
        self._wheels_turn += movement[2]
        if wheels.slipping:
            travels, movement, self._slipped = [0.0] * size, Twist(), True

        (forward, left, turn), has_pods = movement, False
        for place, a, b, c, counter, weight in self._counters:
            travel = counter.advance(a * forward + b * left + c * turn, not strained)
            travels.append(travel)
            weights.append(weight if counter.measured else GUESS)
            counts[place] += counter.step
            if not counter.heard:
                self._heard[place] = False
            if weight == GYRO.weight:
                turn = travel
            elif counter.measured:
                has_pods = True
        if weights != self._weights:
            self._weights, self._all_shares = weights, _shares(self.rows, tuple(weights))[1]
        forward, left, turn = self.movement = _movement(self._all_shares, travels)
        self.velocity = as_twist((forward / dt, left / dt, turn / dt))
        if wheels.may_slip and not has_pods:
            forward, left = self._take_back(forward, left)
            self.movement = Twist(forward, left, turn)
        else:
            self._doubtful = 0.0, 0.0
        ahead, aside, turned = self._moved
        self._moved = ahead + forward, aside + left, turned + turn
        self.seconds += dt
        wheels.excuse_stalls(self.velocity, dt)
        for source, motor in self._driven:
            motor.witnessed = self._witness(source, motor, travels, dt) if motor.is_unsure else None

    def _count_wheels(self, dt: float) -> tuple[list[float], list[float], bool]:
        counts, expected, most_load = self._counts, self._expected, self.wheels.most_load
        if self.wheels.pull_against_each_other(self._devices.battery):
            most_load *= 2
        travels: list[float] = []
        weights: list[float] = []
        strained, place = False, 0
        for source, motor in self._driven:
            encoder, steering, rolls = motor.encoder, source.steering, not motor.skids
            if steering:
                rolls = rolls and steering.measured and not steering.skids
                self._swung += abs(steering.moved) / len(self._driven)
            pulls = motor.load > most_load and not (motor.trouble or motor.is_backwards)
            weight = STRAINED_WHEEL if pulls else DRIVEN_WHEEL
            if not (rolls and motor.measured) or source.outvoted:
                weight = GUESS
            is_heard = rolls and encoder and encoder.heard
            moved, step = motor.moved, encoder.step if encoder else motor.moved
            for share in self._drive.rows[motor.name][:2] if steering else source.shares:
                travels.append(share * moved)
                weights.append(weight)
                counts[place] += share * step
                expected[place] += share * motor.expected * dt
                if pulls:
                    strained, self._strain[place] = True, self._strain[place] + dt
                    self._pull[place] += share * (motor.power * motor.top_speed - motor.speed)
                if not is_heard:
                    self._heard[place] = False
                place += 1
        return travels, weights, strained

    def _take_back(self, forward: float, left: float) -> tuple[float, float]:
        """Once strain proves to be slip, the travel claimed since it began did not happen."""
        ahead, aside = self._doubtful
        if self.wheels.slipping:
            self._doubtful = 0.0, 0.0
            return forward - ahead, left - aside
        self._doubtful = ahead + forward, aside + left
        return forward, left

    def _witness(
        self, source: Source, motor: Motor, travels: list[float], dt: float
    ) -> float | None:
        """How fast a wheel must be rolling, if the other sensors are enough to say."""
        drive = self._drive
        if any(it.load > self.wheels.most_load for it in drive.motors if it is not motor):
            return None
        weights = [GUESS if n in source.places else w for n, w in enumerate(self._weights)]
        shares = _shares(self.rows, tuple(weights))[1]
        own = [
            rolled(row, Twist(*shares[n]))
            for n, row in zip(source.places, source.rows, strict=True)
        ]
        if sum(own) > SETTLED:
            return None
        return rolled(drive.rows[motor.name], _movement(shares, travels)) / dt

    def close_window(self, estimator: Estimator) -> Window:
        """What has been counted since the last call. The estimator is told how good that was."""
        counts, seconds = self._counts, self.seconds
        self.look_who_is_out()
        spreads, tolerance, scatter = [], [], 0.0
        drags = self.wheels.drags
        scrubs = drags or any(self._strain) or any(it.outvoted for it, _ in self._driven)
        # A tank that is shoved does slide. A pod that is wrong says so only as the robot turns.
        skid = max(0.0, abs(self._moved[1]) - LONGEST_ARM * abs(self._moved[2]))
        swing = min(1.0, self._swung * SWING)
        for source in self.sources:
            travel = hypot(*counts[source.places.start : source.places.stop])
            may_lag = source.sort is ROLLER_WHEEL and not self._slipped
            for place in source.places:
                strain = self._strain[place]
                spread = source.sort.noise if self._heard[place] else GUESSED
                variance = spread * spread * travel + STRAIN * STRAIN * strain
                off = counts[place] - rolled(self.rows[place], self._moved)
                slip = strain and travel + self._drive.most_acceleration * seconds**2
                if off * self._pull[place] < 0.0 and may_lag:
                    # A wheel that slips runs ahead of the ground, and this one lags.
                    slip, variance = 0.0, spread * spread * travel
                if source.steering:
                    slip += travel * SCRUB * scrubs + (travel + TYRE) * swing
                elif source.motor:
                    slip += travel * drags
                slip += skid if source.sort is PLAIN_WHEEL and place > source.places.start else 0.0
                spreads.append(sqrt(variance))
                tolerance.append(variance := variance + slip * slip)
                if self._heard[place]:
                    scatter += off * off / (variance + self._steps[place])
        sums = np.array([[*counts, seconds], [*tolerance, 0.0], [*self._expected, 0.0]])
        before, self._speeds = self._speeds, sums[0, :-1] / seconds
        self._totals = self._totals + sums
        window = Window(
            sums,
            self._totals,
            np.array(spreads),
            (before, self._speeds),
            scatter,
            tuple(self._heard),
            Twist(*self._moved),
            self._wheels_turn,
            any(self._strain),
            self._slipped,
            estimator.belief,
        )
        self.allow_for(window, estimator)
        self.wheels.compare_strength()
        self._open_window()
        return window

    @property
    def since_the_window(self) -> Twist:
        """The movement since the last one closed."""
        return Twist(*self._moved)

    @property
    def gyros(self) -> list[Source]:
        """Those in use."""
        return [it for it in self.sources if it.sort is GYRO and it.counters[0].measured]

    def may_scrub(self, source: Source) -> bool:
        """Beside a gyro, a drive that skids round counts too much turn, by no known amount."""
        return source.sort is GYRO and self.skids_round

    def look_who_is_out(self) -> None:
        """Bring `out` up to date."""
        self.out = [source for source in self.sources if source.is_out]

    def in_use(self, heard: tuple[bool, ...]) -> tuple[bool, ...]:
        """For each row: whether it was heard, and its source is believed."""
        if not self.out:
            return heard
        used = list(heard)
        for source in self.out:
            used[source.places.start : source.places.stop] = [False] * len(source.rows)
        return tuple(used)

    def shares(self, used: tuple[bool, ...]) -> Array:
        """The matrix from counts to the movement, by the rows in use."""
        if used not in self._shares_by_use:
            weights = [source.sort.weight for source in self.sources for _ in source.rows]
            chosen = [weight if ok else GUESS for weight, ok in zip(weights, used, strict=True)]
            self._shares_by_use[used] = _shares(self.rows, tuple(chosen))[0]
        return self._shares_by_use[used]

    def reckon_again(self, window: Window, estimator: Estimator) -> None:
        """Move the estimate by a past window, going by the sources that are believed now."""
        used = self.in_use(window.heard)
        if not window.slipped:
            counts = np.where(used, window.sums[0, :-1], window.sums[2, :-1])
            window.movement = Twist(*(self.shares(used) @ counts).tolist())
        estimator.move(window.movement)
        window.belief = estimator.belief
        self.allow_for(window, estimator)

    def allow_for(self, window: Window, estimator: Estimator) -> None:
        """Tell the estimator how wrong a window's movement may have been."""
        used = self.in_use(window.heard)
        shares, counts, spreads = self.shares(used), window.sums[0], window.spreads
        if used != window.heard:
            counts = np.where((*used, True), counts, window.sums[2])
            spreads = np.where(used, spreads, GUESSED * np.sqrt(abs(counts[:-1])))
        slopes = shares.dot(self.errors.slopes(counts))
        estimator.allow_for(window.movement, slopes, shares * spreads)
