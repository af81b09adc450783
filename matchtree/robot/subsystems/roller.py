"""A motor that just spins: an intake, a conveyor."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from matchtree.files.dimensions import PLAIN
from matchtree.files.problems import Invalid
from matchtree.files.robot_file import MotorName, RobotFile
from matchtree.files.units import Ratio, named_or_measured
from matchtree.robot.state import RobotState
from matchtree.robot.subsystem import Outputs, S, Settings, Subsystem, with_sensors


class Spinner(Subsystem[S]):
    """Anything that turns without end, and only while a leaf commands it."""

    settles = False

    @property
    def trouble(self) -> str:
        """Why one of its motors cannot work, or nothing if all can."""
        motors = (
            m for name, m in self.robot.devices.motors.items() if name in self.condition.devices
        )
        return next((m.trouble.reason for m in motors if m.trouble and not m.trouble.minor), "")

    def drive(self, power: float) -> None:
        """Turn at this power for one tick."""
        self.ask(float(power))


class RollerSettings(Settings):
    motor: MotorName  # it turns the roller, the ring or the belt
    # Names for powers, for `hold` to use.
    powers: dict[str, Annotated[Ratio, Field(ge=-1, le=1)]] = {"in": 1.0, "out": -1.0}

    def uses(self, robot: RobotFile) -> list[str]:
        return with_sensors(robot, self.motor)

    def target(self, value: object) -> float:
        if abs(power := named_or_measured(value, {"off": 0.0, **self.powers}, PLAIN)) > 1:
            raise Invalid(f"a power is from -1 to 1, not {power:g}")
        return power


class Roller(Spinner[RollerSettings]):
    """One motor, driven by power."""

    kind = "roller"
    settings_type = RollerSettings
    values = {"power": PLAIN, "jammed": "truth"}

    def __init__(self, name: str, settings: RollerSettings, robot: RobotState) -> None:
        super().__init__(name, settings, robot)
        self.motor = robot.devices.motors[settings.motor]

    @property
    def power(self) -> float:
        return self.motor.power

    @property
    def jammed(self) -> bool:
        return self.motor.symptom == "jammed"

    def act(self, request: float | None, outputs: Outputs) -> None:
        outputs[self.motor.name] = self.motor.drive(request or 0.0)
