"""`matchtree export`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from matchtree.cli.output import AsJson, print_json


def command(
    log: Annotated[Path, Argument(metavar="LOG", help="A log that `run` recorded.")],
    outputs: Annotated[
        list[Path] | None,
        Option(
            "-o", "--output", metavar="FILE", help=".wpilog or .csv. Default: both, beside LOG."
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Convert a log to WPILOG for AdvantageScope, or to CSV for a spreadsheet."""
    from matchtree.drawing.saving import targets_for
    from matchtree.log.export.formats import export
    from matchtree.log.recording import Recording

    recording = Recording(log)
    paths = targets_for(log, outputs, [".wpilog", ".csv"])
    export(recording, *paths)
    if as_json:
        print_json({"files": list(map(str, paths)), "flaw": recording.flaw})
    else:
        print(*(f"Wrote {path}" for path in paths), sep="\n")
        if recording.flaw:
            print(f"Note that {recording.flaw}.")
