"""One simulated robot's moving parts: motors, wheels, battery and mechanisms, and their faults."""

from __future__ import annotations

from collections.abc import Mapping
from math import tau

from matchtree.geometry import rotate
from matchtree.robot.design import Design
from matchtree.sim.axes import build_axes
from matchtree.sim.faults import ROBOT, Fault, kind_at
from matchtree.sim.mechanism import Mechanism
from matchtree.sim.timing import CommandDelay
from matchtree.sim.wheels import wheels_for
from matchtree.sim.world import World

SAG = 0.04  # the share of its voltage that the battery loses to one stalled motor
SHOVE_SPEED, SHOVE_SPIN = 1.8, 4.0  # m/s and rad/s: enough to throw a robot about 25 cm


class RobotPhysics:
    """A period is `begin`, then `push` before each step of the arena, then `finish`."""

    def __init__(
        self, world: World, design: Design, mechanisms: Mapping[str, Mechanism], step: float
    ) -> None:
        self.world, self._step, self._period = world, step, 1 / world.arena.rate
        noise, chance = design.file.noise, world.conditions.chance
        self._charge = world.battery = chance("battery").uniform(*noise.battery)
        world.axes.update(build_axes(design, world.conditions))
        delay = chance("command delay").uniform(*noise.command_delay) * world.arena.rate
        self.wires = CommandDelay(world.axes, delay, chance("dead band").uniform(*noise.dead_band))
        chassis = design.chassis
        self.driven = set(chassis.driven) if chassis else set()
        self._wheels = wheels_for(world, chassis, step) if chassis else None
        self._steps = [axis.step for name, axis in world.axes.items() if name not in self.driven]
        self._motors = [world.axes[name] for name in design.file.named("motor")]
        self._mechanisms = [mechanism.work(world) for mechanism in mechanisms.values()]
        self.faults: dict[str, list[Fault]] = {}  # by device, those of sensors too
        self._shoves: list[Fault] = []
        self._shoving = chance("shove")
        self._pinned = False

    def inject(self, fault: Fault) -> None:
        if fault.kind == "shove":
            self._shoves.append(fault)
        else:
            self.faults.setdefault(fault.device, []).append(fault)

    def begin(self, tick: int) -> None:
        world = self.world
        for name, faults in self.faults.items():
            if name in world.axes:
                world.axes[name].fault = kind_at(faults, world.time)
            elif name == ROBOT:
                self._pinned = kind_at(faults, world.time) == "pinned"
        if self._shoves:
            self._shove(world.time)
        self.wires.deliver(tick)

    def push(self) -> None:
        if self._wheels:
            self._wheels.push(self._step, self.world.battery, self._pinned)

    def finish(self) -> None:
        world = self.world
        for step in self._steps:
            step(self._period, world.battery)
        draw = 0.0
        for axis in self._motors:
            if axis.command:
                draw += abs(axis.command) * axis.current
        world.battery = self._charge * max(0.5, 1 - SAG * draw)
        for mechanism in self._mechanisms:
            next(mechanism, None)
        world.remember()

    def _shove(self, now: float) -> None:
        body, chance = self.world.body, self._shoving
        for fault in [fault for fault in self._shoves if now >= fault.start]:
            self._shoves.remove(fault)
            body.velocity += rotate(SHOVE_SPEED, 0.0, chance.uniform(0, tau))
            body.angular_velocity += chance.uniform(-SHOVE_SPIN, SHOVE_SPIN)
