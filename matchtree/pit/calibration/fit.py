"""From runs to the numbers in a robot's file."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from matchtree.files.problems import Problems, Where, refuse
from matchtree.files.robot_file import RobotFile
from matchtree.geometry import Pose
from matchtree.pit.calibration.columns import run_of_table
from matchtree.pit.calibration.geometry import Geometry, fit_geometry
from matchtree.pit.calibration.leftovers import noise_of
from matchtree.pit.calibration.motors import Motors, fit_motors
from matchtree.pit.calibration.run import Array, Run, run_of_log
from matchtree.pit.calibration.values import (
    DRIVE,
    Change,
    Key,
    Unknown,
    altered,
    setting,
    settings_of,
)
from matchtree.pit.pit import Stopped
from matchtree.project.project import Project
from matchtree.robot.chassis import Chassis

PLAUSIBLE = 5.0  # times the believed value, either way; a wrong gear ratio is within this
WELL_KNOWN = 0.005  # of a wheel's scale
CHECK_UNITS = "Check the unit and direction of each measurement, and try: matchtree doctor --move"
_NO_COMMANDS = "driving at several speeds, with the drive motors' commands"


@dataclass
class Calibration:
    """`robot` and `chassis` have the new sizes. `paths` is where each run really went."""

    robot: RobotFile
    chassis: Chassis
    changes: list[Change] = field(default_factory=list)
    not_shown: dict[Key, str] = field(default_factory=dict)  # and what a run would need for each
    paths: list[Array] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def chassis_of(project: Project) -> Chassis:
    if project.design.chassis is None:
        where = Where(project.workspace.display(project.robot_path))
        raise refuse(where, "there is no drivetrain to calibrate", "Add a subsystem 'drive'.")
    return project.design.chassis


def read_runs(paths: Sequence[Path], project: Project, problems: Problems) -> list[Run]:
    """A folder stands for all the logs and tables in it."""
    runs = []
    for path in paths:
        with problems.at(Where(str(path))):
            inside = (p for p in sorted(path.glob("*")) if p.suffix.lower() in (".csv", ".mcap"))
            files = list(inside) if path.is_dir() else [path]
            if not files:
                raise refuse(Where(str(path)), "has no .csv or .mcap file in it")
            for file in files:
                read = run_of_log if file.suffix.lower() == ".mcap" else run_of_table
                runs.append(read(file, project, problems))
    return runs


def fit(robot: RobotFile, chassis: Chassis, runs: Sequence[Run]) -> Calibration:
    """Raises `Stopped` if the runs show nothing, or nothing that makes sense."""
    geometry, remarks = fit_geometry(robot, chassis, runs), []
    vague = any(geometry.spreads[each] > WELL_KNOWN * each.believed for each in _wheels(geometry))
    if vague and any(run.simulated_truth is not None for run in runs):
        runs = [
            replace(r, truth=r.truth if r.simulated_truth is None else r.simulated_truth)
            for r in runs
        ]
        geometry = fit_geometry(robot, chassis, runs)
        remarks.append(
            "The robot's own sensors saw too few walls and tags, so the simulator's true pose was "
            "used. A real robot's log has none."
        )
    settings = settings_of(robot, geometry.values)
    found = Calibration(*altered(robot, chassis, settings), paths=geometry.paths, remarks=remarks)
    for key, after in settings.items():
        own = [each for each in geometry.values if each.key == key]
        spreads = {each.part: geometry.spreads[each] for each in own}
        spread = spreads.get("", spreads.get("across")) or Pose(
            *(spreads.get(p, np.nan) for p in Pose._fields)
        )
        found.changes.append(Change(key, setting(robot, chassis, key), after, own[0].unit, spread))
    for unknown in geometry.spreads:
        if unknown not in geometry.values:
            part = (unknown.part,) if unknown.part in Pose._fields else ()
            found.not_shown[*unknown.key, *part] = unknown.needs

    motors = fit_motors(found.robot, found.chassis, runs)
    if motors:  # a speed is known no better than the wheels that measured it
        scale = min((geometry.spreads[u] / u.believed for u in _wheels(geometry)), default=0.0)
        doubt = float(np.hypot(motors[1].top_speed, min(scale, 0.05) * motors[0].top_speed))
        motors = motors[0], motors[1]._replace(top_speed=doubt)
    for change in _of_motors(robot, chassis, *(motors or [Motors(*[np.nan] * 6)] * 2)):
        if motors:
            found.changes.append(change)
        else:
            found.not_shown[change.key] = _NO_COMMANDS
    _check_sense(found.changes, geometry)
    found.changes += noise_of(robot, chassis, runs, geometry, motors)
    return found


def _wheels(geometry: Geometry) -> list[Unknown]:
    return [each for each in geometry.spreads if each.key[-1] == "per" and each.alike]


def _of_motors(
    robot: RobotFile, chassis: Chassis, found: Motors, spread: Motors
) -> Iterator[Change]:
    for motor in chassis.rows():
        key, before = ("devices", str(motor), "top_speed"), robot.devices[motor].top_speed
        yield Change(key, before, found.top_speed, "m/s", spread.top_speed)
    gains, key = chassis.gains, (*DRIVE, "gains")
    lag = chassis.lags(robot.body, before)[0] if gains.acceleration is None else gains.acceleration
    yield Change((*key, "static"), gains.static, found.static, "", spread.static)
    yield Change((*key, "velocity"), gains.velocity, 1 - found.dead_band, "", spread.dead_band)
    yield Change((*key, "acceleration"), lag, found.lag, "", spread.lag)
    yield Change(("delay",), robot.delay, max(0.0, found.delay), "s", spread.delay)


def _check_sense(changes: list[Change], geometry: Geometry) -> None:
    for key, before, after, _, _ in changes:
        if key[-1] not in ("per", "track", "top_speed"):
            continue
        assert isinstance(before, float) and isinstance(after, float)
        if not 1 / PLAUSIBLE < after / before < PLAUSIBLE:
            raise Stopped(
                f"{'.'.join(key)} makes no sense: {after:.3g} for {before:.3g}. {CHECK_UNITS}"
            )
    if any(geometry.shares.get(sort, 0) > PLAUSIBLE for sort in ("wheels forward", "wheels turn")):
        raise Stopped(f"the wheels and the truth do not tell the same story. {CHECK_UNITS}")
    if not changes:
        raise Stopped(
            "these runs show nothing: the robot must move, and be seen to. Add the columns x, y "
            "and heading, or use logs in which it saw tags or walls"
        )
