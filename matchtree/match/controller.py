"""The robot's side of a match: readings in, commands out, whatever the backend."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from math import pi

from matchtree.devices.gamepad import PADS, Link
from matchtree.devices.signals import Commands, Readings, rounded_command
from matchtree.geometry import wrap
from matchtree.match.frame import Phase
from matchtree.match.result import Status
from matchtree.project.loading import with_params
from matchtree.project.options import Options, Staging
from matchtree.project.project import Project
from matchtree.robot.health import Health
from matchtree.robot.robot import Robot
from matchtree.tree.decorators import ROUNDING
from matchtree.tree.defaults import Defaults
from matchtree.tree.nodes import FAILURE, INVALID, RUNNING, SUCCESS, Run

MATCH_TIME_STEP = 1.0  # s; a field tells the time in whole seconds
UNDER_WAY = 2.0  # s into a period, by when a robot is no longer at its start
LOST = 3.0, pi  # the spread of a pose that is only a guess, in metres and radians


class Controller:
    """Steps through the phases, and ticks each phase's tree.

    A Driver Station in the readings says which phase it is. Without one, the map's clock does.
    One robot plays them all, so its pose, its health and what it remembers carry over.
    """

    def __init__(self, project: Project, options: Options, staging: Staging) -> None:
        self.robot = Robot(
            project.design,
            staging.field,
            project.planner,
            staging.start,
            options.seed,
            project.event.distrust,
        )
        self._project, self.run = project, Run(self.robot, options.strict)
        self.clock, plays = project.map.clock, options.plays
        autonomous = None if plays == "teleop" else project.autonomous
        teleop = None if plays == "autonomous" else project.teleop
        self.root = autonomous.build(self.run) if autonomous else None
        self.teleop = teleop.build(self.run) if teleop else None
        self.defaults = Defaults(project.defaults, self.run)
        self._autonomous_for = 0.0 if plays == "teleop" else self.clock.autonomous
        self.teleop_from = self._autonomous_for and self._autonomous_for + self.clock.pause
        self.robot.deadline = self._autonomous_for or self.clock.teleop
        self.period = ""  # the last that a Driver Station enabled: autonomous or teleop
        self.link = Link()
        self.phase: Phase = "waiting"
        self.in_teleop = False  # the end game is the last part of it
        self.outcome: tuple[Status, str, float] | None = None  # of autonomous: why, and when
        self._started_at: float | None = None
        self._health_is_known = False
        self._wait = options.wait
        self._link_news = f"obeying the {' and the '.join(PADS)}"  # as last told; this is no news
        self._teleop_failure = ""
        self._take_heading = [n for n, it in project.robot.devices.items() if it.takes_heading]

    def tick(self, readings: Readings) -> Commands:
        robot = self.robot
        if readings.travels or readings.pose:
            self._take_place(readings)
        if readings.gains or readings.params:
            self._take_tuning(readings)
        if readings.started and self._started_at is None and self.phase == "waiting":
            self._started_at = readings.time
            self._enter("disabled" if readings.mode else "autonomous")
        if self._started_at is None:
            robot.time = min(readings.time, -robot.dt)
        else:
            robot.time = readings.time - self._started_at
        if not readings.stopped and self.phase not in ("waiting", "over"):
            if readings.mode:
                self._follow_driver_station(readings)
            else:
                self._follow_clock()
        robot.sense(self._with_trusted_pads(readings))

        if readings.stopped:
            self.end("failure", "stopped by hand")
        elif self.phase == "autonomous":
            self._tick_autonomous()
        elif self.in_teleop:
            self._tick_teleop()
        driven = self.in_teleop and self.teleop is not None and not self.link.trouble
        enabled = self.phase == "autonomous" or driven
        if not enabled:
            self.defaults.halt()
        elif self._knows_its_health():
            self.defaults.tick(self.teleop if driven else self.root)
        commands = robot.act(enabled)
        if enabled and self.run.commands:
            commands.running = dict(self.run.commands)
        for name in self._take_heading:
            commands.outputs[name] = rounded_command(wrap(robot.pose.heading))
        return commands

    def end(self, status: Status, reason: str) -> None:
        """Halt the trees, so that every `finally` in them runs, and turn the outputs off."""
        self._enter("over")
        self.outcome = self.outcome or (status, reason, max(0.0, self.robot.time))
        for root in (self.root, self.teleop):
            if root:
                root.stop(INVALID)
        self.defaults.halt()

    def _take_place(self, readings: Readings) -> None:
        motors = self.robot.devices.motors
        for motor in readings.travels.keys() & motors.keys():
            motors[motor].travel = readings.travels[motor]
        if readings.pose:
            self.robot.locator.assume(readings.pose[:2], readings.pose[2])

    def _take_tuning(self, readings: Readings) -> None:
        """Parameters build teleop and the defaults afresh. A routine keeps those it began with."""
        robot = self.robot
        for loop, gains in readings.gains.items():
            if tuner := robot.devices.tuners.get(loop):
                tuner.start_from(tuner.gains.model_copy(update=gains))
                robot.note(f"the gains of {loop} are set: {_listed(gains)}")
        if readings.params:
            project = with_params(self._project, readings.params)
            if self.teleop and project.teleop:
                self.teleop.stop(INVALID)
                self.teleop = project.teleop.build(self.run)
            self.defaults.halt()
            self.defaults = Defaults(project.defaults, self.run)
            robot.note(f"parameters are set: {_listed(readings.params)}")

    def _enter(self, phase: Phase) -> None:
        self.phase = self.robot.phase = phase
        self.in_teleop = phase in ("teleop", "end_game")

    def _follow_clock(self) -> None:
        robot = self.robot
        if self.phase == "autonomous" and robot.time > self._autonomous_for - ROUNDING:
            self._end_autonomous()
            if self.teleop is None:
                self.end("success", "")
                return
            self._enter("disabled")
        if self.phase == "disabled" and robot.time > self.teleop_from - ROUNDING:
            robot.deadline = self.teleop_from + self.clock.teleop
            self._enter("teleop")
            robot.note("teleop begins" if self.clock.teleop else "the map's clock has no teleop")
        if self.in_teleop and robot.time_left < ROUNDING:
            self.end("success", "")
        else:
            self._mind_end_game()

    def _follow_driver_station(self, readings: Readings) -> None:
        robot, mode = self.robot, readings.mode
        if self.phase != "disabled" and not (readings.enabled and mode == self.period):
            self._disable()
        if not readings.enabled or mode not in ("autonomous", "teleop"):
            return
        length = self.clock.autonomous if mode == "autonomous" else self.clock.teleop
        if self.phase == "disabled":
            self._enable(mode, readings, length)
        if readings.match_time:
            if abs(robot.time_left - readings.match_time) > MATCH_TIME_STEP:
                robot.deadline = robot.time + readings.match_time
            self._mind_end_game()
        elif self.phase == "teleop":
            robot.deadline = robot.time + length  # practice, which nobody times

    def _enable(self, period: Phase, readings: Readings, length: float) -> None:
        robot, left = self.robot, readings.match_time
        if not self.period and readings.just_booted and 0 < left < length - UNDER_WAY:
            robot.note("the program started in mid-match, and does not know where the robot is")
            robot.locator.place(robot.pose, *LOST)
            self.outcome = "failure", "the program started in mid-match", 0.0
        if period == "teleop":
            if not self.period:
                self.outcome = self.outcome or ("success", "", 0.0)
            self._end_autonomous()
        if period != self.period:
            robot.deadline = robot.time + (left or length)
        self.period = period
        self._enter(period)
        robot.note(f"{period} is enabled")

    def _disable(self) -> None:
        """Autonomous keeps its place, in case the link comes back. Teleop starts afresh."""
        if self.root and self.root.status is RUNNING:
            self.root.pause()
        if self.teleop and self.teleop.status is RUNNING:
            self.teleop.stop(INVALID)
        self._enter("disabled")
        self.robot.note("disabled")

    def _end_autonomous(self) -> None:
        if self.root is None:
            self.outcome = "success", "", 0.0
        self.outcome = self.outcome or ("timeout", self._unfinished(), self.robot.time)
        if self.root and self.root.status is RUNNING:
            self.root.stop(INVALID)
        if self.run.triggered:
            self.defaults.halt()

    def _mind_end_game(self) -> None:
        if self.phase == "teleop" and self.robot.time_left < self.clock.end_game + ROUNDING:
            self._enter("end_game")
            self.robot.note("the end game begins")

    def _with_trusted_pads(self, readings: Readings) -> Readings:
        """A tree sees no input outside teleop, and never any that is stale."""
        if self.teleop is None and not readings.pads:
            return readings
        pads = self.link.admit(readings.pads, readings.time)
        pads = pads if self.in_teleop else {}
        return readings if len(pads) == len(readings.pads) else replace(readings, pads=pads)

    def _knows_its_health(self) -> bool:
        self._health_is_known = self._health_is_known or all(
            subsystem.health is not Health.UNKNOWN for subsystem in self.robot.subsystems.values()
        )
        return self._health_is_known

    def _tick_autonomous(self) -> None:
        root = self.root
        if self.outcome or root is None:
            rests_until_teleop = self.teleop is not None or self.period
            if not (rests_until_teleop or self.run.triggered):
                self.end("success", "")
            self.outcome = self.outcome or ("success", "", self.robot.time)
        elif self._knows_its_health() and self.robot.time > self._wait - ROUNDING:
            root.tick_once()
            if root.status is not RUNNING:
                status: Status = "success" if root.status is SUCCESS else "failure"
                reason = "" if status == "success" else root.feedback_message
                self.outcome = status, reason, self.robot.time

    def _tick_teleop(self) -> None:
        """A teleop tree that ends starts again, for the drivers must never be left without one."""
        root, trouble = self.teleop, self.link.trouble
        if root is None:
            return
        obeyed = " and the ".join(sorted(self.link.live))
        news = f"stopped: {trouble}" if trouble else f"obeying the {obeyed}"
        if news != self._link_news:
            self._link_news = news
            self.robot.note(news)
        if trouble:
            root.pause()
        elif self._knows_its_health():
            root.tick_once()
            failure = root.feedback_message if root.status is FAILURE else ""
            if failure and failure != self._teleop_failure:
                self.robot.note(f"the teleop tree failed, and starts again: {failure}")
            self._teleop_failure = failure

    def _unfinished(self) -> str:
        tip = self.root.tip() if self.root else None
        return f"time ran out in {getattr(tip, 'path', 'the tree')}"


def _listed(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())
