"""A tick as named values: the columns of a table, the entries of a WPILOG, the plots of a page."""

from __future__ import annotations

from collections.abc import Mapping
from math import degrees, dist

from matchtree.devices.signals import Sight
from matchtree.geometry import Pose, wrap
from matchtree.log.tick import Tick

READING_UNITS = {
    "motor": "A",
    "current": "A",
    "encoder": "counts",
    "gyro": "rad",
    "range": "m",
    "voltage": "V",
}
POSE_UNITS = {"x": "m", "y": "m", "heading": "deg", "error": "m"}


def signals_of(tick: Tick) -> dict[str, float | str]:
    signals: dict[str, float | str] = {**_pose("estimate", tick.pose)}
    if tick.truth:
        signals |= _pose("truth", tick.truth)
        signals["estimate/error"] = dist(tick.pose.point, tick.truth.point)
    for name, (value, measured) in tick.readings.samples.items():
        if isinstance(value, Sight):
            signals[f"reading/{name}/tags"] = len(value.tags)
            signals[f"reading/{name}/answer"] = value.answer
        elif isinstance(value, tuple):
            for channel, level in zip(("red", "green", "blue"), value, strict=True):
                signals[f"reading/{name}/{channel}"] = level
        else:
            signals[f"reading/{name}"] = value
        signals[f"age/{name}"] = tick.readings.time - measured
    for name, error in tick.readings.errors.items():
        signals[f"error/{name}"] = error
    for name, pad in tick.readings.pads.items():
        signals[f"pad/{name}/buttons"] = " ".join(sorted(pad.buttons))
        signals |= {f"pad/{name}/{axis}": value for axis, value in pad.axes.items()}
    return signals | {f"command/{name}": value for name, value in tick.commands.outputs.items()}


def resting_commands(devices: Mapping[str, str]) -> dict[str, float | str]:
    """A motor or a light that is given no command is off."""
    return {f"command/{name}": 0.0 for name, kind in devices.items() if kind in ("motor", "light")}


def unit_of(signal: str, devices: Mapping[str, str]) -> str:
    group, _, name = signal.partition("/")
    if group == "reading":
        return READING_UNITS.get(devices.get(name, ""), "")
    if group in ("estimate", "truth"):
        return POSE_UNITS[name]
    return "s" if group == "age" else ""


def _pose(name: str, pose: Pose) -> dict[str, float]:
    heading = degrees(wrap(pose.heading))
    return {f"{name}/x": pose.x, f"{name}/y": pose.y, f"{name}/heading": heading}
