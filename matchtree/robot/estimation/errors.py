"""The sensors' lasting errors, which the filter learns, and what those of odometry do to counts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import radians
from typing import NamedTuple

import numpy as np

from matchtree.files.noise import DRIFT_TEST, Span
from matchtree.files.robot_file import RobotFile
from matchtree.navigation.estimator import FIRST_ERROR, Array, Belief
from matchtree.navigation.kinematics import inverse
from matchtree.robot.estimation.sources import (
    FREE_WHEEL,
    GYRO,
    PLAIN_WHEEL,
    ROLLER_WHEEL,
    TURN,
    Source,
)

WHEELS = "the wheels"  # in place of a device's name, for what all the driven wheels share
# Those shared errors, each with its standard deviation as a share of the file's `wheel_scale`.
SHARED = {"size": 0.15, "strafe": 0.65, "track": 0.65}
# Even once calibrated, real wheels roll differently on different courses; with rollers, more so.
LEAST_SHARED = {False: 0.005, True: 0.012}
MODULE_ANGLE, POD_OFFSET = radians(0.3), 0.002  # standard deviations, in rad and m


class LastingError(NamedTuple):
    """One number in the filter's state."""

    place: int
    device: str
    owner: str  # the sort of sensor: wheels, wheel, pod, gyro, range or camera
    kind: str  # such as scale, offset, drift or delay
    spread: float  # on a sound robot

    @property
    def is_of_wheels(self) -> bool:
        """Whether it is of the driven wheels: of one, or of all."""
        return self.owner in ("wheel", "wheels")


class LastingErrors(list[LastingError]):
    """All of a robot's, in the order of the state."""

    def add(self, device: str, owner: str, kind: str, spread: float) -> int:
        """Allow for one more, and give its place in the state."""
        self.append(LastingError(FIRST_ERROR + len(self), device, owner, kind, spread))
        return self[-1].place

    @property
    def state_size(self) -> int:
        return FIRST_ERROR + len(self)


class CountErrors:
    """Adds the errors of the sources, which must come first, and knows what they do.

    Counts are given as one for each row, with the seconds at the end. An error of scale is the
    share of a count that did not happen.
    """

    def __init__(self, sources: Sequence[Source], file: RobotFile, errors: LastingErrors) -> None:
        rows = [row for source in sources for row in source.rows]
        self._size, self._errors, self._effects = len(rows), errors, list[Array]()
        self._counts = np.eye(len(rows) + 1)
        wheels = [place for source in sources if source.motor for place in source.places]
        parts = np.zeros((3, len(rows) + 1))  # of the movement, as sums of the wheels' counts
        parts[:, wheels] = np.array(inverse([rows[place] for place in wheels])).reshape(-1, 3).T
        least = LEAST_SHARED[any(source.sort is ROLLER_WHEEL for source in sources)]
        for axis, (kind, share) in enumerate(SHARED.items()):
            spread = share * _spread(file.noise.wheel_scale) + PLAIN_WHEEL.least_scale / 2
            effect = {place: rows[place][axis] * parts[axis] for place in wheels}
            self._add(effect, WHEELS, "wheels", kind, max(spread, least))
        for source in sources:
            self._add_own(source, file, parts[TURN])
        self._last: tuple[Belief | None, Array] = None, self._counts  # asked for twice in a row
        self._by_error = np.stack(self._effects).reshape(len(self._effects), -1)
        self._by_row = np.stack(self._effects, axis=1).reshape(-1, len(rows) + 1)

    def jacobian(self, counts: Array) -> Array:
        """What each error adds to each of some counts."""
        flat: Array = self._by_row.dot(counts)
        return flat.reshape(self._size, len(self._effects))

    def correction(self, belief: Belief) -> Array:
        """The matrix that takes the errors that have been learned out of counts."""
        if belief is not self._last[0]:
            learned = belief.errors[FIRST_ERROR : FIRST_ERROR + len(self._effects)]
            effect = learned.dot(self._by_error).reshape(self._size, self._size + 1)
            self._last = belief, self._counts[:-1] - effect
        return self._last[1]

    def _add_own(self, source: Source, file: RobotFile, turn: Array) -> None:
        name, places, counts = source.name, source.places, self._counts
        noise = file.noise_of(name)
        owner, stated = {
            GYRO: ("gyro", noise.gyro_scale),
            FREE_WHEEL: ("pod", noise.odometry_scale),
        }.get(source.sort, ("wheel", noise.wheel_scale))
        scale = max(source.sort.least_scale, _spread(stated))
        self._add({place: counts[place] for place in places}, name, owner, "scale", scale)
        if source.sort is GYRO:
            drift = max(noise.gyro_drift, radians(0.01)) / DRIFT_TEST
            self._add({places[0]: counts[-1]}, name, owner, "drift", drift)
        if source.steering and (angle := source.steering.encoder):
            turned = {places[0]: -counts[places[1]], places[1]: counts[places[0]]}
            self._add(turned, angle.name, owner, "angle", MODULE_ANGLE)
        for place in places if source.sort is FREE_WHEEL else ():
            self._add({place: turn}, name, owner, "mounting", POD_OFFSET)

    def _add(
        self, effect: Mapping[int, Array], device: str, owner: str, kind: str, spread: float
    ) -> None:
        self._errors.add(device, owner, kind, spread)
        self._effects.append(np.zeros((self._size, self._size + 1)))
        for place, shares in effect.items():
            self._effects[-1][place] = shares


def _spread(error: float | Span) -> float:
    return max(map(abs, error)) if isinstance(error, tuple) else error
