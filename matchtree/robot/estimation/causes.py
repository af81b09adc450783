"""What can make sensors disagree, how rare each cause is, and how far it puts the state out."""

from __future__ import annotations

from collections import defaultdict
from math import inf, log, radians
from statistics import NormalDist
from typing import NamedTuple

from matchtree.navigation.estimator import Belief
from matchtree.robot.estimation.errors import SHARED, LastingError, LastingErrors

# How often each is taken to be the cause, as a cost: the negative of the log of its odds.
COMMON, RARE, VERY_RARE = -log(2e-2), -log(5e-4), -log(5e-5)
# Differences of cost: at which a rival takes the lead, is still plausible, and is ruled out.
BETTER, PLAUSIBLE, RULED_OUT = 1.0, log(200), log(1e7)
FALSE_ALARMS = 1e-6  # the chance that one error of one sound sensor is beyond its limit
LIMIT = NormalDist().inv_cdf(1 - FALSE_ALARMS)  # in its standard deviations by the robot file
# However little noise the file states, an error that is smaller than this does no harm.
HARMLESS = {"scale": 0.06, "offset": 0.04, "delay": 0.1, "drift": radians(0.3), "angle": radians(6)}
# What wheels may count for a metre or a radian, if the file has every size a fifth wrong and
# they slip a little too.
WHEELS_MAY_COUNT = {"size": (0.65, 1.7), "strafe": (0.5, 2.0), "track": (0.55, 1.8)}
WHEEL_LAG = 0.2  # by which a sound wheel may lag the others for long, if they all spin
CLEARLY = 1.25  # times that, for a fault to take the lead
SURE = 3.5  # standard deviations of what has been learned
COUNTS = 0.45, 1.7  # beyond these, a count is not merely scaled
FURTHEST = 4.0  # standard deviations of a cause, beyond which an error is not of that cause


class Kind(NamedTuple):
    """One sort of cause."""

    rarity: float
    spreads: dict[str, float]  # the standard deviation of each lasting error, if this is the cause
    # The most that the driven wheels' word counts in one window. They slip together, so they never
    # outvote a gyro's or a pod's scale, and show anything else only by keeping at it.
    wheels_say: float = 1.0


_KINDS = {
    "wheels": [Kind(COMMON, {kind: 0.25}) for kind in SHARED],
    "wheel": [Kind(RARE, {"scale": 0.4}, 0.6), Kind(RARE, {"angle": radians(20)}, 0.6)],
    "pod": [Kind(RARE, {"scale": 0.4}, 0.0), Kind(COMMON, {"mounting": 0.02})],
    "gyro": [Kind(RARE, {"scale": 0.4}, 0.0), Kind(VERY_RARE, {"drift": radians(2.5)}, 0.5)],
    "range": [Kind(RARE, {"scale": 0.25, "offset": 0.06}), Kind(RARE, {"delay": 0.3})],
    "camera": [Kind(RARE, {"scale": 0.25}), Kind(RARE, {"offset": 0.15})],
}


class Cause(NamedTuple):
    """One thing that may be wrong with one device."""

    device: str
    owner: str
    kind: Kind
    errors: tuple[LastingError, ...] = ()

    @property
    def is_fault(self) -> bool:
        """Otherwise it happens to sound robots: contact, or a size that the file has wrong."""
        return self.kind.rarity > COMMON

    @property
    def turns(self) -> bool:
        """Whether it overrules the gyro."""
        return self.owner in ("gyro", "turned")

    @property
    def gives_fixes(self) -> bool:
        return self.owner in ("range", "camera")

    def worst(self, belief: Belief) -> LastingError | None:
        """The error that a belief has furthest beyond what a sound robot has, if any is beyond."""
        shares = {it: _share_of_limit(it, belief.errors.item(it.place)) for it in self.errors}
        return max((it for it in shares if shares[it] > 1), key=shares.__getitem__, default=None)

    def is_possible(self, belief: Belief) -> bool:
        for error in self.errors:
            learned = belief.errors.item(error.place)
            if error.kind == "scale" and self.owner in ("wheel", "pod", "gyro"):
                spare = belief.spread_of(error.place)
                is_possible = 1 / COUNTS[1] - spare < 1 - learned < 1 / COUNTS[0] + spare
            else:
                most = FURTHEST * self.kind.spreads[error.kind]
                least = -HARMLESS["delay"] if error.kind == "delay" else -most  # none is early
                is_possible = least < learned < most
            if not is_possible:
                return False
        return True

    def matters(self, before: Belief, after: Belief) -> bool:
        """Whether a belief has learned enough of it for a fault."""
        changes = {it: after.errors[it.place] - before.errors[it.place] for it in self.errors}
        sure_by = SURE if self.owner == "gyro" else 0.0  # a wrong one turns the whole estimate
        return any(
            abs(change) > CLEARLY * HARMLESS.get(it.kind, 0.0)
            and abs(change) > sure_by * after.spread_of(it.place)
            for it, change in changes.items()
        )


def _share_of_limit(error: LastingError, learned: float) -> float:
    if error.kind in SHARED:
        least, most = WHEELS_MAY_COUNT[error.kind]
        return learned / (1 - 1 / (most if learned > 0 else least))
    if error.owner == "wheel" and error.kind == "scale":
        return -learned / max(WHEEL_LAG, LIMIT * error.spread)  # any wheel may spin too fast
    return abs(learned) / max(HARMLESS.get(error.kind, inf), LIMIT * error.spread)


# The robot was moved in a way that odometry missed, or was set down facing another way.
MOVED = Cause("", "moved", Kind(COMMON, {}))
TURNED = Cause("", "turned", Kind(VERY_RARE, {}))
# Every cause but a fault, all at once. It is too vague to lead, and a fault must fit better.
ANYTHING = Cause("", "anything", Kind(COMMON, {}, 1e6))


def causes_of(errors: LastingErrors) -> list[Cause]:
    owned = defaultdict(list)
    for error in errors:
        owned[error.device, error.owner].append(error)
    return [
        Cause(device, owner, kind, chosen)
        for (device, owner), own in owned.items()
        for kind in _KINDS[owner]
        if (chosen := tuple(error for error in own if error.kind in kind.spreads))
    ]
