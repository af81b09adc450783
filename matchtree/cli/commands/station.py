"""`matchtree station`."""

from __future__ import annotations

import signal
import sys
from contextlib import suppress
from typing import Annotated

from typer import Exit, Option

from matchtree.cli import options as shared
from matchtree.cli.output import CHECK_FAILED

PORT = 5800  # the first of the ports that FRC fields leave open for teams


def command(
    robot: shared.RobotName,
    routine: shared.RoutineName = None,
    event: shared.EventName = None,
    settings: shared.Settings = None,
    start: shared.Start = None,
    others: shared.Others = None,
    seed: Annotated[int, Option(min=0, max=2**31 - 1, help="Decides all noise and draws.")] = 0,
    backend: shared.BackendOption = shared.BackendChoice.sim,
    host: Annotated[str, Option(help="Any address but loopback asks for a token.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any free port.")] = PORT,
    token: Annotated[
        str | None, Option(envvar="MATCHTREE_TOKEN", help="A token to keep, in place of a new one.")
    ] = None,
    record: Annotated[
        bool, Option("--record", help="Record each match in logs/. A real one always is.")
    ] = False,
) -> None:
    """Serve the driver station: a page from which to edit, run, drive and watch the robot."""
    from matchtree.project.options import Options
    from matchtree.project.project import Setup
    from matchtree.station.access import Access
    from matchtree.station.channel import ServerGone
    from matchtree.station.station import Station

    access = Access.checked(host, port, token)
    setup = Setup(robot, routine, event, tuple(settings or ()))
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that a log is closed whole
    try:
        with suppress(KeyboardInterrupt):
            options = Options(
                seed=seed, start=start, backend=backend.value, others=tuple(others or ())
            )
            station = Station(setup, options, access, record)
            print(f"The station is at {station.url}\nCtrl-C ends it.", flush=True)
            station.serve()
    except ServerGone as error:
        print(f"{error}, so the robot was stopped", file=sys.stderr)
        raise Exit(CHECK_FAILED) from None
