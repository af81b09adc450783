"""Fitting how the drive motors answer their commands: top speed, dead band, lag and delay.

Along the way that the wheels are turning, the motors' voltage is spent on speed, on friction and
on accelerating the robot. Forces with which wheels fight each other do no work, and drop out.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import hypot
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d, minimum_filter1d
from scipy.optimize import least_squares

from matchtree.files.robot_file import RobotFile
from matchtree.navigation import odometry
from matchtree.pit.calibration.reckoning import Counters, movements, running_total
from matchtree.pit.calibration.run import Array, Run
from matchtree.robot.chassis import Chassis

STEP = 0.01  # s between the points to which a run is resampled
SMOOTHING = 4  # steps, as a standard deviation; accelerations are mostly noise with less
APART = 8  # steps between points whose errors are unrelated
MOVING = 0.08  # of the top speed; friction is not yet steady below it
NEAR_SLIP = 0.9  # of the load at which a wheel slips
FEWEST = 25  # points
VAGUE = 0.05  # of the top speed; more doubt than this means that the speed hardly varied
# Friction and dead band look nearly alike, so friction is held near this share of the stall force.
FRICTION, FRICTION_SPREAD = 0.04, 0.004
UNKNOWN_CHARGE = 0.04  # the spread of the battery's share, where no voltmeter was recorded


class Motors(NamedTuple):
    top_speed: float
    dead_band: float
    friction: float
    lag: float  # s: the time constant of the forward speed
    turning_lag: float  # over what the body's size gives
    delay: float

    @property
    def static(self) -> float:
        return self.dead_band + (1 - self.dead_band) * self.friction


def fit_motors(
    robot: RobotFile, chassis: Chassis, runs: Sequence[Run]
) -> tuple[Motors, Motors] | None:
    """The values and their spreads, or None if too little driving has its commands recorded.

    Each run is fitted alone if it can be, since a robot's friction is not the same from day to day.
    """
    drives = [_Drive(run, robot, chassis) for run in runs if _has_commands(run, robot, chassis)]
    fits = [*filter(None, (_fit(robot, chassis, [drive]) for drive in drives))]
    fits = fits or [*filter(None, [_fit(robot, chassis, drives)])]
    if not fits:
        return None
    values, doubts = np.array(fits).transpose(1, 0, 2)
    weights = 1 / np.maximum(doubts, 1e-9) ** 2
    mean = np.average(values, axis=0, weights=weights)
    variance = np.average((values - mean) ** 2, axis=0, weights=weights) + 1 / weights.sum(axis=0)
    found, spread = Motors(*mean.tolist()), Motors(*np.sqrt(variance).tolist())
    charge = 0.0 if all(drive.has_voltmeter for drive in drives) else UNKNOWN_CHARGE
    return found, spread._replace(
        top_speed=hypot(spread.top_speed, charge * found.top_speed),
        delay=hypot(spread.delay, STEP / 4),
    )


def _fit(robot: RobotFile, chassis: Chassis, drives: list[_Drive]) -> tuple[Motors, Motors] | None:
    top = float(np.mean([robot.devices[motor].top_speed for motor in chassis.rows()]))
    guess, usual = Motors(top, 0.05, FRICTION, chassis.lags(robot.body, top)[0], 1.0, 0.03), 0.05
    lowest, highest = Motors(top / 5, 0, 0, 0, 0, -0.02), Motors(5 * top, 0.6, 0.3, 5, 10, 0.5)

    def residuals(x: Array, spread: float) -> Array:
        trial = Motors(*x)
        priors = [(trial.friction - FRICTION) / FRICTION_SPREAD, (trial.turning_lag - 1) / 2]
        return np.concatenate([*(drive.errors(trial) / spread for drive in drives), priors])

    guess = Motors(*np.clip(guess, lowest, highest))
    for loss in ("soft_l1", "cauchy", "cauchy"):
        if sum(drive.choose(guess, loss == "cauchy") for drive in drives) < FEWEST:
            return None
        found = least_squares(
            residuals,
            guess,
            bounds=(lowest, highest),
            loss=loss,
            f_scale=2,
            x_scale="jac",
            args=[usual],
        )
        guess, before = Motors(*found.x.tolist()), usual
        usual = max(0.001, 1.4826 * float(np.median(abs(found.fun))) * usual)
    variances = np.diag(np.linalg.pinv(found.jac.T @ found.jac, rcond=1e-14, hermitian=True))
    spreads = Motors(*(np.sqrt(variances) * usual / before).tolist())
    return (guess, spreads) if spreads.top_speed < VAGUE * guess.top_speed else None


def _has_commands(run: Run, robot: RobotFile, chassis: Chassis) -> bool:
    """Whether every drive motor has its commands and its encoder in the run."""
    encoders = [robot.watching(motor, "encoder") for motor in chassis.rows()]
    encoders += [robot.watching(motor, "encoder") for motor in getattr(chassis, "steering", ())]
    return all(motor in run.commands for motor in chassis.rows()) and all(map(run.has, encoders))


class _Drive:
    """One run, on an even clock. Both sides of the balance are smoothed alike."""

    def __init__(self, run: Run, robot: RobotFile, chassis: Chassis) -> None:
        self._times, self._clock = run.times, np.arange(run.times[0], run.times[-1], STEP)
        counted = Counters(run, robot).counted(robot, chassis)
        wheels = [counted[robot.watching(motor, "encoder") or ""] for motor in chassis.rows()]
        raw = np.array([self._rate(running_total(wheel.travel)) for wheel in wheels])
        self._speeds = _smooth(raw)
        self._signs = _smooth(np.clip(raw / 0.05, -1, 1))
        self._fastest = np.linalg.norm(self._speeds, axis=0)
        self._along = self._speeds / np.maximum(self._fastest, 1e-9)

        steps = movements([c for c in counted.values() if c.weight == odometry.DRIVEN_WHEEL])
        velocity = _smooth(np.array([self._rate(part) for part in running_total(steps).T]))
        power = velocity * np.gradient(velocity, STEP, axis=1) / np.maximum(self._fastest, 1e-9)
        body = robot.body
        drag = sum(row[0] ** 2 for row in chassis.force_rows())
        self._pushing = drag * (power[0] + power[1])
        self._turning = drag * power[2] * (body.length**2 + body.width**2) / 12

        self._commands = np.array([_held(run.commands[motor]) for motor in chassis.rows()])
        meters = [name for name in robot.named("voltage") if run.has(name)]
        self.has_voltmeter = bool(meters)
        self._charge = np.full(len(self._clock), np.mean(robot.noise.battery))
        if meters:
            self._charge = np.interp(self._clock, run.times, run.filled(meters[0])) / robot.battery
        self._slip = NEAR_SLIP * chassis.traction(body.mass) / chassis.force
        self._chosen = np.zeros(0, dtype=int)

    def choose(self, motors: Motors, mind_slip: bool) -> int:
        """Keep to the points at which the robot moves and no wheel slips. Returns how many."""
        good = self._fastest > MOVING * motors.top_speed * np.sqrt(len(self._speeds))
        if mind_slip:
            loads = self._voltages(motors) - self._speeds / motors.top_speed
            good &= minimum_filter1d(abs(loads).max(axis=0) < self._slip, 4 * SMOOTHING)
        self._chosen = np.flatnonzero(good)[::APART]
        return len(self._chosen)

    def errors(self, motors: Motors) -> Array:
        spare = self._voltages(motors) - motors.friction * self._signs
        spare = ((spare - self._speeds / motors.top_speed) * self._along).sum(axis=0)
        needed = motors.lag * (self._pushing + motors.turning_lag * self._turning)
        return np.asarray(spare - needed / motors.top_speed)[self._chosen]

    def _voltages(self, motors: Motors) -> Array:
        beyond = np.maximum(abs(self._commands) - motors.dead_band, 0) / (1 - motors.dead_band)
        powers = (np.sign(self._commands) * beyond)[:, :-1] * np.diff(self._times)
        arrived = [self._rate(running_total(each), motors.delay) for each in powers]
        return _smooth(np.array(arrived) * self._charge)

    def _rate(self, totals: Array, delay: float = 0.0) -> Array:
        """How fast a running total grows around each point of the clock."""
        ends = (np.interp(self._clock - delay + s * STEP / 2, self._times, totals) for s in (1, -1))
        return np.asarray((next(ends) - next(ends)) / STEP)


def _smooth(series: Array) -> Array:
    return np.asarray(gaussian_filter1d(series, SMOOTHING, axis=-1))


def _held(commands: Array) -> Array:
    """An empty cell means that the power is as it was."""
    latest = np.maximum.accumulate(np.where(np.isfinite(commands), np.arange(len(commands)), 0))
    return np.asarray(np.clip(np.nan_to_num(commands[latest]), -1, 1))
