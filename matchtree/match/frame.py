"""What happened in one tick."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from matchtree.devices.signals import Commands, Readings
from matchtree.geometry import Point, Pose
from matchtree.robot.state import Note
from matchtree.sim.truth import Truth
from matchtree.tree.outline import Change

Phase = Literal["waiting", "autonomous", "teleop", "end_game", "disabled", "over"]


class Frame(NamedTuple):
    """One tick. Until the start signal, `time` counts up from below zero or stays there."""

    time: float
    phase: Phase
    readings: Readings
    commands: Commands
    pose: Pose  # the estimate
    health: dict[str, tuple[str, str]]  # level and reason; the same object while none changes
    changes: list[Change]
    notes: list[Note]
    path: Sequence[Point]  # the same object while it is the same path
    truth: Truth | None  # in the simulator only
