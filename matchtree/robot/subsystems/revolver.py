"""A ring of chambers that stores game pieces, with a feeder that lifts them out."""

from __future__ import annotations

from math import tau
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from matchtree.files.dimensions import PLAIN
from matchtree.files.problems import Invalid
from matchtree.files.robot_file import MotorName, RobotFile, device_of
from matchtree.files.shapes import Size
from matchtree.files.units import Angle, Duration
from matchtree.robot.control.gains import Gains
from matchtree.robot.control.position import PositionControl
from matchtree.robot.control.tuner import tuner_for
from matchtree.robot.state import RobotState
from matchtree.robot.subsystem import Outputs, with_sensors
from matchtree.robot.subsystems.lift import STATIC
from matchtree.robot.subsystems.roller import RollerSettings, Spinner

MOST_CHAMBERS = 100
LINED_UP = 0.08  # of the angle between chambers
AGREEING = 3  # readings in a row, so that a wild one neither fills nor empties a chamber


class RevolverSettings(RollerSettings):
    feeder: MotorName
    chambers: Annotated[int, Field(ge=2, le=MOST_CHAMBERS)]
    preloaded: Annotated[int, Field(ge=0)] = 0  # the first chambers, from the one at the inlet
    outlet: Angle  # how far a chamber turns from the inlet to the feeder
    feed_time: Duration = 0.4  # for the feeder to take one piece out of the robot
    sensor: Annotated[str, device_of("range", "switch")]  # it looks into the chamber at the inlet
    nearer_than: Size = 0.1  # what a range sensor reads with a piece there

    @model_validator(mode="after")
    def _preload_fits(self) -> Self:
        if self.preloaded > self.chambers:
            raise Invalid(f"{self.preloaded} pieces are preloaded in {self.chambers} chambers")
        return self

    def uses(self, robot: RobotFile) -> list[str]:
        return [*with_sensors(robot, self.motor, self.feeder), self.sensor]


class Turn(NamedTuple):
    """A request to go to an angle, and whether to run the feeder."""

    angle: float
    feeding: bool


class Revolver(Spinner[RevolverSettings]):
    """A ring of chambers that stores pieces, with a feeder that sends them on.

    `filled` is what it believes of each chamber. Chamber n is at the inlet after n steps.
    """

    kind = "revolver"
    settings_type = RevolverSettings
    values = {"count": PLAIN, "full": "truth", "jammed": "truth"}

    def __init__(self, name: str, settings: RevolverSettings, robot: RobotState) -> None:
        super().__init__(name, settings, robot)
        self.motor = robot.devices.motors[settings.motor]
        self.feeder = robot.devices.motors[settings.feeder]
        self.sensor = robot.devices.sensors[settings.sensor]
        self.step = tau / settings.chambers
        self.filled = [n < settings.preloaded for n in range(settings.chambers)]
        lag = self.motor.device.spin_up
        tuner = tuner_for(name, robot, Gains(static=STATIC), lag)
        self._control = PositionControl(self.motor, tuner, robot, lag)
        self._disagreeing = 0

    @property
    def count(self) -> int:
        return sum(self.filled)

    @property
    def full(self) -> bool:
        return all(self.filled)

    @property
    def jammed(self) -> bool:
        return "jammed" in (self.motor.symptom, self.feeder.symptom)

    @property
    def nearest_step(self) -> int:
        return round(self.motor.travel / self.step)

    def angle_for(self, chamber: int, opening: float = 0.0) -> float:
        """The next angle, going forwards, at which a chamber is at the inlet or another opening."""
        behind = self.motor.travel - self.step / 2
        return behind + (chamber * self.step + opening - behind) % tau

    def is_lined_up(self, angle: float) -> bool:
        return abs(angle - self.motor.travel) <= LINED_UP * self.step

    def turn_to(self, angle: float, feeding: bool = False) -> None:
        """Turn towards an angle, or stay there, for one tick."""
        self.ask(Turn(angle, feeding))

    def sense(self) -> None:
        sensor, step = self.sensor, self.nearest_step
        if sensor.problem or not self.is_lined_up(step * self.step):
            self._disagreeing = 0
        elif sensor.fresh:
            chamber, is_switch = step % len(self.filled), sensor.device.kind == "switch"
            seen = bool(sensor.value) if is_switch else sensor.value < self.settings.nearer_than
            self._disagreeing = 0 if seen == self.filled[chamber] else self._disagreeing + 1
            if self._disagreeing >= AGREEING:
                self.filled[chamber], self._disagreeing = seen, 0

    def act(self, request: float | Turn | None, outputs: Outputs) -> None:
        if isinstance(request, Turn):
            power = self._control.towards(request.angle, LINED_UP * self.step / 2)
            feed = float(request.feeding)
        else:
            # A jammed feeder is worked loose along with the ring. A sound one would throw a piece.
            power = self._control.open_loop(request or 0.0)
            feed = power if self.feeder.trouble else 0.0
        outputs[self.motor.name] = power
        outputs[self.feeder.name] = self.feeder.drive(feed)
