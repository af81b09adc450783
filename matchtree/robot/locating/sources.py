"""The sensors that count the robot's movement, and the ways in which sound ones are wrong."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import hypot, radians
from typing import NamedTuple

import numpy as np

from matchtree.files.noise import DRIFT_TEST, Noise, Span
from matchtree.navigation import odometry
from matchtree.navigation.estimator import Array
from matchtree.navigation.kinematics import Row, inverse, wheel_row
from matchtree.robot.counter import Counter, PoseCounter
from matchtree.robot.devices import Devices
from matchtree.robot.locating.wheels import Drivetrain
from matchtree.robot.motor import Motor

FORWARD, LEFT, TURN = range(3)
AXES: tuple[Row, Row, Row] = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), odometry.TURN_ROW


class Sort(NamedTuple):
    """What holds for one sort of sensor. The figures are standard deviations."""

    weight: float
    noise: float  # in a metre, or a radian; it grows with the square root of the travel
    step: float  # of any one reading
    timing: float  # s by which it may be later than the rest
    scale: float  # the error of scale that is no cause for alarm
    least_scale: float  # and the least that is expected, however well it was calibrated


# The noise of the first two is from real robots: see benchmarks/odometry.py. The rest is assumed.
PLAIN_WHEEL = Sort(odometry.DRIVEN_WHEEL, 0.0016, 0.0003, 0.003, 0.03, 0.001)
ROLLER_WHEEL = PLAIN_WHEEL._replace(noise=0.01)  # mecanum or omni
STEERED_WHEEL = PLAIN_WHEEL._replace(noise=0.008)
FREE_WHEEL = Sort(odometry.FREE_WHEEL, 0.003, 0.0005, 0.015, 0.01, 0.003)
GYRO = Sort(odometry.GYRO, 0.001, 0.001, 0.015, 0.01, 0.001)

# What all the driven wheels share: their size, their slip when strafing, and the track. Each has a
# usual standard deviation, as a share of the file's `wheel_scale`, and one that is tolerated. An
# alarm takes 4.5 of those, which lets a file be 20% wrong and catches a sensor that counts 75%.
SHARED = (0.15, 0.045), (0.65, 0.048), (0.65, 0.048)
WHEEL_SIZES = 3, 4  # the estimator's indexes of the first two
# Even once calibrated, real wheels roll differently on different courses; with rollers, more so.
LEAST_SHARED = {False: 0.005, True: 0.012}
MODULE_ANGLE = radians(0.3), radians(3)
POD_OFFSET = 0.002, 0.012  # m
DRIFT_TOLERATED = radians(0.25)  # in a second


@dataclass(eq=False)
class Source:
    """One sensor's say. A wheel that cannot slide has two rows: along x and along y."""

    name: str
    sort: Sort
    rows: Sequence[Row]
    counters: Sequence[Counter]
    motor: Motor | None = None
    steering: Motor | None = None
    shares: Sequence[float] = ()  # of a wheel's travel, along each row, while it is not steered
    places: range = range(0)  # of its rows among all the sources' rows
    scale: int = 0  # the index of its error of scale among the lasting errors
    outvoted: bool = False

    @property
    def step(self) -> float:
        """How far any one reading may be off."""
        return hypot(self.sort.step, *[counter.resolution for counter in self.counters])

    @property
    def is_out(self) -> bool:
        """Whether it is left out for what it has counted."""
        counters = self.counters
        return self.outvoted or bool(counters and (counters[0].suspicion or counters[-1].suspicion))

    def leave_out(self, how: str) -> None:
        self.outvoted = True
        for counter in self.counters:
            counter.suspicion, counter.outvoted = f"{self.name} {how}", True

    def share_suspicion(self) -> None:
        """If one of its counters has found itself out, the other is not believed either."""
        for counter in self.counters:
            counter.suspicion = max(each.suspicion for each in self.counters)

    def take_back(self) -> None:
        self.outvoted = False
        for counter in self.counters:
            counter.trust()
        if self.steering and self.steering.encoder:
            self.steering.encoder.dispute = ""


def driven_wheel(motor: Motor, drive: Drivetrain) -> Source:
    """A wheel with rollers counts along one row, and any other along two."""
    row, sideways = drive.rows[motor.name], drive.sideways.get(motor.name)
    rows, shares, steering = [row], [1.0], drive.steering.get(motor.name)
    if sideways:
        (c, s, along), across, shares = row, sideways[2], list(row[:2])
        rows = [(1.0, 0.0, c * along - s * across), (0.0, 1.0, s * along + c * across)]
    counters = [motor.encoder] if motor.encoder else []
    name = motor.encoder.name if motor.encoder else motor.name
    sort = STEERED_WHEEL if steering else PLAIN_WHEEL if sideways else ROLLER_WHEEL
    return Source(name, sort, rows, counters, motor, steering, shares)


def free_sources(devices: Devices, distrust: Collection[str]) -> Iterator[Source]:
    """Gyros, unpowered wheels, and pose sensors that hold both."""
    for name, sensor in devices.sensors.items():
        if name in distrust:
            continue
        if isinstance(sensor, PoseCounter):
            yield Source(name, GYRO, AXES[TURN:], sensor.parts[TURN:])
            yield Source(name, FREE_WHEEL, AXES[:TURN], sensor.parts[:TURN])
        elif isinstance(sensor, Counter) and sensor.device.kind == "gyro":
            yield Source(name, GYRO, AXES[TURN:], [sensor])
        elif isinstance(sensor, Counter) and sensor.device.at:
            yield Source(name, FREE_WHEEL, [wheel_row(sensor.device.at)], [sensor])


class LastingErrors:
    """Each error of scale, size or drift that the sources have, and what it does to the counts."""

    def __init__(self, sources: Sequence[Source], rows: Sequence[Row], noise: Noise) -> None:
        self._size = seconds = len(rows)
        self._effects: list[Array] = []
        self._figures: list[tuple[float, float]] = []
        wheels = [place for source in sources if source.motor for place in source.places]
        # The movement's three parts, as sums of the wheels' counts.
        self._rows = np.array(rows)
        self._parts = parts = np.zeros((3, len(rows) + 1))
        parts[:, wheels] = np.array(inverse([rows[place] for place in wheels])).reshape(-1, 3).T
        counts = np.eye(len(rows) + 1)
        rollers = any(source.sort is ROLLER_WHEEL for source in sources)
        for axis, (usual, tolerated) in enumerate(SHARED):
            shares = {place: rows[place][axis] * parts[axis] for place in wheels}
            usual = usual * _spread(noise.wheel_scale) + PLAIN_WHEEL.least_scale / 2
            self._add(shares, max(usual, LEAST_SHARED[rollers]), tolerated)
        stated = {GYRO: noise.gyro_scale, FREE_WHEEL: noise.odometry_scale}
        for source in sources:
            sort, places = source.sort, source.places
            scale = max(sort.least_scale, _spread(stated.get(sort, noise.wheel_scale)))
            source.scale = len(self._figures)
            self._add({place: counts[place] for place in places}, scale, sort.scale)
            if sort is GYRO:  # its drift comes next after its scale
                drift = noise.gyro_drift / DRIFT_TEST
                self._add({places[0]: counts[seconds]}, drift, DRIFT_TOLERATED)
            if source.steering:
                self._add(
                    {places[0]: -counts[places[1]], places[1]: counts[places[0]]}, *MODULE_ANGLE
                )
            for place in places if sort is FREE_WHEEL else ():
                self._add({place: parts[TURN]}, *POD_OFFSET)
        self._all_effects = np.stack(self._effects, axis=1).reshape(-1, len(rows) + 1)
        self.usual, self.tolerated = np.array(self._figures).T

    def slopes(self, counts: Array) -> Array:
        """What each error adds to each of some counts, which have their seconds at the end."""
        slopes: Array = self._all_effects.dot(counts)
        return slopes.reshape(self._size, len(self._effects))

    def beside_the_wheels(self, source: Source) -> Array:
        """What each error adds to the share by which a free sensor counts less than the wheels."""
        row = np.array(source.rows[0])
        way = row if source.sort is GYRO else row * (1, 1, 0)
        slopes = self.slopes(np.append(self._rows @ way, 0.0))
        return np.asarray(way @ self._parts[:, :-1] @ slopes - slopes[source.places[0]])

    def _add(self, effect: Mapping[int, Array], usual: float, tolerated: float) -> None:
        self._effects.append(np.zeros((self._size, self._size + 1)))
        for place, shares in effect.items():
            self._effects[-1][place] = shares
        self._figures.append((usual, max(usual, tolerated)))


def _spread(error: float | Span) -> float:
    return max(map(abs, error)) if isinstance(error, tuple) else error
