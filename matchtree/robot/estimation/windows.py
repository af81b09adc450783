"""A window: a tenth of a second of counts, made ready for the filter.

Where more sensors count than a movement has parts, some sums of their counts must come to nothing.
Those sums are the parity, from which the filter learns the sensors' errors.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import radians, sqrt
from statistics import fmean
from typing import NamedTuple, Protocol

import numpy as np

from matchtree.navigation.agreement import balances
from matchtree.navigation.estimator import FIRST_ERROR, Array, Belief, Measurement
from matchtree.navigation.odometry import GUESS
from matchtree.robot.estimation.contact import Contact, ContactWatch
from matchtree.robot.estimation.errors import CountErrors, LastingErrors
from matchtree.robot.estimation.odometry import Odometry, Tally, shares_of
from matchtree.robot.estimation.sources import FREE_WHEEL, TURN

# Standard deviations, beside those of each sort of sensor.
GUESSED = 0.1  # m in a metre that is reckoned from a motor's power
STRAIN = 0.08  # m in a second for which a wheel may slip
STRAINED = 0.1  # of its travel meanwhile
SLID = 0.35  # of its travel, while the robot is in contact
# Wheels that fit no one movement are sliding. On both physics engines the robot is then out by
# about three times their misfit, and it goes on so for some windows. Only tags can put that right,
# so without a camera it is not allowed for: the robot would give up its routine at every push.
FIGHTING, USUAL = 5.0, 0.4  # times the misfit, beyond that share of its standard deviation
SWING = 0.12  # of its travel, by which a swerve wheel slides for each radian that modules turn
TYRE = 0.15  # m of travel that steering on the spot counts as
SCRUB = 0.15  # of its travel in a turn, by which a wheel of a drive that skids round may slide
STEADY = radians(20)  # in a second
SPINNING = radians(60)  # in a second; beyond this, a gyro's lag of a tick is over a degree
LATELY = 100  # windows after a slip in which what was learned of the wheels may still be wrong
LINGERS = 3  # windows after contact in which the wheels may still be sliding


class Fixed(NamedTuple):
    """What a fix measures, by one belief."""

    measurement: Measurement
    misfit: float = 1.0  # from 0 to 1: how much it counts against the belief if it does not fit
    is_new: bool = True  # if not, it is of the same spot as the last, where anything may stand


class Fix(Protocol):
    """A reading of something whose place is on the map."""

    @property
    def device(self) -> str: ...

    def linearised(self, belief: Belief) -> Belief:
        """The belief, moved to where the reading can be compared with it if it is too vague."""

    def measure(self, belief: Belief) -> Fixed | None:
        """None if the reading tells nothing from there."""


class Parity(NamedTuple):
    """`measurement` is as it would be if no error had been learned."""

    measurement: Measurement
    of_wheels: bool  # whether the driven wheels are among its witnesses


@dataclass(slots=True)
class Window:
    """Arrays follow the rows of the sources."""

    tally: Tally
    travels: Array  # a line for each tick, with its seconds at the end
    weights: tuple[float, ...]
    spreads: Array  # the standard deviation of each row's travel
    counts: Array  # each sensor's own word, less the errors that had been learned
    by_wheels: list[float]  # what the driven wheels alone say that each should be
    variances: Array  # of the counts, as they are compared with each other
    contact: Contact
    since_contact: float  # windows
    parities: list[Parity]
    turn: float
    turn_by_wheels: float
    is_at_rest: bool
    is_steady: bool  # whether it turns so little that no wrong track looks like a drift
    may_stray: bool  # whether its travel rests on wheels that may have slipped
    strayed_lately: bool
    is_shaken: bool = False  # whether any has, since fixes last bore the estimate out
    fixes: list[Fix] = field(default_factory=list)
    wheels_cost: float = 0.0  # to the explanation that led, of the driven wheels' parity

    @property
    def is_spinning(self) -> bool:
        """Whether it turns so fast that a fix's heading depends on its timing."""
        return abs(self.turn) / self.tally.seconds > SPINNING

    @property
    def is_slewing(self) -> bool:
        """Whether it turns far otherwise than its wheels do."""
        return abs(self.turn - self.turn_by_wheels) / self.tally.seconds > SPINNING

    def without(self, device: str, places: range) -> Window:
        """The same, had a sensor been left out. `places` are those of its rows, if it counts."""
        weights = tuple(GUESS if n in places else w for n, w in enumerate(self.weights))
        fixes = [fix for fix in self.fixes if fix.device != device]
        return replace(self, weights=weights, parities=[] if places else self.parities, fixes=fixes)

    def turned_round(self, places: range) -> Window:
        """The same, with the sign put right of a sensor that may have counted backwards."""
        travels = self.travels.copy()
        if sum(self.counts[place] * self.by_wheels[place] for place in places) < 0.0:
            travels[:, places] *= -1.0
        return replace(self, travels=travels, parities=[])


class Windows:
    """Makes each window from the odometry's tally."""

    def __init__(self, odometry: Odometry, effects: CountErrors, errors: LastingErrors) -> None:
        self._odometry, self._effects, self._errors = odometry, effects, errors
        sources, wheels = odometry.sources, odometry.wheel_count
        by_row = [source for source in sources for _ in source.rows]
        figures = [(it.sort.noise, it.step, it.sort.timing, it.sort.creep) for it in by_row]
        self._noise, self._step, self._timing, self._creep = np.square(figures).reshape(-1, 4).T
        self._rows = np.array(odometry.rows).reshape(-1, 3)
        self._is_wheel = np.arange(len(by_row)) < wheels
        # Sums squared counts into the squared travel of each row's whole sensor.
        self._together = np.array([[float(a is b) for a in by_row] for b in by_row])
        self._together = self._together.reshape(len(by_row), len(by_row))
        self._arm = float(np.abs(self._rows[:wheels, TURN]).max(initial=TYRE))
        self.watch = ContactWatch(odometry, self._arm)
        self._has_camera = any(error.owner == "camera" for error in errors)
        self._speeds = np.zeros(len(by_row))
        self._slide: Array | float = 0.0
        self._since_moving = LINGERS
        self._since_straying = LATELY

    def close(self, correction: Array) -> Window:
        odometry = self._odometry
        tally = odometry.take_tally()
        weights = tuple(map(min, zip(*tally.weights, strict=True)))
        raw = np.array([*tally.counts, tally.seconds])
        counts = correction.dot(raw)
        travel = np.sqrt(self._together.dot(counts * counts))
        movement = shares_of(odometry.rows, weights).dot(counts)
        off = counts - self._rows.dot(movement)
        wheels = slice(odometry.wheel_count)
        rolled = shares_of(odometry.rows[wheels], weights[wheels]).dot(counts[wheels])
        by_wheels = self._rows.dot(rolled).tolist()
        fastest = max(travel[wheels].tolist(), default=0.0)
        self.watch.feel(tally, counts.tolist(), by_wheels, weights, fastest)
        contact = self.watch.contact

        variances = self._noise * travel + self._unsteadiness(tally, counts, travel, movement)
        misfit = self._misfit(weights, off, variances) if self._has_camera else 0.0
        spreads = np.sqrt(self._lasting(tally, travel, misfit))
        parities = self._parities(tally, raw, variances, off)
        is_powered = any(motor.power for motor in odometry.drive.motors)
        is_still = not (is_powered or any(tally.counts[: odometry.wheel_count]))
        self._since_moving = self._since_moving + 1 if is_still else 0
        is_at_rest = self._since_moving > LINGERS
        travels = np.array(tally.travels)
        has_pods = FREE_WHEEL.weight in weights
        may_stray = not has_pods and (contact != "none" or any(tally.strain))
        self._since_straying = 0 if may_stray else self._since_straying + 1
        turn_rate = abs(movement.item(TURN)) / tally.seconds
        return Window(
            tally,
            travels,
            weights,
            spreads,
            counts,
            by_wheels,
            variances,
            contact,
            self.watch.since,
            parities,
            movement.item(TURN),
            rolled.item(TURN),
            is_at_rest,
            is_at_rest or (turn_rate < STEADY and not odometry.drive.skids_round),
            may_stray,
            self._since_straying < LATELY,
        )

    def _lasting(self, tally: Tally, travel: Array, misfit: float) -> Array:
        """The variance of errors that stay in the pose."""
        odometry, wheels = self._odometry, slice(self._odometry.wheel_count)
        noise = self._noise if all(tally.heard) else np.where(tally.heard, self._noise, GUESSED**2)
        variances = noise * travel
        if misfit:
            variances[wheels] += (FIGHTING * misfit) ** 2
        if any(tally.strain):
            strained = STRAIN**2 + (STRAINED * travel) ** 2 / tally.seconds
            variances += np.array(tally.strain) * strained
        if odometry.slip.drags:  # the other wheels then slide as they pull it along
            variances[wheels] += (SLID * travel[wheels].max()) ** 2
        before, self._slide = self._slide, 0.0
        if self.watch.contact != "none":
            # A slide of all the wheels errs one way throughout, so its deviation grows with it.
            is_one_held = sum(motor.is_stalled for motor in odometry.drive.motors) == 1
            before = before * (not is_one_held)
            self._slide = before + travel
            variances += self._is_wheel * SLID**2 * (self._slide**2 - before**2)
        return variances

    def _misfit(self, weights: Sequence[float], off: Array, variances: Array) -> float:
        """How far the wheels' counts are from any one movement, beyond what is usual."""
        wheels = self._odometry.wheel_count
        rows = zip(weights[:wheels], off.tolist(), variances.tolist(), strict=False)
        excess = [miss * miss - USUAL**2 * usual for weight, miss, usual in rows if weight > GUESS]
        return sqrt(fmean(excess)) if sum(excess) > 0.0 else 0.0

    def _unsteadiness(self, tally: Tally, counts: Array, travel: Array, movement: Array) -> Array:
        """The variance of errors that come and go, and so do not add up over the match."""
        before, self._speeds = self._speeds, counts / tally.seconds
        variances = self._step + self._timing * np.square(self._speeds - before)
        variances += self._creep * travel * travel
        if tally.swung:
            variances += self._is_wheel * np.square((travel + TYRE) * SWING * tally.swung)
        if self._odometry.drive.skids_round:
            variances += self._is_wheel * (SCRUB * self._arm * movement.item(TURN)) ** 2
        return np.asarray(variances)

    def _parities(self, tally: Tally, raw: Array, variances: Array, off: Array) -> list[Parity]:
        odometry, wheels = self._odometry, self._odometry.wheel_count
        used = tally.heard.copy()
        for source in odometry.sources:
            places = slice(source.places.start, source.places.stop)
            # A wheel that slips runs ahead of the floor, in the way that it pulls.
            may_slip = tally.strain[places.start] and off[places].dot(tally.pull[places]) > 0.0
            if may_slip or source.is_doubted:
                used[places] = [False] * len(source.rows)
        is_gripping = self.watch.since > LINGERS and 2 * sum(used[:wheels]) > wheels
        choices = [((False,) * wheels + tuple(used[wheels:]), False)]
        choices += [(tuple(used), True)] * is_gripping
        parities = []
        for chosen, of_wheels in choices:
            if len(balance := balances(odometry.rows, chosen)):
                parities.append(Parity(self._measurement(balance, raw, variances), of_wheels))
        return parities

    def _measurement(self, balance: Array, raw: Array, variances: Array) -> Measurement:
        counted = raw.copy()
        counted[:-1] *= np.square(raw[:-1]) > 4 * self._step  # mere noise says nothing of a scale
        effects = balance.dot(self._effects.jacobian(counted))
        jacobian = np.zeros((len(balance), self._errors.state_size))
        jacobian[:, FIRST_ERROR : FIRST_ERROR + effects.shape[1]] = effects
        return Measurement(balance.dot(raw[:-1]), jacobian, (balance * variances).dot(balance.T))
