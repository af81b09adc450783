import threading
from math import inf, nan

import pytest
from pytest import approx

from matchtree.devices.signals import Commands
from matchtree.rig import driver_set
from matchtree.rig.fake_ports import FakePorts

MOTOR = "m: {kind: motor, driver: {kind: hbridge, forward: 17, backward: 27}}"
SERVO = "s: {kind: servo, driver: {kind: rev_servo, bus: hub, port: 0}}"
CABLE = "cable: {kind: switch, driver: {kind: switch, pin: 5, role: start}}"
BUTTON = "stop: {kind: switch, driver: {kind: switch, pin: 6, role: stop}}"
GO = {"m": 1.0, "s": 1.0}
OFF = {"m": 0}


def test_nothing_moves_until_the_start_cable_is_pulled(table):
    bench = table(MOTOR, SERVO, CABLE)
    bench.world.started = False
    assert not bench.run(10, send=GO).started
    assert bench.world.outputs == OFF
    bench.world.started = True
    assert bench.run(2, send=GO).started
    assert bench.world.outputs == GO


@pytest.mark.parametrize(
    ("closed", "starts"),
    [("0000000", False), ("0010000", False), ("1110111", False), ("0011000", True)],
)
def test_only_a_cable_that_was_in_and_is_out_starts_the_match(table, closed, starts):
    bench = table(CABLE)
    for state in closed:
        bench.ports.pin(5).apply(state == "0")
        readings = bench.rig.read()
    assert readings.started == starts


def test_emergency_stop_is_latched(table):
    bench = table(MOTOR, SERVO, BUTTON)
    bench.run(send=GO, stop=0.0)
    assert bench.world.outputs == GO
    assert bench.run(send=GO, stop=1.0).stopped
    bench.rig.start()
    assert bench.run(50, send=GO, stop=0.0).stopped
    assert bench.world.outputs == OFF


def test_emergency_stop_that_cannot_be_read_counts_as_pressed(table):
    bench = table(
        MOTOR, "x: {kind: switch, driver: {kind: rev_switch, bus: hub, port: 1, role: stop}}"
    )
    assert not bench.run(send=GO, x=0.0).stopped
    bench.ports.buses["usb"].hubs.clear()
    assert bench.run(15, send=GO).stopped
    assert bench.world.outputs == OFF


@pytest.mark.parametrize(
    ("value", "outputs"),
    [(1.0001, GO), (-7, {"m": -1, "s": 0}), (nan, OFF), (inf, OFF), ("fast", OFF)],
)
def test_commands_are_clamped_and_nonsense_is_off(table, value, outputs):
    bench = table(MOTOR, SERVO)
    bench.run(send={"m": 0.5, "s": 0.5})
    assert not bench.run(send={"m": value, "s": value}).errors
    assert bench.world.outputs == outputs


def test_reversed_devices_are_turned_at_the_wires(table):
    encoder = "e: {kind: encoder, reversed: true, driver: {kind: rev_encoder, bus: hub, port: 0}}"
    bench = table(MOTOR.replace("motor,", "motor, reversed: true,"), encoder)
    bench.run(e=0.0)
    assert bench.run(send={"m": 0.5}, e=40.0).samples["e"].value == 40
    assert (bench.ports.pin(27).level, bench.ports.buses["hub"].counts[0]) == (0.5, -40)


def test_after_a_halt_the_late_command_is_dropped_and_power_ramps_back(table):
    bench = table(MOTOR)
    bench.run(send=GO)
    bench.wired.read()
    bench.rig.halt()
    bench.wired.write(Commands({"m": 1.0}))
    powers = [bench.world.outputs["m"]]
    for _ in range(15):
        bench.run(send={"m": 1.0})
        powers.append(bench.world.outputs["m"])
    assert powers == approx([0, *(min(1, 0.08 * tick) for tick in range(15))], abs=0.011)


def test_status_light_blinks_while_waiting_and_is_steady_in_a_match(table):
    bench = table("lamp: {kind: light, driver: {kind: led, pin: 4, role: status}}")
    for bench.world.started, seen in [(False, {0, 1}), (True, {1})]:
        assert {bench.run() and bench.ports.pin(4).level for _ in range(50)} == seen


def test_device_without_a_driver_is_an_error_and_no_crash(table):
    assert "no 'driver'" in table(MOTOR, "imu: {kind: gyro}").run().errors["imu"]


def test_stuck_bus_is_reported_and_holds_up_neither_the_tick_nor_the_motors(wiring, monkeypatch):
    monkeypatch.setattr(driver_set, "CLOSE_WAIT", 0.2)
    devices = MOTOR, "v: {kind: voltage, driver: {kind: ina260, bus: i2c}}"
    ports = FakePorts(wiring(*devices))
    rig = driver_set.DriverSet(wiring(*devices).only("motor", "voltage"), ports, threads=True)
    rig.open()
    stuck, release = threading.Event(), threading.Event()
    ports.buses["i2c"].transfer = lambda *request: (stuck.set(), release.wait())
    ports.time = 0.1
    stuck.wait()
    ports.time = 5
    rig.drive({"m": 1.0})
    assert rig.sense()[1] == {"v": "a driver on the 'i2c' thread is stuck"}
    assert ports.pin(17).level == 1
    assert rig.close()
    assert ports.pin(17).level == 0
    release.set()
