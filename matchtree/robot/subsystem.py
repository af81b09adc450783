"""What every subsystem has: settings, health, and a command that lasts one tick."""

from __future__ import annotations

from typing import Any, ClassVar, Generic, TypeVar

from matchtree.files.model import Model
from matchtree.files.problems import Invalid
from matchtree.files.robot_file import RobotFile
from matchtree.files.terms import Type
from matchtree.robot.health import Condition, Health, HealthRules
from matchtree.robot.state import RobotState

Outputs = dict[str, float | str]


class NotOwned(RuntimeError):
    """A leaf commanded a subsystem that it did not declare."""


class Settings(Model):
    """A subsystem's entry in the robot file."""

    kind: str  # which sort of subsystem it is
    about: str = ""  # a remark for whoever reads the file
    health: HealthRules = HealthRules()  # which failed devices make it YELLOW, and which RED
    default: Any = None  # a tree node that runs while no leaf owns the subsystem

    def uses(self, robot: RobotFile) -> list[str]:
        """The devices whose failure matters to it."""
        return []

    def health_rules(self, robot: RobotFile) -> HealthRules:
        """Its health rules. A kind may give some of its own where the file has none."""
        return self.health

    @property
    def values(self) -> dict[str, Type]:
        """Where the types of `Subsystem.values` depend on these settings."""
        return {}

    def target(self, value: object) -> float:
        """What a value under `set` or `hold` means for it."""
        raise Invalid(f"a subsystem of kind '{self.kind}' cannot be set to anything")


S = TypeVar("S", bound=Settings)


def with_sensors(robot: RobotFile, *motors: str) -> list[str]:
    """Some motors, and every sensor that watches one of them."""
    return [*motors, *(name for name, device in robot.devices.items() if device.motor in motors)]


class Subsystem(Generic[S]):
    """A part of the robot that one leaf at a time may command.

    A subclass names its `kind` and `settings_type`, reads in `sense`, and writes in `act`.
    """

    family: ClassVar[str] = "subsystem"
    kind: ClassVar[str]
    settings_type: ClassVar[type[Settings]] = Settings
    values: ClassVar[dict[str, Type]] = {}  # attributes that a tree reads as `$name.attribute`
    settles: ClassVar[bool] = True  # whether it stays where `go` takes it, once nobody commands it

    def __init__(self, name: str, settings: S, robot: RobotState) -> None:
        self.name, self.settings, self.robot = name, settings, robot
        self.condition = Condition(settings.health_rules(robot.file), settings.uses(robot.file))
        self.request: Any = None
        self.last_request: Any = None  # what `act` was given in the last tick, for plots
        self.requester: object = None

    @property
    def health(self) -> Health:
        return self.condition.level

    def ask(self, request: object) -> None:
        """Leave a request for this tick's `act`."""
        owner = self.robot.owner
        if owner is not None and self.name not in owner.commands:
            raise NotOwned(f"it commands '{self.name}', which is not in its commands=[...]")
        self.request, self.requester = request, owner

    def go(self, target: float | str) -> None:
        """Move towards a named position, or a value in SI, for this tick."""
        self.ask(self.settings.target(target) if isinstance(target, str) else float(target))

    def is_at(self, target: float | str) -> bool:
        """Whether it has got to where `go` would take it."""
        return self.reached(self.settings.target(target) if isinstance(target, str) else target)

    def reached(self, target: float) -> bool:
        """A subclass that takes time to get there says here whether it has."""
        return True

    def sense(self) -> None:
        """Update from the devices, before the tree ticks."""

    def switched_off(self) -> None:
        """Called in place of `act` while the outputs are off. Forget what was being held."""

    def act(self, request: Any, outputs: Outputs) -> None:
        """Turn the request into device commands. None asks for the rest state."""
