"""What a gamepad has, and when its input may be believed.

A stick's axes run from -1 to 1, with right and up positive. A trigger runs from 0 to 1.
"""

from __future__ import annotations

from collections.abc import Mapping

from matchtree.devices.signals import Pad

PADS = ("driver", "operator")
AXES = ("left_x", "left_y", "right_x", "right_y", "left_trigger", "right_trigger")
BUTTONS = (
    "a", "b", "x", "y", "left_bumper", "right_bumper", "back", "start", "left_stick",
    "right_stick", "dpad_up", "dpad_down", "dpad_left", "dpad_right",
)  # fmt: skip

STALE = 0.25  # s; input this old is never applied
NEUTRAL = 0.1  # a worn stick comes to rest within this of its centre
_FRESH = STALE - 1e-6  # so that rounding cannot buy a tick more


def at_neutral(pad: Pad) -> bool:
    return not pad.buttons and all(abs(value) <= NEUTRAL for value in pad.axes.values())


def _is_sound(pad: Pad, now: float) -> bool:
    return now - pad.time < _FRESH and all(abs(value) <= 1.0 for value in pad.axes.values())


class Link:
    """Lets a pad through while it is fresh, once it has been seen at neutral.

    Losing either pad cuts off both, until all that are still there are at neutral.
    """

    def __init__(self) -> None:
        self.trouble = "no gamepad has been heard from"  # or "" while the robot may be driven
        self.live: set[str] = set()

    def admit(self, pads: Mapping[str, Pad], now: float) -> dict[str, Pad]:
        """The pads that may be obeyed in this tick."""
        fresh = {name: pad for name, pad in pads.items() if _is_sound(pad, now)}
        if lost := sorted(self.live - fresh.keys()):
            self.live.clear()
            self.trouble = f"no input from the {' or the '.join(lost)}"
            return {}
        if self.live and len(self.live) == len(fresh):
            return fresh
        neutral = {name for name, pad in fresh.items() if at_neutral(pad)}
        if self.live or neutral == fresh.keys():
            self.live |= neutral
        if self.live:
            self.trouble = ""
        elif fresh:
            self.trouble = "waiting for every stick and button to be let go"
        return {name: pad for name, pad in fresh.items() if name in self.live}
