"""Switching the outputs off from outside the program that was driving them."""

from __future__ import annotations

import os
import signal
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from matchtree import stock
from matchtree.files.catalogue import Catalogue
from matchtree.files.model import validate
from matchtree.files.problems import Problems, Where, refuse
from matchtree.files.robot_file import RobotFile
from matchtree.files.workspace import Workspace, workspace_of
from matchtree.rig.driver_set import MOVING, DriverSet
from matchtree.rig.identity import identify, is_roster
from matchtree.rig.lock import HardwareLock
from matchtree.rig.ports import RealPorts
from matchtree.rig.wiring import Wiring, read_wiring

POLITE_WAIT = 1.0  # seconds between SIGTERM and SIGKILL; outputs go off at the first
TRIES, BETWEEN_TRIES = 3, 0.1  # a killed program's pins may be released a moment after its lock


class Outcome(NamedTuple):
    ended: int | None  # the id of the process that was driving
    off: list[str]
    unreachable: dict[str, str]


def stop(robot: str | None) -> Outcome:
    """End whichever program is driving. Then, if a robot is named, switch its outputs off."""
    with closing(HardwareLock()) as lock:
        ended = _end_holder(lock)  # first, since the robot's files may be the trouble
        if robot is None:
            return Outcome(ended, [], {})
        outputs = load_outputs(robot, Workspace(Path.cwd()))
        if outputs.uses_wpilib:
            advice = "Disable it on the Driver Station."
            raise refuse(Where("stop"), "this robot's drivers are WPILib's", advice)
        outputs.require(ports := RealPorts(), Where("stop"))
        ports.close()
        failed = switch_off(outputs)
        return Outcome(ended, [name for name in outputs.drivers if name not in failed], failed)


def load_outputs(robot: str, workspace: Workspace) -> Wiring:
    """A robot's motors, servos and lights. A fault in any other file is no obstacle."""
    catalogue, problems = Catalogue(), Problems()
    with problems.at(Where("ROBOT")):
        path = workspace.find("robot", robot)
    problems.raise_any()
    workspace.prefer(workspace_of(path))
    document = workspace.extended("robot", path, problems)
    for root in dict.fromkeys([stock.ROOT, *workspace.plugin_roots()]):
        catalogue.add_workspace(root, Problems())
    if is_roster(document):
        path = identify(document, workspace, catalogue).path
        document = workspace.extended("robot", path, problems)
    wiring = read_wiring(validate(RobotFile, document), catalogue, problems)
    if any(wiring.devices[name].driver and name not in wiring.drivers for name in _moving(wiring)):
        problems.raise_any()
    return wiring.only(*MOVING, "light")


def _moving(wiring: Wiring) -> list[str]:
    return [name for name, device in wiring.devices.items() if device.kind in MOVING]


def _end_holder(lock: HardwareLock) -> int | None:
    """End whichever program is driving, and take its lock. Returns that program's id."""
    first = lock.holder()
    for number in (signal.SIGTERM, signal.SIGKILL, signal.SIGKILL):
        if (holder := lock.holder()) is not None:
            try:
                with suppress(ProcessLookupError):
                    os.kill(holder, number)
            except PermissionError:
                message = f"process {holder}, of another user, is driving the robot"
                raise refuse(Where("stop"), message, "Cut the power, or use sudo.") from None
        if lock.take(POLITE_WAIT):
            return first
    raise refuse(Where("stop"), "the program that is driving will not end", "Cut the power.")


def switch_off(outputs: Wiring) -> dict[str, str]:
    """Open each output and switch it off. Returns why, for those that could not be reached."""
    failed = dict.fromkeys(outputs.drivers, "not tried")
    for attempt in range(TRIES):
        time.sleep(BETWEEN_TRIES if attempt else 0)
        ports = RealPorts()
        drivers = DriverSet(outputs, ports, threads=False)
        drivers.open()
        polled = drivers.polled
        failed = {n: polled[n].error or "no answer" for n in failed if not polled[n].is_off}
        drivers.close()
        ports.close()
        if not failed:
            break
    return failed
