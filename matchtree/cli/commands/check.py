"""`matchtree check`."""

from __future__ import annotations

from typing import Annotated

import typer

from matchtree.cli.options import EventName, RobotName, RoutineName
from matchtree.cli.output import CHECK_FAILED, AsJson, print_json, problems_json
from matchtree.files.problems import Refused


def command(
    robot: RobotName,
    routine: RoutineName = None,
    event: EventName = None,
    strict: Annotated[bool, typer.Option("--strict", help="Fail on a warning too.")] = False,
    as_json: AsJson = False,
) -> None:
    """Report every problem in a robot's files, and warn of likely mistakes, without running it."""
    from matchtree.project.loading import check_project
    from matchtree.project.project import Setup

    found = check_project(Setup(robot, routine, event))
    problems, warnings = list(found), found.warnings
    if problems and not any(problem.where.line for problem in problems):
        raise Refused(*problems)  # there was no file to check
    if as_json:
        print_json({"problems": problems_json(problems), "warnings": problems_json(warnings)})
    else:
        summary = f"{_count(len(problems), 'problem')} found."
        summary += f" {_count(len(warnings), 'warning')}." if warnings else ""
        print(*problems, *warnings, summary, sep="\n")
    if problems or (strict and warnings):
        raise typer.Exit(CHECK_FAILED)


def _count(number: int, what: str) -> str:
    return f"{number or 'No'} {what}{'s' * (number != 1)}"
