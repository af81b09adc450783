"""The simulator's errors, as a robot file states them under `noise`."""

from __future__ import annotations

from math import radians
from random import Random
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, WithJsonSchema

from matchtree.files.dimensions import LENGTH, PLAIN, TIME, Dimension
from matchtree.files.expressions import parse
from matchtree.files.model import Model
from matchtree.files.problems import Invalid
from matchtree.files.units import Angle, Duration, Length, Ratio, describe, to_si

Span = tuple[float, float]

DRIFT_TEST = 30.0  # the seconds for which `gyro_drift` is given


def _as_pair(value: Any) -> Any:
    if not isinstance(value, list | tuple):
        return value, value
    if len(value) != 2:
        raise Invalid(f"expected one value or [least, most], not {describe(value)}")
    return value


def _in_order(span: Span) -> Span:
    return min(span), max(span)


def _one_or_two(title: str) -> WithJsonSchema:
    one = {"type": ["number", "string"]}
    two = {"type": "array", "items": one, "minItems": 2, "maxItems": 2}
    return WithJsonSchema({"title": title, "anyOf": [one, two]})


def _error_in(dimension: Dimension) -> PlainValidator:
    def check(value: Any) -> float | Span:
        if isinstance(value, list | tuple):
            low, high = sorted(to_si(each, dimension) for each in _as_pair(value))
            return low, high
        if (spread := to_si(value, dimension)) < 0:
            raise Invalid("a standard deviation cannot be negative", "Write [least, most].")
        return spread

    return PlainValidator(check)


def drawn(error: float | Span, chance: Random) -> float:
    """One value is a standard deviation. Between two, the error itself is drawn evenly."""
    return chance.uniform(*error) if isinstance(error, tuple) else chance.gauss(0.0, error)


Spread = Field(ge=0)
Pair = BeforeValidator(_as_pair)
Ordered = AfterValidator(_in_order)
Share = Annotated[Ratio, Field(ge=0, le=1)]
Delay = Annotated[Duration, Field(le=2)]
Charge = Annotated[Ratio, Field(ge=0.1, le=2)]
Shares = Annotated[tuple[Share, Share], Pair, Ordered, _one_or_two("a share, or [least, most]")]
Delays = Annotated[tuple[Delay, Delay], Pair, Ordered, _one_or_two("a time, or [least, most]")]
Charges = Annotated[tuple[Charge, Charge], Pair, _one_or_two("a share, or [least, most]")]
RatioError = Annotated[float | Span, _error_in(PLAIN), _one_or_two("a share, or [least, most]")]
LengthError = Annotated[float | Span, _error_in(LENGTH), _one_or_two("a length, or [least, most]")]


class Jitter(Model):
    """Ticks that come late."""

    share: Shares = (0.02, 0.02)  # of the ticks
    late: Delays = (0.0, 0.04)  # by how much, drawn for each such tick


def _as_jitter(value: Any) -> Any:
    """`5%`, `60 ms` and `[5%, 60 ms]` are short forms. One time is the most."""
    if isinstance(value, dict | Jitter):
        return value
    parts = value if isinstance(value, list | tuple) else [value]
    times = [part for part in parts if isinstance(part, str) and parse(part, {}).type == TIME]
    shares = [part for part in parts if part not in times]
    jitter = {"share": shares * 2 if len(shares) == 1 else shares} if shares or not parts else {}
    return jitter | ({"late": [0, *times] if len(times) == 1 else times} if times else {})


class Noise(Model):
    """The simulator's errors. Assumed, not measured on a robot. SD is standard deviation."""

    start_position: Annotated[Length, Spread] = 0.01  # SD of where the robot is set down
    start_heading: Annotated[Angle, Spread] = radians(1)  # SD of which way it then faces
    motor_strength: Annotated[Ratio, Spread] = 0.05  # SD of each motor's torque
    battery: Charges = (1.0, 1.125)  # its charge, as a share of the nominal voltage
    strafe_yaw: Annotated[Angle, Spread] = radians(3)  # how far 5 s of strafing turns the robot
    gyro_drift: Annotated[Angle, Spread] = radians(2)  # SD of a gyro's drift in 30 s
    gyro_scale: RatioError = 0.003  # SD of a gyro's scale, or the range of its error
    odometry_scale: RatioError = 0.005  # SD of each unpowered wheel's scale, or a range
    wheel_scale: RatioError = 0.03  # SD of each driven wheel's scale, or a range
    range: Annotated[Ratio, Spread] = 0.02  # SD of a range reading
    range_wild: Annotated[Ratio, Spread] = 0.02  # the share of range readings that are random
    tag: Annotated[Length, Spread] = 0.02  # SD at 1 m; it grows with the square of the distance
    tag_facing: Annotated[Angle, Spread] = radians(3)  # SD at 1 m; it grows with the distance
    command_delay: Delays = (0.01, 0.03)  # how late a command reaches its motor
    sensor_delay: Delays = (0.0, 0.02)  # how much older a reading is than its time stamp
    # Which ticks are late, and by how much: `5%`, `60 ms` or `[5%, 60 ms]`.
    jitter: Annotated[
        Jitter, BeforeValidator(_as_jitter), _one_or_two("a share, a time, or [share, time]")
    ] = Field(default_factory=Jitter)
    dead_band: Shares = (0.02, 0.08)  # the power that moves nothing
    field: LengthError = 0.005  # SD, in x and y, of where elements, pieces and tags really are
    launch_speed: RatioError = 0.02  # SD of a launched piece's speed, the same all match
