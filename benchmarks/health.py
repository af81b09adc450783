"""What each single sensor fault costs, and whether a sound robot with a wrong file raises alarms.

python benchmarks/health.py faults ROBOT [SEEDS] [FIRST SEED]
python benchmarks/health.py alarms ROBOT [MATCHES] [FIRST SEED]
"""

import json
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from matchtree.match.match import Match
from matchtree.project.loading import load
from matchtree.project.options import Options
from matchtree.project.project import Project, Setup
from matchtree.sim.faults import faults_that_fit

HARD = 0.3  # m/s
WRONG_BY = 0.2
SOUND = 24  # matches with no fault, whose mean score the others are set against


def faults(robot: str, seeds: int = 2, first: int = 0) -> None:
    """Even seeds have the fault from the start, and odd ones from a moment drawn in the run."""
    project = load(Setup(robot))
    sound = [Match(project, Options(seed=first + seed)).play() for seed in range(SOUND)]
    usual, length = fmean(it.score or 0 for it in sound), min(it.finished_s for it in sound)
    sensors = set(project.robot.devices) - set(project.robot.named("motor", "servo"))
    chance, losses, hard, seed = random.Random(first), [], 0, first
    for device, kinds in faults_that_fit(project.robot).items():
        for kind in kinds if device in sensors else ():
            scores, hits = [], []
            for turn in range(seeds):
                seed += 1
                fault = f"{device}:{kind}@{chance.uniform(0, 0.8 * length) * (turn % 2):.1f}"
                match = Match(project, Options(seed=seed, faults=(fault,)))
                scores.append(match.play().score or 0)
                assert match.simulator
                speeds = [hit.speed for hit in match.simulator.world.contacts.collisions]
                if max(speeds, default=0) > HARD:
                    hits.append(f"{max(speeds):.2f} m/s with --fault {fault} --seed {seed}")
            losses.append(loss := 1 - fmean(scores) / usual)
            hard += len(hits)
            if loss >= 0.05 or hits:
                print(f"{device}:{kind} costs {loss:.0%}", *hits, sep="; ", flush=True)
    print(
        f"{robot}: {len(losses)} faults, {seeds} matches each; mean cost {fmean(losses):.1%}; "
        f"{sum(loss >= 0.05 for loss in losses)} cost 5% or more; {hard} matches with a hard hit"
    )


def wrong_files(project: Project) -> Iterator[tuple[str, dict[str, object]]]:
    """The truth, with one thing at a time a fifth more or less than the file says."""
    file, chassis = project.robot, project.design.chassis
    assert chassis
    encoders = [
        name for name in file.named("encoder") if file.devices[name].motor in chassis.rows()
    ]
    for share in (1 - WRONG_BY, 1 + WRONG_BY):
        speeds = {}
        for name in file.named("motor"):
            device = file.devices[name]
            unit = "m/s" if str(device.travel) == str(file.devices[encoders[0]].travel) else "rad/s"
            speeds[name] = {"top_speed": f"{device.top_speed * share} {unit}"}
        counts = {name: {"counts": file.devices[name].counts * share} for name in encoders}
        yield f"top speeds x {share}", {"devices": speeds}
        yield f"wheel counts x {share}", {"devices": counts}
        yield f"mass x {share}", {"body": {"mass": f"{file.body.mass * share} kg"}}
        for key, unit in (("force", "N"), ("grip", ""), ("track", "m")):
            value = f"{getattr(chassis, key) * share} {unit}".strip()
            yield f"{key} x {share}", {"subsystems": {"drive": {key: value}}}


def alarms(robot: str, matches: int = 24, first: int = 0) -> None:
    variants, alarmed = list(wrong_files(load(Setup(robot)))), 0
    with tempfile.TemporaryDirectory() as folder:
        for index, (name, truth) in enumerate(variants):
            file = Path(folder, f"wrong{index}.yaml")
            file.write_text(json.dumps({"format": 1, "extends": robot, "simulated": truth}))
            project = load(Setup(str(file)))
            for seed in range(first + index, first + matches, len(variants)):
                result = Match(project, Options(seed=seed)).play()
                if told := [entry for entry in result.timeline if entry.kind == "health"]:
                    alarmed += 1
                    print(f"{name}, seed {seed}, {told[0].time:.1f} s: {told[0].text}", flush=True)
    print(f"{robot}: an alarm in {alarmed} of {matches} matches")


if __name__ == "__main__":
    {"faults": faults, "alarms": alarms}[sys.argv[1]](sys.argv[2], *map(int, sys.argv[3:]))
