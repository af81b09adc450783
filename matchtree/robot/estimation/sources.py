"""The sensors that count the robot's movement, and how good each sort is."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import hypot
from typing import NamedTuple

from matchtree.navigation import odometry
from matchtree.navigation.kinematics import Row, wheel_row
from matchtree.robot.counter import Counter, PoseCounter
from matchtree.robot.devices import Devices
from matchtree.robot.motor import Motor

FORWARD, LEFT, TURN = range(3)
AXES: tuple[Row, Row, Row] = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), odometry.TURN_ROW


class Drivetrain(NamedTuple):
    """What odometry needs of the drive. On a swerve drive the rows change with the steering."""

    motors: Sequence[Motor] = ()
    rows: Mapping[str, Row] = {}
    sideways: Mapping[str, Row] = {}  # across each wheel that cannot slide
    steering: Mapping[str, Motor] = {}
    slip_load: float = 1.0  # the share of the stall force at which a wheel may begin to slip
    most_acceleration: float = 0.0  # that the grip allows
    coupling: float = 0.0  # the metres that a wheel's encoder counts as its module turns a radian

    @property
    def skids_round(self) -> bool:
        """Whether its wheels must slide for it to turn, as on a tank with several a side."""
        return len(self.sideways) > 2 and not self.steering


class Sort(NamedTuple):
    """What holds for one sort of sensor. The figures are standard deviations."""

    weight: float
    noise: float  # in a metre, or a radian; it grows with the square root of the travel
    step: float  # of any one reading
    timing: float  # s by which it may be later than the rest
    creep: float  # the share of its travel by which it may differ from the floor for a moment
    least_scale: float  # its error of scale, however well it was calibrated


# The noise of the first two is from real robots: see benchmarks/odometry.py. The rest is assumed.
PLAIN_WHEEL = Sort(odometry.DRIVEN_WHEEL, 0.0016, 0.0003, 0.003, 0.03, 0.001)
ROLLER_WHEEL = PLAIN_WHEEL._replace(noise=0.01)  # mecanum or omni
STEERED_WHEEL = PLAIN_WHEEL._replace(noise=0.008)
FREE_WHEEL = Sort(odometry.FREE_WHEEL, 0.003, 0.0005, 0.015, 0.0, 0.003)
GYRO = Sort(odometry.GYRO, 0.001, 0.001, 0.015, 0.0, 0.001)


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

    @property
    def step(self) -> float:
        """How far any one reading may be off."""
        return hypot(self.sort.step, *[counter.resolution for counter in self.counters])

    @property
    def has_failed(self) -> bool:
        return any(counter.has_failed for counter in self.counters)

    @property
    def is_doubted(self) -> bool:
        """Whether it has failed, counts late, or seems to be stuck."""
        for counter in self.counters:
            if counter.has_failed or counter.delay or counter.is_asleep:
                return True
        return False


def sources_of(devices: Devices, drive: Drivetrain, distrust: Collection[str]) -> list[Source]:
    """The driven wheels, then the gyros, then the wheels that are not driven."""
    free = sorted(_free_sources(devices, distrust), key=lambda it: it.sort is not GYRO)
    sources, place = [*(_driven_wheel(motor, drive) for motor in drive.motors), *free], 0
    for source in sources:
        source.places = range(place, place := place + len(source.rows))
    return sources


def _driven_wheel(motor: Motor, drive: Drivetrain) -> Source:
    row, sideways = drive.rows[motor.name], drive.sideways.get(motor.name)
    rows, shares, steering = [row], [1.0], drive.steering.get(motor.name)
    if sideways:
        (c, s, along), across, shares = row, sideways[2], list(row[:2])
        rows = [(1.0, 0.0, c * along - s * across), (0.0, 1.0, s * along + c * across)]
    counters = [motor.encoder] if motor.encoder else []
    name = motor.encoder.name if motor.encoder else motor.name
    sort = STEERED_WHEEL if steering else PLAIN_WHEEL if sideways else ROLLER_WHEEL
    return Source(name, sort, rows, counters, motor, steering, shares)


def _free_sources(devices: Devices, distrust: Collection[str]) -> Iterator[Source]:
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
