"""Putting together everything that `--backend real` needs."""

from __future__ import annotations

import logging
from contextlib import ExitStack

from matchtree.files.problems import Where, refuse
from matchtree.files.workspace import Workspace
from matchtree.rig.driver_set import DriverSet
from matchtree.rig.keyboard import Keyboard
from matchtree.rig.lock import HardwareLock
from matchtree.rig.ports import Detectors, RealPorts
from matchtree.rig.rig import Rig
from matchtree.rig.supervisor import Supervisor
from matchtree.rig.watchdog import Watchdog
from matchtree.rig.wiring import Wiring

log = logging.getLogger("matchtree.rig")

HERE = Where("--backend real")


def open_rig(
    wiring: Wiring,
    robot: str,
    workspace: Workspace,
    period: float,
    detectors: Detectors,
    *,
    keyboard: bool,
) -> Watchdog:
    """Open the real devices. `robot` is the file that `workspace` read the wiring from."""
    if wiring.uses_wpilib:
        advice = "On the controller, WPILib runs its robot.py. Here, use --backend wpilib."
        raise refuse(HERE, "this robot's drivers are WPILib's", advice)
    with ExitStack() as held:
        ports = RealPorts(detectors)
        wiring.require(ports, HERE)
        rig = Rig(DriverSet(wiring, ports, threads=True))
        lock = HardwareLock()
        if not lock.take():
            message = f"process {lock.holder()} is driving the robot already"
            lock.close()
            raise refuse(HERE, message, "End it with: matchtree stop")
        supervisor = Supervisor(robot, workspace)
        held.callback(lambda: supervisor.dismiss(rig.off_for_sure))
        held.callback(lock.close)
        held.callback(rig.close)
        rig.drivers.open()
        supervisor.wait_until_ready()
        if rig.start_switches:
            log.warning("ready: close and then open '%s' to start", rig.start_switches[0])
        elif keyboard:
            log.warning("ready: press Enter to start, and again to stop")
        keys = Keyboard() if keyboard else None
        return Watchdog(rig, period, keyboard=keys, beat=supervisor.beat, held=held.pop_all())
