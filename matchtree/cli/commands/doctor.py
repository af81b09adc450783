"""`matchtree doctor`."""

from __future__ import annotations

import sys
from typing import Annotated

from typer import Exit, Option

from matchtree.cli import options as shared
from matchtree.cli.output import CHECK_FAILED, AsJson, print_json


def command(
    robot: shared.RobotName,
    backend: Annotated[
        shared.BackendChoice | None,
        Option("--backend", help="By default wired, or sim for a robot with no wiring."),
    ] = None,
    move: Annotated[
        bool, Option("--move", help="Also nudge each motor, to test its direction and encoder.")
    ] = False,
    faults: shared.Faults = None,
    seed: shared.Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Show the state of every device, and what to check for those that fail."""
    from matchtree.pit.doctor.devices import examine
    from matchtree.pit.pit import Stopped
    from matchtree.project.loading import load
    from matchtree.project.options import BackendName, Options
    from matchtree.project.project import Setup

    project = load(Setup(robot), with_trees=False)
    usual: BackendName = "wired" if any(d.driver for d in project.robot.devices.values()) else "sim"
    options = Options(seed, faults=tuple(faults or ()), backend=backend.value if backend else usual)
    if move and options.backend == "real":
        print("Stand it on the floor, lifts at rest. Each motor will be nudged.", file=sys.stderr)
    try:
        findings = examine(project, options, move=move)
    except Stopped as why:
        print(f"Not finished: {why}.", file=sys.stderr)
        if as_json:
            print_json({"ok": False, "reason": str(why)})
        raise Exit(CHECK_FAILED) from None
    failed = [finding.device for finding in findings if finding.state == "failed"]
    if as_json:
        devices = [finding._asdict() for finding in findings]
        print_json({"ok": not failed, "backend": options.backend, "devices": devices})
    else:
        width = max((len(finding.device) for finding in findings), default=0)
        for device, state, detail, advice in findings:
            print(f"{device:{width}}  {state.upper() if device in failed else state:8}  {detail}")
            if advice:
                print(f"{'':{width + 12}}{advice}")
        print(f"\nFailed: {', '.join(failed)}." if failed else "\nNothing failed.")
        if not move:
            print("To test the motors and their directions, add --move.")
        if options.backend != "real":
            print("This was the simulated robot. For the real one, add --backend real.")
    if failed:
        raise Exit(CHECK_FAILED)
