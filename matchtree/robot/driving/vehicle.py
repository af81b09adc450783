"""What driving needs to know of a robot and its drivetrain."""

from __future__ import annotations

from typing import Protocol

from matchtree.files.field import Field
from matchtree.files.robot_file import RobotFile
from matchtree.geometry import Pose, Twist
from matchtree.navigation.following.tuning import PursuitTuning
from matchtree.navigation.kinematics import Row
from matchtree.navigation.limits import Limits
from matchtree.robot.locator import Locator
from matchtree.robot.motor import Motor


class Drivetrain(Protocol):
    """The part of a `Drive` that the navigator uses."""

    holonomic: bool
    track: float
    pursuit: PursuitTuning
    movement: Twist
    rows: dict[str, Row]
    motors: list[Motor]

    @property
    def limits(self) -> Limits: ...

    @property
    def jammed(self) -> Row | None: ...

    @property
    def delay(self) -> float: ...

    @property
    def gain(self) -> float: ...

    @property
    def coast(self) -> Twist: ...

    @property
    def foreseen(self) -> Pose: ...

    def move(self, velocity: Twist) -> None: ...


class Vehicle(Protocol):
    """The part of a `Robot` that the navigator uses."""

    file: RobotFile
    field: Field
    locator: Locator
    time: float
    dt: float

    @property
    def drive(self) -> Drivetrain: ...

    @property
    def pose(self) -> Pose: ...

    @property
    def velocity(self) -> Twist: ...

    def note(self, text: object, kind: str = "note") -> None: ...
