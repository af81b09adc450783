import struct
from math import inf, pi, radians

import pytest
from pytest import approx

from matchtree.devices.drivers.base import DeviceError

BNO = "x: {kind: gyro, driver: {kind: bno055, bus: i2c}}"
MPU = "x: {kind: gyro, driver: {kind: mpu6050, bus: i2c}}"
TCS = "x: {kind: colour, driver: {kind: tcs34725, bus: i2c}}"
INA = "x: {kind: voltage, driver: {kind: ina260, bus: i2c}}"
LASER = "x: {kind: range, driver: {kind: vl53l0x, bus: i2c}}"
LASERS = [
    name + LASER[1:].replace("i2c", f"i2c, address: {0x30 + i}, xshut: {4 + i}")
    for i, name in enumerate("abc")
]


def chip(bench):
    return bench.ports.buses["i2c"].chips[-1]


def test_bno055_turning_left_lowers_its_register_and_raises_the_reading(table):
    bench = table(BNO)
    bench.run(x=0.0)
    assert bench.value("x", x=pi / 2) == approx(pi / 2)
    assert struct.unpack_from("<h", chip(bench).registers, 0x1A) == (270 * 16,)
    assert chip(bench).registers[0x3D] == 0x08


@pytest.mark.parametrize("gyro", [BNO, MPU])
def test_gyro_follows_three_turns_and_carries_on_after_losing_power(table, gyro):
    bench = table(gyro)
    bench.run(x=0.0)
    for degrees in range(0, 1081, 6):
        heading = bench.value("x", x=radians(degrees))
    assert heading == approx(6 * pi, abs=0.01)
    chip(bench).power(False)
    assert bench.value("x", 500) == approx(6 * pi, abs=0.02)
    assert bench.value("x", x=6 * pi + 0.1) == approx(6 * pi + 0.1, abs=0.02)


def test_bno055_drops_a_heading_with_a_flipped_top_bit(table):
    bench = table(BNO)
    bench.run(x=0.0)
    chip(bench).measure = lambda value: None
    chip(bench).registers[0x1B] = 0x80
    readings = bench.run()
    assert (readings.samples["x"].value, readings.errors) == (0, {})


def test_mpu6050_refuses_a_bias_measured_while_moving(table):
    bench = table(MPU)

    def shake(seconds):
        chip(bench).rate += 1
        chip(bench).written(0, 0)

    bench.ports.sleep = shake
    assert "the robot moved" in bench.run(x=0.0).errors["x"]


def test_three_lasers_share_a_bus_and_find_their_addresses_after_a_brown_out(table):
    bench = table(*LASERS)
    truth = {"a": 0.25, "b": 1.5, "c": inf}
    for _ in range(2):
        readings = bench.run(40, **truth)
        assert {name: sample.value for name, sample in readings.samples.items()} == truth
        assert not readings.errors
        assert [c.address for c in bench.ports.buses["i2c"].chips[1:]] == [0x30, 0x31, 0x32]
        bench.run(a=None, b=None, c=None)
        truth["a"] = 0.75


@pytest.mark.parametrize(
    ("device", "value"),
    [(BNO, 0.0), (MPU, 0.0), (LASER, 0.512), (TCS, (0.9, 0.5, 0.1)), (INA, 12.6)],
)
def test_missing_chip_is_an_error_and_joins_whenever_it_answers(table, device, value):
    bench = table(device)
    for _ in range(2):
        assert "0x" in bench.run(12, x=None).errors["x"]
        readings = bench.run(55, x=value)  # a retry, and the 0.4 s in which a gyro finds its bias
        assert readings.errors == {}
        assert readings.samples["x"].value == approx(value, abs=0.002)
        assert readings.time - readings.samples["x"].time < 0.06


@pytest.mark.parametrize(("status", "reading"), [(11, 0.3), (4, inf), (9, inf), (8, 0.5), (5, 0.5)])
def test_laser_passes_on_only_a_range_that_the_chip_calls_valid(table, status, reading):
    bench = table(LASER)
    bench.run(3, x=0.5)
    chip(bench).measure = lambda value: None
    chip(bench).registers[0x13:0x15] = 4, status << 3
    chip(bench).registers[0x1E:0x20] = (300).to_bytes(2)
    assert bench.value("x") == reading


def test_colour_sensor_that_never_gets_ready_does_not_hang_the_bus(table):
    bench = table(TCS)
    chip(bench).measure = lambda value: None
    assert "x" not in bench.run(3, x=(1.0, 1.0, 1.0)).samples
    driver = bench.rig.drivers.wiring.drivers["x"]
    driver.bus.begin(patience=0)
    with pytest.raises(DeviceError, match="never became ready"):
        driver.chip.color_raw  # noqa: B018 - the library's own endless loop


def test_one_ina260_gives_both_volts_and_amperes(table):
    bench = table(INA, "i: {kind: current, driver: {kind: ina260, bus: i2c}}")
    samples = bench.run(x=11.98, i=-12.5).samples
    assert (samples["x"].value, samples["i"].value) == approx((11.98, -12.5))
    assert (chip(bench).words[2], chip(bench).words[1]) == (0x2570, 0xD8F0)


SERVO = "s: {kind: servo, driver: {kind: pca9685_servo, bus: board, channel: 2}}"


def test_pca9685_clears_old_pulses_and_leaves_none_behind(table):
    bench = table(SERVO)
    board = bench.ports.buses["board"]
    board.registers[0], board.registers[0x06:0x0A] = 0x20, b"\x00\x00\x33\x01"
    assert board.pulse(0)
    bench.run(send={"s": 0.5})
    assert board.registers[0xFE] == 121
    assert (board.pulse(0), board.pulse(2)) == (0, approx(0.0015, abs=5e-6))
    bench.wired.close()
    assert board.pulse(2) == 0


def test_pca9685_servo_returns_to_its_place_after_the_board_restarts(table):
    bench = table(SERVO)
    bench.run(send={"s": 0.3})
    bench.ports.buses["board"].power(False)
    bench.ports.buses["board"].power(True)
    bench.run(10, send={"s": 0.3})
    assert bench.world.outputs["s"] == approx(0.3, abs=0.005)
