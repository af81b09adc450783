"""What a subsystem learns about its motors as they run, and the gains that follow from it."""

from __future__ import annotations

from collections.abc import Callable
from math import copysign

from matchtree.geometry import clamp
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
MOST_STATIC = 0.35
VELOCITY_RANGE = 0.5, 2.5  # times the robot file's gain

STIFFEST = 9.0  # 1/s: stiff enough for a move to end briskly, soft enough not to chase noise
MOST_PER_TICK = 0.3  # share of a gap; a slow loop that closed more would ring
POSITION_GAIN, P_GAIN, I_GAIN = 0.9, 0.4, 0.2  # each is divided by the loop's delay
QUICKEST = 0.1  # s in which `p` may close an error; a quicker loop would show an encoder's noise

SHAKE = 0.035  # an error in speed that counts as a swing
SMOOTHING = 0.04  # s over which that error is averaged
SWINGS = 5  # to and fro in a row, before it is called oscillation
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
        self.period = period
        self.delay = delay
        self.static, self.velocity = gains.static, gains.velocity
        self.share = 1.0  # of the gains that is left after backing off
        self._gains, self._lag, self._tell = gains, lag, tell
        self._covariance = [[DOUBT[i] ** 2 * (i == j) for j in range(3)] for i in range(3)]
        self._derive()

    def learn(self, error: float, speed: float, slope: float) -> None:
        """One step of a Kalman filter, from how much slower than `speed` a motor turned.

        A motor that is late falls short in step with the `slope` of its speed, one with a wider
        dead band by a constant, and a slow one in step with the speed itself.
        """
        sign, covariance = copysign(1.0, speed), self._covariance
        pull = [a * slope + b * sign + c * speed for a, b, c in covariance]
        spread = pull[0] * slope + pull[1] * sign + pull[2] * speed
        spread += (SPEED_NOISE**2 + (TIMING_NOISE * slope) ** 2) * max(1.0, ALIKE / self.period)
        for i, row in enumerate(covariance):
            weight = pull[i] / spread if abs(error) < LARGEST_ERROR / 2 else 0.0  # still unsure
            row[:] = row[0] - weight * pull[0], row[1] - weight * pull[1], row[2] - weight * pull[2]
            row[i] += DRIFT[i] ** 2 * self.period * (row[i] < DOUBT[i] ** 2)
        step = clamp(error, LARGEST_ERROR) / spread
        least, most = VELOCITY_RANGE
        stated = self._gains
        self.delay = min(max(self.delay + pull[0] * step, 0.0), LONGEST_DELAY)
        self.static = min(max(self.static + pull[1] * step, 0.0), max(MOST_STATIC, stated.static))
        velocity = self.velocity + pull[2] * step
        self.velocity = min(max(velocity, least * stated.velocity), most * stated.velocity)
        self.share = min(1.0, self.share + RECOVERY * self.period)
        self._derive()

    def back_off(self) -> None:
        """Lower every gain that can feed an oscillation."""
        if self.share > LEAST_SHARE / BACK_OFF:
            self.share *= BACK_OFF
            self._derive()
            self._tell(f"oscillates, so its gains are lowered to {self.share:.0%}")

    def _derive(self) -> None:
        gains, share, loop = self._gains, self.share, self.delay + self.period
        self.gain = share * min(STIFFEST, POSITION_GAIN / loop, MOST_PER_TICK / self.period)
        p = self._lag * min(P_GAIN / loop, 1 / QUICKEST)
        self.p = share * (p if gains.p is None else gains.p)
        self.i = share * (I_GAIN / loop if gains.i is None else gains.i)
        self.d = share * gains.d
        ticks, self.part_tick = divmod(self.delay / self.period, 1.0)
        self.ticks = int(ticks)


def tuner_for(subject: str, robot: RobotState, gains: Gains, lag: float) -> Tuner:
    """A tuner that starts from the robot file's delay, and reports to the timeline."""
    file = robot.file
    return Tuner(
        gains,
        file.delay,
        lag,
        1 / file.rate,
        lambda text: robot.note(f"{subject} {text}"),
    )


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
        if abs(self._error) > SHAKE and self._error * self._side <= 0:
            is_soon = self._since < LONGEST_SWING[0] + LONGEST_SWING[1] * self._tuner.delay
            self._count = self._count + 1 if is_soon else 1
            self._side, self._since = self._error, 0.0
            if self._count >= SWINGS:
                self._count = 0
                self._tuner.back_off()
