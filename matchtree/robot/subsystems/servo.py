"""A servo with named positions, or several that move as one."""

from __future__ import annotations

from math import isfinite
from typing import Annotated, Self

from pydantic import Field, model_validator

from matchtree.devices.signals import rounded_command
from matchtree.files.dimensions import PLAIN
from matchtree.files.model import Name
from matchtree.files.problems import Invalid, unknown
from matchtree.files.robot_file import RobotFile, ServoName
from matchtree.files.units import Ratio, named_or_measured
from matchtree.geometry import clamp
from matchtree.robot.state import RobotState
from matchtree.robot.subsystem import Mover, Outputs, Settings


class ServoSettings(Settings):
    servo: ServoName  # the servo that it moves
    followers: list[ServoName] = []  # given the same position; one that faces it is `reversed`
    # names for `set`, each a share of the servo's travel from 0 to 1
    positions: Annotated[dict[str, Annotated[Ratio, Field(ge=0, le=1)]], Field(min_length=1)]
    start: Name | None = None  # where it is before the match; by default the first position

    @model_validator(mode="after")
    def _start_is_a_position(self) -> Self:
        if self.start is not None and self.start not in self.positions:
            raise unknown("position", self.start, self.positions)
        return self

    @property
    def first(self) -> float:
        return self.positions[self.start or next(iter(self.positions))]

    def uses(self, robot: RobotFile) -> list[str]:
        return [self.servo, *self.followers]

    def target(self, value: object) -> float:
        if not 0 <= (travel := named_or_measured(value, self.positions, PLAIN)) <= 1:
            raise Invalid(f"a servo's position is from 0 to 1, not {travel:g}")
        return travel


class Servo(Mover[ServoSettings]):
    """A servo with named positions. It has no feedback, so `position` is reckoned from time."""

    kind = "servo"
    settings_type = ServoSettings
    values = {"position": PLAIN}

    def __init__(self, name: str, settings: ServoSettings, robot: RobotState) -> None:
        super().__init__(name, settings, robot)
        self._position = self._target = settings.first
        self._is_on = True  # a servo that is off stays where it is
        self._servos = settings.uses(robot.file)
        self._sweep = max(robot.file.devices[servo].sweep for servo in self._servos)

    @property
    def position(self) -> float:
        return self._position

    @property
    def stopping_place(self) -> float:
        """It finishes a move unasked."""
        return self._target

    def go(self, target: float | str) -> None:
        super().go(self.settings.target(target))

    def reached(self, target: float) -> bool:
        return abs(target - self.position) < 1e-6

    def sense(self) -> None:
        if self._is_on and self._position != self._target:
            self._position += clamp(self._target - self._position, self.robot.dt / self._sweep)

    def switched_off(self) -> None:
        self._is_on = False

    def act(self, request: float | None, outputs: Outputs) -> None:
        self._is_on = True
        if request is not None:
            self._target = rounded_command(self._allowed(request)) if isfinite(request) else request
        elif self.guard:
            self._let_go()
        for servo in self._servos:
            outputs[servo] = self._target
