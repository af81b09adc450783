"""The robot file: a body, its devices, the subsystems made of them, and its routines."""

from __future__ import annotations

from collections.abc import Callable
from math import hypot, radians, tau
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from matchtree.files.dimensions import ANGLE, LENGTH, Dimension
from matchtree.files.located import where_of
from matchtree.files.model import NOWHERE, Model, Name, Raw, text_naming
from matchtree.files.noise import Noise
from matchtree.files.problems import Invalid, unknown
from matchtree.files.shapes import Size
from matchtree.files.units import (
    Angle,
    Current,
    Duration,
    Frequency,
    Length,
    Mass,
    Ratio,
    Travel,
    TravelRate,
    Voltage,
    XYHeading,
    is_an_angle,
)
from matchtree.geometry import Pose, Shape

DeviceKind = Literal[
    "motor", "servo", "light", "speaker",
    "encoder", "switch", "gyro", "range", "colour", "voltage", "current", "camera", "pose",
]  # fmt: skip

_KEYS_OF_ANY_DEVICE = {"kind", "about", "reversed", "driver"}
_KEYS = {
    "motor": {"top_speed", "stroke", "spin_up", "current", "stall_current"},
    "servo": {"sweep"},
    "encoder": {"motor", "at", "counts", "per", "absolute", "offset"},
    "switch": {"motor", "below"},
    "range": {"at", "height", "reach"},
    "colour": {"at"},
    "current": {"motor"},
    "camera": {"at", "height", "pitch", "fov"},
    "pose": {"source", "origin", "at", "height", "pitch", "fov"},
    "gyro": {"scale_by"},
}
Positive = Field(gt=0)
Spread = Field(ge=0)


class Device(Model):
    """One motor or sensor, in physical terms. `driver` says how it is wired."""

    kind: DeviceKind  # what it is, which decides the other keys that it takes
    about: str = ""  # a note for people
    reversed: bool = False  # it is mounted or wired the other way round
    driver: Raw | None = None  # the driver's kind, and its pins or ports

    at: XYHeading | None = None  # where a sensor that looks at the field is mounted
    height: Length = 0.15  # of a range sensor or a camera, above the floor
    motor: Name | None = None  # the motor that an encoder, switch or current sensor watches

    top_speed: Annotated[TravelRate, Positive] = 5 * tau  # unloaded, at the battery's voltage
    stroke: Annotated[Travel, Positive] | None = None  # between hard stops; it starts at 0
    spin_up: Annotated[Duration, Positive] = 0.05  # the time constant of its speed
    current: bool = False  # whether its controller reports the current
    stall_current: Annotated[Current, Positive] = 9.0  # at full power, held still
    sweep: Annotated[Duration, Positive] = 0.5  # the time a servo takes from end to end

    counts: Annotated[Ratio, Positive] = 1.0  # how many counts an encoder gives in one `per`
    per: Annotated[Travel, Positive] = tau  # the travel in which an encoder gives `counts`
    absolute: bool = False  # an encoder reads its place within one `per`, even at power-on
    offset: Travel = 0.0  # what an absolute encoder reads, as travel, at position zero
    below: Travel = 0.002  # a switch is pressed while its motor's travel is less than this
    reach: Size = 2.0  # the furthest that a range sensor sees
    pitch: Angle = 0.0  # of a camera; positive looks down
    fov: Annotated[Angle, Field(gt=0, lt=3)] = radians(70)  # a camera's view, from side to side
    scale_by: Annotated[Ratio, Positive] = 1.0  # the true turn for each turn that a gyro reports
    # A pose sensor adds up its own movement from any zero, or finds its place on the field.
    source: Literal["odometry", "tags"] = "odometry"
    # Zero for a pose from tags: the map's corner of least x and y, as in WPILib, or its centre.
    origin: Literal["corner", "centre"] = "corner"

    _turns: bool = True

    @model_validator(mode="wrap")
    @classmethod
    def _keys_fit_the_kind(cls, data: Any, validate: Callable[[Any], Self]) -> Self:
        device = validate(data)
        allowed = _KEYS_OF_ANY_DEVICE | _KEYS.get(device.kind, set())
        for key in data:
            if key not in allowed:
                raise unknown(f"key for a {device.kind}", key, allowed)
        if device.kind == "encoder" and (device.motor or device.at) and "counts" not in data:
            raise Invalid("an encoder needs 'counts'", "Write counts: 360, per: 1 turn.")
        if (sets_it := data.get("top_speed", data.get("per"))) is not None:
            device._turns = is_an_angle(sets_it)
        if device.stroke and is_an_angle(data["stroke"]) != device._turns:
            message = f"wrong unit: with this top_speed, the stroke is {device.travel}"
            raise Invalid(message, where=where_of(data["stroke"], NOWHERE))
        if device.kind == "encoder" and device.at and device._turns:
            raise Invalid("wrong unit: an odometry wheel's 'per' is a length", "Write pi * 38 mm.")
        return device

    @property
    def travel(self) -> Dimension:
        """What a motor's or an encoder's movement is measured in: an angle or a length."""
        return ANGLE if self._turns else LENGTH

    @property
    def scale(self) -> float:
        """An encoder's travel for one count."""
        return self.per / self.counts

    @property
    def gives_readings(self) -> bool:
        return (
            self.current if self.kind == "motor" else self.kind not in ("servo", "light", "speaker")
        )


class Body(Model):
    """A box, centred on the point that the robot turns about."""

    length: Size  # from back to front
    width: Size  # from side to side
    height: Size = 0.4  # other robots' sensors see over it above this
    mass: Annotated[Mass, Positive] = 12.0  # with the battery
    clearance: Annotated[Length, Spread] = 0.0  # the tallest step that it can drive over
    margin: Annotated[Length, Spread] = 0.02  # what routes leave beyond the corners

    @property
    def shape(self) -> Shape:
        return Shape.box(Pose(0, 0), self.length, self.width)

    @property
    def radius(self) -> float:
        return hypot(self.length, self.width) / 2


class RobotFile(Model):
    """A robot."""

    about: str = ""  # a note for people
    map: Name  # the field that it plays on
    start: Name = ""  # by default the map's first
    routines: dict[str, Name] = {}  # autonomous trees by name; the first is the default
    # The tree to run for a named command of a PathPlanner auto, if not the tree of its own name.
    named_commands: dict[Name, Name] = {}
    teleop: Name | None = None  # the tree that obeys the gamepads
    # What a perfect autonomous scores: one number, or one for each start.
    full_score: Annotated[int | dict[Name, int], Field(union_mode="left_to_right")] | None = None
    params: Raw = {}  # values for its trees' params
    rate: Annotated[Frequency, Field(ge=10, le=1000)] = 50.0  # of its loop
    # From a command to the reading that shows it. Control starts from this, and learns the rest.
    delay: Annotated[Duration, Field(le=0.5)] = 0.03
    battery: Annotated[Voltage, Positive] = 12.0  # the nominal voltage
    body: Body  # its size and mass
    buses: dict[str, Raw] = {}  # the hubs and chips that several devices share
    devices: dict[str, Device] = {}  # its motors and sensors
    subsystems: dict[str, Raw] = {}  # the groups of devices that trees command
    detectors: dict[str, Raw] = {}  # what its cameras can look for
    mechanisms: dict[str, Raw] = {}  # what the motors and servos do to the simulated world
    noise: Noise = Noise()  # the simulator's errors
    simulated: Raw | None = None  # where the simulated robot differs from what this file believes

    @model_validator(mode="after")
    def _sensors_watch_motors(self) -> Self:
        for name, device in self.devices.items():
            if device.motor is None:
                continue
            if device.motor not in self.named("motor"):
                raise unknown("motor", device.motor, self.named("motor"))
            where, motor = where_of(device.motor, NOWHERE), self.devices[device.motor]
            if (first := self.watching(device.motor, device.kind)) != name:
                raise Invalid(f"'{first}' watches this motor already", "Name another.", where)
            if device.kind == "encoder" and device.travel != motor.travel:
                raise Invalid(
                    f"wrong unit: '{name}' counts {device.travel}, but its motor's top_speed says "
                    f"that it moves by {motor.travel}",
                    "For a wheel or a lift, write top_speed as a speed: 200 / 1 min * pi * 65 mm.",
                    where,
                )
        return self

    def named(self, *kinds: str) -> list[str]:
        """The devices of some kinds."""
        return [name for name, device in self.devices.items() if device.kind in kinds]

    def watching(self, motor: str, kind: str) -> str | None:
        """The encoder, switch or current sensor on a motor, if it has one."""
        return next((name for name in self.named(kind) if self.devices[name].motor == motor), None)


def device_of(*kinds: str) -> AfterValidator:
    """The annotation for a setting that names one of the robot's devices."""

    def check(name: str, info: ValidationInfo) -> str:
        robot: RobotFile = (info.context or {})["robot"]
        choices = robot.named(*kinds) if kinds else robot.devices
        if name not in choices:
            raise unknown(f"{' or '.join(kinds)} device".strip(), name, choices)
        return name

    return AfterValidator(check)


DeviceName = Annotated[str, device_of(), text_naming("a device")]
MotorName = Annotated[str, device_of("motor"), text_naming("a motor")]
ServoName = Annotated[str, device_of("servo"), text_naming("a servo")]
ActuatorName = Annotated[str, device_of("motor", "servo"), text_naming("a motor or a servo")]
