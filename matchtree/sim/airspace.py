"""All the pieces in the air: into a goal, or back to the floor, with a word on each."""

from __future__ import annotations

from typing import Protocol

from matchtree.geometry import Pose, encloses
from matchtree.sim.entering import is_entered
from matchtree.sim.flight import Flight, RobotOnField, Surroundings
from matchtree.sim.goal import Entry, GoalInPlay
from matchtree.sim.misses import why_missed, why_not_on_a_peg
from matchtree.sim.scenery import Scenery
from matchtree.sim.truth import FlightTrace

ROLLS_ON = 0.3  # the share of its speed over the ground that a piece keeps on landing
STRIDE = 0.05  # m
FELL = 0.3  # m; a piece that drops further into a goal may have been meant for a peg above it


class Ground(Surroundings, Protocol):
    """What the airspace needs of the arena."""

    goals: list[GoalInPlay]

    @property
    def scenery(self) -> Scenery: ...

    def announce(self, kind: str, text: str, to: RobotOnField | None = None) -> None: ...


class Airspace:
    """A piece that comes down outside the field stays out of play."""

    def __init__(self, arena: Ground) -> None:
        self._arena = arena
        self.flights: list[Flight] = []
        self.airborne: list[Flight] = []
        self._ended: list[Flight] = []

    def launch(self, flight: Flight) -> None:
        self.flights.append(flight)
        self.airborne.append(flight)
        kind, height = flight.piece.kind, flight.path[0].z
        text = f"let go of {kind} at a height of {height:.2f} m"
        text = text if flight.placed else f"launched {kind} at {flight.speed:.1f} m/s"
        self._arena.announce("launch", text, flight.by)

    def take_ended(self) -> tuple[FlightTrace, ...]:
        """The flights that have ended since the last time."""
        ended, self._ended = self._ended, []
        return tuple(flight.trace for flight in ended)

    def advance(self) -> None:
        arena = self._arena
        for flight in self.airborne:
            flight.advance(arena)
            if not self._is_caught(flight) and not flight.airborne:
                self._land(flight)
            if not flight.airborne:
                self._ended.append(flight)
        self.airborne = [flight for flight in self.airborne if flight.airborne]

    def tell_of(self, entry: Entry, goal: GoalInPlay) -> None:
        """Put a piece that has gone into a goal in the timeline."""
        flight = entry.flight
        name = goal.name if _is_own(goal, flight) else goal.full_name
        text = f"{flight.piece.kind} went {'onto' if goal.entrance.peg else 'into'} {name}"
        if goal.spec.holds and not entry.kept:
            text += ", and overflowed"
        if not goal.entrance.peg and flight.path[0].z - goal.entrance.height > FELL:
            own = [each for each in self._arena.goals if _is_own(each, flight)]
            text += f", having {why}" if (why := why_not_on_a_peg(flight, own)) else ""
        self._arena.announce("hit", text, flight.by)

    def _is_caught(self, flight: Flight) -> bool:
        for goal in self._arena.goals:
            is_in = goal.has_a_way_in and is_entered(goal.entrance, flight)
            if is_in and (entry := goal.admit(flight)):
                self.tell_of(entry, goal)
                if goal.spec.catches:
                    return True
        return False

    def _land(self, flight: Flight) -> None:
        arena, piece = self._arena, flight.piece
        if not flight.scored:
            goals = [goal for goal in arena.goals if _is_own(goal, flight)]
            arena.announce("miss", why_missed(flight, goals), flight.by)
        _, x, y, _ = flight.path[-1]
        if flight.scored and arena.scenery.is_taken((x, y), piece.spec.height):
            piece.body.position = x, y  # it went in by an opening, so it stays inside, out of play
            return
        back = Pose(x, y, flight.by.pose.heading if flight.placed and flight.by else flight.bearing)
        boundary, point, strides = arena.scenery.boundary.points, back.point, 0
        while encloses(boundary, point):
            # One that comes down on an obstacle rolls off the side that it came from.
            if not arena.scenery.is_taken(point, piece.spec.height):
                piece.put_down(Pose(*point))
                vx, vy, _ = (0.0, 0.0, 0.0) if strides else flight.velocity
                piece.body.velocity = vx * ROLLS_ON, vy * ROLLS_ON
                return
            strides += 1
            point = back.to_field(-strides * STRIDE, 0.0)


def _is_own(goal: GoalInPlay, flight: Flight) -> bool:
    return flight.by is None or goal.alliance in ("", flight.by.field.alliance)
