"""`matchtree report`."""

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
            "-o",
            "--output",
            metavar="FILE",
            help="A page (.html), the field (.svg, .png) or the account (.txt). Default: LOG.html.",
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Tell what happened in a match, and write a page to explore it that works offline."""
    from matchtree.drawing.saving import targets_for
    from matchtree.log.recording import Recording
    from matchtree.review.report import write_report

    recording = Recording(log)
    paths = targets_for(log, outputs, [".html"])
    account = write_report(recording, *paths).account
    if as_json:
        sentences = [vars(sentence) for sentence in account]
        print_json({"files": list(map(str, paths)), "account": sentences, "flaw": recording.flaw})
    else:
        print(*account, "", *(f"Wrote {path}" for path in paths), sep="\n")
