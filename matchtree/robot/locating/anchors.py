"""When the estimate was last borne out: this decides between it and a fix that disagrees."""

from __future__ import annotations

from math import atan2, inf, pi

from matchtree.geometry import Point

DIRECTIONS = 4  # a wall vouches only for the direction across it
STRAYS = 0.3  # of the distance travelled: the most that sound odometry is ever out by
LATELY = 0.5  # s


class Anchors:
    """A direction of None is every direction, as for a tag."""

    def __init__(self) -> None:
        self.travelled = self.time = 0.0
        self.upsets = 0
        self._agreed_after = [-inf] * DIRECTIONS  # the distance travelled by then
        self._agreed_at: list[dict[str, float]] = [{} for _ in range(DIRECTIONS)]

    def agree(self, sensor: str, direction: Point | None) -> None:
        """A sensor bears the estimate out."""
        for index in range(DIRECTIONS) if direction is None else (_index(direction),):
            self._agreed_after[index] = self.travelled
            self._agreed_at[index][sensor] = self.time

    def upset(self) -> None:
        """The robot may have moved in a way that odometry missed."""
        self._agreed_after = [-inf] * DIRECTIONS
        self.upsets += 1

    def slack(self, direction: Point) -> float:
        """The most that the estimate can have strayed along a direction. It may be `inf`."""
        index, after = _index(direction), self._agreed_after
        beside = min(after[index - 1], after[(index + 1) % DIRECTIONS])
        return STRAYS * (self.travelled - max(after[index], beside))

    def is_vouched_for(self, direction: Point, but_by: str) -> bool:
        """Whether another sensor agrees with the estimate just now."""
        agreed = self._agreed_at[_index(direction)]
        return any(self.time - at < LATELY for name, at in agreed.items() if name != but_by)


def _index(direction: Point) -> int:
    return round(atan2(direction[1], direction[0]) / pi * DIRECTIONS) % DIRECTIONS
