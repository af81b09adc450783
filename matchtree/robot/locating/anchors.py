"""When the estimate was last borne out: this decides between it and a fix that disagrees."""

from __future__ import annotations

from collections.abc import Sequence
from math import atan2, dist, hypot, inf, pi

from matchtree.geometry import Point

DIRECTIONS = 4  # a wall vouches only for the direction across it
STRAYS = 0.3  # of the distance travelled: the most that sound odometry is ever out by
SWING = 0.3  # m of travel that a radian of turn counts as
LATELY = 0.5  # s


class Anchors:
    """A direction of None is every direction, as for a tag."""

    def __init__(self) -> None:
        self.travelled = self.time = 0.0
        self.upsets = 0
        self.undecided_at = -inf  # when a sensor last objected, and was told to wait
        self.shifted = 0.0, 0.0  # the sum of all corrections to the estimate
        self._slack = [inf] * DIRECTIONS
        self._agreed_at: list[dict[str, float]] = [{} for _ in range(DIRECTIONS)]
        self._objections: dict[str, tuple[float, Point]] = {}

    def travel(self, distance: float, strayed: float) -> None:
        """The robot has gone on, and its odometry may have strayed by so much more."""
        self.travelled += distance
        self._slack = [slack + strayed for slack in self._slack]

    def agree(self, sensor: str, direction: Point | None) -> None:
        """A sensor bears the estimate out."""
        for index in _indexes(direction):
            self._slack[index] = 0.0
            self._agreed_at[index][sensor] = self.time

    def upset(self) -> None:
        """The robot may have moved by any distance that odometry missed."""
        self._slack = [inf] * DIRECTIONS
        self.upsets += 1

    def slack(self, direction: Point | None) -> float:
        """The most that the estimate can have strayed along a direction. It may be `inf`."""
        if direction is None:
            return max(self._slack)
        index, slack = _index(direction), self._slack
        return min(slack[index], max(slack[index - 1], slack[(index + 1) % DIRECTIONS]))

    def is_vouched_for(
        self, direction: Point | None, but_by: str, since: float | None = None
    ) -> bool:
        """Whether another sensor agrees with the estimate just now, or has since some time."""
        since = self.time - LATELY if since is None else since
        return all(
            any(at > since for name, at in self._agreed_at[index].items() if name != but_by)
            for index in _indexes(direction)
        )

    def is_alone(self, sensor: str) -> bool:
        """Whether no other sensor has lately wanted the estimate shifted."""
        others = (at for name, (at, _) in self._objections.items() if name != sensor)
        return all(self.time - at > LATELY for at in others)

    def is_seconded(self, sensor: str, shift: Point) -> bool:
        """Note that a sensor wants the estimate shifted, and say whether another wants the same."""
        self._objections[sensor] = self.time, shift
        return any(
            name != sensor and self.time - at < LATELY and dist(other, shift) < hypot(*shift) / 2
            for name, (at, other) in self._objections.items()
        )


def _indexes(direction: Point | None) -> Sequence[int]:
    return range(DIRECTIONS) if direction is None else (_index(direction),)


def _index(direction: Point) -> int:
    return round(atan2(direction[1], direction[0]) / pi * DIRECTIONS) % DIRECTIONS
