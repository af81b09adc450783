"""The way of a game piece through a robot: in by an intake, out by a launcher or a placer."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import repeat
from math import tau
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, ValidationInfo, model_validator

from matchtree.files.launcher import Launcher
from matchtree.files.located import warn_about
from matchtree.files.model import Model, Name
from matchtree.files.noise import drawn
from matchtree.files.problems import Invalid, suggest, unknown
from matchtree.files.robot_file import ActuatorName, MotorName
from matchtree.files.shapes import OneOrMore
from matchtree.files.units import Angle, Duration, Ratio
from matchtree.geometry import wrap
from matchtree.robot.subsystems.piece_sensor import SensorName
from matchtree.sim.empty_pickups import IntakeTries
from matchtree.sim.mechanism import Mechanism
from matchtree.sim.mechanisms.fingers import Jaws, Roller
from matchtree.sim.mechanisms.hand import Hand, InHand, show
from matchtree.sim.mechanisms.intake import GRIPS, Carried, Intake
from matchtree.sim.mechanisms.launcher import throw

if TYPE_CHECKING:
    from matchtree.sim.piece import Piece
    from matchtree.sim.world import World

MOST_PIECES = 200
LINED_UP = 0.2  # of the angle between chambers: how near an opening a chamber must be


class Placer(Hand):
    """A claw, a bucket or a roller that lets go of a piece, wherever lifts and arms have put it."""

    actuator: ActuatorName  # a servo lets go of one piece each time that it opens; a motor rolls
    past: Ratio = 0.7  # the share of its travel, or of its top speed, at which it lets go
    backwards: bool = False  # whether it lets go towards a servo's 0, or with a motor in reverse
    takes: Annotated[Duration, Field(gt=0)] = 0.3  # for a motor to roll one piece out

    def fingers(self, world: World) -> Jaws | Roller:
        """Its keys say how it lets go, which is the opposite of how it holds."""
        if world.axes[self.actuator].device.kind == "servo":
            return Jaws([self.actuator], 1 - self.past, not self.backwards)
        return Roller(self.actuator, 1.0 if self.backwards else -1.0, self.past, self.takes)


class Revolver(Model):
    """A ring of chambers. Chamber n is at the inlet once the motor has turned by n of them."""

    motor: MotorName  # it turns the ring
    outlet: Angle  # how far a chamber turns from the inlet to the launcher's feeder
    # With this, the motor's `jammed` fault is a wedged piece, which backing off this far frees.
    unjams_after: Annotated[Angle, Field(gt=0)] | None = None

    def chamber_at(self, opening: float, chambers: int, world: World) -> int | None:
        turned = wrap(world.axes[self.motor].travel - opening) / tau * chambers
        return round(turned) % chambers if abs(turned - round(turned)) <= LINED_UP else None


class Store(Mechanism):
    """Holds game pieces: in order, in bulk, or in the chambers of a revolver.

    It holds none of a kind that the map does not have.
    """

    kind = "store"

    piece: Annotated[OneOrMore[Name], Field(min_length=1)]  # the kinds that it takes
    holds: Annotated[int, Field(ge=1, le=MOST_PIECES)] = 1  # the most pieces aboard
    # How many it begins with, or their kinds: first in first, or from the chamber at the inlet.
    preloaded: Annotated[int, Field(ge=0)] | list[Name] = 0
    order: Literal["first_in", "last_in", "bulk"] = "first_in"  # which leaves next; bulk is chance
    # It sees the piece that is ready to be fed; in a revolver, the one at the inlet.
    sensor: SensorName | None = None
    # More sensors, each with the place that it watches: with 3 it sees the third piece to leave.
    sensors: dict[SensorName, Annotated[int, Field(ge=1)]] = {}
    revolver: Revolver | None = None  # the ring, if its pieces are in chambers
    intake: Intake | None = None  # the way in
    launcher: Launcher | None = None  # a way out, by throwing
    placer: Placer | None = None  # a way out, by letting go

    @model_validator(mode="after")
    def _contents_fit(self) -> Self:
        if (count := len(self.preloads)) > self.holds:
            raise Invalid(f"{count} pieces are preloaded, but it holds {self.holds}")
        for kind in self.preloads:
            if kind not in self.piece:
                raise unknown("kind of piece for this store", kind, self.piece)
        for name, place in self.sensors.items():
            if place > self.holds:
                raise Invalid(f"'{name}' watches place {place}, but it holds {self.holds}")
        return self

    @model_validator(mode="after")
    def _warn_of_slips(self, info: ValidationInfo) -> Self:
        kinds = (info.context or {})["map"].kinds
        if any(kind in kinds for kind in self.piece):  # so it is meant for this map
            for kind in (kind for kind in self.piece if kind not in kinds):
                warn_about(kind, f"the map has no kind of piece '{kind}'", suggest(kind, kinds))
        return self

    @property
    def preloads(self) -> list[str]:
        given = self.preloaded
        return given if isinstance(given, list) else self.piece[:1] * min(given, MOST_PIECES + 1)

    def work(self, world: World) -> Iterator[None]:
        contents = _Contents(self, world)
        watching = {**self.sensors, self.sensor: 1} if self.sensor else self.sensors
        for lets_go in self.placer.releases(world) if self.placer else repeat(False):
            if self.intake:
                contents.take_in(self.intake)
            if self.launcher:
                contents.feed(self.launcher)
            if self.placer and lets_go:
                contents.place(self.placer)
            for sensor, place in watching.items():
                show(contents.piece_at(place), sensor, world)
            yield


class _Contents:
    """What one store holds during one match. `_slots` are its chambers, or its queue."""

    def __init__(self, store: Store, world: World) -> None:
        self._store, self._world = store, world
        self._chance = world.conditions.chance(f"launcher {store.piece[0]}")
        self._error = drawn(world.robot.noise.launch_speed, world.conditions.chance("launch speed"))
        self._tries = IntakeTries(world, store.piece)
        self._arriving: list[Carried] = []
        self._slots: list[Piece | None] = [None] * store.holds if store.revolver else []
        self._leaving: Carried | None = None
        for number, kind in enumerate(store.preloads):
            if kind in world.field.map.kinds:
                self._put(world.add_piece(kind, None, alliance=world.field.alliance), number)
        if store.revolver:
            world.axes[store.revolver.motor].unjams_after = store.revolver.unjams_after

    def piece_at(self, place: int) -> Piece | None:
        if revolver := self._store.revolver:
            chamber = revolver.chamber_at(0.0, len(self._slots), self._world)
            return (
                None if chamber is None else self._slots[(chamber + place - 1) % len(self._slots)]
            )
        queue = [self._leaving.piece, *self._slots] if self._leaving else self._slots
        return queue[place - 1] if place <= len(queue) else None

    def take_in(self, intake: Intake) -> None:
        store, world, arriving = self._store, self._world, self._arriving
        stored = sum(map(bool, self._slots)) if store.revolver else len(self._slots)
        aboard = len(arriving) + stored + bool(self._leaving)
        if aboard < store.holds and world.axes[intake.motors[0]].speed >= GRIPS:
            self._grip(intake, aboard)
        else:
            self._tries.stopped()
        if not arriving:
            return
        intake.carry(world, arriving)
        if arriving and arriving[0].progress >= 1 and world.axes[intake.motors[-1]].speed > 0:
            chamber = store.revolver.chamber_at(0.0, store.holds, world) if store.revolver else 0
            if chamber is not None and not (store.revolver and self._slots[chamber]):
                self._put(arriving.pop(0).piece, chamber)

    def _grip(self, intake: Intake, aboard: int) -> None:
        """Take all that a running intake can reach, while there is room."""
        store, world, arriving = self._store, self._world, self._arriving
        self._tries.running(mouth := intake.mouth(world))
        while aboard < store.holds and (piece := intake.grip(world, mouth, store.piece, arriving)):
            arriving.append(Carried(piece))
            aboard += 1
            self._tries.took()
            world.arena.announce("pickup", f"picked up {piece.kind}: {aboard} aboard", world)

    def feed(self, launcher: Launcher) -> None:
        world, leaving = self._world, self._leaving
        speed = world.axes[launcher.feeder].speed
        if leaving:
            leaving.progress = max(
                0.0, leaving.progress + speed / launcher.takes / world.arena.rate
            )
            if leaving.progress >= 1:
                flight = throw(launcher, world, leaving.piece, self._error, self._chance)
                world.arena.air.launch(flight)
                self._leaving = None
        elif speed >= GRIPS and (piece := self._take()):
            self._leaving = Carried(piece)

    def place(self, placer: Placer) -> None:
        if piece := self._take():
            InHand(placer, self._world, piece).let_go()

    def _put(self, piece: Piece, chamber: int) -> None:
        store, slots = self._store, self._slots
        if store.revolver:
            slots[chamber] = piece
        elif store.order == "bulk":
            slots.insert(self._chance.randint(0, len(slots)), piece)
        else:
            slots.insert(len(slots) if store.order == "first_in" else 0, piece)

    def _take(self) -> Piece | None:
        """The piece that is at the way out."""
        slots, revolver = self._slots, self._store.revolver
        if revolver is None:
            return slots.pop(0) if slots else None
        if (chamber := revolver.chamber_at(revolver.outlet, len(slots), self._world)) is None:
            return None
        piece, slots[chamber] = slots[chamber], None
        return piece
