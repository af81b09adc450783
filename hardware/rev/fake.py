"""A REV Expansion Hub made of bytes, for `--backend wired` and for tests."""

from __future__ import annotations

import io
import struct
from collections.abc import Callable

from . import protocol as rhsp
from .protocol import Deka, Frame, Refusal, Status, System

BASE = 0x1000  # firmware 1.8.2's
COMMANDS = 58
KEEP_ALIVE_TIMEOUT = 2.5
BYTE = 10 / rhsp.BAUD  # seconds, with its start and stop bits
TURNAROUND = 0.0015  # seconds; assumed: USB is polled each millisecond, and the hub must think
RELAY = 0.0005  # seconds for a parent to pass a message on; assumed
SILENCE = 0.05  # seconds that a read waits for what never comes

Answer = tuple[int, bytes]


def _thousandths(value: float) -> int:
    return max(-0x8000, min(0x7FFF, round(value * 1000)))


class FakeHub:
    """Outputs work only once set up and enabled, and go off on a fail-safe or after silence."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self.clock = clock
        self.volts = [0.0] * rhsp.ANALOG_INPUTS
        self.meters: dict[int, int] = {}
        self.pins = 0xFF  # pulled up
        self.shafts: dict[int, int] = {}
        self.restart()

    def restart(self) -> None:
        """What a dip in its supply does."""
        self.status = Status.RESET
        self.awake = False  # until its first keep-alive
        self.heard = self.clock()
        self.counts = [0] * rhsp.MOTORS
        self.settings: dict[tuple[int, int], int] = {}  # by command and port

    def power(self, port: int) -> float:
        return self._output(Deka.MOTOR_ENABLE, Deka.MOTOR_POWER, port) / rhsp.FULL_POWER

    def pulse(self, port: int) -> float:
        return self._output(Deka.SERVO_ENABLE, Deka.SERVO_PULSE, port) / 1e6

    def turn(self, port: int, counts: float | None) -> None:
        if counts is None:
            self.shafts.pop(port, None)
            return
        moved = round(counts) - self.shafts.get(port, round(counts))
        self.shafts[port] = round(counts)
        self.counts[port] = (self.counts[port] + moved + 2**31) % 2**32 - 2**31

    def ground(self, pin: int, closed: bool) -> None:
        self.pins = self.pins & ~(1 << pin) | (not closed) << pin

    def meter(self, channel: int, value: float | None) -> None:
        self.meters[channel] = _thousandths(value or 0.0)

    def answer(self, request: Frame) -> Answer | None:
        """The type and payload of the reply to a request, if it gets one."""
        self.awake = self.awake or request.type == System.KEEP_ALIVE
        if not self.awake:
            return None
        self._mind_silence()
        self.heard = self.clock()
        reply, payload = request.type | rhsp.REPLY, request.payload
        if request.type == System.QUERY_INTERFACE and payload == rhsp.INTERFACE:
            return reply, struct.pack("<HH", BASE, COMMANDS)
        if request.type == System.STATUS:
            status = self.status
            self.status = Status(0) if payload[0] else status
            return reply, bytes([status, 0])
        if request.type == System.FAIL_SAFE:
            self._trip(Status.FAIL_SAFE)
        if request.type in (System.FAIL_SAFE, System.KEEP_ALIVE):
            return self._ack()
        command = request.type - BASE
        if command == Deka.BULK_READ:
            analog = map(_thousandths, self.volts)
            speeds = [0] * rhsp.MOTORS
            return reply, rhsp.BULK.pack(self.pins, *self.counts, 0, *speeds, *analog)
        if command == Deka.READ_ADC:
            return reply, struct.pack("<h", self.meters.get(payload[0], 0))
        return self._set(command, payload)

    def _set(self, command: int, payload: bytes) -> Answer:
        if command not in tuple(Deka):
            return System.NACK, bytes([Refusal.UNKNOWN_COMMAND])
        port = payload[0]
        value = int.from_bytes(payload[1:], "little", signed=command == Deka.MOTOR_POWER)
        done = {earlier for earlier, at in self.settings if at == port}
        if value and command == Deka.MOTOR_ENABLE and Deka.MOTOR_MODE not in done:
            return System.NACK, bytes([Refusal.MOTOR_NOT_SET_UP])
        if value and command == Deka.SERVO_ENABLE and {Deka.SERVO_FRAME, Deka.SERVO_PULSE} - done:
            return System.NACK, bytes([Refusal.SERVO_NOT_SET_UP])
        self.settings[command, port] = value
        return self._ack()

    def _ack(self) -> Answer:
        return System.ACK, bytes([bool(self.status)])

    def _output(self, enable: Deka, level: Deka, port: int) -> int:
        self._mind_silence()
        return self.settings.get((level, port), 0) if self.settings.get((enable, port)) else 0

    def _mind_silence(self) -> None:
        if self.clock() - self.heard > KEEP_ALIVE_TIMEOUT:
            self._trip(Status.TIMED_OUT | Status.FAIL_SAFE)

    def _trip(self, why: Status) -> None:
        self.status |= why
        for port in range(rhsp.SERVOS):
            self.settings[Deka.MOTOR_ENABLE, port] = self.settings[Deka.SERVO_ENABLE, port] = 0


class FakeLink:
    """The serial port in front of some hubs. A corrupt or misaddressed frame gets no answer.

    The first hub is the parent, which passes nothing on until it is awake itself.
    """

    def __init__(self, spend: Callable[[float], None] = lambda seconds: None) -> None:
        self.hubs: dict[int, FakeHub] = {}
        self._spend = spend
        self._replies = io.BytesIO()

    def write(self, data: bytes) -> None:
        request, parent = rhsp.read_frame(io.BytesIO(data).read), next(iter(self.hubs), None)
        if request is None or parent is None:
            return
        if request.to == rhsp.EVERY_HUB and request.type == System.DISCOVERY:
            for address in self.hubs:
                answer = request.type | rhsp.REPLY, bytes([address == parent])
                self._reply(request, address, answer, relayed=address != parent)
        elif request.to == parent or (request.to in self.hubs and self.hubs[parent].awake):
            answered = self.hubs[request.to].answer(request)
            if answered:
                self._reply(request, request.to, answered, relayed=request.to != parent)

    def _reply(self, request: Frame, sender: int, answer: Answer, *, relayed: bool) -> None:
        reply = Frame(rhsp.HOST, sender, request.number, request.number, *answer).encode()
        on_the_wire = BYTE * (rhsp.HEADER.size + len(request.payload) + 1 + len(reply))
        self._spend(TURNAROUND + on_the_wire + relayed * (RELAY + on_the_wire))
        self._replies = io.BytesIO(self._replies.read() + reply)

    def read(self, size: int) -> bytes:
        data = self._replies.read(size)
        if len(data) < size:
            self._spend(SILENCE)
        return data

    def reset_input_buffer(self) -> None:
        self._replies.read()

    def close(self) -> None:
        """The hubs carry on as they were."""
