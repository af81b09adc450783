"""The simulator's truth as plain data, for pictures and logs."""

from __future__ import annotations

from typing import NamedTuple

from matchtree.files.shapes import RGB
from matchtree.geometry import Pose, Shape


class Sprite(NamedTuple):
    """Something that moves. Its shape is in its own frame."""

    kind: str
    shape: Shape
    colour: RGB
    pose: Pose


class FlightTrace(NamedTuple):
    """The way that a piece went through the air."""

    kind: str
    path: tuple[tuple[float, float, float, float], ...]  # time, x, y and height
    hit: bool  # whether it went into a goal


class Truth(NamedTuple):
    """One moment."""

    pose: Pose
    parts: tuple[Shape, ...]  # what reaches beyond the robot's body, in the robot's frame
    things: tuple[Sprite, ...]  # game pieces and other robots; the same object while none moves
    score: int
    flights: tuple[FlightTrace, ...] = ()  # those that have just ended
