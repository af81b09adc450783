"""`matchtree new`."""

from __future__ import annotations

import shlex
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from matchtree.cli.output import AsJson, print_json, problems_json
from matchtree.files.problems import Problems, Where, refuse


def command(
    folder: Annotated[Path, Argument(metavar="DIR", help="Where to put it.")],
    source: Annotated[
        Path | None,
        Option("--from-pathplanner", metavar="FOLDER", help="Play this folder's robot and autos."),
    ] = None,
    map: Annotated[
        str | None, Option("--map", metavar="MAP", help="Their field, in place of an empty one.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Write a small working workspace to start from."""
    from matchtree.authoring.new import create_from_pathplanner, create_workspace
    from matchtree.authoring.pathplanner.workspace import Import

    if map and not source:
        raise refuse(Where("--map"), "goes with --from-pathplanner", "The starter has its own map.")
    problems, routines = Problems(), ["auto"]
    if source:
        imported = Import(folder, source, map)
        files, routines = create_from_pathplanner(folder, imported)
        problems = imported.problems
    else:
        files = create_workspace(folder)
    for problem in [*problems, *problems.warnings]:
        print(problem, file=sys.stderr)
    if as_json:
        found = {"problems": problems_json(problems), "warnings": problems_json(problems.warnings)}
        print_json({"files": [str(path) for path in files], "routines": routines, **found})
        return
    print(*(f"Wrote {path}" for path in files), sep="\n")
    if source:
        print(f"\nRoutines: {', '.join(routines) or 'none'}")
    print(f"\nNext:\n  cd {shlex.quote(str(folder))}\n  matchtree run mybot")
