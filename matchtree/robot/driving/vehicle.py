"""What driving needs to know of a robot, its drivetrain and the leaf that is running."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Protocol, cast

from matchtree.files.field import Field
from matchtree.files.robot_file import RobotFile
from matchtree.geometry import Pose, Twist
from matchtree.navigation.following.tuning import PursuitTuning
from matchtree.navigation.kinematics import Row
from matchtree.navigation.limits import Limits
from matchtree.robot.devices import Devices
from matchtree.robot.locator import Locator
from matchtree.robot.motor import Motor


class Drivetrain(Protocol):
    """The part of a `Drive` that the navigator uses."""

    holonomic: bool
    track: float
    pursuit: PursuitTuning
    movement: Twist
    requester: object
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
    devices: Devices
    locator: Locator
    time: float
    dt: float

    @property
    def drive(self) -> Drivetrain: ...

    @property
    def pose(self) -> Pose: ...

    @property
    def velocity(self) -> Twist: ...

    @property
    def owner(self) -> object: ...

    @property
    def resumed(self) -> bool: ...

    @property
    def leaf_time(self) -> float: ...

    def note(self, text: object, kind: str = "note") -> None: ...


class TreeLeaf(Protocol):
    """The part of a tree's leaf that the navigator uses."""

    known: Mapping[str, Any]  # its arguments before the match; None for one that is not yet known

    def arguments(self) -> Mapping[str, Any]:
        """Those that the tree gives it, as they would be if it began now."""

    def next_drive(self) -> TreeLeaf | None:
        """The leaf that takes the drivetrain in the tick in which this one succeeds."""

    def take_marker(self, name: str, end: bool) -> bool:
        """Whether its wait for a marker is over."""


def leaf_of(robot: Vehicle) -> TreeLeaf | None:
    """The leaf that is being ticked, if a tree is running the robot."""
    return cast(TreeLeaf, robot.owner) if hasattr(robot.owner, "next_drive") else None
