"""One motor on a bench: its power, its current and its encoder are made up."""

import pytest

from matchtree.devices.signals import Readings, Sample
from matchtree.files.robot_file import RobotFile
from matchtree.robot.devices import Devices
from matchtree.robot.diagnosis.checks.frozen import look_at_counter
from matchtree.robot.diagnosis.checks.motor import MotorCheck
from matchtree.robot.diagnosis.checks.stale import StaleCheck
from matchtree.robot.diagnosis.checks.wheel import SteeringMotorCheck, WheelCheck
from matchtree.robot.diagnosis.monitor import Monitor

TICK, STALL, TOP = 0.02, 100.0, 2.0


class MotorBench:
    def __init__(self, is_wheel=False, limit=None, has_encoder=True):
        motor = {"kind": "motor", "top_speed": f"{TOP} m/s", "current": True}
        motor |= {"stall_current": STALL, "current_limit": limit}
        encoder = {"kind": "encoder", "motor": "motor", "counts": 10_000, "per": "1 m"}
        body, devices = {"length": 1, "width": 1}, {"motor": motor, "encoder": encoder}
        if not has_encoder:
            del devices["encoder"]
        self.devices = Devices(
            RobotFile.model_validate({"map": "m", "body": body, "devices": devices})
        )
        self.monitor, self.motor = Monitor(self.devices), self.devices.motors["motor"]
        self.stale, self.peers = StaleCheck(self.devices, self.monitor), []
        self.peers.append(WheelCheck(self.motor, self.monitor, self.peers) if is_wheel else None)
        self.check = self.peers[0] or MotorCheck(self.motor, self.monitor)
        self.time = self.travel = 0.0

    def run(self, seconds, power, speed, current, errors=None, answers=True, voltage=None):
        """The speed, the current and the voltage are shares. Gives each device's trouble."""
        for _ in range(round(seconds / TICK)):
            self.motor.drive(power)
            self.monitor.time = self.time = self.time + TICK
            self.travel += speed * TOP * TICK
            values = {"motor": current * STALL, "encoder": float(round(self.travel * 10_000))}
            samples = {name: Sample(it, self.time) for name, it in values.items() if answers}
            volts = {} if voltage is None else {"motor": voltage * self.motor.nominal}
            self.devices.update(Readings(self.time, samples, errors or {}, volts=volts), TICK)
            self.stale.look(errors or {}, self.time)
            if self.motor.is_trying:
                self.check.look(TICK)
            if self.motor.encoder:
                look_at_counter(self.motor.encoder, self.monitor, self.motor, False)
        return {name: it.reason for name, it in self.devices.troubles.items()}


@pytest.mark.parametrize(
    ("speed", "current", "device", "words"),
    [
        (0.0, 0.8, "motor", "is jammed"),
        (0.0, 0.0, "motor", "draws no current"),
        (0.0, 0.05, "encoder", "does not count"),
        (-0.7, 0.05, "encoder", "one of them is backwards"),
    ],
)
def test_each_fault_of_a_mechanism_is_named_within_half_a_second(speed, current, device, words):
    troubles = MotorBench().run(0.5, 0.8, speed, current)
    assert (list(troubles), words in troubles[device]) == ([device], True)


def test_a_trouble_lasts_until_the_motor_is_powered_and_seen_to_be_well():
    bench = MotorBench()
    assert bench.run(0.5, 0.8, 0.0, 0.8)
    assert bench.run(2.0, 0.0, 0.0, 0.0)
    assert bench.run(0.3, 0.8, 0.7, 0.1) == {}


def test_a_motor_that_draws_too_little_for_its_load_is_weak_and_no_worse():
    bench = MotorBench()
    bench.run(0.3, 1.0, 0.3, 0.7)
    assert "is weak" in bench.run(1.2, 1.0, 0.2, 0.15)["motor"]
    assert bench.devices.troubles["motor"].minor


@pytest.mark.parametrize("limit", [20, None])
def test_a_motor_at_its_current_limit_is_not_weak_even_if_the_file_omits_the_limit(limit):
    assert MotorBench(limit=limit).run(3, 1.0, 0.3, 0.17) == {}


@pytest.mark.parametrize(
    ("power", "speed", "current"),
    [(1.0, 0.0, 0.2), (1.0, -0.3, 0.0), (1.0, -0.3, 0.2), (0.3, 0.8, 0.0)],
    ids=["stalled", "pushed back and reading nothing", "pushed back", "braking"],
)
def test_a_wheel_may_be_stalled_or_pushed_for_any_time(power, speed, current):
    assert MotorBench(is_wheel=True, limit=20).run(10, power, speed, current) == {}


def test_a_wheel_that_a_wall_stops_dead_at_its_limit_is_not_taken_to_roll_on():
    bench = MotorBench(is_wheel=True, limit=11)
    bench.run(1, 1.0, 0.45, 0.09)
    assert bench.run(2, 1.0, 0.0, 0.09) == {}
    assert (bench.motor.speed, bench.motor.expected) == pytest.approx((0, 0), abs=0.05)


def test_a_slow_wheel_that_a_wider_dead_band_explains_is_not_weak_beside_a_fast_one():
    bench, fast = MotorBench(is_wheel=True), MotorBench(is_wheel=True)
    bench.peers.append(fast.check)
    fast.run(1, 0.8, 0.73, 0.07)
    bench.run(0.1, 0.9, 0.6, 0.3)
    assert bench.run(3, 0.2, 0.065, 0.07) == {}
    assert "weak" in bench.run(3, 0.6, 0.3, 0.1)["motor"]


def test_a_wheel_that_is_pushed_back_fast_draws_too_much_to_be_counting_backwards():
    assert MotorBench(is_wheel=True).run(2, 0.4, -0.7, 1.1) == {}
    assert "backwards" in MotorBench(is_wheel=True).run(2, 0.8, -0.7, 0.1)["encoder"]


@pytest.mark.parametrize(
    ("speed", "floor", "troubles"),
    [
        (-0.7, None, []),
        (-0.95, None, ["encoder"]),
        (-0.2, 0.4, []),
        (-0.5, 1.0, ["encoder"]),
        (-0.5, 1.5, []),
    ],
)
def test_a_wheel_that_has_counted_the_right_way_may_be_pushed_back_faster(speed, floor, troubles):
    bench = MotorBench(is_wheel=True)
    bench.run(3, 0.8, 0.7, 0.1)
    bench.run(0.1, 0.8, 0.0, 0.8)
    bench.motor.witnessed = floor
    assert list(bench.run(5, 1.0, speed, 0.0)) == troubles


@pytest.mark.parametrize(
    ("speed", "voltage", "troubles"),
    [(-0.18, 0.02, []), (-0.18, 0.38, ["encoder"]), (-0.18, None, []), (-0.05, 0.25, [])],
    ids=["pushed back", "backwards", "not told", "too slow to tell"],
)
def test_at_its_limit_the_applied_voltage_says_which_way_a_wheel_turns(speed, voltage, troubles):
    bench = MotorBench(is_wheel=True, limit=20)
    assert list(bench.run(0.5, 1.0, speed, 0.2, voltage=voltage)) == troubles


def test_a_wheel_that_is_dragged_fast_against_a_little_power_is_not_backwards():
    assert MotorBench(is_wheel=True).run(2, -0.17, 0.7, 0.0) == {}


@pytest.mark.parametrize(("floor", "troubles"), [(-0.8, []), (None, []), (0.2, ["motor"])])
def test_a_wheel_with_no_encoder_is_dead_only_if_it_cannot_be_braking(floor, troubles):
    bench = MotorBench(is_wheel=True, limit=10, has_encoder=False)
    bench.motor.witnessed, bench.motor.lag = floor, 5.0  # on a heavy robot
    assert list(bench.run(1, 0.9, 0.0, 0.0)) == troubles


def test_a_wheel_that_stands_while_the_floor_passes_is_jammed():
    bench = MotorBench(is_wheel=True, limit=20)
    bench.motor.witnessed = 1.0
    assert "is jammed" in bench.run(0.5, 0.8, 0.0, 0.2)["motor"]


@pytest.mark.parametrize(("limit", "current", "is_named"), [(20, 0.2, True), (None, 0.8, False)])
def test_at_its_limit_a_jammed_wheel_looks_like_a_frozen_encoder(limit, current, is_named):
    bench = MotorBench(is_wheel=True, limit=limit)
    bench.motor.witnessed = 0.6
    reason = bench.run(0.5, 0.8, 0.0, current)["motor"]
    assert ("is jammed" in reason, "encoder" in reason) == (True, is_named)


def test_a_wheel_is_not_jammed_if_the_robot_only_creeps_as_another_spins():
    bench, spinning = MotorBench(is_wheel=True, limit=20), MotorBench(is_wheel=True)
    bench.peers.append(spinning.check)
    spinning.run(0.2, 1.0, 0.9, 0.05)
    bench.motor.witnessed = 0.25
    assert bench.run(2, 0.8, 0.0, 0.2) == {}
    spinning.run(0.2, 0.3, 0.2, 0.1)
    assert list(bench.run(0.5, 0.8, 0.0, 0.2)) == ["motor"]


@pytest.mark.parametrize(("wheels_load", "troubles"), [(0.1, ["motor"]), (0.5, [])])
def test_steering_may_stall_while_its_wheel_pulls_hard(wheels_load, troubles):
    bench, wheel = MotorBench(limit=20), MotorBench().motor
    wheel.load, wheel.measured = wheels_load, True
    bench.check = SteeringMotorCheck(bench.motor, bench.monitor, wheel, slip_load=0.3)
    assert list(bench.run(2, 0.25, 0.0, 0.2)) == troubles


@pytest.mark.parametrize(("is_in_contact", "troubles"), [(False, ["motor"]), (True, [])])
def test_steering_that_does_not_even_creep_is_jammed_unless_in_contact(is_in_contact, troubles):
    bench, wheel = MotorBench(limit=20), MotorBench().motor
    wheel.load, wheel.measured = 0.5, True
    bench.check = SteeringMotorCheck(bench.motor, bench.monitor, wheel, slip_load=0.3)
    bench.check.is_in_contact = is_in_contact
    assert list(bench.run(2, 0.7, 0.0, 0.2)) == troubles


@pytest.mark.parametrize(("wheels_load", "power"), [(0.5, 0.7), (0.05, 0.2)])
def test_steering_that_creeps_now_and_then_is_only_held_back_by_its_tyre(wheels_load, power):
    bench, wheel = MotorBench(limit=20), MotorBench().motor
    wheel.load, wheel.measured = wheels_load, True
    bench.check = SteeringMotorCheck(bench.motor, bench.monitor, wheel, slip_load=0.3)
    assert bench.run(3, power, 0.0006, 0.2) == {}


def test_silence_is_reported_after_half_a_second_and_a_drivers_error_at_once():
    bench = MotorBench()
    bench.run(0.2, 0.0, 0.0, 0.0)
    assert bench.run(0.44, 0.0, 0.0, 0.0, answers=False) == {}
    assert "no valid reading" in bench.run(0.08, 0.0, 0.0, 0.0, answers=False)["encoder"]
    assert bench.run(0.1, 0.0, 0.0, 0.0) == {}
    assert bench.run(TICK, 0.0, 0.0, 0.0, {"encoder": "unplugged"}) == {
        "encoder": "encoder failed: unplugged"
    }
    assert bench.devices.troubles["encoder"].is_reported


@pytest.mark.parametrize(("applied", "is_dead"), [(0.5, False), (0.9, True)])
def test_no_current_is_judged_by_the_voltage_that_the_controller_says_it_applies(applied, is_dead):
    """Its own loop may hold the speed on less than our loop would have given it."""
    troubles = MotorBench().run(1.0, 0.9, 0.5, 0.0, voltage=applied)
    assert ("draws no current" in troubles.get("motor", "")) == is_dead
