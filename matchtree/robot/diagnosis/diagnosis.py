"""Running every check at its own pace."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from matchtree.devices.signals import Readings
from matchtree.navigation.kinematics import rolled
from matchtree.robot.devices import Devices
from matchtree.robot.diagnosis import residuals
from matchtree.robot.diagnosis.checks.frozen import FrozenCheck, look_at_counter
from matchtree.robot.diagnosis.checks.innovation import InnovationCheck
from matchtree.robot.diagnosis.checks.motor import FollowerCheck, MotorCheck
from matchtree.robot.diagnosis.checks.parity import ParityCheck
from matchtree.robot.diagnosis.checks.stale import StaleCheck
from matchtree.robot.diagnosis.checks.steering import SteeringCheck
from matchtree.robot.diagnosis.checks.wheel import SteeringMotorCheck, WheelCheck
from matchtree.robot.diagnosis.monitor import Monitor
from matchtree.robot.estimation.locator import Locator
from matchtree.robot.estimation.windows import Window

BROWNOUT = 0.6  # s after a deep sag of the battery, in which no motor is judged


class Diagnosis:
    """`asked` is to be set to each tick's commands. `tell` takes what is only reported."""

    def __init__(
        self,
        devices: Devices,
        locator: Locator,
        leaders: Mapping[str, str],
        tell: Callable[[str], None],
    ) -> None:
        self._devices, self._locator, odometry = devices, locator, locator.odometry
        self.monitor = monitor = Monitor(devices, devices.file.report_only, tell)
        self.asked: Mapping[str, object] = {}
        self._stale = StaleCheck(devices, monitor)
        self._frozen = FrozenCheck(devices, locator, monitor)
        self._parity = ParityCheck(odometry, monitor)
        self._innovation = InnovationCheck(devices, locator, monitor)
        self._wheels: list[WheelCheck] = []
        self._wheels += [
            WheelCheck(it, monitor, self._wheels, odometry.drive.slip_load)
            for it in odometry.drive.motors
        ]
        others = [it for it in devices.motors.values() if it not in odometry.drive.motors]
        self._motors: list[MotorCheck] = [*self._wheels]
        steered = {it: devices.motors[wheel] for wheel, it in odometry.drive.steering.items()}
        self._steerers: list[SteeringMotorCheck] = []
        for motor in others:
            if leader := devices.motors.get(leaders.get(motor.name, "")):
                self._motors.append(FollowerCheck(motor, monitor, leader))
            elif wheel := steered.get(motor):
                slip_load = odometry.drive.slip_load
                self._steerers.append(SteeringMotorCheck(motor, monitor, wheel, slip_load))
                self._motors.append(self._steerers[-1])
            else:
                self._motors.append(MotorCheck(motor, monitor))
        self._steering = None
        if odometry.drive.steering:
            self._steering = SteeringCheck(odometry.drive, monitor, 1 / devices.file.rate)
        self._pivots = bool(odometry.drive.sideways) and not odometry.drive.steering
        self._counters = [
            *((it.encoder, it) for it in devices.motors.values() if it.encoder),
            *((each, None) for it in odometry.sources if not it.motor for each in it.counters),
        ]
        self._judged: Window | None = None
        self._residuals: tuple[Window | None, dict[str, residuals.Residual]] = None, {}

    def look_at_readings(self, readings: Readings) -> None:
        """Before anything uses them."""
        self.monitor.time = readings.time
        self._stale.look(readings.errors, readings.time)

    def compare(self, dt: float, is_busy: bool) -> None:
        """After the estimate is made. A tick that `is_busy` leaves the long checks to the next."""
        monitor, window = self.monitor, self._locator.window
        for wheel in self._wheels if self._pivots else ():
            wheel.turn = self._locator.estimate.velocity.turn
        for wheel in self._wheels if self._steering else ():
            if wheel.motor.is_backwards:
                row = self._locator.odometry.drive.rows[wheel.motor.name]
                wheel.floor = rolled(row, self._locator.estimate.velocity)
        if window and window is not self._judged:
            for steerer in self._steerers:
                steerer.is_in_contact = window.contact != "none"
        may_brown_out = monitor.time < self._devices.sagged_at + BROWNOUT
        for check in () if may_brown_out else self._motors:
            if check.motor.is_trying:
                check.look(dt)
        for counter, motor in self._counters:
            if counter.is_asleep or counter in monitor.cases:
                look_at_counter(counter, monitor, motor, self._locator.stirs)
        self._frozen.listen(self.asked)
        if self._steering:
            has_window = window is not self._judged
            self._steering.look(self._locator.estimate.velocity, dt, is_busy or has_window)
        if window and window is not self._judged and not is_busy:
            self._judged = window
            self._frozen.look(window.tally.seconds)
            self._parity.look(window)
            self._innovation.look(window.tally.seconds)

    @property
    def residuals(self) -> Mapping[str, residuals.Residual]:
        """Of each sensor that could be compared with anything in the last window."""
        locator, window = self._locator, self._locator.window
        if window and window is not self._residuals[0]:
            found = dict(residuals.of_counters(locator.odometry, window))
            found.update(residuals.of_fixes(locator.inquiry.leader.innovations))
            self._residuals = window, found
        return self._residuals[1]
