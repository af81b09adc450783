"""`matchtree replay`."""

from __future__ import annotations

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from matchtree.cli import options as shared
from matchtree.cli.output import CHECK_FAILED, AsJson, print_json


def command(
    log: Annotated[Path, Argument(metavar="LOG", help="A log that `run` recorded.")],
    robot: Annotated[
        str | None, Option("--robot", help="Use this robot and its trees as they are today.")
    ] = None,
    routine: shared.RoutineName = None,
    event: shared.EventName = None,
    settings: shared.Settings = None,
    within: Annotated[
        float,
        Option(min=0, max=1, help="Let outputs differ by this much."),
    ] = 0.0,
    as_json: AsJson = False,
) -> None:
    """Feed a log's readings through the robot's code again, and compare every command."""
    from matchtree.drawing.lettering import printable
    from matchtree.log.recording import Recording
    from matchtree.log.replay.compare import replay
    from matchtree.log.replay.project import Overrides, edited_since, project_for

    recording, overrides = Recording(log), Overrides(robot, routine, event, tuple(settings or ()))
    project = project_for(recording, overrides, Path.cwd())
    verdict = replay(recording, project, within)
    flaw = recording.flaw if verdict.identical else ""
    edited = edited_since(project, Path.cwd())
    if as_json:
        print_json(asdict(verdict) | {"flaw": flaw, "edited_since": edited})
    else:
        print(*map(printable, verdict.lines()), sep="\n")
        if flaw:
            print(f"Note that {flaw}.")
        for file in edited:
            print(printable(f"{file} has been edited since; to replay with the edit, add --robot."))
    if not verdict.identical:
        raise Exit(CHECK_FAILED)
