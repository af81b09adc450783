"""`matchtree render`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from matchtree.cli import options as shared
from matchtree.cli.output import AsJson, print_json
from matchtree.files.problems import Where, refuse


def command(
    robot: Annotated[
        str | None, Argument(metavar="[ROBOT]", help="A name or a file; not needed with --log.")
    ] = None,
    routine: shared.RoutineName = None,
    event: shared.EventName = None,
    settings: shared.Settings = None,
    diff: Annotated[bool, Option("--diff", help="Mark what --event and --set change.")] = False,
    log: Annotated[Path | None, Option(metavar="FILE", help="Draw a moment of this log.")] = None,
    at: Annotated[
        float | None, Option(metavar="SECONDS", help="Which moment; by default the end.")
    ] = None,
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="FILE", help=".txt .dot .svg .png or .html")
    ] = None,
    fold: Annotated[list[str] | None, Option(metavar="NAME", help="Close this subtree.")] = None,
    depth: Annotated[int | None, Option(min=0, help="Close all subtrees this deep.")] = None,
    unfold: Annotated[bool, Option("--unfold", help="Close nothing to fit a picture.")] = False,
    as_json: AsJson = False,
) -> None:
    """Draw a tree: as it is written, as an event changes it, or at a moment of a log."""
    from matchtree.log.recording import Recording
    from matchtree.project.project import Setup
    from matchtree.review.tree.render import tree_at_moment, tree_at_rest

    if log:
        if diff or settings or event or routine:
            hint = "Leave out --routine, --event, --set and --diff, or try them with replay."
            raise refuse(Where("--log"), "shows the tree as it ran", hint)
        trees = tree_at_moment(Recording(log), at)
    elif at is not None:
        raise refuse(Where("--at"), "is a moment of a log", "Add --log FILE.")
    elif robot:
        trees = tree_at_rest(Setup(robot, routine, event, tuple(settings or ())), diff)
    else:
        raise refuse(Where("ROBOT"), "is missing", "Name a robot, or give --log FILE.")

    is_picture = output is not None and output.suffix.lower() != ".txt"
    trees.fold(fold or (), depth, to_fit=is_picture and not unfold)
    if output:
        trees.save(output)
    if as_json:
        print_json(trees.as_json() | {"file": output and str(output)})
    else:
        print(f"Wrote {output}" if output else trees.text().rstrip("\n"))
