import struct
from math import nan, pi

import pytest
from pytest import approx

from matchtree.devices.signals import PoseReading

PODS = "forward_pod_left: -84 mm, sideways_pod_ahead: 5 cm, sideways_reversed: true"
PINPOINT = f"x: {{kind: pose, driver: {{kind: pinpoint, bus: i2c, {PODS}}}}}"


@pytest.fixture
def bench(table):
    bench = table(PINPOINT)
    bench.chip = bench.ports.buses["i2c"].chips[-1]
    bench.run(x=PoseReading(0, 0, 0))
    return bench


def test_pods_are_described_to_it_in_millimetres(bench):
    words = bench.chip.words
    assert [struct.unpack("<f", *words[n])[0] for n in (14, 15, 16)] == approx([19.894, -84, 50])
    assert words[4] == [struct.pack("<i", 1 << 5), struct.pack("<i", 1 << 2)]


def test_pose_carries_on_after_it_loses_power_and_it_is_set_up_again(bench):
    assert bench.value("x", x=PoseReading(0.2, 0.1, pi / 2))[:3] == approx((0.2, 0.1, pi / 2))
    assert "0x31" in bench.run(5, x=None).errors["x"]
    bench.run(30, x=PoseReading(0.2, 0.1, pi / 2))
    assert bench.value("x", x=PoseReading(0.2, 0.4, pi / 2))[:3] == approx((0.2, 0.4, pi / 2))
    assert 15 in bench.chip.words


@pytest.mark.parametrize("garbled", [(nan, 0, 0), (40, 0, 0), (0, 0, 100)])
def test_one_garbled_answer_is_dropped(bench, garbled):
    bench.chip.measure, bench.chip.pose = lambda value: None, garbled
    readings = bench.run()
    assert (readings.samples["x"].value, readings.errors) == ((0, 0, 0, 0), {})


def test_its_own_word_of_a_loose_pod_is_the_error(bench):
    bench.chip.status |= 8
    assert bench.run(3).errors == {"x": "its sideways pod is unplugged"}
