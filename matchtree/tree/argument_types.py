"""Types for leaf arguments that name a part of the robot."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated, Any

from pydantic import PlainValidator, ValidationInfo, WithJsonSchema

from matchtree.files.located import where_of
from matchtree.files.model import NOWHERE, text_naming
from matchtree.files.problems import Invalid, Problems, unknown
from matchtree.files.terms import Term
from matchtree.files.units import describe
from matchtree.robot.design import Design
from matchtree.robot.robot import Robot
from matchtree.robot.subsystem import Subsystem
from matchtree.tree.variables import NotRemembered

_CONDITION = {"type": ["string", "boolean"], "title": "a condition"}


class Condition:
    """A leaf's argument that is a condition, such as `$range < 10 cm`, to be asked on any tick."""

    def __init__(self, term: Term) -> None:
        self._term = term

    def holds(self, robot: Robot) -> bool:
        """Whether it is true now. It is not, if it rests on what is not yet remembered."""
        try:
            return bool(self._term.value(robot))
        except NotRemembered:
            return False

    @classmethod
    def __get_pydantic_core_schema__(cls, _: object, schema_of: Callable[[Any], Any]) -> Any:
        return schema_of(Annotated[Any, WithJsonSchema(_CONDITION)])


def _design(info: ValidationInfo) -> Design:
    design: Design = (info.context or {})["design"]
    return design


def subsystems_of(kind: type[Subsystem[Any]], design: Design) -> list[str]:
    return [name for name, own in design.kinds.items() if issubclass(own, kind)]


def subsystem_argument(kind: type[Subsystem[Any]]) -> Any:
    """The type that takes a subsystem's name in YAML and gives the leaf the subsystem."""

    def check(name: object, info: ValidationInfo) -> object:
        choices = subsystems_of(kind, _design(info))
        if name not in choices:
            raise unknown(f"{getattr(kind, 'kind', '')} subsystem".strip(), name, choices)
        robot = (info.context or {}).get("running")
        return robot.subsystems[name] if robot else name

    return Annotated[Any, PlainValidator(check), text_naming("a subsystem, if there are several")]


def _targets(value: object, info: ValidationInfo, settling: bool) -> dict[str, float]:
    if not isinstance(value, dict) or not value:
        raise Invalid(
            f"expected subsystems and positions, not {describe(value)}", "Write {lift: up}."
        )
    design, problems, targets = _design(info), Problems(), {}
    for name, position in value.items():
        with problems.at(where_of(position, where_of(name, NOWHERE))):
            if name not in design.file.subsystems:
                raise unknown("subsystem", name, design.file.subsystems)
            if name in design.subsystems:
                kind, settings = design.subsystems[name]
                targets[str(name)] = settings.target(position)
                if settling and not kind.settles:
                    raise Invalid(
                        f"'{name}' runs only while it is commanded, so 'set' would do nothing",
                        "Use 'hold' in a 'race', or give 'hold' a duration.",
                    )
    problems.raise_any()
    return targets


def _detector(name: object, info: ValidationInfo) -> str:
    if not isinstance(name, str) or name not in _design(info).file.detectors:
        raise unknown("detector", name, _design(info).file.detectors)
    return str(name)


_MAPPING = WithJsonSchema({"type": "object", "title": "subsystems and their positions"})
# Subsystems and where each should go. `Positions` takes only those that then stay there.
Targets = Annotated[dict[str, float], PlainValidator(lambda v, i: _targets(v, i, False)), _MAPPING]
Positions = Annotated[dict[str, float], PlainValidator(lambda v, i: _targets(v, i, True)), _MAPPING]
DetectorName = Annotated[str, PlainValidator(_detector), text_naming("a detector")]
