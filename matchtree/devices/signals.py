"""What a backend tells the robot each tick, and what the robot answers.

Devices are known by the names in the robot file. By kind:

========  ==========================================  ====================================
kind      reading                                     command
========  ==========================================  ====================================
motor     amperes, if the file says ``current: true``  power, -1 to 1; absent means stop
servo                                                 travel, 0 to 1; absent means no pulse
light                                                 brightness, 0 to 1; absent means off
encoder   counts since power-on, never wrapped
switch    1.0 pressed, 0.0 not
gyro      radians, counter-clockwise, from any zero
range     metres; ``inf`` when nothing is in reach
colour    red, green and blue, each 0 to 1
voltage   volts
current   amperes
camera    a `Sight`                                   the detector to run; absent for none
pose      a `PoseReading`                             the robot's heading, if `takes_heading`
speaker                                               takes `Commands.speech` and `.sounds`
========  ==========================================  ====================================
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from math import floor, inf, sqrt
from typing import Literal, NamedTuple, Protocol

from matchtree.devices.setpoint import Setpoint

Mode = Literal["", "autonomous", "teleop", "test"]
UNDER_WAY, FINISHED = "under way", "finished"  # in `Readings.progress`


class TagSighting(NamedTuple):
    """A tag as seen from above, in the camera's frame: x ahead, y left."""

    id: int
    x: float
    y: float
    facing: float  # where the tag's printed side points; pi when it faces the camera squarely


class Sight(NamedTuple):
    """What was found in one picture."""

    tags: tuple[TagSighting, ...] = ()
    detector: str = ""  # the detector that ran on this picture, if one was asked for
    answer: str = ""


class PoseReading(NamedTuple):
    """Where a pose sensor puts the robot's centre, in metres and radians."""

    x: float
    y: float
    heading: float
    spread: float = 0.0  # one standard deviation in metres; 0 if it does not say, inf for no fix

    @classmethod
    def from_tags(
        cls, x: float, y: float, heading: float, count: int, distance: float
    ) -> PoseReading:
        """A fix from `count` tags, at a mean distance from the camera."""
        return cls(x, y, heading, 0.005 + 0.02 * distance**2 / sqrt(count)) if count else NO_POSE


NO_POSE = PoseReading(0.0, 0.0, 0.0, inf)  # the sensor works, and cannot tell just now

Value = float | tuple[float, float, float] | Sight | PoseReading


class Sample(NamedTuple):
    """A device's latest value, and when it was measured on the clock of `Readings.time`."""

    value: Value
    time: float


# For what runs in every tick: it takes a plain tuple, and is quicker than calling the class.
as_sample: Callable[[tuple[Value, float]], Sample] = partial(tuple.__new__, Sample)


class Pad(NamedTuple):
    """One gamepad's latest state, and when it arrived."""

    buttons: frozenset[str]
    axes: Mapping[str, float]
    time: float


@dataclass(slots=True)
class Readings:
    """Everything the robot may know in one tick. The same readings give the same commands."""

    time: float
    samples: dict[str, Sample] = field(default_factory=dict)  # absent: it has never answered
    errors: dict[str, str] = field(default_factory=dict)  # a driver's own word that it failed
    started: bool = False  # the start signal; it stays on for the match
    stopped: bool = False  # the stop button or the emergency stop: the match ends at once
    pads: dict[str, Pad] = field(default_factory=dict)
    swaps: dict[str, list[str]] = field(default_factory=dict)  # a `plans` node's new order
    travels: dict[str, float] = field(default_factory=dict)  # where an earlier match left motors

    # What a Driver Station says. Without a `mode` there is none, and the map's clock rules.
    mode: Mode = ""
    enabled: bool = False
    alliance: str = ""  # red or blue, once it is known
    match_time: float = 0.0  # seconds left in this period; 0 if nobody is counting
    game_data: str = ""
    just_booted: bool = False  # the program has only now begun, perhaps after a crash

    volts: dict[str, float] = field(default_factory=dict)  # what a motor's controller applies
    # Where the robot is, on the word of an earlier match or of a team's own estimator.
    pose: tuple[float, float, float] | None = None

    # From a dashboard, in the tick in which any of them changes.
    params: dict[str, str] = field(default_factory=dict)  # as `--set` takes them
    gains: dict[str, dict[str, float]] = field(default_factory=dict)  # by loop

    # What a team's own program says of its external subsystems, and of its commands.
    health: dict[str, tuple[str, str]] = field(default_factory=dict)  # YELLOW or RED, and why
    progress: dict[str, str] = field(default_factory=dict)  # UNDER_WAY, FINISHED, or why it failed


@dataclass(slots=True)
class Commands:
    """What the devices should do for one tick."""

    outputs: dict[str, float | str] = field(default_factory=dict)
    speech: list[str] = field(default_factory=list)
    sounds: list[str] = field(default_factory=list)  # sound files to play
    touching: bool = False  # contact is meant, as when squaring up on a wall
    # For motors whose controller can run a loop. Each has its power in `outputs` too, from our own
    # loop, so a backend may follow either.
    setpoints: dict[str, Setpoint] = field(default_factory=dict)
    # A team's own commands that are to be running. A new number means that one starts afresh.
    running: dict[str, int] = field(default_factory=dict)


class Backend(Protocol):
    """The simulator, the real devices or a recorded log. Nothing above can tell which."""

    def read(self) -> Readings:
        """The next tick's readings. A backend that runs in real time waits for the tick here."""

    def write(self, commands: Commands) -> None:
        """Apply one tick's commands."""

    def close(self) -> None:
        """Stop every output and let go of the devices. Safe to call twice."""


def rounded_command(value: float) -> float:
    """To a millionth, which no motor or servo can tell.

    Computers round the last bits of a sine or a sum differently. Without those bits, a robot's log
    replays exactly on a laptop.
    """
    return floor(value * 1e6 + 0.5) / 1e6
