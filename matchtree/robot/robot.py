"""The robot that leaves are given."""

from __future__ import annotations

import logging
import traceback
from collections.abc import Collection
from math import inf
from typing import Any

from matchtree.devices.signals import Commands, Readings
from matchtree.files.dimensions import GRAVITY
from matchtree.files.field import Field
from matchtree.geometry import Pose, between
from matchtree.navigation.planner import Planner
from matchtree.robot.design import Design
from matchtree.robot.diagnosis.diagnosis import Diagnosis
from matchtree.robot.driving.navigator import Navigator
from matchtree.robot.estimation.sources import Drivetrain
from matchtree.robot.health import Health
from matchtree.robot.state import Note as Note  # where released plug-ins find it
from matchtree.robot.state import Owner, RobotState
from matchtree.robot.subsystem import Outputs, Settings, Subsystem
from matchtree.robot.subsystems.drive import Drive

# After a stall the sensors catch up in one step, but controllers must not act as if a long
# time of steady error had passed. These bound `dt`, in ticks.
SHORTEST_TICK, LONGEST_TICK = 0.25, 3.0
OVERRUN = 0.045  # s; a tick that is later than this is news, as any computer is a little uneven

_log = logging.getLogger(__name__)


class Robot(RobotState):
    """Each subsystem is an attribute of the same name, such as `robot.lift`."""

    drive: Drive

    def __init__(
        self,
        design: Design,
        field: Field,
        planner: Planner,
        start: Pose,
        seed: int = 0,
        distrust: Collection[str] = (),
    ) -> None:
        super().__init__(design.file, field, start, seed, distrust)
        self.navigator = Navigator(self, planner)
        self.all_well = False  # whether every subsystem is GREEN
        plans = design.subsystems  # the drive comes first, since the others may use the locator
        drive = self._build("drive", *plans["drive"]) if "drive" in plans else None
        self.locator.count_by(_drivetrain(drive))
        self.subsystems: dict[str, Subsystem[Any]] = {
            name: drive if drive and name == "drive" else self._build(name, *plan)
            for name, plan in plans.items()
        }
        for name, subsystem in self.subsystems.items():
            if not hasattr(self, name):
                setattr(self, name, subsystem)
        everyone = self.subsystems.values()
        self._sensing = [it for it in everyone if _has_own(it, "sense")]
        self._acting = [it for it in everyone if _has_own(it, "act", "switched_off")]
        self.diagnosis = Diagnosis(self.devices, self.locator, design.leaders, self._report)
        self._quiet_until = -inf
        motors = self.devices.motors
        self._followers = [(motors[one], motors[other]) for one, other in design.leaders.items()]
        self._on_board = [motor for motor in motors.values() if motor.device.closes_loops]

    def _build(self, name: str, kind: type[Subsystem[Any]], settings: Settings) -> Subsystem[Any]:
        try:
            return kind(name, settings, self)
        except Exception as error:
            self._crashed(stand_in := Subsystem(name, settings, self), error)
            return stand_in

    def _crashed(self, subsystem: Subsystem[Any], error: Exception) -> None:
        """An exception in a subsystem makes it RED, and the rest of the robot carries on."""
        if not subsystem.condition.crash:
            reason = f"{subsystem.name} raised {type(error).__name__}: {error}"
            subsystem.condition.crash, self.all_well = reason, False
            _log.exception(reason)
            self.note(f"{reason}\n{traceback.format_exc()}", "error")

    def sense(self, readings: Readings) -> None:
        """The first half of a tick: from readings to health and a pose."""
        period, elapsed = 1 / self.file.rate, readings.time - self.readings.time
        if elapsed < inf:
            self.dt = between(elapsed, SHORTEST_TICK * period, LONGEST_TICK * period)
            if elapsed > period + OVERRUN and readings.time > self._quiet_until:
                self.note(f"a tick came {1000 * (elapsed - period):.0f} ms late")
                self._quiet_until = readings.time + 1.0  # a struggling loop must not fill the log
        self.readings = readings
        passed = elapsed if self.dt < elapsed < inf else self.dt  # for speeds, which must be true
        self.devices.update(readings, passed)
        self.diagnosis.look_at_readings(readings)
        for subsystem in self._sensing:
            try:
                subsystem.sense()
            except Exception as error:
                self._crashed(subsystem, error)
        was_busy = self.locator.update(readings.time, passed)
        self.diagnosis.compare(passed, was_busy)
        self.navigator.update()
        if self.devices.troubles or not self.all_well:
            self._judge_health(readings.time)

    def _report(self, finding: str) -> None:
        self.note(finding, "health")

    def _judge_health(self, now: float) -> None:
        troubles = self.devices.troubles
        for name, subsystem in self.subsystems.items():
            condition = subsystem.condition
            before = condition.level
            if before is Health.GREEN and not condition.is_touched_by(troubles):
                continue
            if before is Health.UNKNOWN and not self.devices.known(condition.devices):
                continue
            changed = condition.judge(troubles, now)
            if changed and condition.level is not Health.GREEN:
                how = " (reported)" if condition.is_reported else " (inferred)"
                news = f"{name} is {condition.level.name}: {condition.reason}"
                self.note(news if condition.crash else news + how, "health")
            elif changed and before is not Health.UNKNOWN:
                self.note(f"{name} is GREEN again", "health")
        self.all_well = all(each.health is Health.GREEN for each in self.subsystems.values())

    def withdraw(self, owner: Owner) -> None:
        """Take back what a leaf has commanded in this tick."""
        for name in owner.commands:
            if (subsystem := self.subsystems[name]).requester is owner:
                subsystem.request = None

    def act(self, enabled: bool = True) -> Commands:
        """The second half of a tick: requests become commands. Unless enabled, all are off."""
        commands, self._commands = self._commands, Commands()
        if self._touching:
            commands.touching = any(not (owner and owner.paused) for owner in self._touching)
        self.diagnosis.asked = outputs = commands.outputs
        for subsystem in self._acting:
            before = len(outputs)
            try:
                if enabled:
                    subsystem.act(subsystem.request, outputs)
                else:
                    subsystem.switched_off()
            except Exception as error:
                self._crashed(subsystem, error)
                self._take_back(outputs, before)
        for subsystem in self.subsystems.values():
            subsystem.last_request = subsystem.request if enabled else None
            subsystem.request = None
        for follower, leader in self._followers:
            if leader.name in outputs:
                outputs[follower.name] = follower.drive(leader.power)
                follower.setpoint = leader.setpoint
        for motor in self._on_board:
            if motor.setpoint and motor.name in outputs:
                commands.setpoints[motor.name] = motor.setpoint
        if not enabled:
            self.locator.inquiry.suspects.set_down()  # a robot that is off may be picked up
            for motor in self.devices.motors.values():
                motor.drive(0.0)
        return commands

    def _take_back(self, outputs: Outputs, kept: int) -> None:
        """Half a command is worse than none."""
        for device in list(outputs)[kept:]:
            del outputs[device]
            if motor := self.devices.motors.get(device):
                motor.drive(0.0)


def _has_own(subsystem: Subsystem[Any], *methods: str) -> bool:
    """Whether any of them does more than that of `Subsystem`, which does nothing."""
    return any(getattr(type(subsystem), it) is not getattr(Subsystem, it) for it in methods)


def _drivetrain(drive: Subsystem[Any] | None) -> Drivetrain:
    if not isinstance(drive, Drive):
        return Drivetrain()
    drive.sense()  # a swerve drive works out its rows there
    return Drivetrain(
        drive.motors,
        drive.rows,
        drive.sideways,
        getattr(drive, "steering", {}),
        drive.slip_load,
        drive.settings.grip * GRAVITY,
        getattr(drive, "coupling", 0.0),
    )
