"""The detector that asks a network made by `matchtree train`."""

from __future__ import annotations

from functools import cached_property
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from matchtree.files.model import FilePath
from matchtree.files.pictures import Picture
from matchtree.files.problems import Invalid, Refused
from matchtree.vision.detectors import POSITIONS, Detector
from matchtree.vision.network import CONFIDENCE, Network, thumbnail


class ClassifierDetector(Detector):
    """Says left, center or right as a trained model does."""

    kind: ClassVar[str] = "classifier"
    answers: ClassVar[tuple[str, ...]] = POSITIONS

    model: FilePath  # the file that `matchtree train` wrote
    # Training mirrors its photos, which suits only a view of the whole row.
    view: Literal["three"] = "three"
    # How sure the model must be; otherwise the answer is unknown.
    confidence: Annotated[float, Field(gt=0, lt=1)] = CONFIDENCE

    @cached_property
    def network(self) -> Network:
        return Network.load(self.model)

    @model_validator(mode="after")
    def _loads_before_the_match(self) -> Self:
        if self.model.is_file():  # a log replays without it, since it holds the answers
            try:
                _ = self.network
            except Refused as refusal:
                problem = refusal.problems[0]
                raise Invalid(f"'{self.model}' {problem.message}", problem.suggestion) from None
        return self

    def detect(self, image: Picture) -> str:
        return self.network.answer(thumbnail(image), self.confidence)
