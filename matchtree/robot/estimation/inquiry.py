"""Keeping rival explanations of the readings, until later readings decide between them.

One filter leads, and gives the estimate. When its innovations keep leaning one way, each cause
that could do that gets a filter of its own, which plays the last moments again. The one that
foresees the readings best, allowing for how rare its cause is, takes the lead. This is known as
multiple hypothesis tracking. It raises no alarm, so it can afford to begin on a slight sign.
A fault that has taken the lead is then put on trial.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from math import dist, radians
from typing import NamedTuple

from matchtree.geometry import Pose, wrap
from matchtree.navigation.estimator import Belief
from matchtree.robot.estimation.branching import Branching, onset_of
from matchtree.robot.estimation.causes import (
    ANYTHING,
    BETTER,
    MOVED,
    PLAUSIBLE,
    RULED_OUT,
    TURNED,
    Cause,
    causes_of,
)
from matchtree.robot.estimation.compass import wheels_bear_out
from matchtree.robot.estimation.explanation import Explanation, Model, State
from matchtree.robot.estimation.suspects import Suspects
from matchtree.robot.estimation.trial import Trial
from matchtree.robot.estimation.windows import Window

MOST_RIVALS = 6
LIFE = 80  # windows for which a rival is kept, once it no longer leads
BORNE_OUT = 3  # windows that a fault must win, since one can be fitted to any reading or two
ASTRAY = 0.5  # m; a robot that is further out must find its place before it doubts its gyro
PAUSE = 5  # windows from one inquiry to the next
HARDLY = radians(1)  # a new leader that faces within this of the old one keeps its compass
SET_DOWN = radians(4)  # a robot that faces further off than this was set down wrongly


class Rival(NamedTuple):
    """Another explanation that is still plausible."""

    belief: Belief
    shift: Pose  # from the leader's pose to its own


class Inquiry:
    """Call `add` with each window, and `catch_up` in the ticks between."""

    def __init__(self, model: Model, belief: Belief) -> None:
        self._model, self._causes = model, causes_of(model.errors)
        self.suspects = Suspects(self._causes, model.errors.state_size)
        self._branching = Branching(model, self._causes, self.suspects)
        self.proved: list[Cause] = []
        self._believed: list[Cause] = []  # those that have taken the lead, and are beyond a limit
        self._windows: deque[Window] = deque(maxlen=LIFE)
        self._count = self._opened = 0
        self.believe(belief)

    @property
    def belief(self) -> Belief:
        return self.leader.state.belief

    @property
    def is_open(self) -> bool:
        """Whether a new rival has yet to be weighed."""
        return any(each not in self._gaps for each in self._others)

    @property
    def is_settled(self) -> bool:
        """Whether the last window fitted, and no rival or trial waits for readings."""
        return self.leader.fits and not (self._others or self._trial or self.suspects.is_shaken)

    @property
    def is_beaten(self) -> bool:
        """Whether the leader is ruled out by a rival that may not lead."""
        return any(gap < -RULED_OUT for gap in self._gaps.values())

    def believe(self, belief: Belief) -> None:
        """Start again from one belief."""
        self._lead_alone(State(self._count, belief))

    def _lead_alone(self, state: State) -> None:
        self.leader = Explanation(self._model, state)
        self.rivals: list[Rival] = []
        self._others: list[Explanation] = []
        self._gaps: dict[Explanation, float] = {}
        self._trial: Trial | None = None
        self.suspects.compass.forget()
        self.suspects.forget()

    def play_again(self, mended: Callable[[Window], Window]) -> None:
        """Take back what a sensor that has failed added in the last moments."""
        self._lead_alone(self.leader.past[0])
        for back in range(self._count - self.leader.state.windows, 0, -1):
            self._windows[-back] = mended(self._windows[-back])
            self.leader.step(self._windows[-back])

    def add(self, window: Window) -> None:
        self._windows.append(window)
        self._count += 1
        window.is_shaken = window.may_stray or self.suspects.is_shaken
        if not self.suspects.has_third_witness:  # then a steady push looks just like a drift
            window.is_steady = window.is_at_rest
        if window.may_stray:
            self._others = [each for each in self._others if self._outlasts(each, window)]
        before = self.leader.state.wheels_cost
        self.leader.step(window)
        window.wheels_cost = self.leader.state.wheels_cost - before
        self.leader.last_led = self._count
        self.suspects.note(window, self.leader.innovations)
        if self._believed:
            self._go_on_with_trial(window)
        is_ready = self._count >= self._opened + PAUSE and not self.is_open
        if is_ready and (suspects := self.suspects.named(self.belief)):
            self._opened = self._count
            self._open(suspects)
            self.suspects.forget()

    def _outlasts(self, rival: Explanation, slip: Window) -> bool:
        """Contact accuses nothing, and wheels that only pull hard accuse no odometry."""
        cause = rival.cause
        if not (cause and rival.accuses) or self.suspects.is_told_by_tags(cause):
            return True
        return cause.gives_fixes and slip.contact == "none"

    def catch_up(self, most: int) -> bool:
        """Play some windows for the rivals that are behind, and weigh them. Says if any were."""
        if not self._others:
            return False
        behind = [each for each in self._others if each.state.windows < self._count]
        for each in sorted(behind, key=lambda each: -each.state.windows):
            while most and each.state.windows < self._count:
                each.step(self._windows[each.state.windows - self._count])
                most -= 1
        if behind:
            self._weigh()
        return bool(behind)

    def _open(self, suspects: list[Cause]) -> None:
        """New rivals take the places of all but the most plausible of the old."""
        onset, last = onset_of(self.leader), self._windows[-1]

        def branch(cause: Cause) -> Explanation:
            return self._branching.rival(cause, onset, self.leader, last)

        tried = [it.cause for it in self._others if abs(it.began - onset.windows) < PAUSE]
        new = [branch(cause) for cause in suspects if cause is MOVED or cause not in tried]
        old = sorted(self._others, key=lambda each: self._gaps.get(each, BETTER))
        vague = [each for each in old if each.cause is ANYTHING]
        old = [each for each in old if each not in vague]
        plausible = [each for each in old if self._gaps.get(each, BETTER) < PLAUSIBLE]
        in_order = dict.fromkeys(plausible[: MOST_RIVALS // 2] + new + old)
        self._others = list(in_order)[:MOST_RIVALS]
        # Each fault must beat an innocent rival that has had as long to gain on the leader.
        has_new_fault = any(each.accuses for each in new)
        if vague and (not has_new_fault or self._gaps.get(vague[0], 0.0) < -BETTER):
            self._others.append(vague[0])
        if has_new_fault:
            self._others.append(branch(ANYTHING))

    def _may_lead(self, rival: Explanation) -> bool:
        """A fault waits until every other cause has been heard, and must be the best and large."""
        cause, belief = rival.cause, rival.state.belief
        if cause is None or rival.has_led:
            return True
        if cause is MOVED:  # which is urgent after a slip, and otherwise must hear the others
            return self.suspects.is_shaken or not self.is_open
        if not cause.is_fault:
            return cause is not ANYTHING and cause.is_possible(belief)
        if self.is_open or (cause.turns and not self._may_overrule_gyro(rival)):
            return False
        return cause is TURNED or (
            all(self._beats(rival, other) for other in self._gaps)
            and cause.matters(self.belief, belief)
            and cause.is_possible(belief)
            and rival.windows_won(self.leader) >= BORNE_OUT
        )

    def _beats(self, rival: Explanation, other: Explanation) -> bool:
        """The wheels may not speak for a fault, but nor for another that suits them no better."""
        is_level = other.is_level_with(rival)
        return self._gaps[rival] <= self._gaps[other] or (is_level and rival.beside(other) <= 0.0)

    def _may_overrule_gyro(self, rival: Explanation) -> bool:
        """A wrong heading spoils everything, so this takes more than any other cause does."""
        belief, gap, turn = rival.state.belief, self._gaps[rival], self._turn_to(rival)
        if twins := self.suspects.twins_of(rival.cause):  # one is surely wrong: wheels say which
            others = (it for it in self._others if it.cause in twins)
            beaten = (it.is_level_with(rival) and it.worse_than(rival) > BETTER for it in others)
            if all(beaten) and gap < -PLAUSIBLE:
                return True
        if rival.cause is not TURNED and self.belief.heading_spread > SET_DOWN:
            return False  # a sound gyro may be as far out by now
        is_borne_out = self.suspects.compass.bears_out(turn)
        # Beside a leader that is only lost, any rival looks good.
        innocent = min((at for it, at in self._gaps.items() if it.cause is ANYTHING), default=0.0)
        is_overwhelming = gap < min(-RULED_OUT, innocent - PLAUSIBLE)
        is_overwhelming = is_overwhelming and (not rival.was_shaken or self._has_wheels(rival))
        if (rival.has_seen_tags or twins) and not (is_overwhelming or is_borne_out):
            return False
        if rival.cause is TURNED:
            spread = belief.heading_spread
            return spread < SET_DOWN and abs(turn) > SET_DOWN + 2 * spread
        is_near = dist(belief.pose.point, self.belief.pose.point) < ASTRAY
        return gap < -PLAUSIBLE and (is_near or is_borne_out)

    def _has_wheels(self, rival: Explanation) -> bool:
        """Whether they side with it."""
        windows = list(self._windows)[rival.began - self._count :]
        return wheels_bear_out(windows, rival.turn_in)

    def _turn_to(self, rival: Explanation) -> float:
        return wrap(rival.state.belief.pose.heading - self.belief.pose.heading)

    def _weigh(self) -> None:
        ready = [each for each in self._others if each.state.windows == self._count]
        self._gaps |= {each: each.beside(self.leader) for each in ready}
        better = [each for each in ready if self._gaps[each] < -BETTER and self._may_lead(each)]
        if better:
            best = min(better, key=self._gaps.__getitem__)
            self._others[self._others.index(best)] = ready[ready.index(best)] = self.leader
            self._give_lead(best)
            self._gaps |= {each: each.beside(best) for each in ready}
        self._others = [each for each in self._others if self._is_worth_keeping(each)]
        self._gaps = {each: self._gaps[each] for each in self._others if each in self._gaps}
        self.rivals = [
            self._rival(each)
            for each, gap in self._gaps.items()
            if gap < PLAUSIBLE and each.cause is not ANYTHING
        ]

    def _is_worth_keeping(self, rival: Explanation) -> bool:
        cause, state = rival.cause, rival.state
        if self._gaps.get(rival, 0.0) >= RULED_OUT:
            return False
        if cause is ANYTHING and any(each.accuses for each in self._others):
            return True  # or a fault would win by outliving it
        is_possible = not cause or state.windows < self._count or cause.is_possible(state.belief)
        return is_possible and self._count - rival.last_led < LIFE

    def _give_lead(self, explanation: Explanation) -> None:
        if abs(self._turn_to(explanation)) > HARDLY:
            self.suspects.compass.forget()
        self.leader, self._trial = explanation, None
        explanation.last_led, explanation.has_led = self._count, True
        self.suspects.forget()
        self._review_beliefs()

    def _review_beliefs(self) -> None:
        self._believed = [cause for cause in self._causes if cause.worst(self.belief)]
        self.proved = [cause for cause in self.proved if cause in self._believed]

    def _rival(self, explanation: Explanation) -> Rival:
        windows, belief, *_ = explanation.state
        past = self.leader.past
        (x, y, heading), ours = belief.pose, past[max(-len(past), windows - self._count - 1)].belief
        shift = Pose(x - ours.pose.x, y - ours.pose.y, wrap(heading - ours.pose.heading))
        return Rival(belief, shift)

    def _go_on_with_trial(self, window: Window) -> None:
        self._review_beliefs()
        trial = self._trial
        if trial is None or trial.cause not in self._believed:
            unproved = [cause for cause in self._believed if cause not in self.proved]
            cause = unproved[self._count % len(unproved)] if unproved else None
            self._trial = cause and Trial(cause, self.leader, self._branching)
            return
        trial.hear(window)
        if successor := trial.successor:
            self._give_lead(successor)
        elif trial.is_proved:
            self.proved.append(trial.cause)
        is_disturbed = window.may_stray or window.contact != "none"
        if trial.cause in self.proved or trial.windows > LIFE or is_disturbed:
            self._trial = None
