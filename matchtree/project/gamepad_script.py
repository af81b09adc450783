"""Gamepad input from a file, so that a team can test its bindings without a gamepad."""

from __future__ import annotations

from bisect import bisect_right
from itertools import accumulate
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from matchtree.devices.gamepad import AXES, PADS
from matchtree.devices.signals import Backend, Commands, Pad, Readings
from matchtree.files.dimensions import PLAIN
from matchtree.files.located import Mapping, where_of
from matchtree.files.model import Model, Raw, validate
from matchtree.files.problems import Invalid, Problems, Where, unknown
from matchtree.files.units import to_seconds, to_si
from matchtree.files.workspace import Workspace
from matchtree.tree.decorators import ROUNDING
from matchtree.tree.inputs import Control, to_control

TAP = 0.1  # s for which `press` holds a button down, and then leaves it up


class ScriptFile(Model):
    """What the drivers do, step by step, from the start of teleop."""

    about: str = ""
    steps: Annotated[list[Raw], Field(min_length=1)]


class Step(NamedTuple):
    """All that a step does not name is at neutral."""

    duration: float
    values: dict[Control, float]
    unplugged: tuple[str, ...] = ()

    def pad(self, name: str, time: float) -> Pad:
        own = {control.name: value for control, value in self.values.items() if control.pad == name}
        axes = {key: value for key, value in own.items() if key in AXES}
        return Pad(frozenset(own.keys() - axes.keys()), axes, time)


def read_script(file: str, folder: Path) -> list[Step]:
    problems, steps = Problems(), []
    with problems.at(Where("--gamepad")):
        document = Workspace(folder).document(folder / file, problems)
        for written in validate(ScriptFile, document).steps:
            with problems.at(where_of(written, document.where)):
                steps += _steps(written, problems)
    problems.raise_any()
    return steps


def _steps(written: Any, problems: Problems) -> list[Step]:
    assert isinstance(written, Mapping)
    values: dict[Control, float] = {}
    pressed: dict[Control, float] = {}
    unplugged: tuple[str, ...] = ()
    for key, value in written.items():
        with problems.at(written.where_is(key)):
            listed = value if isinstance(value, list) else [value]
            if key in ("hold", "press"):
                buttons = dict.fromkeys(map(to_control, listed), 1.0)
                (values if key == "hold" else pressed).update(buttons)
            elif key == "unplug":
                unplugged = tuple(map(_pad_name, listed))
            elif key != "for":
                values[_axis(key)] = _deflection(key, value)
    if "for" not in written and "press" not in written:
        raise Invalid("the step does not say how long it lasts", "Add 'for: 1 s'.")
    duration = to_seconds(written.get("for", 0))
    if not pressed:
        return [Step(duration, values, unplugged)]
    rest = max(TAP, duration - TAP)
    return [Step(TAP, values | pressed, unplugged), Step(rest, values, unplugged)]


def _pad_name(name: object) -> str:
    if name not in PADS:
        raise unknown("pad", name, PADS)
    return str(name)


def _axis(key: str) -> Control:
    if key.rpartition(".")[2] not in AXES:
        raise unknown("key or axis", key, ["for", "press", "hold", "unplug", *AXES])
    return to_control(key)


def _deflection(axis: str, value: object) -> float:
    what, least = ("a trigger", 0) if axis.endswith("trigger") else ("an axis", -1)
    if not least <= (number := to_si(value, PLAIN)) <= 1:
        raise Invalid(f"{what} runs from {least} to 1, not {number:g}")
    return number


class Scripted:
    """A backend with a script's pads added. Its last step's end is the end of the match.

    `delay` is the time from the start signal to teleop. Until then the pads are at neutral.
    """

    def __init__(self, backend: Backend, steps: list[Step], delay: float) -> None:
        self.backend = backend
        self.ran_out = False  # whether it was the script's end that stopped the match
        self._steps = [Step(delay, {}), *steps]
        self._ends = list(accumulate(step.duration for step in self._steps))
        self._started_at: float | None = None
        self._pads: dict[str, Pad] = {}

    def read(self) -> Readings:
        readings = self.backend.read()
        if readings.started and self._started_at is None:
            self._started_at = readings.time
        index = 0
        if self._started_at is not None:
            index = bisect_right(self._ends, readings.time - self._started_at + ROUNDING)
        if index == len(self._steps):
            self.ran_out, readings.stopped = not readings.stopped, True
        else:
            step = self._steps[index]
            plugged_in = (name for name in PADS if name not in step.unplugged)
            self._pads = self._pads | {name: step.pad(name, readings.time) for name in plugged_in}
        readings.pads = self._pads
        return readings

    def write(self, commands: Commands) -> None:
        self.backend.write(commands)

    def close(self) -> None:
        self.backend.close()
