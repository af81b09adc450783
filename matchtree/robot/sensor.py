"""One sensor's readings, less those that are late, not a number, or jumping about."""

from __future__ import annotations

from collections.abc import Callable
from math import inf, isfinite
from typing import Any

from matchtree.devices.signals import PoseReading, Sample, Sight
from matchtree.files.robot_file import Device

PATIENCE = 0.5  # s without a valid reading before a sensor counts as failed
JUMPING = "its readings jump about"

# The oldest sample worth using, in seconds. Feedback must be fresh; a picture takes a while.
_OLDEST = {"encoder": 0.12, "gyro": 0.12, "motor": 0.25, "camera": 0.45, "pose": 0.45}
_OLDEST_OTHERWISE = 0.3
# A step between two samples that the real quantity seldom makes, in the reading's own unit.
_BIG_STEP = {"range": 0.25, "switch": 0.5, "colour": 0.15}
# The same for a battery, in shares of its voltage. Under load it may fall by any amount.
_BIG_SWING, _DEEP_SAG = 0.35, 0.8
_ERRATIC, _CALM = 0.4, 0.2  # the shares of recent samples with such a step that switch the verdict
_MEMORY = 0.05  # the weight of the newest sample in that share


class Sensor:
    """`value` is the latest believable reading or None; `fresh` says that it came this tick."""

    def __init__(
        self, name: str, device: Device, is_plausible: Callable[[Sample], bool] | None = None
    ) -> None:
        self.name, self.device = name, device
        self.value: Any = None
        self.time = -inf  # when `value` was measured
        self.fresh = False
        self.valid_at = inf  # when it last gave a valid reading, or else the first tick
        self.flaw = ""  # why its last reading was not valid
        # These are set by the diagnosis.
        self.problem = ""  # why its readings are not believed as they are
        self.has_failed = False  # whether they are of no use at all
        self._oldest = _OLDEST.get(device.kind, _OLDEST_OTHERWISE)
        self._seen: Sample = Sample(0.0, -inf)
        self._is_plausible = is_plausible

    @property
    def known(self) -> bool:
        """Whether there has been time to judge it."""
        return self.time > -inf or bool(self.problem)

    @property
    def is_wild(self) -> bool:
        """Whether its readings jump about."""
        return self.flaw == JUMPING

    def update(self, sample: Sample | None, now: float, error: str) -> None:
        """Take in one tick's sample, which may be the same as the last."""
        if sample is None or sample[1] == self._seen[1]:
            return self._go_without(now, error)
        value, time = self._seen = sample
        if now - time > self._oldest:
            self.flaw = "its readings come late"
        elif not ((type(value) is float and value - value == 0.0) or self._is_number(value)):
            self.flaw = "it reads NaN"
        elif self._is_plausible and not self._is_plausible(sample):
            self.flaw = JUMPING
        elif not error:
            self.value = value
            self.time = time
            self.fresh = True
            self.valid_at = now
            self.flaw = ""
            return None
        return self._go_without(now, error)

    def _go_without(self, now: float, error: str) -> None:
        self.fresh = False
        if self.valid_at == inf:  # patience runs from the first tick
            self.valid_at = now
        if error or now - self.time > self._oldest:
            self.value = None

    def _is_number(self, value: Any) -> bool:
        if isinstance(value, Sight):
            return all(isfinite(tag.x + tag.y + tag.facing) for tag in value.tags)
        if isinstance(value, PoseReading):
            return isfinite(value.x + value.y + value.heading) and value.spread >= 0
        if isinstance(value, tuple):
            return isfinite(sum(value))
        return isfinite(value) or (value == inf and self.device.kind == "range")


class Calm:
    """Judges a reading that may jump now and then, but not most of the time."""

    def __init__(self, device: Device, battery: float) -> None:
        self._big_step = _BIG_STEP.get(device.kind, _BIG_SWING * battery)
        self._floor = _DEEP_SAG * battery if device.kind == "voltage" else -inf
        self._last: float | None = None
        self._jumpiness = 0.0
        self._erratic = False

    def is_plausible(self, sample: Sample) -> bool:
        value: Any = sample[0]
        level = value[0] if isinstance(value, tuple) else value
        level = self._floor if level < self._floor else level
        last, self._last = self._last, level
        # To or from `inf` is a range at the edge of its reach, which flickers by nature.
        jumped = last is not None and self._big_step < abs(level - last) < inf
        self._jumpiness += _MEMORY * (jumped - self._jumpiness)
        self._erratic = self._jumpiness > (_CALM if self._erratic else _ERRATIC)
        return not self._erratic
