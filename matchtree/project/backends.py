"""Opening a project's backend: the simulator, the real robot, or its drivers on the simulator."""

from __future__ import annotations

from typing import TYPE_CHECKING

from matchtree.devices.signals import Backend
from matchtree.files.problems import Where
from matchtree.project.options import Options, Staging
from matchtree.project.project import Project
from matchtree.rig.check import checked_wiring

if TYPE_CHECKING:
    from matchtree.rig.ports import Detectors
    from matchtree.rig.watchdog import Watchdog
    from matchtree.rig.wired import Wired
    from matchtree.sim.simulator import Simulator


def build_simulator(project: Project, staging: Staging) -> Simulator:
    from matchtree.sim.simulator import Simulator  # pymunk is not needed on a real robot

    return Simulator(
        project.true_design,
        staging.field,
        staging.conditions,
        project.detectors,
        project.mechanisms,
        project.rules,
    )


def open_backend(project: Project, options: Options, simulator: Simulator | None) -> Backend:
    if simulator is None:
        return open_real(project, options)
    return simulator if options.backend == "sim" else open_wired(project, options, simulator)


def open_real(project: Project, options: Options, *, keyboard: bool = True) -> Watchdog:
    """The real robot. Without `keyboard`, only a start switch or its `start()` can start it."""
    from matchtree.rig.real import open_rig

    wiring = checked_wiring(project.robot, project.catalogue)
    path, period = str(project.robot_path), 1 / project.robot.rate
    return open_rig(wiring, path, project.workspace, period, _detectors(project), keyboard=keyboard)


def open_wired(project: Project, options: Options, simulator: Simulator) -> Wired:
    """The drivers as the robot file has them, on fakes that are wired as its `simulated` says."""
    from matchtree.rig.fake_ports import FakePorts
    from matchtree.rig.wired import Wired

    wiring = checked_wiring(project.robot, project.catalogue)
    built = checked_wiring(project.true_design.file, project.catalogue)
    ports = FakePorts(built, _detectors(project), simulator.picture)
    wiring.require(ports, Where("--backend wired"))
    return Wired(wiring, built, ports, simulator)


def _detectors(project: Project) -> Detectors:
    return {name: detector.detect for name, detector in project.detectors.items()}
