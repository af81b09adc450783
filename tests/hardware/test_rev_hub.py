import io

import pytest
from hypothesis import given
from hypothesis import strategies as st
from matchtree.stock.hardware.rev.fake import FakeHub, FakeLink
from matchtree.stock.hardware.rev.protocol import Frame, read_frame
from pytest import approx

DEVICES = [
    "m: {kind: motor, current: true, driver: {kind: rev_motor, bus: hub, port: 3}}",
    "s: {kind: servo, driver: {kind: rev_servo, bus: hub, port: 5}}",
    "e: {kind: encoder, driver: {kind: rev_encoder, bus: hub, port: 1}}",
    "t: {kind: switch, driver: {kind: rev_switch, bus: hub, port: 7}}",
    "v: {kind: voltage, driver: {kind: rev_battery, bus: hub}}",
]
SEND = {"m": -0.5, "s": 0.25}


@pytest.fixture
def bench(table):
    bench = table(*DEVICES)
    bench.hub, bench.link = bench.ports.buses["hub"], bench.ports.buses["usb"]
    bench.run(m=0.0, e=0.0, t=0.0, v=12.0)
    return bench


def test_keep_alive_frame_is_the_bytes_that_the_protocol_gives():
    assert Frame(2, 0, 1, 0, 0x7F04).encode().hex(" ") == "44 4b 0b 00 02 00 01 00 04 7f 20"


@given(st.binary(max_size=40).filter(lambda noise: b"DK" not in noise), st.binary(max_size=64))
def test_frame_is_found_after_noise_and_refused_when_cut_or_corrupt(noise, payload):
    frame = Frame(0, 2, 9, 9, 0x9000, payload)
    data = frame.encode()
    assert read_frame(io.BytesIO(noise + data).read) == frame
    assert read_frame(io.BytesIO(data[:-1]).read) is None
    assert read_frame(io.BytesIO(data[:-1] + bytes([data[-1] ^ 1])).read) is None


def test_commands_go_out_as_librhsp_would_send_them(bench):
    sent, write = [], bench.link.write
    bench.link.write = lambda data: (sent.append(data[8:-1].hex(" ")), write(data))
    bench.run(send=SEND)
    assert sent[-3:] == ["0f 10 03 00 c0", "21 10 05 e2 04", "23 10 05 01"]


def test_every_input_arrives(bench):
    samples = bench.run(4, send=SEND, m=2.5, e=-123456.0, t=1.0, v=12.8).samples
    assert [samples[name].value for name in "metv"] == [2.5, -123456, 1, 12.8]


def test_hub_is_kept_alive_through_a_long_wait_and_many_message_numbers(bench):
    assert not bench.run(300, send=SEND).errors
    assert bench.world.outputs == approx(SEND, abs=1e-3)


def test_fake_hub_heeds_nothing_before_a_keep_alive_and_a_child_waits_for_its_parent():
    link = FakeLink()
    link.hubs = {2: FakeHub(lambda: 0.0), 3: FakeHub(lambda: 0.0)}

    def answer(address, kind):
        link.write(Frame(address, 0, 1, 0, kind).encode())
        return read_frame(link.read)

    assert (answer(2, 0x1000), answer(3, 0x7F04)) == (None, None)
    assert answer(2, 0x7F04) and answer(3, 0x7F04)
    assert len(answer(3, 0x1000).payload) == 34


def test_child_hub_works_when_the_robot_file_has_nothing_on_its_parent(table):
    bench = table(*DEVICES)
    link = bench.ports.buses["usb"]
    link.hubs = {9: FakeHub(bench.ports.now), **link.hubs}
    assert not bench.run(3, send=SEND, m=0.0, e=0.0, t=0.0, v=12.0).errors
    assert bench.world.outputs == approx(SEND, abs=1e-3)


def test_inputs_take_one_exchange_a_tick(bench):
    sent, write = [], bench.link.write
    bench.link.write = lambda data: (sent.append(data[8:10].hex()), write(data))
    bench.run(20)
    assert (sent.count("0010"), sent.count("037f")) == (20, 0)  # bulk reads, and status


def test_a_hub_that_is_silent_holds_up_the_other_on_its_cable(table):
    def readings_in_a_second(bench):
        return len({bench.run(e=0.0).samples["e"].time for _ in range(50)})

    bench = table(DEVICES[2], buses="  other: {kind: rev_hub, bus: usb, address: 3}\n")
    assert readings_in_a_second(bench) == 50
    del bench.ports.buses["usb"].hubs[3]
    assert 30 < readings_in_a_second(bench) < 45  # each try waits 50 ms


def test_closing_sends_the_fail_safe(bench):
    bench.run(send=SEND)
    bench.wired.close()
    assert (bench.hub.power(3), bench.hub.pulse(5), bench.hub.status) == (0, 0, 4)


def test_after_a_restart_outputs_return_and_the_count_carries_on(bench):
    bench.run(send=SEND, e=500.0)
    bench.hub.restart()
    bench.run(5, send=SEND)
    assert bench.world.outputs == approx(SEND, abs=1e-3)
    assert bench.value("e", e=600.0) == 600


def test_silent_hub_is_an_error_then_rejoins_with_no_old_power_and_no_lost_counts(bench):
    bench.run(send=SEND)
    del bench.link.hubs[2]
    errors = bench.run(20, e=800.0).errors
    assert errors == dict.fromkeys("msetv", "hub: no answer from the hub at address 2")
    bench.link.hubs[2] = bench.hub
    readings = bench.run(40)
    assert (readings.errors, readings.samples["e"].value) == ({}, 800)
    assert bench.world.outputs == {"m": 0}


def test_unplugged_cable_is_opened_again(bench):
    def unplugged(data):
        raise OSError(5, "Input/output error")

    link = bench.ports.serial_ports.pop("/dev/ttyUSB0")
    link.write = unplugged
    assert "/dev/ttyUSB0" in bench.run(5).errors["m"]
    del link.write
    bench.ports.serial_ports["/dev/ttyUSB0"] = link
    assert not bench.run(40, send=SEND).errors
    assert bench.world.outputs == approx(SEND, abs=1e-3)


def test_one_lost_reply_is_no_failure_and_its_command_is_sent_again(bench):
    bench.run(send=SEND)
    bench.wired.read()
    bench.link.write = lambda data: delattr(bench.link, "write")
    bench.rig.halt()
    assert bench.hub.power(3)
    assert not bench.run(3).errors  # the wait for that reply lasts 50 ms
    assert bench.hub.power(3) == 0
