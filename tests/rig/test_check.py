import pytest

from matchtree.files.problems import Refused

BRIDGE = "a: {kind: motor, driver: {kind: hbridge, forward: 17, backward: 27}}"
LASER = "a: {kind: range, driver: {kind: vl53l0x, bus: i2c, address: 0x30, xshut: 4}}"


@pytest.mark.parametrize(
    ("other", "device", "words"),
    [
        (BRIDGE, "switch, driver: {kind: switch, pin: 27}", "GPIO 27, which 'a' uses"),
        (BRIDGE, "switch, driver: {kind: switch, pin: 2}", "GPIO 2, which 'i2c' uses"),
        (BRIDGE, "light, driver: {kind: led, pin: 8}", "GPIO 8, which 'adc' uses"),
        (BRIDGE, "encoder, driver: {kind: quadrature, a: 5, b: 5}", "GPIO 5 twice"),
        (BRIDGE, "switch, driver: {kind: switch, pin: 40}", "less than or equal to 27"),
        (BRIDGE, "voltage, driver: {kind: ina260, bus: i2c, address: 0x41}", "which 'board'"),
        (LASER, "colour, driver: {kind: tcs34725, bus: i2c}", "address 0x29"),
        (LASER, "range, driver: {kind: vl53l0x, bus: i2c}", "address 0x29"),
        (LASER, "range, driver: {kind: vl53l0x, bus: i2c, address: 0x31}", "needs `xshut`"),
        (LASER, "range, driver: {kind: vl53l0x, bus: i2c, address: 0x30, xshut: 5}", "0x30"),
        (BRIDGE, "encoder, driver: {kind: ma3, bus: hub, channel: 4}", "no channel 4"),
        (BRIDGE, "motor, driver: {kind: hbrige}", "Did you mean 'hbridge'"),
        (BRIDGE, "motor, driver: {kind: led, pin: 5}", "hbridge, phase_enable, pwm_motor"),
        (BRIDGE, "gyro, driver: {kind: bno055}", "needs 'bus'. Choose from: i2c"),
        (BRIDGE, "gyro, driver: {kind: bno055, bus: hub}", "'hub' is rev_hub"),
        (BRIDGE, "gyro, driver: {kind: bno055, bus: [i2c]}", "unknown bus"),
        (BRIDGE, "servo, driver: {kind: servo, pin: 5, max_pulse: 2}", "0.3 ms to 3 ms"),
        (BRIDGE, "motor, current: true, driver: {kind: phase_enable}", "cannot measure"),
    ],
)
def test_bad_wiring_is_refused_at_its_line(wiring, other, device, words):
    with pytest.raises(Refused) as refusal:
        wiring(other, f"b: {{kind: {device}}}")
    [problem] = refusal.value.problems
    assert words in str(problem)
    assert problem.where.line == 11
