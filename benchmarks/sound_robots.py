"""False alarms: sound robots that are driven hard, pushed and pinned, on both physics engines.

python benchmarks/sound_robots.py tuning|held_out [MINUTES] [FIRST SEED] [JOBS]

Each minute is another robot, whose size, mass, motors and gearing are drawn from its seed. Seeds
from a million up are held out, and so are their robots: never look at those while changing health.
"""

import json
import shutil
import sys
import tempfile
from collections import deque
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from math import degrees, dist, radians
from pathlib import Path
from random import Random
from statistics import median
from typing import Any, NamedTuple

from mujoco_robot.backend import MujocoRobot
from wrong_files import made_wrong

from matchtree.backends import PoseReading
from matchtree.geometry import Pose, wrap
from matchtree.match.match import Match
from matchtree.project.gamepad_script import Scripted, Step
from matchtree.project.loading import load
from matchtree.project.options import Options, stage
from matchtree.project.project import Project, Setup
from matchtree.tree.inputs import to_control

WORKSPACE = Path(__file__).parent / "hard_driving"
MINUTE, HELD_OUT_SEEDS = 60.0, 1_000_000
STEADY = radians(30)  # in a second; in a quicker turn, a reading's age would hide the heading
HELD = 0.3  # of a stick's travel
WHEELS = "front_left", "front_right", "back_left", "back_right"
POD = {"kind": "encoder", "counts": 2000, "per": "pi * 32 mm"}
CAMERA = {"at": [0.2, 0, 0], "height": 0.33, "pitch": -15, "fov": 80}
RANGE = {"kind": "range", "height": 0.2, "reach": 2}
SENSORS: dict[str, dict[str, Any]] = {
    "bare": {},
    "pods": {"pod_x": {**POD, "at": [0, 0.1, 0]}, "pod_y": {**POD, "at": [-0.08, 0, 90]}},
    "pinpoint": {"pinpoint": {"kind": "pose"}},
    "camera": {"camera": {"kind": "camera", **CAMERA}},
    "limelights": {
        "front": {"kind": "pose", "source": "tags", **CAMERA},
        "back": {"kind": "pose", "source": "tags", **CAMERA, "at": [-0.2, 0, 180]},
    },
    "ranges": {"ahead": {**RANGE, "at": [0.2, 0, 0]}, "beside": {**RANGE, "at": [0, 0.18, 90]}},
}
SENSORS["everything"] = SENSORS["pods"] | SENSORS["camera"] | SENSORS["ranges"]
MOTORS = {
    "swerve": ("kraken_x60", "kraken_x60_foc", "falcon_500", "neo", "vortex"),
    "tank": ("neo", "cim", "falcon_500", "kraken_x60"),
    "mecanum": ("gobilda_312", "gobilda_435"),
}
PAIRS = list(product(MOTORS, SENSORS))


class Case(NamedTuple):
    seed: int
    drive: str
    sensors: str
    engine: str
    phase: str
    has_current: bool
    is_file_wrong: bool
    has_defender: bool


def case_of(seed: int) -> Case:
    chance = Random(f"case {seed}")
    engine = "ours" if seed // len(PAIRS) % 2 else "MuJoCo"
    phase = chance.choice(("teleop", "teleop", "autonomous"))
    odds = (chance.random() < share for share in (0.5, 0.5, 0.7))
    return Case(seed, *PAIRS[seed % len(PAIRS)], engine, phase, *odds)


def built_file(case: Case, base: Project, chance: Random) -> dict[str, Any]:
    """The base robot of its drivetrain, as another team might have built it."""
    robot, chassis = base.robot, base.design.chassis
    assert chassis
    size, motor = chance.uniform(0.8, 1.05), robot.devices[WHEELS[0]]
    wheel = {
        "model": chance.choice(MOTORS[case.drive]),
        "gearing": motor.gearing * chance.uniform(0.85, 1.25),
    }
    if motor.current_limit:
        wheel["current_limit"] = f"{chance.choice((40, 50, 60, 80))} A"
    devices: dict[str, Any] = dict.fromkeys(WHEELS, wheel)
    if case.drive == "swerve":
        steering = {"model": wheel["model"], "gearing": chance.uniform(12, 26)}
        devices |= {f"{name}_steer": steering for name in WHEELS}
    drive = {"track": f"{size * chassis.track} m", "grip": chassis.grip * chance.uniform(0.8, 1.2)}
    if case.drive != "tank":
        drive["wheelbase"] = f"{size * chassis.wheelbase} m"  # type: ignore[attr-defined]
    body = {
        "length": f"{size * robot.body.length} m",
        "width": f"{size * robot.body.width} m",
        "mass": f"{robot.body.mass * chance.uniform(0.7, 1.2)} kg",
    }
    file = {"format": 1, "extends": case.drive, "body": body, "devices": devices}
    return {**file, "subsystems": {"drive": drive}}


def robot_file(case: Case, base: Project, chance: Random) -> dict[str, Any]:
    extra = SENSORS[case.sensors]
    devices: dict[str, Any] = {name: {"current": case.has_current} for name in WHEELS} | extra
    subsystems: dict[str, Any] = (
        {"extra": {"kind": "sensors", "devices": [*extra]}} if extra else {}
    )
    if case.sensors == "pinpoint":  # and nothing else
        devices |= dict.fromkeys(["imu", *(f"{name}_encoder" for name in WHEELS)])
        subsystems["heading"] = None
    file = {"format": 1, "extends": "built", "devices": devices, "subsystems": subsystems}
    return {**file, "simulated": truth_of(base, devices, chance)} if case.is_file_wrong else file


def truth_of(base: Project, devices: dict[str, Any], chance: Random) -> dict[str, Any]:
    """Every figure is wrong at once, half of them by the most, and the battery is tired."""
    wrong = partial(made_wrong, chance=chance)
    robot, chassis = base.robot, base.design.chassis
    assert chassis
    motor, encoder = robot.devices[WHEELS[0]], robot.devices[f"{WHEELS[0]}_encoder"]
    figures: dict[str, Any] = {"gearing": wrong(motor.gearing)}
    if motor.current_limit:
        figures["current_limit"] = f"{wrong(motor.current_limit)} A"
    counts = {"counts": wrong(encoder.counts)}
    encoders = {f"{name}_encoder": counts for name in WHEELS if devices.get(f"{name}_encoder", 1)}
    drive = {"grip": wrong(chassis.grip), "track": f"{wrong(chassis.track)} m"}
    return {
        "devices": dict.fromkeys(WHEELS, figures) | encoders,
        "body": {"mass": f"{wrong(robot.body.mass)} kg"},
        "battery_resistance": f"{robot.power_supply.resistance * 1.5} ohm",
        "subsystems": {"drive": drive},
    }


def sticks(chance: Random) -> list[Step]:
    """Sprints, reversals, spins and pauses, with no regard for what is in the way."""
    steps, axes = [Step(0.2, {})], list(map(to_control, ("left_y", "left_x", "right_x")))
    while sum(step.duration for step in steps) < MINUTE:
        pushes = [chance.choice((-1, 1, 0, chance.uniform(-1, 1))) for _ in axes]
        pushes[2] *= chance.random() < 0.6
        steps.append(Step(chance.uniform(0.3, 3), dict(zip(axes, map(float, pushes), strict=True))))
    return steps


def set_up(case: Case, folder: Path) -> Match:
    chance, workspace = Random(f"minute {case.seed}"), folder / "team"
    shutil.copytree(WORKSPACE, workspace)
    project = load(Setup(case.drive, folder=workspace))
    for name, file_of in (("built", built_file), ("case", robot_file)):
        (workspace / f"robots/{name}.yaml").write_text(json.dumps(file_of(case, project, chance)))
        project = load(Setup(name, folder=workspace))
    x, y = chance.choice(((2.7, 2.5), (6.4, 5.5), (7, 7), (2.7, 6.5)))
    start, rival = f"{x},{y},{chance.randrange(-180, 180)}", Pose(x, y - 1.6, 0)
    is_small, phase = case.drive == "mecanum", "teleop" if case.phase == "teleop" else None
    if case.engine == "ours":
        faults = [f"robot:shove@{chance.uniform(1, MINUTE):.1f}" for _ in range(2)]
        faults.append(f"robot:pinned@{chance.uniform(1, MINUTE):.1f}+{chance.uniform(1, 5):.1f}")
        defender = f"{'small' if is_small else 'big'}_defender@{rival.x},{rival.y},0"
        others = (defender,) * case.has_defender
        options = Options(case.seed, start, faults=tuple(faults), phases=phase, others=others)  # type: ignore[arg-type]
        match = Match(project, options)
    else:
        options = Options(case.seed, start, phases=phase)  # type: ignore[arg-type]
        pusher = rival if case.has_defender else None
        backend = MujocoRobot(project, stage(project, options), case.seed, pusher)
        backend.physics.make_walls_sticky()
        match = Match(project, options, backend=backend)
    return match


@dataclass
class Minute:
    """What happened in one."""

    case: Case
    seconds: float = 0.0
    alarms: list[str] = field(default_factory=list)
    stopped_for: float = 0.0  # s in which a stick was held, and the drive was given nothing
    gains_cut: int = 0  # times
    worse_than_gyro: float = 0.0  # degrees, at the worst
    position_error: float = 0.0  # the median, in metres


def play(case: Case, seconds: float = MINUTE) -> Minute:
    with tempfile.TemporaryDirectory() as folder:
        match, minute = set_up(case, Path(folder)), Minute(case)
    robot = match.robot
    physics = match.backend.physics if isinstance(match.backend, MujocoRobot) else None
    world = match.simulator.world if match.simulator else physics
    if case.phase == "teleop":
        match.backend = Scripted(match.backend, sticks(Random(f"sticks {case.seed}")), 0.0)
    by_gyro, last_reading, errors = robot.pose.heading, 0.0, []
    headings: deque[float] = deque(maxlen=6)  # several, since a tick may be too short to turn in
    with match.playing():
        while robot.time < seconds and not match.over:
            match.step()
            if physics and physics.has_fallen:  # on its side, it has no heading
                break
            truth, samples = world.pose, robot.readings.samples  # type: ignore[union-attr]
            value: Any = samples.get("imu", samples.get("pinpoint", (last_reading,)))[0]
            reading = value.heading if isinstance(value, PoseReading) else value
            by_gyro, last_reading = by_gyro + wrap(reading - last_reading), reading
            headings.append(truth.heading)
            if max(headings) - min(headings) < STEADY * (len(headings) - 1) / robot.file.rate:
                ours, gyros = (
                    abs(wrap(it - truth.heading)) for it in (robot.pose.heading, by_gyro)
                )
                minute.worse_than_gyro = max(minute.worse_than_gyro, degrees(ours - gyros))
            errors.append(dist(truth.point, robot.pose.point))
            pad = robot.readings.pads.get("driver")
            is_held = pad and any(abs(value) > HELD for value in pad.axes.values())
            if is_held and robot.drive.last_request is None and not match.over:
                minute.stopped_for += robot.dt
    minute.gains_cut = sum("oscillates" in entry.text for entry in match.timeline)
    told = (entry for entry in match.timeline if entry.kind == "health")
    minute.alarms = [f"{it.time:.1f} s: {it.text}" for it in told if "GREEN" not in it.text]
    minute.seconds, minute.position_error = robot.time, median(errors)
    return minute


def main(which: str, count: int = 28, first: int = 0, jobs: int = 2) -> None:
    first += {"tuning": 0, "held_out": HELD_OUT_SEEDS}[which]
    minutes = []
    with ProcessPoolExecutor(jobs) as pool:
        for minute in pool.map(play, map(case_of, range(first, first + count))):
            minutes.append(minute)
            if (
                minute.alarms
                or minute.stopped_for
                or minute.worse_than_gyro > 3
                or minute.gains_cut
            ):
                print(*minute.case, f"stopped for {minute.stopped_for:.1f} s", end=", ")
                print(f"gains cut {minute.gains_cut} times", end=", ")
                print(f"{minute.worse_than_gyro:.1f} deg worse", *minute.alarms[:2], sep="\n    ")
                sys.stdout.flush()
    alarms = [alarm for minute in minutes for alarm in minute.alarms]
    print(
        f"{sum(it.seconds for it in minutes) / MINUTE:.0f} minutes: "
        f"the driver was stopped in {sum(it.stopped_for > 0 for it in minutes)}; "
        f"{sum('is RED' in it for it in alarms)} RED, {sum('is YELLOW' in it for it in alarms)} "
        f"YELLOW, in {sum(bool(it.alarms) for it in minutes)} of them; the heading was over 3 deg "
        f"worse than the gyro's in {sum(it.worse_than_gyro > 3 for it in minutes)}, and "
        f"{max(it.worse_than_gyro for it in minutes):.1f} deg at most; the gains were cut in "
        f"{sum(it.gains_cut > 0 for it in minutes)}"
    )
    for sensors in SENSORS:
        if errors := [it.position_error for it in minutes if it.case.sensors == sensors]:
            print(f"  {sensors}: the position was out by a median of {median(errors):.2f} m")


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
