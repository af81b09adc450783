"""The settings of each kind of drivetrain, and the wheel geometry that they describe."""

from __future__ import annotations

from abc import abstractmethod
from math import radians
from typing import Annotated, ClassVar, Self

from pydantic import Field, ValidationInfo, model_validator

from matchtree.files.dimensions import GRAVITY, LENGTH
from matchtree.files.model import Model
from matchtree.files.problems import Invalid
from matchtree.files.robot_file import Body, MotorName, RobotFile
from matchtree.files.shapes import Size
from matchtree.files.units import Acceleration, Force, Ratio, Speed, TurnAcceleration, TurnRate
from matchtree.navigation.following.tuning import PursuitTuning
from matchtree.navigation.kinematics import Row, inverse, mecanum_rows, omni_rows
from matchtree.robot.control.gains import Gains
from matchtree.robot.subsystem import Settings, with_sensors

Positive = Field(gt=0)
FourMotors = tuple[MotorName, MotorName, MotorName, MotorName]


class LimitSettings(Model):
    """The bounds that every move keeps to."""

    speed: Annotated[Speed, Positive] = 1.0  # over the ground
    acceleration: Annotated[Acceleration, Positive] = 1.5  # for speeding up and for braking
    turn_rate: Annotated[TurnRate, Positive] = radians(180)  # of the whole robot
    turn_acceleration: Annotated[TurnAcceleration, Positive] = radians(450)  # and how it changes
    cornering: Annotated[Acceleration, Positive] = 1.5  # the sideways acceleration in a bend


class Chassis(Settings):
    """What all drivetrains share."""

    holonomic: ClassVar[bool] = True

    track: Size  # between the left and the right wheels
    force: Annotated[Force, Positive] = 60.0  # that one stalled motor gives at its wheel's rim
    grip: Annotated[Ratio, Positive] = 0.7  # the wheels' coefficient of friction
    limits: LimitSettings = LimitSettings()  # the bounds that every move keeps to
    gains: Gains = Gains()  # of each wheel's speed loop
    pursuit: PursuitTuning = PursuitTuning()  # how routes are smoothed, and chased by a tank drive

    @model_validator(mode="after")
    def _each_wheel_has_its_own_motor(self, info: ValidationInfo) -> Self:
        wheels = [motor for key in ("motors", "left", "right") for motor in getattr(self, key, ())]
        named = [*wheels, *getattr(self, "steering", ())]
        for motor in named:
            if named.count(motor) > 1:
                raise Invalid(f"'{motor}' is named twice", "Give each wheel its own motor.")
        for motor in wheels:
            if (info.context or {})["robot"].devices[motor].travel != LENGTH:
                hint = "Write it as the rim's speed: 200 / 1 min * pi * 65 mm."
                raise Invalid(f"wrong unit: the top_speed of '{motor}' must be a speed", hint)
        return self

    @abstractmethod
    def rows(self) -> dict[str, Row]:
        """How each motor's wheel rolls as the chassis moves."""

    def force_rows(self) -> list[Row]:
        """Each direction in which a motor can push the chassis."""
        return list(self.rows().values())

    def traction(self, mass: float) -> float:
        """The force at which one wheel slips."""
        return self.grip * mass * GRAVITY / len(self.rows())

    def inertia(self, body: Body) -> list[Row]:
        """For each of `force_rows`: the share of the stall force that an acceleration takes."""
        mass, moment = body.mass / self.force, _moment(body) / self.force
        return [(a * mass, b * mass, c * moment) for a, b, c in inverse(self.force_rows())]

    def lags(self, body: Body, top_speed: float) -> list[float]:
        """The time constant of its speed in each way that it can move, forwards first."""
        drags = [sum(row[way] ** 2 for row in self.force_rows()) for way in range(3)]
        masses = zip((body.mass, body.mass, _moment(body)), drags, strict=True)
        return [mass * top_speed / (self.force * drag) for mass, drag in masses if drag]

    def uses(self, robot: RobotFile) -> list[str]:
        return with_sensors(robot, *self.rows())


def _moment(body: Body) -> float:
    return body.mass * (body.length**2 + body.width**2) / 12


class OmniChassis(Chassis):
    motors: FourMotors  # front left, front right, back left, back right
    wheelbase: Size  # between the front and the back wheels

    def rows(self) -> dict[str, Row]:
        return dict(zip(self.motors, omni_rows(self.track, self.wheelbase), strict=True))


class MecanumChassis(OmniChassis):
    strafe: Annotated[Ratio, Field(gt=0, le=1)] = 0.8  # sideways speed over forward speed

    def rows(self) -> dict[str, Row]:
        rows = mecanum_rows(self.track, self.wheelbase, self.strafe)
        return dict(zip(self.motors, rows, strict=True))


class TankChassis(Chassis):
    holonomic = False

    left: Annotated[list[MotorName], Field(min_length=1)]  # the motors of the left wheels
    right: Annotated[list[MotorName], Field(min_length=1)]  # the motors of the right wheels

    def rows(self) -> dict[str, Row]:
        sides = ((self.left, -self.track / 2), (self.right, self.track / 2))
        return {motor: (1.0, 0.0, arm) for motors, arm in sides for motor in motors}
