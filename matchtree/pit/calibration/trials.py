"""Measuring a drivetrain: straight runs against a tape, a spin, and a surge of power."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from math import pi, sin, tau
from typing import NamedTuple

from matchtree.files.problems import Where, refuse
from matchtree.geometry import Twist, clamp, rotate
from matchtree.navigation.kinematics import inverse, rolled
from matchtree.pit.calibration.fit import Change, Response, Run, fit
from matchtree.pit.pit import Pit, Stopped
from matchtree.project.options import Options
from matchtree.project.project import Project

POWER, RAMP = 0.35, 0.6  # gentle, with seconds to reach it, since a wheel that slips measures wrong
PATIENCE = 3.0  # times the seconds that a run should take
STEERING = 2.0  # per second, of the heading's error
TURNS = 2
SURGE_POWER, SURGE_SHARE = 0.7, 0.8  # its peak at most, and its share of the room
SURGES = 3  # each way; friction is a small term, and needs the averaging
SHORTEST_SURGE, LONGEST_SURGE = 2.0, 4.0  # seconds
TAPE_PLACES, PROTRACTOR_PLACES = 3, 2  # a simulated person reads to 1 mm and to half a degree


class Person(NamedTuple):
    """Whoever stands beside a real robot. `length` and `angle` ask a question, and give SI."""

    tell: Callable[[str], None]
    length: Callable[[str], float]
    angle: Callable[[str], float]


def calibrate(project: Project, options: Options, distance: float, person: Person) -> list[Change]:
    """Drive and measure. In the simulator, the tape is read for you."""
    trials = _Trials(project, options, distance, person)
    runs = [trials.run(Twist(distance), f"drive about {distance:.2f} m forwards")]
    if trials.chassis.holonomic:
        runs.append(trials.run(Twist(0, distance), f"drive about {distance:.2f} m to its left"))
    spin = trials.run(Twist(0, 0, TURNS * tau), f"spin about {TURNS} turns to the left")
    return fit(project.robot, trials.chassis, runs, spin, trials.surges())


class _Trials:
    """Each trial opens the devices afresh, so nothing is powered while someone measures."""

    def __init__(self, project: Project, options: Options, room: float, person: Person) -> None:
        self.project, self.options, self.room, self.person = project, options, room, person
        self.robot = robot = project.robot
        where = Where(project.workspace.display(project.robot_path))
        if (chassis := project.design.chassis) is None:
            raise refuse(where, "there is no drivetrain to calibrate", "Add a subsystem 'drive'.")
        self.chassis, self.rows = chassis, chassis.rows()
        self.encoders = {m: e for m in self.rows if (e := robot.watching(m, "encoder"))}
        if missing := [motor for motor in self.rows if motor not in self.encoders]:
            raise refuse(where, f"'{missing[0]}' has no encoder", "Each drive motor needs one.")
        self.gyro = next(iter(robot.named("gyro")), "")
        self.top = min(robot.devices[motor].top_speed for motor in self.rows)
        self._weights = inverse(list(self.rows.values()))

    def run(self, goal: Twist, what: str) -> Run:
        """Make one movement by the wheels as they are believed to be, and have it measured."""
        axis = max(range(3), key=lambda i: goal[i])
        longest = max(abs(rolled(row, goal)) for row in self.rows.values())
        with self._opened(what) as pit:
            start = pit.simulator.world.pose if pit.simulator else None
            before, progress, leaning = dict(pit.travel), 0.0, 0.0
            ramp = pit.ticks_in(RAMP)
            to_go, level = ramp, 0.0
            for _ in range(pit.ticks_in(PATIENCE * (longest / (POWER * self.top) + RAMP))):
                travel = {name: pit.travel[name] - before[name] for name in before}
                last, progress = progress, self._movement(travel)[axis] / goal[axis]
                heading = travel.get(self.gyro, 0.0)
                leaning += heading * (progress - last)
                if progress + (progress - last) * ramp / 2 >= 1 or to_go < ramp:
                    to_go -= 1
                if to_go == 0 or progress < -0.05:
                    break
                level = min(level + POWER / ramp, POWER * to_go / ramp)
                steer = 0.0 if goal.turn else -clamp(STEERING * heading, 0.5) / self.top
                self._tick(pit, Twist(*(level * part / longest for part in goal)), steer)
            pit.rest()
            if to_go:
                raise Stopped(f"it did not {what}. Try: matchtree doctor --move")
            travel = {name: pit.travel[name] - before[name] for name in before}
        true = None
        if pit.simulator and start:
            end = pit.simulator.world.pose
            true = Twist(*start.to_local(*end.point), end.heading - start.heading)
        return Run(self._measured(goal, travel, leaning / progress, true), travel)

    def _measured(
        self, goal: Twist, travel: dict[str, float], leaning: float, true: Twist | None
    ) -> Twist:
        """The movement in the robot's own frame. `leaning` is its mean heading on the way."""
        person = self.person
        if self.gyro:
            turn = travel[self.gyro]
        else:
            question = "How far did it turn to the left, whole turns included?"
            turn = round(true.turn, PROTRACTOR_PLACES) if true else person.angle(question)
            leaning = turn / 2
        if goal.turn:
            return Twist(0.0, 0.0, turn)
        if true:
            ahead, left = round(true.forward, TAPE_PLACES), round(true.left, TAPE_PLACES)
        else:
            ahead = person.length("How far ahead of the mark is its centre?")
            question = "How far to the left of the mark (negative for right)?"
            left = person.length(question) if self.chassis.holonomic else 0.0
        if not self.chassis.holonomic:
            return Twist(ahead / rotate(1.0, 0.0, leaning)[0], 0.0, turn)
        return Twist(*rotate(ahead, left, -leaning), turn)

    def surges(self) -> list[Response]:
        """How the wheels answer a smooth rise and fall of power, forwards and then back."""
        ahead = self.top / max(row[0] for row in self.rows.values())
        covered = SURGE_SHARE * self.room / (ahead * 2 / pi)  # a half sine averages 2/pi
        seconds = min(max(covered / SURGE_POWER, SHORTEST_SURGE), LONGEST_SURGE)
        peak, responses = min(SURGE_POWER, covered / seconds), []
        with self._opened(f"drive to and fro {SURGES} times, up to {self.room:.2f} m ahead") as pit:
            for way in (1.0, -1.0) * SURGES:
                before, response = dict(pit.travel), Response([], [], [], {})
                for tick in range(ticks := pit.ticks_in(seconds)):
                    travel = {name: pit.travel[name] - before[name] for name in before}
                    if abs(self._movement(travel).forward) > self.room:
                        break
                    power = peak * sin(pi * tick / ticks)
                    response.times.append(pit.readings.time)
                    response.powers.append(power)
                    response.travels.append({e: way * travel[e] for e in self.encoders.values()})
                    self._check(pit.tick(dict.fromkeys(self.rows, way * power)).errors)
                    for name in self.robot.named("voltage")[:1]:
                        volts, time = pit.readings.samples.get(name, (None, 0.0))
                        if isinstance(volts, float):
                            response.battery[time] = volts / self.robot.battery
                responses.append(response)
                pit.rest()
        return responses

    @contextmanager
    def _opened(self, what: str) -> Iterator[Pit]:
        if self.options.backend == "real":
            self.person.tell(
                f"Mark the floor under its centre. At the start signal it will {what}."
            )
        with closing(Pit(self.project, self.options, moving=True)) as pit:
            pit.wait_for_start()
            yield pit

    def _tick(self, pit: Pit, velocity: Twist, steer: float) -> None:
        velocity = velocity._replace(turn=velocity.turn + steer)
        self._check(pit.tick({m: rolled(r, velocity) for m, r in self.rows.items()}).errors)

    def _check(self, errors: dict[str, str]) -> None:
        for name in (*self.rows, *self.encoders.values(), *filter(None, [self.gyro])):
            if name in errors:
                raise Stopped(f"{name} failed: {errors[name]}")

    def _movement(self, travel: dict[str, float]) -> Twist:
        pairs = list(zip(self._weights, self.encoders.values(), strict=True))
        return Twist(*(sum(weight[i] * travel[name] for weight, name in pairs) for i in range(3)))
