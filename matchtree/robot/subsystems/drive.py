"""The drivetrain: a velocity in, wheel powers out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import cycle
from math import inf, isfinite
from statistics import fmean

from matchtree.geometry import Pose, Triple, Twist, as_twist, rotate
from matchtree.navigation.estimator import advanced
from matchtree.navigation.kinematics import Row, rolled
from matchtree.navigation.limits import Limits
from matchtree.robot.chassis import Chassis, MecanumChassis, OmniChassis, TankChassis
from matchtree.robot.control.speed import Sent, SpeedControl
from matchtree.robot.control.tuner import tuner_for
from matchtree.robot.state import RobotState
from matchtree.robot.subsystem import Outputs, Subsystem

HEADROOM = 0.98  # of the voltage; the rest is left for the wheels' loops to correct with
LEAST_SPEED = 0.2  # of the top speed, which it tries for however flat the battery is
MOST_GRIP = 0.9  # of the force at which a wheel should slip, for changing the velocity
SETTLING = 0.1  # s for the wheels to catch up after that
STALL = 0.3  # s; a motor that merely answers late starts sooner
RINGING = 0.6  # s for which wheels may swing after they have slipped
NEAR_SLIP = 0.75  # of the load at which a wheel should slip


class Drive(Subsystem[Chassis]):
    """Any drivetrain. Its kinds differ only in their wheel geometry."""

    settles = False
    values = {"contact": "text"}

    def __init__(self, name: str, settings: Chassis, robot: RobotState) -> None:
        super().__init__(name, settings, robot)
        self.holonomic, self.track = settings.holonomic, settings.track
        self.pursuit = settings.pursuit
        self.speed_limits: dict[str, float] = {}  # by the subsystem that sets each
        self.rows = settings.rows()
        self.motors = [robot.devices.motors[motor] for motor in self.rows]
        self.sideways: dict[str, Row] = {}  # the way in which each wheel cannot slide, if any
        if not self.holonomic:
            self.sideways = dict.fromkeys(self.rows, (0.0, 1.0, 0.0))
        body, period, gains = robot.file.body, 1 / robot.file.rate, settings.gains
        slip = settings.traction(body.mass) / settings.force
        self._spare_torque = min(motor.spare_torque for motor in self.motors)
        self.slip_load, self._most_push = (
            NEAR_SLIP * slip,
            min(MOST_GRIP * slip, self._spare_torque),
        )
        self.limits = self._within_current_limit(Limits(**dict(settings.limits)))
        self._inertia = [(a / period, b / period, c / period) for a, b, c in settings.inertia(body)]
        lags = settings.lags(body, min(motor.device.top_speed for motor in self.motors))
        self._feedforward = 1.0 if gains.acceleration is None else gains.acceleration / lags[0]
        self.tuner = tuner_for(name, robot, gains, min(lags), on_board=True)
        self._loops = [SpeedControl(motor, self.tuner, fmean(lags)) for motor in self.motors]
        for motor in self.motors:
            motor.lag = fmean(lags)
        self._sent = Sent(self.tuner), Sent(self.tuner), Sent(self.tuner)  # the parts of a Twist
        self._following = False
        self._gentle_for = inf  # s since the grip last limited it
        self._stalled_for = 0.0
        self._free_for = inf  # s since it was in contact
        self._gripped_for = inf  # s since a wheel pulled near its grip
        self._teachers = cycle(self._loops)  # the wheels take turns to teach the tuner

    def _within_current_limit(self, limits: Limits) -> Limits:
        """No move may plan an acceleration that the motors' current limit does not allow."""
        rows = self.settings.inertia(self.robot.file.body)
        ahead, _, turning = (self._hardest_push(list(pushes)) for pushes in zip(*rows, strict=True))
        return replace(
            limits,
            acceleration=min(limits.acceleration, self._spare_torque / ahead),
            turn_acceleration=min(limits.turn_acceleration, self._spare_torque / turning),
        )

    @property
    def most_speed(self) -> float:
        """What the raised parts of the robot allow now."""
        return min(self.speed_limits.values()) if self.speed_limits else inf

    @property
    def movement(self) -> Twist:
        """In the last tick, by the wheels alone."""
        return self.robot.locator.odometry.by_wheels

    @property
    def contact(self) -> str:
        """What is happening to a sound robot: none, stalled, slipping, airborne, pushed or spun."""
        return self.robot.locator.estimate.contact

    @property
    def delay(self) -> float:
        """The seconds from a command to the movement that it causes, as learned so far."""
        return self.tuner.delay

    @property
    def gain(self) -> float:
        """The speed to ask for, for each unit of error in the `foreseen` position or heading."""
        return self.tuner.gain

    @property
    def coast(self) -> Twist:
        """The movement that has been commanded, and that the sensors have yet to show."""
        if not self._following:
            return Twist(*[speed * self.delay for speed in self.robot.velocity])
        forward, left, turn = self._sent
        return as_twist((forward.to_come(), left.to_come(), turn.to_come()))

    @property
    def foreseen(self) -> Pose:
        """Where the robot will be when this tick's command takes effect."""
        return advanced(self.robot.pose, self.coast)

    @property
    def jammed(self) -> Row | None:
        """The row of the one jammed wheel, if it has rollers on which it can still slide."""
        if not self.robot.devices.troubles:
            return None
        rows = [self.rows[motor.name] for motor in self.motors if motor.symptom == "jammed"]
        return rows[0] if len(rows) == 1 and not self.sideways else None

    def move(self, velocity: Twist) -> None:
        """Move at this velocity for one tick. If a wheel cannot keep up, all slow down alike."""
        forward, left, turn = velocity
        self.ask(as_twist((float(forward), float(left), float(turn))))

    def power(self, powers: Mapping[str, float]) -> None:
        """Give each motor a power for one tick, with no control of speed."""
        self.ask({motor: float(power) for motor, power in powers.items()})

    def act(self, request: Twist | Mapping[str, float] | None, outputs: Outputs) -> None:
        if isinstance(request, Twist) and isfinite(sum(request)):
            self._follow(request, outputs)
            return
        powers = request if request and isinstance(request, Mapping) else {}
        self._following = False
        for loop in self._loops:
            loop.rest()
            outputs[loop.motor.name] = loop.motor.drive(powers.get(loop.motor.name, 0.0))

    def switched_off(self) -> None:
        self.act(None, {})

    def _follow(self, wanted: Triple, outputs: Outputs) -> None:
        """Change the velocity towards the wanted one, as fast as the motors and the grip allow."""
        robot, tuner, sent = self.robot, self.tuner, self._sent
        if not self._following:
            self._following = True
            for history, moved in zip(sent, self.movement, strict=True):
                history.fill(moved / robot.dt)
        forward, left, turn = sent[0].last, sent[1].last, sent[2].last
        if self.holonomic:  # momentum keeps its direction while the robot turns under it
            forward, left = rotate(forward, left, -turn * tuner.period)
        spare = (HEADROOM * robot.devices.battery - tuner.static) / (tuner.velocity or 1.0)
        excess = max(1.0, self._fastest_wheel(wanted) / max(spare, LEAST_SPEED))
        change = wanted[0] / excess - forward, wanted[1] / excess - left, wanted[2] / excess - turn
        pushes = [rolled(row, change) for row in self._inertia]
        share = 1 / max(1.0, self._hardest_push(pushes) / self._most_push * tuner.period / robot.dt)
        velocity = forward + share * change[0], left + share * change[1], turn + share * change[2]
        for axis, history in enumerate(sent):
            history.add(velocity[axis])
        self._mind_the_tuner(is_gentle=share == 1)
        share *= tuner.share * self._feedforward
        self._roll(velocity, [share * push for push in pushes], outputs)

    def _mind_the_tuner(self, is_gentle: bool) -> None:
        """Tell it what disturbs the wheels, and let it learn while nothing does."""
        tuner, dt, locator = self.tuner, self.robot.dt, self.robot.locator
        self._gentle_for = self._gentle_for + dt if is_gentle else 0.0
        is_stalled = any(motor.is_stalled for motor in self.motors)
        self._stalled_for = self._stalled_for + dt if is_stalled else 0.0
        is_held = self.contact not in ("none", "stalled") or self._stalled_for > STALL
        self._free_for = 0.0 if is_held else self._free_for + dt
        is_strained = locator.odometry.slip.strained
        self._gripped_for = 0.0 if is_strained else self._gripped_for + dt
        was_held = self._free_for < RINGING
        tuner.is_disturbed = was_held or self._gentle_for < RINGING
        tuner.may_spin = was_held or self._gripped_for < RINGING
        if not (was_held or is_strained or self._gentle_for < tuner.delay + SETTLING):
            next(self._teachers).teach()

    def _fastest_wheel(self, velocity: Triple) -> float:
        """As a share of its top speed."""
        rows = self.rows
        return max([abs(rolled(rows[m.name], velocity)) / m.top_speed for m in self.motors])

    def _hardest_push(self, pushes: list[float]) -> float:
        """The most that one wheel must give. `pushes` follow the chassis' `force_rows`."""
        return max(map(abs, pushes))

    def _roll(self, velocity: Triple, pushes: list[float], outputs: Outputs) -> None:
        dt, battery = self.robot.dt, self.robot.devices.battery
        for index, loop in enumerate(self._loops):
            name = loop.motor.name
            speed = rolled(self.rows[name], velocity)
            outputs[name] = loop.power(speed, pushes[index], dt, battery)


class MecanumDrive(Drive):
    """Four mecanum wheels."""

    kind = "mecanum"
    settings_type = MecanumChassis


class OmniDrive(Drive):
    """Four omni wheels at 45 degrees."""

    kind = "omni"
    settings_type = OmniChassis


class TankDrive(Drive):
    """Wheels on the left and wheels on the right. It cannot move sideways."""

    kind = "tank"
    settings_type = TankChassis
