"""One motor with whatever watches it: how far it has moved, and how hard it pulls."""

from __future__ import annotations

from collections import deque
from dataclasses import InitVar, dataclass, field
from math import copysign, isfinite, remainder

from matchtree.devices.motors import DcMotor
from matchtree.devices.setpoint import Setpoint, as_setpoint
from matchtree.devices.signals import rounded_command
from matchtree.files.robot_file import Device
from matchtree.geometry import between, clamp
from matchtree.robot.counter import Counter
from matchtree.robot.health import Trouble
from matchtree.robot.sensor import Sensor

# Speeds, voltages and currents below are shares, as in `devices.motors`.
TRYING = 0.15  # a voltage that is too large to be noise
SPARE = 0.8  # of its current limit, that a move may plan to use
NO_CURRENT = 0.005  # no motor turns even its own rotor on less
FRICTION = 0.04  # the most of a learned dead band that is friction, and so draws current
STILL = 0.1  # of the speed that its voltage would give
NEAR_LIMIT = 0.7  # of its limit; the controller's may be a fifth lower than the file's
USUAL_DEAD_BAND = 0.06  # one that is learned to be wider may be a load, mistaken
EASY = 0.08  # a shortfall of speed that is no load
PACE_MEMORY, MOST_PACE = 0.6, 0.3  # s, and how far its top speed may be from the file's
LONGEST_DELAY = 0.5  # s
END_OF_STROKE = 0.04  # of the stroke; stalling there is no jam
RECKONED_END = 0.25  # the same, while the travel is only reckoned


@dataclass(slots=True, eq=False)  # without slots, Python is slow to find so many attributes
class Motor:
    """Without an encoder that can be believed, it goes by its power and its current."""

    name: str
    device: Device
    encoder: Counter | None
    ammeter: Sensor | None
    delay: float  # s from a command to its sign in the readings
    period: InitVar[float]
    nominal: float  # the battery's voltage

    setpoint: Setpoint | None = None  # for its controller, in place of the last power
    wanted_speed: float | None = None  # by the loop that gave that power, if one did
    power: float = 0.0  # as last commanded
    travel: float = field(init=False)
    counted: float = 0.0  # since power-on, and never set
    moved: float = 0.0  # in this tick
    speed: float = 0.0
    expected: float = 0.0  # the speed that its power and its current imply
    asked: float = 0.0  # the voltage of the command that now shows, beyond the dead band
    applied: float = 0.0  # by its controller: as that says, or else as its limit would have it
    current: float | None = None  # as measured
    load: float = 0.0  # its share of stall torque
    measured: bool = False  # whether `moved` is from the encoder, not from a guess
    is_told: bool = False  # whether its controller says what voltage it applies
    is_trying: bool = False  # whether it is powered enough to show anything
    is_limited: bool = False  # whether its controller may be holding its current back
    is_still: bool = False  # whether it turns far slower than its power would have it
    is_stalled: bool = False  # whether it is both trying and still

    # These are set by the diagnosis.
    is_backwards: bool = False  # whether it turns against its power
    symptom: str = ""  # dead, jammed, still or weak
    trouble: Trouble | None = None
    skids: bool = False  # whether its trouble is that it will not turn

    # And these by whoever controls it, or can compare it with others. So is `delay`.
    may_stall: bool = False
    witnessed: float | None = None  # its speed by other sensors, if they can tell
    dead_band: float = 0.0  # the power that moves nothing
    holding: float = 0.0  # the share of the voltage that only bears a weight
    lag: float = field(init=False)  # the time constant of its speed

    # These follow from the robot file.
    top_speed: float = field(init=False)
    model: DcMotor = field(init=False)
    spare_torque: float = field(init=False)
    ends: tuple[float, float] = field(init=False)
    _stall_current: float = field(init=False)
    _friction: float = field(init=False)  # the load that it has with nothing to move
    _is_absolute: bool = field(init=False)
    _rate: float = field(init=False)

    _sent: deque[float] = field(init=False)  # the last powers, newest first
    _shown: float = 0.0  # the power that should be showing in the readings
    _pace: float = 1.0  # its speed with no load, as a share of what the file implies

    def __post_init__(self, period: float) -> None:
        device = self.device
        self.travel, self.ends = device.starts_at, device.ends
        self.top_speed, self.lag = device.top_speed, device.spin_up
        self.model, self._stall_current = device.dc_motor, device.stall_current
        self.spare_torque = SPARE * self.model.limit
        self._friction = self.model.friction(1.5 * FRICTION)
        self._is_absolute = bool(self.encoder and self.encoder.device.absolute)
        self._rate = 1 / period
        self._sent = deque([0.0] * (size := int(LONGEST_DELAY / period) + 1), size)

    @property
    def pull(self) -> float:
        """The current that it would draw with no limit, with the sign of its torque."""
        return self.asked - self.speed / self.top_speed

    @property
    def load_if_pushed(self) -> float:
        return min(abs(self.pull), self.model.limit)

    @property
    def is_unsure(self) -> bool:
        """Whether only other sensors can say how its wheel moves over the floor."""
        if not (self.measured and self.is_trying):
            return not self.measured
        return self.is_still or self.is_backwards or bool(self.encoder and self.encoder.idle)

    def drive(self, power: float) -> float:
        """Note a command, and return it in the form that is safe to send."""
        if not -1.0 <= power <= 1.0:
            power = clamp(power, 1.0) if isfinite(power) else 0.0
        self.power = power = rounded_command(power) if power else 0.0
        self.setpoint = self.wanted_speed = None
        return power

    def hold_on_board(self, speed: float, feedforward: float, gain: float) -> None:
        """After `drive`: ask its controller to hold a speed. The other two are in shares."""
        if isfinite(speed + feedforward):
            speed, volts = rounded_command(speed), rounded_command(feedforward * self.nominal)
            gain = rounded_command(gain * self.nominal / self.top_speed)
            self.setpoint = as_setpoint(
                (speed, volts, gain, rounded_command(self.travel), 0.0, 0.0)
            )

    def add_position(self, position: float, stiffness: float) -> None:
        """Have that loop hold a position too, and close an error in it at so much a second."""
        if self.setpoint and isfinite(position):
            gain = stiffness * (self.setpoint.speed_gain + self.nominal / self.top_speed)
            position, gain = rounded_command(position), rounded_command(gain)
            self.setpoint = as_setpoint((*self.setpoint[:4], position, gain))

    def update(self, dt: float, battery: float, volts: float | None) -> None:
        """Work out the last tick's movement. `battery` is a share of the nominal voltage."""
        sent, encoder, top = self._sent, self.encoder, self.top_speed
        sent.appendleft(self.power)
        power = sent[int(self.delay * self._rate)] if self.delay < LONGEST_DELAY else sent[-1]
        self._shown = power
        if not (power or self.speed or self.asked or self.expected) and (
            not encoder or (encoder.idle and encoder.measured and encoder.rests())
        ):
            return
        amperes = self.ammeter.value if self.ammeter and not self.ammeter.problem else None
        current = self.current = None if amperes is None else abs(amperes) / self._stall_current
        if current is not None and current < NO_CURRENT:
            current = None  # which is what a controller may say while it brakes
        self.asked = asked = self._beyond_dead_band(power) * battery
        speed = 0.0 if self.measured and encoder and encoder.idle else self.speed / top
        drawn = self.model.current(asked, speed, battery)
        is_held_back = drawn != asked - speed
        if is_held_back and (current is None or current > abs(drawn) / 2):
            voltage = speed + drawn
        else:
            voltage = asked
        self.is_told = volts is not None
        self.applied = applied = voltage if volts is None else volts / self.nominal
        guess = self._guess(applied, current, speed, dt)
        self.expected = guess * top
        moved = self.expected * dt
        if encoder:
            moved = self._count(encoder, guess, applied, dt)
        self.travel += moved
        if not self.measured:
            self.travel = between(self.travel, *self.ends)
        self.counted += moved
        self.moved, self.speed = moved, moved / dt
        speed, most = self.speed / top, abs(drawn) if is_held_back else self.model.limit
        if current is None:
            current = self._load(power * battery if volts is None else applied, speed, guess, dt)
        self.load = clamp(current, most)
        self.is_limited = current > NEAR_LIMIT * most + FRICTION / 2
        self.is_trying = bool(asked) and abs(asked - self.holding) > TRYING
        slowest = STILL * abs(voltage - self.holding)
        self.is_still = abs(speed) < slowest and abs(speed) * self.lag < slowest
        self.is_stalled = self.is_trying and self.is_still

    def _beyond_dead_band(self, power: float) -> float:
        dead = self.dead_band
        if self.ammeter:  # the current shows the part that is friction
            dead = dead - FRICTION if dead > 2.0 * FRICTION else 0.5 * dead
        beyond = power - dead if power > dead else power + dead if power < -dead else 0.0
        return beyond / (1.0 - dead)

    def _count(self, encoder: Counter, guess: float, voltage: float, dt: float) -> float:
        """By the encoder, or else by the best guess."""
        current = self.current or 0.0
        is_steady = abs(self.power - self._shown) < TRYING  # or a wrong `delay` would mislead
        is_known = self.is_told or (is_steady and not self.is_limited)
        turns = is_known and TRYING < abs(guess) > abs(voltage) / 2  # by its current
        if self.witnessed is not None and (turns or not (self.ammeter and self.measured)):
            rolls = self.witnessed * copysign(1.0, voltage) > STILL * self.top_speed
            moved = encoder.advance(self.witnessed * dt, rolls and bool(voltage))
        else:
            moved = encoder.advance(self.expected * dt, turns and current > NO_CURRENT)
        self.measured = encoder.measured
        if self._is_absolute and encoder.fresh and self.measured:
            angle = encoder.value * encoder.resolution - encoder.device.offset
            near = self.travel + moved if self.device.stroke is None else sum(self.ends) / 2
            self.travel = near + remainder(angle - near, encoder.device.per) - moved
        return moved

    def _guess(self, voltage: float, current: float | None, counted: float, dt: float) -> float:
        """Its speed by its voltage, less what its load takes. The load acts towards its voltage.

        It brakes by the speed last `counted`, since a wrong guess at braking would bear itself out.
        """
        if current is None:
            before = self.expected / self.top_speed
            share = clamp(dt / (self.lag + 0.5 * dt), 1.0)
            guess = before + (voltage - self.holding - before) * share
            return guess if abs(guess) > 1e-3 else 0.0
        if self.holding:
            return voltage - copysign(current, voltage - counted + self.holding)
        excess = counted - voltage
        is_braking = excess * counted > 0.0 and abs(excess) > 0.5 * current
        return voltage + clamp(excess if is_braking else -voltage, current)

    def _load(self, voltage: float, speed: float, free: float, dt: float) -> float:
        """A load slows it. How fast it runs with none is learned, as the file may be off."""
        voltage -= clamp(voltage, clamp(self.dead_band, USUAL_DEAD_BAND))
        paced = speed / self._pace
        if self.measured and abs(free) > TRYING and abs(free - paced) < EASY:
            self._pace += (speed / free - self._pace) * dt / (PACE_MEMORY + dt)
            self._pace = 1.0 + clamp(self._pace - 1.0, MOST_PACE)
        is_fast = (paced - free) * free > 0.0  # which no load makes it, but a wrong voltmeter can
        load = abs(voltage - (free if is_fast else paced))
        return load + self._friction if voltage or speed else 0.0

    def end_ahead(self) -> float | None:
        """The end of its stroke that it is driving towards, if it may have reached it."""
        if self.device.stroke is None:
            return None
        least, most = self.ends
        end, sign = (most, 1) if (self.power or self.asked) > 0 else (least, -1)
        to_go = sign * (end - self.travel) / (most - least)
        return end if to_go < (END_OF_STROKE if self.measured else RECKONED_END) else None
