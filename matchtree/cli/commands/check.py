"""`matchtree check`."""

from __future__ import annotations

import typer

from matchtree.cli.options import EventName, RobotName, RoutineName
from matchtree.cli.output import CHECK_FAILED, AsJson, print_json, problems_document
from matchtree.files.problems import Refused


def command(
    robot: RobotName, routine: RoutineName = None, event: EventName = None, as_json: AsJson = False
) -> None:
    """Report every problem in a robot's files, without running it."""
    from matchtree.api import check

    problems = check(robot, routine=routine, event=event)
    if problems and not any(problem.where.line for problem in problems):
        raise Refused(*problems)  # there was no file to check
    if as_json:
        print_json(problems_document(problems))
    else:
        count = {0: "No problems", 1: "1 problem"}.get(len(problems), f"{len(problems)} problems")
        print(*problems, f"{count} found.", sep="\n")
    if problems:
        raise typer.Exit(CHECK_FAILED)
