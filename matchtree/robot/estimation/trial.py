"""Putting a fault on trial, once it has taken the lead.

A rival in which that sensor is sound starts afresh, with room for every innocent cause. The fault
is proved only if new readings rule that rival out.
"""

from __future__ import annotations

from matchtree.robot.estimation.branching import Branching
from matchtree.robot.estimation.causes import PLAUSIBLE, RULED_OUT, Cause
from matchtree.robot.estimation.explanation import LOST_PLACE, Explanation
from matchtree.robot.estimation.windows import Window

FAIR = 8  # readings of its own that must fit the fault of a range or a camera


class Trial:
    """Call `hear` with each window that the leader has played."""

    def __init__(self, cause: Cause, leader: Explanation, branching: Branching) -> None:
        self.cause, self._leader = cause, leader
        self._sound = branching.acquitting(cause, leader)
        # Where only fixes can decide, one may as well be off for a shove, or for a larger fault.
        by_fixes = cause.gives_fixes or not cause.kind.wheels_say
        self._faulty = branching.upholding(cause, leader) if by_fixes else None
        self.windows = 0

    def hear(self, window: Window) -> None:
        self._sound.step(window)
        if self._faulty:
            self._faulty.step(window)
        self.windows += 1

    @property
    def successor(self) -> Explanation | None:
        """What should take the lead. The sound rival may have won only by its room for a shove."""
        if self._sound.beside(self._leader) > -PLAUSIBLE:
            return None
        sound, faulty = self._sound, self._faulty
        return faulty if faulty and faulty.state.cost < sound.state.cost else sound

    @property
    def is_proved(self) -> bool:
        cause, belief = self.cause, self._leader.state.belief
        if self._sound.beside(self._leader) < RULED_OUT or not cause.is_possible(belief):
            return False
        if self._faulty and self._sound.worse_than(self._faulty) < PLAUSIBLE:
            return False  # it has lost only by paying for its room
        if not cause.gives_fixes:
            return True
        # These are judged by their own readings, from a place that is known.
        faulty = self._faulty or self._leader
        return faulty.times_borne_out[cause.device] >= FAIR and belief.spread < LOST_PLACE
