import random
from math import cos, inf

import pytest
from gpiozero.pins.mock import MockFactory, MockSPIDevice
from pytest import approx


def test_hbridge_puts_the_power_on_one_pin_and_holds_the_other_low(table):
    bench = table("m: {kind: motor, driver: {kind: hbridge, forward: 17, backward: 27, enable: 4}}")
    for power, levels in [
        (0.29, [0.29, 0, 1]),
        (0.498, [0.5, 0, 1]),
        (-0.25, [0, 0.25, 1]),
        (0, [0, 0, 1]),
    ]:
        bench.run(send={"m": power})
        assert [bench.ports.pin(n).level for n in (17, 27, 4)] == levels


def test_phase_enable_changes_speed_without_cutting_the_power(table):
    bench = table("m: {kind: motor, driver: {kind: phase_enable, phase: 17, enable: 27}}")
    bench.run()
    seen = []
    bench.ports.pin(27).when_set = seen.append
    for power in (0.5, 0.5, 0.75, -0.25):
        bench.run(send={"m": power})
    assert seen == [0.5, 0.75, 0, 0.25]
    assert bench.ports.pin(17).level == 1
    assert bench.world.outputs == {"m": -0.25}


def test_gpio_servo_is_silent_until_commanded_and_has_lgpios_six_positions(table):
    bench = table("s: {kind: servo, driver: {kind: servo, pin: 18}}")
    bench.run()
    assert bench.ports.pin(18).frequency is None
    duties = set()
    for step in range(51):
        bench.run(send={"s": step / 50})
        duties.add(bench.ports.pin(18).level)
    assert duties == {0.05, 0.06, 0.07, 0.08, 0.09, 0.10}
    bench.run()
    assert (bench.world.outputs, bench.ports.pin(18).level) == ({}, 0)  # and not left high


def test_quadrature_counts_edges_both_ways_and_far_past_sixteen(table):
    bench = table("e: {kind: encoder, driver: {kind: quadrature, a: 5, b: 6}}")
    bench.run(e=0.0)
    assert [bench.value("e", e=counts) for counts in (400.0, 1200.0, -80.0)] == [400, 1200, -80]


def test_switch_is_pressed_when_its_pin_is_grounded_even_from_the_outset(table):
    bench = table("s: {kind: switch, driver: {kind: switch, pin: 5}}")
    assert bench.value("s", s=1.0) == 1
    assert not bench.ports.pin(5).state
    assert bench.value("s", s=0.0) == 0


SONAR = "r: {kind: range, driver: {kind: ultrasonic, trigger: 23, echo: 24}}"


def test_ultrasonic_turns_58_microseconds_into_a_centimetre(table):
    bench = table(SONAR)
    bench.run()
    bench.ports.pin(24).apply(True)
    bench.ports.pin(24).apply(False, after=100 * 58e-6)
    assert bench.value("r") == approx(1.0, rel=0.01)


def test_ultrasonic_tells_nothing_in_reach_from_no_sensor(table):
    bench = table(SONAR)
    assert bench.value("r", 5, r=inf) == inf
    assert "no pulse on the echo pin" in bench.run(25, r=None).errors["r"]


def test_mcp3008_reads_the_bits_that_its_datasheet_describes(wiring, monkeypatch):
    class Chip(MockSPIDevice):
        def on_bit(self):
            bits = "".join(str(int(bit)) for bit in self.rx_buf).lstrip("0")
            if bits == "11101":  # start, single-ended, channel 5
                self.tx_word(768, 12)

    factory = MockFactory()
    monkeypatch.setattr("gpiozero.Device.pin_factory", factory)
    Chip(11, 10, 9, 8, pin_factory=factory)
    adc = wiring("x: {kind: speaker}").buses["adc"]
    adc.ports = type("Ports", (), {"pins": lambda: factory})
    adc.open()
    assert (adc.volts(5), adc.volts(4)) == (approx(3.3 * 0.75), 0)
    adc.close()


@pytest.mark.parametrize("bus", ["adc", "hub"])
def test_ma3_counts_whole_turns_through_the_wrap_in_both_directions(table, bus):
    bench = table(f"e: {{kind: encoder, driver: {{kind: ma3, bus: {bus}, channel: 1}}}}")
    for tick in range(100):
        counts = 4000 * (cos(tick / 10) - 1)
        assert bench.value("e", e=counts) == approx(counts, abs=1.5)


def test_ma3_with_noise_on_its_wire_falls_silent_until_it_is_smooth_again(table):
    bench = table("e: {kind: encoder, driver: {kind: ma3, bus: adc, channel: 1}}")
    noise = random.Random(0)
    runs = [bench.run(e=noise.uniform(0, 1024)) for _ in range(100)]
    assert runs[-1].samples["e"].time < runs[5].time
    calm = bench.run(10)
    assert calm.samples["e"].time == calm.time


@pytest.mark.parametrize(
    ("kind", "driver", "volts", "expected"),
    [
        ("voltage", "divider, ratio: 4", 1.85, 7.4),
        ("range", "analog_range", 1.3, 0.2),  # a point on Sharp's published curve
        ("range", "analog_range", 0.2, inf),
        ("range", "analog_range, at_one_volt: 50 cm, exponent: 1", 1.2, 0.6),
        ("colour", "reflectance", 1.6, (0.5, 0.5, 0.5)),
    ],
)
def test_analog_sensors_convert_a_voltage(table, kind, driver, volts, expected):
    bench = table(f"x: {{kind: {kind}, driver: {{kind: {driver}, bus: adc, channel: 7}}}}")
    bench.ports.wires["x"] = bench.ports.wires["x"]._replace(show=lambda value: None)
    bench.ports.buses["adc"].volts[7] = volts
    assert bench.value("x") == approx(expected, rel=0.04)
