"""Nothing in a robot is instant: ticks come late, commands arrive late and readings are old."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping
from math import ceil, copysign, isfinite
from random import Random
from typing import Any

from matchtree.files.noise import Jitter
from matchtree.geometry import Pose, Triple, as_pose, clamp
from matchtree.sim.axes import Axis, OnBoardLoop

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
        self._axes, self._delay, self._dead_band = axes, delay, dead_band
        self._motors = {axis for axis in axes.values() if axis.device.kind == "motor"}
        self._sent: dict[str, Any] = dict.fromkeys(axes)
        self._on_the_way: deque[tuple[float, Axis, float | None]] = deque()  # only what changes
        self._blended: dict[Axis, float | None] = {}  # the latest to arrive in this period
        self._loops_on_the_way: deque[tuple[float, Mapping[Axis, OnBoardLoop]]] = deque()
        self._loops: Mapping[Axis, OnBoardLoop] = {}

    def beyond_dead_band(self, power: float) -> float:
        beyond = abs(power) - self._dead_band
        return copysign(beyond / (1.0 - self._dead_band), power) if beyond > 0.0 else 0.0

    def send(
        self, outputs: Mapping[str, Any], loops: Mapping[Axis, OnBoardLoop], time: float
    ) -> None:
        """A motor in `loops` is sent that loop, to run on its controller, in place of its power."""
        if loops or self._loops or self._loops_on_the_way:
            self._loops_on_the_way.append((time + self._delay, loops))
        sent = self._sent
        for name, axis in self._axes.items():
            if (value := outputs.get(name)) == sent[name] or axis in loops:
                continue
            sent[name] = value
            if value and not -1.0 <= value <= 1.0:
                value = clamp(value, 1.0) if isfinite(value) else None
            if value and axis in self._motors:
                value = self.beyond_dead_band(value)
            self._on_the_way.append((time + self._delay, axis, value))

    def deliver(self, tick: int) -> None:
        """Give each axis its command for the period that ends at `tick`."""
        blended, on_the_way = self._blended, self._on_the_way
        for axis, value in blended.items():
            axis.command = value
        blended.clear()
        while on_the_way and (share := tick - on_the_way[0][0]) > ROUNDING:
            _, axis, value = on_the_way.popleft()
            if axis in self._motors and share < 1 - ROUNDING and not axis.loop:
                step = (value or 0.0) - (blended.get(axis, axis.command) or 0.0)
                axis.command = (axis.command or 0.0) + share * step
            elif share >= 0.5:  # a servo or a loop goes by what it has for most of the period
                axis.command = value
            blended[axis] = value
        while self._loops_on_the_way and tick - self._loops_on_the_way[0][0] >= 0.5:
            self._run_loops(self._loops_on_the_way.popleft()[1])

    def _run_loops(self, loops: Mapping[Axis, OnBoardLoop]) -> None:
        for axis in self._loops:
            axis.loop = None
        for axis, loop in loops.items():
            axis.loop = loop
        self._loops = loops

    def cut(self) -> None:
        """Turn the power off, at once."""
        self._sent = dict.fromkeys(self._axes)
        self._on_the_way.clear()
        self._blended.clear()
        self._loops_on_the_way.clear()
        self._run_loops({})
        for axis in self._axes.values():
            axis.command = None


# The robot at the end of one period: its pose, each axis's travel, current and voltage, what
# its inner sensors find, and its battery. A plain tuple, since one is made in every period.
Moment = tuple[Pose, list[Triple], dict[str, float], float]


class Past:
    """The robot as it was a moment ago, which is what its sensors report. Times are in periods.

    In `axes` and `travel`, an axis has the place that `World.place_of` gave it. Only `travel` lies
    between two moments.
    """

    def __init__(self, delay: float) -> None:
        self._delay = delay
        self._kept = ceil(delay) + 3  # a late tick looks back up to a period more
        self._moments: deque[Moment] = deque(maxlen=self._kept)

    def record(self, moment: Moment) -> None:
        self._moments.append(moment)
        while len(self._moments) < self._kept:
            self._moments.append(moment)

    def look_back(self, lag: float) -> None:
        """Set what sensors find in a tick that runs `lag` before the last moment recorded."""
        whole = int(self._delay + lag)
        newer, older = self._moments[-1 - whole], self._moments[-2 - whole]
        (x, y, heading), (x0, y0, heading0) = newer[0], older[0]
        part, axes = self._delay + lag - whole, zip(newer[1], older[1], strict=True)
        self.travel = [now[0] + (before[0] - now[0]) * part for now, before in axes]
        self.pose = as_pose(
            (x + (x0 - x) * part, y + (y0 - y) * part, heading + (heading0 - heading) * part)
        )
        _, self.axes, self.inner, self.battery = older if part > 0.5 else newer
