"""How a match went."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Literal, NamedTuple

Status = Literal["success", "failure", "timeout"]


class Entry(NamedTuple):
    """A line of the timeline."""

    time: float
    kind: str  # said, note, health, plan, error or score
    text: str
    node: str = ""


@dataclass(frozen=True)
class OtherRobot:
    """How a robot that `--with` added got on."""

    robot: str
    start: str
    status: Status
    final_pose: tuple[float, float, float]  # metres and degrees
    name: str  # as `robot`, but unlike that of any other in the match
    alliance: str
    reason: str
    finished_s: float
    score: int  # of its alliance


@dataclass(frozen=True)
class RobotContact:
    """Two robots touched."""

    robots: tuple[str, str]
    time: float
    at: tuple[float, float]
    speed: float  # m/s at which they met


@dataclass(frozen=True)
class Result:
    """The fields are the keys of `run --json`. What only a simulator knows is None without one."""

    score: int | None
    items: dict[str, int]  # the points under each scoring rule
    status: Status  # of the autonomous tree
    reason: str
    finished_s: float
    final_pose: tuple[float, float, float]  # metres and degrees; true if that is known
    estimate_error_m: float | None
    collisions: int | None
    plans: dict[str, str]  # the branch that each `plans` node last took
    health: dict[str, str]
    ticks: int
    digest: str  # of all commands
    robot: str
    start: str
    draws: dict[str, str]
    timeline: list[Entry]
    collision_speeds: list[float] = field(default_factory=list)  # m/s, one for each collision
    others: list[OtherRobot] = field(default_factory=list)
    robot_contacts: int = 0  # between any two robots, meant or not
    contacts: list[RobotContact] = field(default_factory=list)  # each of those, in order

    def as_json(self) -> dict[str, object]:
        return {**asdict(self), "timeline": [entry._asdict() for entry in self.timeline]}
