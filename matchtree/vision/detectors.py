"""What every detector is: settings from YAML, and a picture in for one word out."""

from __future__ import annotations

from abc import abstractmethod
from typing import ClassVar

from matchtree.files.model import Model
from matchtree.files.pictures import Picture

UNKNOWN = "unknown"
POSITIONS = ("left", "center", "right")


class Detector(Model):
    """A way to answer a question about a picture. A subclass's fields are its YAML settings."""

    family: ClassVar[str] = "detector"
    kind: ClassVar[str]
    answers: ClassVar[tuple[str, ...]] = ()  # all that it can say, if known; `check` uses them

    @abstractmethod
    def detect(self, image: Picture) -> str:
        """The answer, or "unknown" when the picture does not show it."""
