"""Starting a rival explanation: the leader's past, with room for one cause to have been at work."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf, radians, sqrt

import numpy as np

from matchtree.navigation.estimator import HEADING, Array, Belief, Measurement, X, Y
from matchtree.navigation.odometry import FREE_WHEEL, GYRO
from matchtree.robot.estimation.causes import (
    ANYTHING,
    COMMON,
    MOVED,
    RARE,
    SURE,
    TURNED,
    VERY_RARE,
    Cause,
)
from matchtree.robot.estimation.errors import LastingError
from matchtree.robot.estimation.explanation import Explanation, Model, State
from matchtree.robot.estimation.suspects import Suspects
from matchtree.robot.estimation.windows import Window

USUAL = 0.3  # the cost of a window in which all is well is below this
EDGE = 1.0  # of cost, by which one cause is preferred to another that fits as well
LEAST_SHOVE = 0.15  # m; the standard deviation of a movement that odometry missed
MISJUDGED = 0.25  # of a fault, by which what was first learned of it may be out
ASKEW, LOST = radians(6), radians(60)  # and of a turn: that walls could show, and that tags could


def onset_of(leader: Explanation) -> State:
    """The leader just before its cost began to climb, as a CUSUM test would find it."""
    past = list(leader.past)
    return min(past[:-1] or past, key=lambda it: it.cost + it.wheels_cost - USUAL * it.windows)


def shoved(belief: Belief) -> Belief:
    """With room for a movement that odometry missed."""
    return belief.widened(X, LEAST_SHOVE).widened(Y, LEAST_SHOVE)


def _most_so_far(error: LastingError, belief: Belief) -> float:
    """How large an error may have been from the start, by the readings alone."""
    variance = belief.spread_of(error.place) ** 2
    information = 1 / variance - 1 / error.spread**2
    if information <= 0.0:
        return inf
    likeliest = belief.errors.item(error.place) / variance / information
    return abs(likeliest) + SURE / sqrt(information)


def _with_room_for(cause: Cause, belief: Belief) -> Belief:
    for error in cause.errors:
        belief = belief.widened(error.place, cause.kind.spreads[error.kind])
    return belief


def _may_pass_for(other: Cause, cause: Cause) -> bool:
    """Whether another sensor is among those that one is judged by, and so may be wrong instead."""
    if other.device == cause.device:
        return False
    if cause.gives_fixes:
        return other.owner in (cause.owner, "pod")
    return cause.owner == "gyro" and other.kind is cause.kind


class Branching:
    def __init__(self, model: Model, causes: Sequence[Cause], suspects: Suspects) -> None:
        self._model, self._causes, self._suspects = model, causes, suspects

    def rival(self, cause: Cause, onset: State, leader: Explanation, last: Window) -> Explanation:
        """`last` is the window that the leader has just played."""
        belief = self._excusing(onset.belief) if cause is ANYTHING else onset.belief
        for error in cause.errors:
            if error.kind != "drift":  # a match of that would turn it by more than could be undone
                most = _most_so_far(error, onset.belief) if cause.is_fault else inf
                spread = min(cause.kind.spreads[error.kind], most)
                more = onset.belief.doubt_all_along(error.place, spread, self._spared(cause, last))
                belief = belief._replace(covariance=belief.covariance + more)
        belief = _with_room_for(cause, belief)
        fixes = [each.comparison.measurement for each in leader.innovations if each.is_fix]
        by_tags = cause.turns and self._suspects.compass.has_tags
        if cause in (MOVED, TURNED) or by_tags:
            shove = self._shove(fixes)
            belief = belief.widened(X, shove.item(X)).widened(Y, shove.item(Y))
        if cause is TURNED or by_tags:
            belief = belief.widened(HEADING, LOST if cause is TURNED and by_tags else ASKEW)
        state = onset._replace(belief=belief, cost=onset.cost + self._rarity(cause, last))
        return Explanation(self._model, state, cause)

    def acquitting(self, cause: Cause, leader: Explanation) -> Explanation:
        """The leader without one of its causes, and with room for every innocent one instead."""
        belief = leader.state.belief
        # The driven wheels are one witness, and what was learned of one rests on the others.
        of_wheels = [it for it in self._model.errors if it.is_of_wheels]
        for error in of_wheels if cause.owner == "wheel" else cause.errors:
            if cause.gives_fixes:  # the pose may rest on it alone
                belief = belief.supposing_none(error.place)
            belief = belief.forgetting(error.place, error.spread)
        return self._on_trial(cause, leader.state._replace(belief=belief))

    def upholding(self, cause: Cause, leader: Explanation) -> Explanation:
        """The leader with that same room, and less sure of just what its device does wrong."""
        belief = leader.state.belief
        for error in cause.errors:
            belief = belief.widened(error.place, MISJUDGED * belief.errors.item(error.place))
        for other in self._causes if cause.gives_fixes else ():
            if other.device == cause.device and other is not cause:
                belief = _with_room_for(other, belief)
        return self._on_trial(cause, leader.state._replace(belief=belief))

    def _on_trial(self, cause: Cause, state: State) -> Explanation:
        belief = self._excusing(state.belief, cause)
        for other in self._causes:
            if other.is_fault and _may_pass_for(other, cause):
                belief = _with_room_for(other, belief)
        return Explanation(self._model, state._replace(belief=belief), on_trial=cause)

    @property
    def _is_sure(self) -> bool:
        return self._suspects.is_anchored and not self._suspects.is_shaken

    def _rarity(self, cause: Cause, last: Window) -> float:
        if cause is MOVED and self._is_sure:
            has_pods = FREE_WHEEL in last.weights  # which miss no movement
            return VERY_RARE if has_pods else RARE - EDGE
        if cause is TURNED and not self._suspects.is_anchored:
            return COMMON + EDGE
        return cause.kind.rarity

    def _spared(self, cause: Cause, last: Window) -> list[int]:
        """What a doubt about one sensor is no reason to doubt, though it was learned by them.

        That is the gyros, the pods and what they carry, and for a driven wheel every other error.
        """
        is_of_wheels = cause.errors[0].is_of_wheels
        others = (it for it in self._model.errors if it not in cause.errors)
        spared = [it.place for it in others if is_of_wheels or it.owner in ("gyro", "pod")]
        if cause.owner != "gyro" and GYRO in last.weights:
            spared.append(HEADING)
        if is_of_wheels and FREE_WHEEL in last.weights:
            spared += X, Y
        return spared

    def _shove(self, fixes: list[Measurement]) -> Array:
        """How far along x and y the robot may have been moved, for these readings."""
        shove = np.full(2, LEAST_SHOVE)
        for innovation, jacobian, _ in fixes:
            # One beam that is far out has more likely met another wall, unless wheels slipped.
            if len(innovation) > 1 or not self._is_sure:
                shove = np.maximum(shove, np.abs(innovation[:2].dot(jacobian[:2, :2])))
        return shove

    def _excusing(self, belief: Belief, but: Cause | None = None) -> Belief:
        """With room for everything that can happen to a sound robot."""
        for cause in self._causes:
            if not (cause.is_fault or cause is but):
                belief = _with_room_for(cause, belief)
        belief = shoved(belief)
        is_about_wheels = but is not None and but.owner in ("wheel", "wheels")
        return belief if is_about_wheels else belief.widened(HEADING, ASKEW / 2)
