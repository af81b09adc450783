"""`matchtree calibrate`."""

from __future__ import annotations

import sys
from datetime import datetime
from typing import Annotated

from typer import Exit, Option

from matchtree.cli import options as shared
from matchtree.cli.output import CHECK_FAILED, AsJson, print_json
from matchtree.files.problems import Invalid, Problems, Where

SHORTEST_RUN, LONGEST_RUN = 0.5, 4.0  # metres


def command(
    robot: shared.RobotName,
    backend: shared.BackendOption = shared.BackendChoice.sim,
    distance: Annotated[str, Option("--distance", help="How far it may drive.")] = "1.5 m",
    saving: Annotated[bool, Option("--save", help="Add the results to the robot's file.")] = False,
    seed: shared.Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Measure wheel scale, track width, odometry offsets, top speed and feedforward."""
    from matchtree.files.dimensions import LENGTH
    from matchtree.files.units import to_si
    from matchtree.pit.calibration.save import entry, require_writable, save
    from matchtree.pit.calibration.trials import Person, calibrate
    from matchtree.pit.pit import Stopped
    from matchtree.project.loading import load
    from matchtree.project.options import Options
    from matchtree.project.project import Setup

    problems = Problems()
    with problems.at(Where("--distance")):
        if not SHORTEST_RUN <= (metres := to_si(distance, LENGTH)) <= LONGEST_RUN:
            raise Invalid(f"{distance} is not between {SHORTEST_RUN} m and {LONGEST_RUN} m")
    problems.raise_any()
    project, real = load(Setup(robot), with_trees=False), backend.value == "real"
    if saving:
        require_writable(project)
    person = Person(_tell, lambda text: _ask(text, "m"), lambda text: _ask(text, "deg"))
    try:
        changes = calibrate(project, Options(seed, backend=backend.value), metres, person)
    except Stopped as why:
        _tell(f"Not calibrated: {why}")
        if as_json:
            print_json({"saved": False, "reason": str(why)})
        raise Exit(CHECK_FAILED) from None
    note = f"{datetime.now():%Y-%m-%d %H:%M}, " + ("real" if real else f"simulated, seed {seed}")
    lines = entry(project, changes, note, simulated=not real)
    if not as_json:
        for change in changes:
            before, after = change.written(change.before), change.written(change.after)
            remark = "" if change.kept else "  (an upper limit for tuning; not saved)"
            print(f"{'.'.join(change.key):38}{before} -> {after}{remark}")
    if saving:
        save(project, lines)
    if as_json:
        values = {".".join(c.key): {"before": c.before, "after": c.after} for c in changes}
        print_json({"saved": saving, "backend": backend.value, "values": values})
    elif saving:
        print(f"\nAdded to {project.workspace.display(project.robot_path)}, under 'calibrated'.")
    elif real:
        print("\nNot saved. To keep it, put this under 'calibrated:'", *lines, sep="\n")
    else:
        print("\nThis was the simulated robot. For the real one, add --backend real --save.")


def _tell(text: str) -> None:
    print(text, file=sys.stderr)


def _ask(question: str, unit: str) -> float:
    from matchtree.files.dimensions import ANGLE, LENGTH
    from matchtree.files.units import to_si
    from matchtree.pit.pit import Stopped

    while True:
        _tell(f"{question} (in {unit}, or give a unit)")
        if not (answer := sys.stdin.readline()):
            raise Stopped("no measurement was given")
        try:
            return to_si(answer.strip(), LENGTH if unit == "m" else ANGLE)
        except Invalid as error:
            _tell(f"{error}. {error.suggestion}")
