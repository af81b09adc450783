"""Which causes are worth a filter of their own, by the way that the innovations lean."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from math import inf, sqrt

import numpy as np

from matchtree.navigation.estimator import FIRST_ERROR, HEADING, Belief, chi_square_limit
from matchtree.robot.estimation.causes import MOVED, TURNED, Cause
from matchtree.robot.estimation.compass import Compass
from matchtree.robot.estimation.explanation import REPLAYED, Innovation
from matchtree.robot.estimation.windows import Window

NEEDLESS = 1e-5  # the chance, for one lasting error in one window, of suspecting it for nothing
MEMORY = 0.95  # the share of a lean that is still counted a window later
ANCHORED = 10  # fixes that fit, after which the estimate is taken to be right again


class Suspects:
    """A score test on each part of the state. Call `note` with each window."""

    def __init__(self, causes: Sequence[Cause], size: int) -> None:
        self._causes, self._size = causes, size
        owners = [it.owner for it in causes if "scale" in it.kind.spreads]
        # Without a third witness, a gyro or a pod cannot be told from the wheels.
        self.has_third_witness = "range" in owners or "camera" in owners
        self.has_third_witness |= owners.count("gyro") + owners.count("pod") > 3
        self._travels_by = "pod" if "pod" in owners else "wheels"
        self._since_contact = inf  # windows
        self._unshaken = ANCHORED  # fixes that have fitted since the wheels last slipped
        self._unturned = 0  # and since the robot was last set down
        self.compass = Compass()
        self.failed: Collection[str] = ()  # the sensors that are left out
        self.forget()

    @property
    def is_anchored(self) -> bool:
        """Whether the robot was surely set down facing the way that it was told."""
        return self._unturned >= ANCHORED

    @property
    def is_shaken(self) -> bool:
        """Whether slip may have put the estimate out by any distance."""
        return self._unshaken < ANCHORED

    def is_told_by_tags(self, cause: Cause | None) -> bool:
        """Tags show a wrong heading whatever the wheels do, so contact need not hide one."""
        return cause is not None and cause.turns and self.compass.has_tags

    def twins_of(self, cause: Cause | None) -> list[Cause]:
        """For a fault of a gyro: the same fault of each other gyro that still counts."""
        if cause is None or cause.owner != "gyro":
            return []
        alike = (it for it in self._causes if it.kind is cause.kind and it is not cause)
        return [it for it in alike if it.device not in self.failed]

    def set_down(self) -> None:
        self._unturned = 0

    def forget(self) -> None:
        self._leans, self._information = np.zeros((2, self._size))

    def note(self, window: Window, innovations: Sequence[Innovation]) -> None:
        self._since_contact = window.since_contact
        if window.may_stray:
            self._unshaken = 0
        self._leans *= MEMORY
        self._information *= MEMORY**2
        self.compass.note(window, innovations)
        for each in innovations:
            innovation, jacobian, _ = each.comparison.measurement
            weighed = each.comparison.weights.dot(jacobian)
            share = 1.0 if each.is_used else bool(each.misfit) / sqrt(each.ratio)
            self._leans += innovation.dot(weighed) * share
            self._information += (jacobian * weighed).sum(axis=0)
            if each.is_fix:
                self._unshaken += each.is_used
                self._unturned += each.is_used

    def named(self, belief: Belief) -> list[Cause]:
        """The likeliest first."""
        leans = np.square(self._leans) / (self._information + 1e-12)
        limit = chi_square_limit(1, NEEDLESS)
        if leans.max() < limit:
            return []
        of_pose, scored = leans[:FIRST_ERROR].max(), []
        for cause in filter(self._can_be_tried, self._causes):
            score = max(leans[error.place] for error in cause.errors)
            if cause.owner in ("gyro", self._travels_by) and not self.is_shaken:
                score = max(score, min(of_pose, self._through_the_pose(cause, belief)))
            if self.is_told_by_tags(cause):
                score = max(score, leans[HEADING])
            if score > limit / 2:
                scored.append((cause.kind.rarity - score / 2, cause))
        named = [cause for _, cause in sorted(scored, key=lambda it: it[0])]
        may_be_turned = self.compass.has_tags or not (self.is_anchored or self.is_shaken)
        if leans[HEADING] > limit / 2 and may_be_turned:
            named.insert(0, TURNED)
        return [MOVED, *named] if of_pose > limit / 2 else named

    def _through_the_pose(self, cause: Cause, belief: Belief) -> float:
        """An error of odometry carries the pose off. This is the lean in the way that it would."""
        way = belief.covariance[cause.errors[0].place, :FIRST_ERROR]
        lean, information = self._leans[:FIRST_ERROR], self._information[:FIRST_ERROR]
        return float(way.dot(lean) ** 2 / (np.square(way).dot(information) + 1e-30))

    def _can_be_tried(self, cause: Cause) -> bool:
        """Contact accuses nothing."""
        if not cause.is_fault or self.is_told_by_tags(cause):
            return True
        if self._since_contact < REPLAYED // 2:
            return False
        if cause.gives_fixes or not cause.kind.wheels_say:
            return self.has_third_witness and not self.is_shaken
        return True
