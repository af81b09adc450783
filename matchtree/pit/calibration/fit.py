"""From what a drivetrain did in its trials to the numbers in its robot file."""

from __future__ import annotations

from collections.abc import Sequence
from math import degrees
from typing import NamedTuple

import numpy as np

from matchtree.files.robot_file import RobotFile
from matchtree.geometry import Pose, Twist
from matchtree.navigation.kinematics import inverse, rolled, wheel_row
from matchtree.pit.pit import Stopped
from matchtree.robot.chassis import Chassis, MecanumChassis

ROUNDS = 12  # scales and geometry depend a little on each other, so each is refined in turn
PLAUSIBLE = 5.0  # times the believed value, either way; a wrong gear ratio is within this
SMOOTHING = 0.16  # s; a second derivative of encoder counts is mostly noise without it
MOVING = 0.2  # of the highest speed; friction is not yet steady below it
WELL_ALIGNED = 0.3  # a run must roll an odometry wheel this share of its length to give its scale


class Run(NamedTuple):
    """A movement as measured from outside, and each encoder's travel by its believed scale."""

    movement: Twist
    travel: dict[str, float]


class Response(NamedTuple):
    """Each power was applied from its time until the next."""

    times: list[float]
    powers: list[float]
    travels: list[dict[str, float]]
    battery: dict[float, float]  # by time, as a share of the nominal; empty with no voltmeter


class Change(NamedTuple):
    """One setting of the robot file, in SI."""

    key: tuple[str, ...]
    before: float | Pose
    after: float | Pose
    unit: str = ""
    kept: bool = True  # whether it is saved

    def written(self, value: float | Pose) -> str:
        """A value as YAML, with units, whatever the file's own."""
        if isinstance(value, Pose):
            return f"[{value.x:z.4f} m, {value.y:z.4f} m, {degrees(value.heading):z.6g} deg]"
        return f"{value:.5g} {self.unit}".strip()


def fit(
    robot: RobotFile, chassis: Chassis, runs: list[Run], spin: Run, responses: list[Response]
) -> list[Change]:
    """`runs` are forwards and, for a drivetrain that can, sideways."""
    encoders = [robot.watching(motor, "encoder") or "" for motor in chassis.rows()]
    fitted = chassis
    for _ in range(ROUNDS):
        rows = list(fitted.rows().values())
        scales = {
            name: _ratio(name, rolled(row, runs[0].movement), runs[0].travel[name])
            for name, row in zip(encoders, rows, strict=True)
        }
        by_wheels = _by_wheels(fitted, scales, spin)
        changes = {"track": fitted.track * _ratio("the turn", by_wheels.turn, spin.movement.turn)}
        if isinstance(fitted, MecanumChassis):
            sideways = _by_wheels(fitted, scales, runs[1]).left
            strafe = fitted.strafe * _ratio("the sideways run", runs[1].movement.left, sideways)
            changes["strafe"] = min(1.0, strafe)
        # A robot wanders as it spins; the drive wheels say how far.
        spun = Run(by_wheels._replace(turn=spin.movement.turn), spin.travel)
        fitted = fitted.model_copy(update=changes)

    devices, drive = robot.devices, ("subsystems", "drive")
    found = [
        Change(("devices", name, "per"), devices[name].per, devices[name].per * scale, "m")
        for name, scale in scales.items()
    ]
    found.append(Change((*drive, "track"), chassis.track, fitted.track, "m"))
    if isinstance(chassis, MecanumChassis):
        found.append(Change((*drive, "strafe"), chassis.strafe, changes["strafe"]))
    for name in robot.named("encoder"):
        if mount := devices[name].at:
            scale, placed = _odometry_wheel(name, mount, runs, spun)
            found += [
                Change(("devices", name, "per"), devices[name].per, devices[name].per * scale, "m"),
                Change(("devices", name, "at"), mount, placed),
            ]
    static, top, lag = _feedforward(responses, scales)
    for motor in chassis.rows():
        _ratio("the top speed", top, devices[motor].top_speed)
        found.append(Change(("devices", motor, "top_speed"), devices[motor].top_speed, top, "m/s"))
    for gain, value in (("static", static), ("velocity", 1.0)):
        found.append(Change((*drive, "gains", gain), getattr(chassis.gains, gain), value))
    # The wheels share one gain, and a robot turns more readily than it speeds up: this value,
    # true for a straight run, would make it shake as it turns.
    key = (*drive, "gains", "acceleration")
    return [*found, Change(key, chassis.gains.acceleration, lag, kept=False)]


def _ratio(what: str, one: float, other: float) -> float:
    if not (other and 1 / PLAUSIBLE < one / other < PLAUSIBLE):
        raise Stopped(
            f"{what} makes no sense: {other:.3g} against {one:.3g}. Check the unit of each "
            "measurement, and try: matchtree doctor --move"
        )
    return one / other


def _by_wheels(chassis: Chassis, scales: dict[str, float], run: Run) -> Twist:
    travels = [scale * run.travel[name] for name, scale in scales.items()]
    return Twist(*(np.array(travels) @ inverse(list(chassis.rows().values()))).tolist())


def _odometry_wheel(name: str, mount: Pose, runs: list[Run], spin: Run) -> tuple[float, Pose]:
    """Its scale and place. Only the offset across its rolling direction affects what it reads."""
    if not any(run.travel[name] for run in (*runs, spin)):
        raise Stopped(f"{name} counted nothing. Try: matchtree doctor --move")
    scale = 1.0
    for _ in range(ROUNDS):
        row = wheel_row(mount)
        run = max(runs, key=lambda run: abs(rolled(row, run.movement)))
        if abs(rolled(row, run.movement)) > WELL_ALIGNED * max(map(abs, run.movement[:2])):
            scale = _ratio(name, rolled(row, run.movement), run.travel[name])
        excess = (scale * spin.travel[name] - rolled(row, spin.movement)) / spin.movement.turn
        mount = mount.then(Pose(0.0, -excess))
    return scale, mount


def _feedforward(
    responses: Sequence[Response], scales: dict[str, float]
) -> tuple[float, float, float]:
    """Fit voltage = static + speed / top + lag * acceleration / top."""
    rows, voltages = [], []
    for times, powers, travels, battery in responses:
        dt = (times[-1] - times[0]) / max(1, len(times) - 1)
        if len(times) < 3 or len(times) * dt < 4 * SMOOTHING:
            raise Stopped("there was too little room to measure speed. Try a longer --distance")
        charge = np.interp(times, list(battery), list(battery.values())) if battery else 1.0
        volts = np.array(powers) * charge
        position = [np.mean([s * travel[n] for n, s in scales.items()]) for travel in travels]
        speed = np.diff(position) / np.diff(times)
        window = np.hanning(round(SMOOTHING / dt) + 3)[1:-1]
        # Speeds and voltages belong to the ticks; their averages, and the acceleration, between.
        voltage, middle, acceleration = (
            np.convolve(series, window / window.sum(), "valid")
            for series in (
                (volts[:-2] + volts[1:-1]) / 2,
                (speed[:-1] + speed[1:]) / 2,
                np.diff(speed) / dt,
            )
        )
        moving = speed[: len(middle)] > MOVING * speed.max()
        rows += np.column_stack([np.ones_like(middle), middle, acceleration])[moving].tolist()
        voltages += voltage[moving].tolist()
    if not rows or not np.isfinite(voltages).all():
        raise Stopped("the wheels or the battery gave no sound readings. Try: matchtree doctor")
    static, per_speed, per_acceleration = np.linalg.lstsq(rows, voltages, rcond=None)[0].tolist()
    return max(0.0, static), 1 / per_speed, max(0.0, per_acceleration / per_speed)
