"""What every detector is: settings from YAML, and a picture in for one word out."""

from __future__ import annotations

from abc import abstractmethod
from typing import ClassVar

from matchtree.files.model import Model
from matchtree.files.pictures import Picture

UNKNOWN = "unknown"
POSITIONS = ("left", "center", "right")

Box = tuple[float, float, float, float]  # left, top, right and bottom, as shares of the picture


class Detector(Model):
    """A way to answer a question about a picture. A subclass's fields are its YAML settings."""

    family: ClassVar[str] = "detector"
    kind: ClassVar[str]
    answers: ClassVar[tuple[str, ...]] = ()  # all that it can say, if known; `check` uses them

    @abstractmethod
    def detect(self, image: Picture) -> str:
        """The answer, or "unknown" when the picture does not show it."""

    def boxes(self, image: Picture) -> list[Box]:
        """The things that the answer rests on, for the station to draw over the picture."""
        return []
