"""The way of a game piece through a robot: in by an intake, into a store, out by a launcher."""

from __future__ import annotations

from collections.abc import Iterator
from math import tau
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import Field, model_validator

from matchtree.files.model import Model
from matchtree.files.problems import Invalid
from matchtree.files.robot_file import MotorName, device_of
from matchtree.files.units import Angle
from matchtree.geometry import wrap
from matchtree.sim.mechanism import Mechanism
from matchtree.sim.mechanisms.intake import GRIPS, Carried, Intake
from matchtree.sim.mechanisms.launcher import Launcher

if TYPE_CHECKING:
    from matchtree.sim.piece import Piece
    from matchtree.sim.world import World

MOST_PIECES = 100
NEAR, FAR = 0.03, 0.2  # m that a range sensor reads with a piece before it, and without
LINED_UP = 0.2  # of the angle between chambers: how near an opening a chamber must be


class Revolver(Model):
    """A ring of chambers. Chamber n is at the inlet once the motor has turned by n of them."""

    motor: MotorName
    outlet: Angle  # how far a chamber turns from the inlet to the launcher's feeder
    # With this, the motor's `jammed` fault is a wedged piece, which backing off this far frees.
    unjams_after: Annotated[Angle, Field(gt=0)] | None = None

    def chamber_at(self, opening: float, chambers: int, world: World) -> int | None:
        turned = wrap(world.axes[self.motor].travel - opening) / tau * chambers
        return round(turned) % chambers if abs(turned - round(turned)) <= LINED_UP else None


class Store(Mechanism):
    """Holds game pieces: in a queue, or in the chambers of a revolver.

    On a map without that kind of piece it holds nothing.
    """

    kind = "store"

    piece: str
    holds: Annotated[int, Field(ge=1, le=MOST_PIECES)] = 1
    preloaded: Annotated[int, Field(ge=0)] = 0
    # It sees a piece that is ready to be fed; in a revolver, one in the chamber at the inlet.
    sensor: Annotated[str, device_of("range", "switch")] | None = None
    revolver: Revolver | None = None
    intake: Intake | None = None
    launcher: Launcher | None = None

    @model_validator(mode="after")
    def _preload_fits(self) -> Self:
        if self.preloaded > self.holds:
            raise Invalid(f"{self.preloaded} pieces are preloaded, but it holds {self.holds}")
        return self

    def work(self, world: World) -> Iterator[None]:
        contents = _Contents(self, world)
        while True:
            if self.intake:
                contents.take_in(self.intake)
            if self.launcher:
                contents.send_out(self.launcher)
            if self.sensor:
                is_switch = world.robot.devices[self.sensor].kind == "switch"
                seen = contents.in_sight()
                world.inner[self.sensor] = float(seen) if is_switch else NEAR if seen else FAR
            yield


class _Contents:
    """What one store holds during one match."""

    def __init__(self, store: Store, world: World) -> None:
        self._store, self._world = store, world
        self._chance = world.conditions.chance(f"launcher {store.piece}")
        self._arriving: list[Carried] = []
        self._slots: list[Piece | None] = [None] * store.holds
        self._leaving: Carried | None = None
        for slot in range(store.preloaded if store.piece in world.field.map.kinds else 0):
            self._slots[slot] = piece = world.add_piece(store.piece, world.pose)
            piece.pick_up()
        if store.revolver:
            world.axes[store.revolver.motor].unjams_after = store.revolver.unjams_after

    def in_sight(self) -> bool:
        if revolver := self._store.revolver:
            chamber = revolver.chamber_at(0.0, len(self._slots), self._world)
            return chamber is not None and self._slots[chamber] is not None
        return any(self._slots) or self._leaving is not None

    def take_in(self, intake: Intake) -> None:
        arriving = self._arriving
        aboard = len(arriving) + sum(map(bool, self._slots)) + bool(self._leaving)
        if aboard < self._store.holds and (piece := intake.grip(self._world, self._store.piece)):
            arriving.append(Carried(piece))
        intake.carry(self._world, arriving)
        pushed = self._world.axes[intake.motors[-1]].speed > 0
        if arriving and arriving[0].progress >= 1 and pushed:
            slot = self._open_slot(0.0, filled=False)
            if slot is not None:
                self._slots[slot] = arriving.pop(0).piece

    def send_out(self, launcher: Launcher) -> None:
        world, revolver = self._world, self._store.revolver
        for flight in world.flights:
            if flight.airborne and flight.path[-1].time < world.time:
                flight.advance(world.arena)
        feed = world.axes[launcher.feeder].speed
        if self._leaving:
            progress = self._leaving.progress + feed / launcher.takes / world.robot.rate
            self._leaving.progress = max(0.0, progress)
            if progress >= 1:
                world.flights.append(launcher.throw(world, self._leaving.piece, self._chance))
                self._leaving = None
        elif feed >= GRIPS:
            slot = self._open_slot(revolver.outlet if revolver else 0.0, filled=True)
            if slot is not None and (piece := self._slots[slot]):
                self._leaving, self._slots[slot] = Carried(piece), None

    def _open_slot(self, opening: float, filled: bool) -> int | None:
        """A filled or an empty slot that can be reached through an opening."""
        slots, revolver = self._slots, self._store.revolver
        reachable = (
            [revolver.chamber_at(opening, len(slots), self._world)]
            if revolver
            else range(len(slots))
        )
        return next((n for n in reachable if n is not None and bool(slots[n]) == filled), None)
