"""What a mechanism is: the physical effect of some motors or servos on the simulated world."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, ClassVar

from pydantic import AfterValidator, ValidationInfo

from matchtree.files.model import Model, text_naming
from matchtree.files.problems import unknown
from matchtree.geometry import Shape

if TYPE_CHECKING:
    from matchtree.sim.world import World


class Mechanism(Model):
    """A subclass's fields are its settings under `mechanisms` in the robot file."""

    family: ClassVar[str] = "mechanism"
    kind: ClassVar[str]
    generators: ClassVar = ("work",)

    @abstractmethod
    def work(self, world: World) -> Iterator[None]:
        """Act on the world. `yield` waits for one tick."""


def named_in_map(section: str, what: str) -> AfterValidator:
    """The annotation for a setting that names something in the map."""

    def check(name: str, info: ValidationInfo) -> str:
        names = getattr((info.context or {})["map"], section)
        if name not in names:
            raise unknown(what, name, names)
        return name

    return AfterValidator(check)


PieceName = Annotated[str, named_in_map("kinds", "kind of piece"), text_naming("a kind of piece")]
ZoneName = Annotated[str, named_in_map("zones", "zone"), text_naming("a zone")]
GoalName = Annotated[str, named_in_map("goals", "goal"), text_naming("a goal")]


def touches(world: World, zones: Iterable[str], shapes: Sequence[Shape]) -> bool:
    """Whether any part of some shapes is in any of the alliance's zones of these names."""
    areas = (area for name in zones for area in world.field.zone(name))
    return any(area.overlaps(shape) for area in areas for shape in shapes)
