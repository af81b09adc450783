"""A leaf's signature is its schema: this checks YAML against it and makes the call's arguments."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from pydantic import PydanticSchemaGenerationError, TypeAdapter

from matchtree.files.located import where_of
from matchtree.files.model import validate
from matchtree.files.nearest import NEAREST
from matchtree.files.problems import Invalid, Problems, Where, suggest
from matchtree.files.units import Ratio, XYHeading
from matchtree.geometry import Pose
from matchtree.navigation.drawn import DrawnPath
from matchtree.robot.design import Design
from matchtree.robot.robot import Robot
from matchtree.robot.subsystem import Subsystem
from matchtree.tree.argument_types import Condition, subsystem_argument, subsystems_of
from matchtree.tree.path_argument import with_mirror_applied
from matchtree.tree.scope import Formula, NotYetKnown, condition_of, formulas, resolve, say


@dataclass
class Parameter:
    """One argument of a leaf."""

    name: str
    annotation: Any
    plain: Any  # the annotation without its validators
    default: Any

    @property
    def required(self) -> bool:
        return self.default is inspect.Parameter.empty

    @property
    def is_text(self) -> bool:
        return self.annotation in (str, str | None)

    @cached_property
    def subsystem(self) -> type[Subsystem[Any]] | None:
        """The kind of subsystem that it takes, if it takes one."""
        options = get_args(self.plain) if self.is_optional else [self.plain]
        return next((o for o in options if isinstance(o, type) and issubclass(o, Subsystem)), None)

    @property
    def is_optional(self) -> bool:
        return get_origin(self.plain) in (Union, UnionType) and NoneType in get_args(self.plain)

    @cached_property
    def adapter(self) -> TypeAdapter[Any]:
        if self.subsystem:
            named = subsystem_argument(self.subsystem)
            return TypeAdapter(named | None if self.is_optional else named)
        in_files = {float: Ratio, Pose: XYHeading}
        try:
            return TypeAdapter(
                next((v for k, v in in_files.items() if self.annotation is k), self.annotation)
            )
        except PydanticSchemaGenerationError:
            hint = "Use a quantity, a place, a plain type or a Model."
            raise Invalid(f"YAML cannot give the argument '{self.name}' its type", hint) from None

    def convert(self, value: Any, where: Where, running: Robot | None, **context: Any) -> Any:
        if self.is_text and not isinstance(value, dict | list | None):
            return say(value, running)
        if self.plain is Condition:
            return Condition(condition_of(value))
        where = value.where if isinstance(value, Formula) else where
        return validate(self.adapter, resolve(value, running), where, running=running, **context)


@lru_cache(maxsize=512)
def parameters_of(leaf: Callable[..., Any]) -> dict[str, Parameter]:
    """The arguments that YAML can give a leaf: all but the robot, and a class's `name`."""
    function = leaf.__init__ if isinstance(leaf, type) else leaf  # type: ignore[misc]
    try:
        hints, plain = get_type_hints(function, include_extras=True), get_type_hints(function)
    except NameError as error:
        hint = "Import the type at the top of its file."
        raise Invalid(
            f"a type in the signature of {leaf.__name__} is unknown: {error}", hint
        ) from None
    given_by_engine = ("name", "robot") if isinstance(leaf, type) else ()
    return {
        p.name: Parameter(p.name, hints.get(p.name, Any), plain.get(p.name), p.default)
        for p in list(inspect.signature(function).parameters.values())[1:]
        if p.name not in given_by_engine and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
    }


class Arguments:
    """The arguments of one leaf in one tree."""

    def __init__(
        self, leaf: str, parameters: dict[str, Parameter], bound: Any, where: Where
    ) -> None:
        self._leaf, self._parameters, self._where = leaf, parameters, where
        main = next(iter(parameters.values()), None)
        takes_mapping = main is not None and get_origin(main.plain) is dict
        self._settled: dict[str, Any] = {}  # as they were checked, so that no tick reads them again
        self.given: dict[str, Any]
        if isinstance(bound, dict) and list(bound) == [NEAREST] and NEAREST not in parameters:
            takes_mapping = True  # it is a place, which stands alone as the first argument
        if bound is None:
            self.given = {}
        elif isinstance(bound, dict) and not (takes_mapping and main and main.name not in bound):
            self.given = dict(bound)
        elif main is None:
            raise Invalid(f"'{leaf}' takes no arguments", where=where_of(bound, where))
        else:
            self.given = {main.name: bound}

    def check(self, problems: Problems, design: Design, **context: Any) -> dict[str, Any]:
        """Report all that is wrong, and return the values that are known before the match."""
        for name in self.given:
            if name not in self._parameters:
                message = f"unknown key '{name}' for '{self._leaf}'"
                problems.add(where_of(name, self._where), message, suggest(name, self._parameters))
        known = {}
        for name, parameter in self._parameters.items():
            if name not in self.given and parameter.subsystem:
                choices = subsystems_of(parameter.subsystem, design)
                if name in choices or len(choices) == 1:
                    self.given[name] = name if name in choices else choices[0]
            if name in self.given:
                value = self.given[name]
                with problems.at(where_of(value, self._where)):
                    try:
                        converted = parameter.convert(
                            value, self._where, None, design=design, checking=True, **context
                        )
                    except NotYetKnown:
                        # It cannot be checked as a whole, but a misspelt name in it still shows.
                        _ = [formula.term for formula in formulas(value)]
                        converted = value if isinstance(value, dict) else None
                    known[name] = converted
            elif (
                parameter.required
                and parameter.subsystem
                and not subsystems_of(parameter.subsystem, design)
            ):
                kind = getattr(parameter.subsystem, "kind", name)
                problems.add(self._where, f"'{self._leaf}' needs a {kind}, and this robot has none")
            elif parameter.required:
                problems.add(self._where, f"'{self._leaf}' needs '{name}'", "Add it.")
            else:
                known[name] = parameter.default
        given = ((name, it) for name, it in known.items() if name in self.given)
        self._settled = {name: it for name, it in given if _is_settled(it, self.given[name])}
        return with_mirror_applied(known)

    def values(self, robot: Robot, **context: Any) -> dict[str, Any]:
        """The values for a call that starts now."""
        values = {
            name: self._parameters[name].convert(
                value, self._where, robot, field=robot.field, robot=robot.file, **context
            )
            for name, value in self.given.items()
            if name not in self._settled
        }
        return with_mirror_applied(values | self._settled)


def _is_settled(value: object, written: object) -> bool:
    """Whether it is the same in every match: a drawn path, or a number that is simply written."""
    is_plain = isinstance(value, int | float) and not any(formulas(written))
    return is_plain or isinstance(value, DrawnPath)
