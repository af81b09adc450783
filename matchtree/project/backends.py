"""Opening a project's backend: the simulator, the real robot, or its drivers on the simulator."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from matchtree.devices.signals import Backend
from matchtree.project.options import Options, Staging
from matchtree.project.others import Other
from matchtree.project.project import Project
from matchtree.rig.check import checked_wiring
from matchtree.sim.errors import with_errors

if TYPE_CHECKING:
    from matchtree.rig.ports import Detectors
    from matchtree.rig.watchdog import Watchdog
    from matchtree.rig.wired import Wired
    from matchtree.sim.simulator import Simulator


def build_simulator(project: Project, staging: Staging) -> Simulator:
    return build_simulators(project, staging, ())[0]


def build_simulators(
    project: Project, staging: Staging, others: Sequence[Other]
) -> list[Simulator]:
    """Ours, and then one for each other robot, all in one simulation."""
    # pymunk is not needed on a real robot
    from matchtree.sim.simulation import SimulatedRobot, Simulation
    from matchtree.sim.simulator import Simulator

    design, conditions = with_errors(project.true_design, staging.conditions)
    robots = [SimulatedRobot(project.name, design, project.mechanisms, staging.field, conditions)]
    robots += [
        SimulatedRobot(name, theirs.true_design, theirs.mechanisms, field, placed.conditions)
        for name, theirs, _, placed, field in others
    ]
    simulation = Simulation(robots, project.rules)
    projects = [project, *(other.project for other in others)]
    return [Simulator(simulation, index, each.detectors) for index, each in enumerate(projects)]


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
    from matchtree.rig import wired

    robot, truth, detectors = project.robot, project.true_design.file, _detectors(project)
    return wired.open_wired(robot, truth, project.catalogue, detectors, simulator, options.backend)


def _detectors(project: Project) -> Detectors:
    return {name: detector.detect for name, detector in project.detectors.items()}
