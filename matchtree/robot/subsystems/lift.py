"""A motor with an encoder that goes to positions: a lift, a slide, an arm."""

from __future__ import annotations

from collections.abc import Callable
from math import copysign, isfinite
from typing import Annotated, ClassVar, NamedTuple, Self

from pydantic import BeforeValidator, Field, ValidationInfo, WithJsonSchema, model_validator

from matchtree.files.dimensions import LENGTH, TIME, written
from matchtree.files.problems import Invalid
from matchtree.files.robot_file import Device
from matchtree.files.terms import Type, is_stand_in
from matchtree.files.units import TRAVEL_SCHEMA, Duration, Ratio, named_or_measured, to_si
from matchtree.geometry import between
from matchtree.robot.control.gains import GearedGains
from matchtree.robot.control.position import PositionControl
from matchtree.robot.control.tuner import tuner_for
from matchtree.robot.health import Health
from matchtree.robot.state import RobotState
from matchtree.robot.subsystem import MotorSettings, Mover, Outputs

Travels = Callable[[str], float]  # gives a motor's travel, by its name

ROUNDING = 1e-9
STALL = 0.3  # s
JOG_AHEAD = 0.2  # s of travel, beyond what it takes to stop, that a jogged joint aims for
STRAINING = 0.55  # power beyond what its own weight takes, which no game piece explains


def _position(value: object, motor: Device, names: dict[str, float]) -> float:
    position = named_or_measured(value, names, motor.travel)
    least, most = motor.ends
    if not (is_stand_in(value) or least - ROUNDING <= position <= most + ROUNDING):
        texts = [written(it, str(motor.travel)) if it else "0" for it in (position, least, most)]
        raise Invalid("{} is outside its stroke, which is from {} to {}".format(*texts))
    return position


def _in_its_motors_terms(value: object, info: ValidationInfo) -> float:
    if "motor" not in info.data:  # that is the problem, and is reported
        return 1.0
    context = info.context or {}
    motor = context["robot"].devices[info.data["motor"]]
    if context.get("simulated"):  # its true stroke may fall short of a position
        return named_or_measured(value, {}, motor.travel)
    return _position(value, motor, {})


def _at_its_motors_rate(value: object, info: ValidationInfo) -> float:
    if "motor" not in info.data:
        return 1.0
    motor = (info.context or {})["robot"].devices[info.data["motor"]]
    return to_si(value, motor.travel.times(TIME, -1))


Position = Annotated[float, BeforeValidator(_in_its_motors_terms), TRAVEL_SCHEMA]
_RATE_SCHEMA = WithJsonSchema({"type": ["number", "string"], "title": "a speed or a rate of turn"})
Rate = Annotated[float, BeforeValidator(_at_its_motors_rate), _RATE_SCHEMA]


class LiftSettings(MotorSettings):
    positions: dict[str, Position] = {}  # names for `set`
    tolerance: Annotated[Position, Field(gt=0)] = 0.005  # how near counts as there
    power: Annotated[Ratio, Field(gt=0, le=1)] = 1.0  # the most that it uses
    speed: Annotated[Rate, Field(gt=0)] | None = None  # of its motion profile; by default flat out
    ramp: Annotated[Duration, Field(gt=0)] | None = None  # the time that it takes to reach `speed`
    gains: GearedGains = GearedGains()  # of its speed loop
    _device: Device

    @model_validator(mode="after")
    def _find_the_motor(self, info: ValidationInfo) -> Self:
        self._device = (info.context or {})["robot"].devices[self.motor]
        return self

    @property
    def values(self) -> dict[str, Type]:
        return {"position": self._device.travel}

    @property
    def lag(self) -> float:
        """The time constant of its speed."""
        return self._device.spin_up

    @property
    def weight(self) -> float:
        """The most of the motor's stall torque that gravity takes."""
        return 0.0

    def load(self, position: float, hanging: float = 0.0) -> float:
        """The share of the motor's stall torque with which gravity pulls it towards zero.

        `hanging` is a mass that pulls the other way, as a robot does on its hook.
        """
        return 0.0

    def load_among(self, travel: Travels, hanging: float = 0.0) -> float:
        """The same, given every motor's travel, on which the load of linked arms depends."""
        return self.load(travel(self.motor), hanging)

    @property
    def sags(self) -> bool:
        """Whether it needs power to stay where it is."""
        return False

    def target(self, value: object) -> float:
        return _position(value, self._device, self.positions)


class Power(NamedTuple):
    """A request to be driven by power, not to a position."""

    power: float
    homing: bool


class Lift(Mover[LiftSettings]):
    """A motor that goes to positions, and holds its place when nobody commands it.

    Without its encoder it goes by reckoning.
    """

    kind = "lift"
    settings_type: ClassVar[type[LiftSettings]] = LiftSettings
    values = {"position": LENGTH, "at_switch": "truth"}

    def __init__(self, name: str, settings: LiftSettings, robot: RobotState) -> None:
        super().__init__(name, settings, robot)
        self.motor = robot.devices.motors[settings.motor]
        switches = (robot.file.watching(name, "switch") for name in settings.shaft(robot.file))
        self.switch = next(filter(None, switches), None)
        self._least, self._most = self.motor.device.ends
        tuner = tuner_for(name, robot, settings.gains, settings.lag)
        lag = settings.gains.acceleration or settings.lag
        self._control = control = PositionControl(self.motor, tuner, robot, lag, settings.weight)
        control.most_power, control.speed = settings.power, settings.speed or control.speed
        if settings.ramp:
            control.acceleration = min(control.acceleration, control.speed / settings.ramp)
        self._usual_speed = control.speed
        self._slack = 0.0 if settings.sags else settings.tolerance / 2
        self._hold: float | None = None
        self._parked_at: float | None = None  # while it stays just there, it needs nothing
        self._jogged_to: float | None = None  # the end against which a power is being held
        self._pressing_for = 0.0
        self._target_speed = 0.0  # how fast this tick's target is moving
        self._seeks_stop = False  # whether it is homing with no switch

    @property
    def position(self) -> float:
        return self.motor.travel

    @property
    def stopping_place(self) -> float:
        return self._within_stroke(self._control.stopping_place)

    @property
    def at_switch(self) -> bool:
        return bool(self.switch and self.robot.reading(self.switch))

    @property
    def stalled(self) -> bool:
        """Whether it has been powered for a while without moving."""
        return self._pressing_for > STALL + self._control.tuner.delay

    def sense(self) -> None:
        motor = self.motor
        is_pushing = motor.power and motor.power * motor.asked >= 0.0  # one way, not to and fro
        if not is_pushing or (motor.may_stall and not self._seeks_stop) or not motor.is_still:
            self._pressing_for = 0.0
            return
        self._pressing_for += self.robot.dt
        if self.stalled and motor.is_trying and (end := motor.end_ahead()) is not None:
            motor.travel = end  # a hard stop is as good as a switch

    def drive(self, power: float, homing: bool = False) -> None:
        """Move at this power for one tick. Unless homing, it stops at the ends of its stroke."""
        if not (isinstance(self.last_request, Power) and self.last_request.homing == homing):
            self._pressing_for = 0.0  # what it pressed on before says nothing of this move
        self.ask(Power(float(power), homing))

    def zero(self) -> None:
        """Call the present position the start of its stroke, which is usually zero."""
        self.motor.travel = self._hold = self._least if isfinite(self._least) else 0.0

    def reached(self, target: float) -> bool:
        return abs(self._within_stroke(target) - self.position) <= self.settings.tolerance

    def act(self, request: float | Power | None, outputs: Outputs) -> None:
        control, motor, settings = self._control, self.motor, self.settings
        if self.guard:
            request, control.must_stop = self._guarded(request), self.guard.must_stop
            control.room = self.guard.margin(self.name)
        if request is None and motor.travel == self._parked_at:
            outputs[motor.name] = 0.0
            return
        request = self._stopped_at_the_ends(request)
        load = motor.holding = settings.load_among(self._travel_of)
        if isinstance(request, Power):
            power, self._hold = control.open_loop(request.power, load), None
        elif request is not None:
            power = self._towards(request, load)
            self._hold = request if self.reached(request) else None
        elif motor.trouble and not motor.trouble.minor:
            power, self._hold = control.open_loop(0.0, load * settings.sags), None
        elif self.guard and self._has_no_count and not settings.sags:
            # Holding it by reckoning would carry it off, while the other joints think it still.
            power, self._hold, motor.holding = control.open_loop(0.0), None, 0.0
        else:
            if self._hold is None:
                self._hold = self._allowed(control.stopping_place)
            elif self.guard:  # it may not have got there yet
                self.guard.claim(self.name, self._hold)
            power = self._towards(self._hold, load)
        # Holding a weight is no jam.
        is_holding = settings.sags and not control.is_moving and abs(power - load) < STRAINING
        self._seeks_stop = isinstance(request, Power) and request.homing and self.switch is None
        motor.may_stall = is_holding or self._seeks_stop
        if self._seeks_stop:  # the stop will take its weight, and then its current pushes down
            motor.holding = 0.0
        is_parked = request is None and not power and not (motor.trouble or control.coast)
        self._parked_at = motor.travel if is_parked else None
        outputs[motor.name] = power

    def switched_off(self) -> None:
        self._let_go()
        self._control.open_loop(0.0)
        self._hold = self._parked_at = self._jogged_to = None  # it holds wherever it has sunk to

    def _travel_of(self, motor: str) -> float:
        return self.robot.devices.motors[motor].travel

    @property
    def _has_no_count(self) -> bool:
        """Whether its encoder has failed, or is silent."""
        encoder = self.motor.encoder
        return encoder is not None and not encoder.measured

    @property
    def _is_lost(self) -> bool:
        """Whether it is RED with a failed encoder, so that nobody knows how near an edge is."""
        encoder = self.motor.encoder
        has_failed = encoder is not None and encoder.name in self.robot.devices.troubles
        return has_failed and self.health is Health.RED

    def _guarded(self, request: float | Power | None) -> float | Power | None:
        """In a superstructure a power becomes a move at that pace, which can stop at an edge."""
        control = self._control
        control.speed = self._usual_speed
        is_homing = isinstance(request, Power) and request.homing
        if request is None or request == Power(0.0, False) or (self._is_lost and not is_homing):
            self._let_go()
            return None
        if not isinstance(request, Power):
            return self._allowed(self._within_stroke(request))
        if request.homing:  # it may be anywhere, so all the way down must be clear
            edge = self._allowed(self._least)
            if edge == self._least:
                return request
            self._pressing_for = 0.0  # standing at an edge is no stall
            return edge
        pace = control.speed = min(control.speed, abs(request.power) * self.motor.device.top_speed)
        ahead = pace * (JOG_AHEAD + pace / control.acceleration) + self.settings.tolerance
        return self._allowed(self._within_stroke(self.position + copysign(ahead, request.power)))

    def _stopped_at_the_ends(self, request: float | Power | None) -> float | Power | None:
        """A power that would take it past an end becomes a move to that end.

        It stays one for as long as it is held, or the motor would brake and set off by turns.
        """
        jogged_to, self._jogged_to = self._jogged_to, None
        if not isinstance(request, Power) or request.homing:
            return request
        if not request.power:
            return None
        end = self._most if request.power > 0 else self._least
        is_too_fast = (self._control.stopping_place - end) * request.power >= 0
        if end == jogged_to or is_too_fast or self.reached(end):
            self._jogged_to = end
        return request if self._jogged_to is None else end

    def _within_stroke(self, position: float) -> float:
        return between(position, self._least, self._most)

    def _towards(self, target: float, load: float) -> float:
        is_free = self._least < target < self._most and not self.guard
        target, rate = self._within_stroke(target), self._target_speed * is_free
        # On the stop that gravity holds it against, it needs no power.
        is_on_stop = load and target == (self._least if load > 0 else self._most)
        slack = self.settings.tolerance if is_on_stop else self._slack
        return self._control.towards(target, slack, rate, load)
