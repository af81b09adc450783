"""What a subsystem learns about its motors as they run, and the gains that follow from it."""

from __future__ import annotations

from collections.abc import Callable
from math import copysign

from matchtree.geometry import between, clamp
from matchtree.robot.control.gains import Gains
from matchtree.robot.state import RobotState

# Speeds are shares of the top speed. What is learned comes in the order: delay, static, velocity.
DOUBT = 0.04, 0.04, 0.06  # how wrong the robot file may be about each, as a standard deviation
DRIFT = 0.004, 0.008, 0.008  # and how much each may change in a second of moving
SPEED_NOISE = 0.05  # of one tick's speed, with all that makes one motor differ from the next
TIMING_NOISE = 0.02  # s; a speed that changes fast says less than its slope promises
ALIKE = 0.02  # s; errors closer together than this are much the same, and say no more than one
LARGEST_ERROR = 0.15  # more than this is a knock, which must not be learned
LONGEST_DELAY = 0.5  # s
# Seconds of delay that are learned in a second. A delay that kept pace with the clock would
# compare every reading with the same old command, and never stop growing.
DELAY_PACE = 0.4
MOST_STATIC = 0.35
FRICTION = 0.04  # the most of the static gain that is taken to be friction
VELOCITY_RANGE = 0.5, 2.5  # times the robot file's gain

STIFFEST = 9.0  # 1/s: stiff enough for a move to end briskly, soft enough not to chase noise
MOST_PER_TICK = 0.3  # share of a gap; a slow loop that closed more would ring
POSITION_GAIN, P_GAIN, I_GAIN = 0.9, 0.4, 0.2  # each is divided by the loop's delay
QUICKEST = 0.1  # s in which `p` may close an error; a quicker loop would show an encoder's noise
UNLOADED_P = 0.7  # a motor with no load answers at once, and would swing for ever at a gain of 1
# A controller's loop has no delay to speak of, so it may be quicker. Its gain then comes to about
# what CTRE and REV start from.
ON_BOARD, MOST_ON_BOARD = 0.05, 4.0

SHAKE = 0.035  # an error in speed that counts as a swing
SMOOTHING = 0.04  # s over which that error is averaged
SWINGS = 9  # to and fro in a row, before it is called oscillation
LONGEST_SWING = 0.2, 3.0  # s, plus so many times the delay
BACK_OFF, LEAST_SHARE = 0.6, 0.1  # of the gains
RECOVERY = 0.02  # of the gains, for each second of moving without oscillation


class Tuner:
    """Shared by motors that do the same job. The robot file gives only the starting values.

    `lag` is the time constant of the quickest way in which the load can move.
    """

    def __init__(
        self, gains: Gains, delay: float, lag: float, period: float, tell: Callable[[str], None]
    ) -> None:
        self.period, self.learns, self.on_board = period, gains.learn, bool(gains.on_board)
        self.delay = delay
        self._lag, self._tell = lag, tell
        self.is_disturbed = False  # by hard driving or by contact, whose swings are no oscillation
        self.may_spin = False  # whether its wheels may have lost their grip, and so their load
        self._stiffest = min(STIFFEST, MOST_PER_TICK / period)
        self._p_on_board = min(lag / ON_BOARD, MOST_ON_BOARD)
        self._repeats = max(1.0, ALIKE / period)
        self._doubt = dd, ss, vv = [each**2 for each in DOUBT]
        self._drift = [each**2 * period for each in DRIFT]
        self._covariance = dd, 0.0, 0.0, ss, 0.0, vv  # the upper triangle, row by row
        self.start_from(gains)

    def start_from(self, gains: Gains) -> None:
        """Take these in place of what was stated or learned before, but for the delay."""
        self.gains, self.static, self.velocity = gains, gains.static, gains.velocity
        self.share = 1.0  # of the gains that is left after backing off
        self._stated = gains.p, gains.i, gains.d
        self._most_static = max(MOST_STATIC, gains.static)
        self._velocity_range = [share * gains.velocity for share in VELOCITY_RANGE]
        self._derive()

    def learn(self, error: float, speed: float, slope: float) -> None:
        """One step of a Kalman filter, from how much slower than `speed` a motor turned.

        A motor that is late falls short in step with the `slope` of its speed, one with a wider
        dead band by a constant, and a slow one in step with the speed itself.
        """
        sign, (dd, ds, dv, ss, sv, vv) = copysign(1.0, speed), self._covariance
        delay = dd * slope + ds * sign + dv * speed  # how each one goes with the error
        static = ds * slope + ss * sign + sv * speed
        velocity = dv * slope + sv * sign + vv * speed
        noise = (SPEED_NOISE * SPEED_NOISE + (TIMING_NOISE * slope) ** 2) * self._repeats
        spread = delay * slope + static * sign + velocity * speed + noise
        if abs(error) < LARGEST_ERROR / 2:  # after a larger one it is still as unsure
            a, b, c = delay / spread, static / spread, velocity / spread
            dd, ds, dv = dd - a * delay, ds - a * static, dv - a * velocity
            ss, sv, vv = ss - b * static, sv - b * velocity, vv - c * velocity
        (most_dd, most_ss, most_vv), (more_dd, more_ss, more_vv) = self._doubt, self._drift
        dd += more_dd if dd < most_dd else 0.0
        ss += more_ss if ss < most_ss else 0.0
        vv += more_vv if vv < most_vv else 0.0
        step = clamp(error, LARGEST_ERROR) / spread
        change = clamp(delay * step, DELAY_PACE * self.period)
        self.delay = between(self.delay + change, 0.0, LONGEST_DELAY)
        self.static = between(self.static + static * step, 0.0, self._most_static)
        self.velocity = between(self.velocity + velocity * step, *self._velocity_range)
        # One that is held at a bound cannot do its part, and would drive the others on for ever.
        if self.delay in (0.0, LONGEST_DELAY):
            ds = dv = 0.0
        if self.static in (0.0, self._most_static):
            ds = sv = 0.0
        if self.velocity in self._velocity_range:
            dv = sv = 0.0
        self._covariance = dd, ds, dv, ss, sv, vv
        self.share = clamp(self.share + RECOVERY * self.period, 1.0)
        self._derive()

    @property
    def p_unloaded(self) -> float:
        """In place of `p` while its wheels `may_spin`. One that a team has stated always stands."""
        return min(self.p, UNLOADED_P) if self.gains.p is None else self.p

    def back_off(self) -> None:
        """Lower every gain that can feed an oscillation."""
        if self.learns and self.share > LEAST_SHARE / BACK_OFF:
            self.share *= BACK_OFF
            self._derive()
            self._tell(f"oscillates, so its gains are lowered to {self.share:.0%}")

    def _derive(self) -> None:
        (p, i, d), share, loop = self._stated, self.share, self.delay + self.period
        self.gain = share * clamp(POSITION_GAIN / loop, self._stiffest)
        self.p = share * (self._lag * clamp(P_GAIN / loop, 1.0 / QUICKEST) if p is None else p)
        self.friction = clamp(0.5 * self.static, FRICTION)
        self.i = share * (I_GAIN / loop if i is None else i)
        self.d = share * d
        self.p_on_board = share * (self._p_on_board if p is None else p)
        self.ticks = int(ticks := self.delay / self.period)
        self.part_tick = ticks - self.ticks


def tuner_for(
    subject: str, robot: RobotState, gains: Gains, lag: float, on_board: bool = False
) -> Tuner:
    """A tuner that starts from the robot file's delay, and reports to the timeline.

    `on_board` is whether its loops run on the motors' controllers, unless the gains say.
    """
    file = robot.file
    if gains.on_board is None:
        gains = gains.model_copy(update={"on_board": on_board})
    tuner = Tuner(
        gains,
        file.delay,
        lag,
        1 / file.rate,
        lambda text: robot.note(f"{subject} {text}"),
    )
    robot.devices.tuners[subject.replace("'s ", "_")] = tuner
    return tuner


class Swings:
    """Notices oscillation: an error in speed that keeps changing its sign."""

    def __init__(self, tuner: Tuner) -> None:
        self._tuner = tuner
        self._error = self._side = self._since = 0.0
        self._count, self._share = 0, tuner.share

    def watch(self, error: float, dt: float) -> None:
        """Take in one tick's error, and make the tuner back off if it oscillates."""
        if self._tuner.share < self._share:  # all motors start counting again at the new gains
            self._count = 0
        self._share = self._tuner.share
        self._error += (clamp(error, LARGEST_ERROR) - self._error) * dt / (SMOOTHING + dt)
        self._since += dt
        if abs(self._error) > SHAKE and self._error * self._side <= 0.0:
            is_soon = self._since < LONGEST_SWING[0] + LONGEST_SWING[1] * self._tuner.delay
            self._count = self._count + 1 if is_soon else 1
            self._side, self._since = self._error, 0.0
            if self._count >= SWINGS:
                self._count = 0
                self._tuner.back_off()
