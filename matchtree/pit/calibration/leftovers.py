"""From what a fit leaves unexplained to the simulator's `noise`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from matchtree.files.robot_file import RobotFile
from matchtree.pit.calibration import truth
from matchtree.pit.calibration.geometry import Geometry
from matchtree.pit.calibration.motors import Motors
from matchtree.pit.calibration.run import Run
from matchtree.pit.calibration.values import Change

DRIFT_TEST = 30.0  # the seconds for which `gyro_drift` is given
LEAST_TRAVEL = 1.0  # m or rad in a run, for its own error of scale to be told


def noise_of(
    robot: RobotFile, runs: Sequence[Run], geometry: Geometry, motors: tuple[Motors, Motors] | None
) -> Iterator[Change]:
    """A key that the runs say nothing about is left as it is."""
    noise = robot.noise
    for key, value, unit in (*_of_odometry(robot, runs, geometry), *_of_sightings(geometry)):
        yield Change(("noise", key), getattr(noise, key), value, unit)
    if motors:
        found, spread = motors
        # Only their sum shows, so readings are taken to be as late as the file says.
        reading = min(float(np.mean(noise.sensor_delay)), max(0.0, found.delay))
        for key, middle, doubt, unit in (
            ("command_delay", found.delay - reading, spread.delay, "s"),
            ("sensor_delay", reading, 0.0, "s"),
            ("dead_band", found.dead_band, spread.dead_band, ""),
        ):
            span = max(0.0, middle - 2 * doubt), max(0.0, middle + 2 * doubt)
            yield Change(("noise", key), getattr(noise, key), span, unit)


def _of_odometry(
    robot: RobotFile, runs: Sequence[Run], geometry: Geometry
) -> Iterator[tuple[str, float, str]]:
    """A scale's noise is the doubt about its value, with how much it differs from run to run."""
    doubts: dict[str, list[float]] = {"wheel_scale": [], "odometry_scale": [], "gyro_scale": []}
    for unknown, value in geometry.values.items():
        if unknown.key[-1] in ("per", "scale_by"):
            name = unknown.key[1]
            device = robot.devices[name]
            key = "gyro" if device.kind == "gyro" else "odometry" if device.at else "wheel"
            sort = "wheels" if key == "wheel" else f"device {name}"
            errors = [
                float(misfit.errors @ misfit.sizes / (misfit.sizes @ misfit.sizes))
                for misfits in geometry.misfits
                for misfit in misfits
                if misfit.sort.startswith(sort) and misfit.sizes is not None
                if abs(misfit.sizes).sum() > LEAST_TRAVEL
            ]
            doubts[f"{key}_scale"].append(np.hypot(geometry.spreads[unknown] / value, _rms(errors)))
    yield from ((key, _rms(each), "") for key, each in doubts.items() if each)
    if doubts["gyro_scale"]:
        gyro = robot.named("gyro")[0]
        drifts = [each for each, run in zip(geometry.drifts, runs, strict=True) if run.has(gyro)]
        if len(drifts) >= 3:
            yield "gyro_drift", DRIFT_TEST * _rms(drifts), "deg"


def _of_sightings(geometry: Geometry) -> Iterator[tuple[str, float, str]]:
    for key, at_one_metre, unit in (
        ("range", truth.LEAST_RANGE + truth.RANGE, ""),
        ("tag", truth.LEAST_RANGE + truth.TAG, "m"),
        ("tag_facing", truth.LEAST_FACING + truth.TAG_FACING, "deg"),
    ):
        if key in geometry.shares:
            yield key, geometry.shares[key] * at_one_metre, unit


def _rms(values: Sequence[float]) -> float:
    return float(np.sqrt(np.mean(np.square(values)))) if values else 0.0
