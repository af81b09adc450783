"""Nothing in a robot is instant: ticks come late, commands arrive late and readings are old."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping
from math import ceil, copysign, isfinite
from random import Random
from typing import Any, NamedTuple

from matchtree.files.noise import Jitter
from matchtree.geometry import Pose, clamp
from matchtree.sim.axes import Axis

ROUNDING = 1e-9


def tick_times(first: int, rate: float, jitter: Jitter, chance: Random) -> Iterator[float]:
    """When the robot's loop runs, in periods from the start. A late tick moves no other."""
    share, due = chance.uniform(*jitter.share), first
    while True:
        late = chance.uniform(*jitter.late) * rate if due > 0 and chance.random() < share else 0
        yield due + late
        due += ceil(late + 0.5)


class CommandDelay:
    """Carries commands to the motors and servos. Times are in periods.

    In the tick in which a new command arrives, a motor gets the mean of the old and the new.
    """

    def __init__(self, axes: Mapping[str, Axis], delay: float, dead_band: float) -> None:
        self._names, self._axes = list(axes), list(axes.values())
        self._is_motor = [axis.device.kind == "motor" for axis in self._axes]
        self._delay, self._dead_band = delay, dead_band
        self._on_the_way: deque[tuple[float, list[float | None]]] = deque()
        self._arrived: list[float | None] = []
        self.cut()

    def send(self, outputs: Mapping[str, Any], time: float) -> None:
        dead, values = self._dead_band, []
        for name, is_motor in zip(self._names, self._is_motor, strict=True):
            if value := outputs.get(name):
                if not -1.0 <= value <= 1.0:
                    value = clamp(value, 1.0) if isfinite(value) else None
                if is_motor and value:
                    beyond = abs(value) - dead
                    value = copysign(beyond / (1 - dead), value) if beyond > 0 else 0.0
            values.append(value)
        self._on_the_way.append((time + self._delay, values))

    def deliver(self, tick: int) -> None:
        """Give each axis its command for the period that ends at `tick`."""
        mean = self._arrived
        while self._on_the_way and self._on_the_way[0][0] < tick - ROUNDING:
            time, values = self._on_the_way.popleft()
            share = tick - time
            if share > 1 - ROUNDING:
                mean = values
            elif values != self._arrived:
                rows = zip(self._is_motor, mean, self._arrived, values, strict=True)
                mean = [
                    (so_far or 0.0) + share * ((new or 0.0) - (old or 0.0))
                    if is_motor and new != old
                    else new if share >= 0.5 and not is_motor else so_far
                    for is_motor, so_far, old, new in rows
                ]  # fmt: skip
            self._arrived = values
        for axis, value in zip(self._axes, mean, strict=True):
            axis.command = value

    def cut(self) -> None:
        """Turn the power off, at once."""
        self._on_the_way.clear()
        self._arrived = [None] * len(self._axes)
        for axis in self._axes:
            axis.command = None


class Moment(NamedTuple):
    """What sensors can measure of the robot itself, at the end of one period."""

    pose: Pose
    travel: dict[str, float]
    current: dict[str, float]
    inner: dict[str, float]
    battery: float


class Past:
    """The robot as it was a moment ago, which is what its sensors report. Times are in periods."""

    def __init__(self, delay: float) -> None:
        self._delay = delay
        self._kept = ceil(delay) + 3  # a late tick looks back up to a period more
        self._moments: deque[Moment] = deque(maxlen=self._kept)

    def record(self, moment: Moment) -> None:
        self._moments.extend([moment] * (1 if self._moments else self._kept))

    def look_back(self, lag: float) -> None:
        """Set what sensors find in a tick that runs `lag` before the last moment recorded."""
        whole, part = divmod(self._delay + lag, 1.0)
        self._newer, self._older = self._moments[-1 - int(whole)], self._moments[-2 - int(whole)]
        self._part = part
        (x, y, heading), (x0, y0, heading0) = self._newer.pose, self._older.pose
        self.pose = Pose(
            x + (x0 - x) * part, y + (y0 - y) * part, heading + (heading0 - heading) * part
        )
        nearest = self._older if part > 0.5 else self._newer
        self.current, self.inner, self.battery = nearest.current, nearest.inner, nearest.battery

    def travel(self, motor: str) -> float:
        newer = self._newer.travel[motor]
        return newer + (self._older.travel[motor] - newer) * self._part
