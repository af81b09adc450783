"""One motor with whatever watches it, and what their readings say about it."""

from __future__ import annotations

from math import copysign, isfinite, remainder

from matchtree.files.robot_file import Device
from matchtree.geometry import clamp
from matchtree.robot.health import Trouble
from matchtree.robot.sensor import Counter, Sensor

# Speeds below are shares of the top speed, and currents shares of the stall current. In those
# terms a DC motor draws `voltage - speed`, which is what all of these checks rest on.
TRYING = 0.15  # a voltage, or a shortfall of speed, that is too large to be noise
NO_CURRENT = 0.012
STILL, TURNING = 0.1, 0.3  # speed over voltage
WEAK = 0.6  # of the expected current
SCALE_ERROR = 0.12  # what a worn wheel or a wrong top speed can put the shortfall out by
EVIDENCE = 0.35  # s that a symptom must last
END_OF_STROKE = 0.04  # of the stroke; stalling there is no jam
RECKONED_END = 0.25  # the same, while the travel is only reckoned

_SYMPTOMS = {
    "dead": "draws no current when powered",
    "jammed": "is jammed: it draws stall current and does not turn",
    "still": "does not turn when powered",
    "weak": "is weak: it draws too little current for its load",
}


class Motor:
    """A trouble lasts until the motor is powered and seen to be well, since only that shows it."""

    def __init__(
        self, name: str, device: Device, encoder: Counter | None, ammeter: Sensor | None
    ) -> None:
        self.name, self.device, self.encoder, self.ammeter = name, device, encoder, ammeter
        self.power = 0.0  # as last commanded
        self.travel = 0.0  # since power-on, or since it was last set
        self.moved = 0.0  # in this tick
        self.speed = 0.0
        self.load = 0.0  # its share of stall torque
        self.measured = False  # whether `moved` is from the encoder, not from a guess
        self.may_stall = False
        self.dead_band = 0.0  # the power that moves nothing, where a subsystem has learned it
        self.delay = 0.0  # s from a command to its sign in the readings, likewise
        self.holding = 0.0  # the share of the voltage that only bears a weight
        self.witnessed: float | None = None  # its speed by other sensors, if they can tell
        self.symptom = ""
        self.trouble: Trouble | None = None
        self._suspected, self._suspected_for = "", 0.0

    @property
    def is_still(self) -> bool:
        """Whether it turns far slower than its power would have it."""
        return abs(self.speed) < STILL * abs(self.power) * self.device.top_speed

    def drive(self, power: float) -> float:
        """Note a command, and return it in the form that is safe to send."""
        self.power = clamp(power, 1.0) if isfinite(power) else 0.0
        return self.power

    def update(self, dt: float, battery: float) -> None:
        """Work out the last tick's movement. `battery` is a share of the nominal voltage."""
        if not (self.power or self.encoder):
            self.moved = self.speed = self.load = 0.0
            return
        top, voltage, encoder = self.device.top_speed, self.power * battery, self.encoder
        amperes = self.ammeter.value if self.ammeter else None
        current = None if amperes is None else abs(amperes) / self.device.stall_current
        guess = voltage
        if current is not None and voltage:
            guess -= copysign(min(current, abs(voltage)), voltage)
        self.moved = guess * top * dt
        if encoder:
            sure = current is not None and current > NO_CURRENT and abs(guess) > TRYING
            if current is None and self.witnessed is not None:
                self.moved, sure = self.witnessed * dt, True
            self.moved, self.measured = encoder.advance(self.moved, sure), encoder.measured
        self.travel += self.moved
        if encoder and encoder.device.absolute and encoder.fresh and not encoder.suspicion:
            angle = encoder.value * encoder.device.scale - encoder.device.offset
            self.travel += remainder(angle - self.travel, encoder.device.per)
        self.speed = self.moved / dt
        shortfall = abs(voltage - self.speed / top)
        self.load = shortfall if current is None else current
        if abs(voltage) > TRYING and (self.measured or current is not None):
            self._diagnose(self._symptom(voltage, current, shortfall), dt)

    def _symptom(self, voltage: float, current: float | None, shortfall: float) -> str | None:
        """A symptom, or "" for a motor seen to be well, or None when this tick shows neither."""
        pace = self.speed / self.device.top_speed / voltage
        if current is not None and current < NO_CURRENT:
            return "dead" if shortfall > TRYING or not self.measured else None
        if self.is_still:
            if self.may_stall or self.end_ahead() is not None:
                return None
            return "still" if current is None else "jammed"
        if current is not None and self.measured and shortfall > TRYING:
            if current < WEAK * (shortfall - SCALE_ERROR * abs(voltage)):
                return "weak"
            return "" if pace > TURNING and current > WEAK * shortfall else None
        return "" if pace > TURNING and self.symptom != "weak" else None

    def end_ahead(self) -> float | None:
        """The end of its stroke that it is driving towards, if it may have reached it."""
        if (stroke := self.device.stroke) is None:
            return None
        end, sign = (stroke, 1) if self.power > 0 else (0.0, -1)
        margin = END_OF_STROKE if self.measured else RECKONED_END
        return end if sign * (end - self.travel) < margin * stroke else None

    def _diagnose(self, symptom: str | None, dt: float) -> None:
        if symptom is None:
            self._suspected_for = max(0.0, self._suspected_for - dt)
            return
        if symptom != self._suspected:
            self._suspected, self._suspected_for = symptom, 0.0
        self._suspected_for += dt
        if symptom != self.symptom and self._suspected_for >= (
            EVIDENCE if symptom else EVIDENCE / 3
        ):
            self.symptom = symptom
            reason = f"{self.name} {_SYMPTOMS.get(symptom)}"
            self.trouble = Trouble(reason, minor=symptom == "weak") if symptom else None
