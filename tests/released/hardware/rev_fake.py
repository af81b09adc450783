"""A REV Expansion Hub made of bytes, for `--backend wired` and for tests."""

from __future__ import annotations

import io
import struct
from collections.abc import Callable

from . import rev_protocol as rhsp
from .rev_protocol import Deka, Frame, Refusal, Status, System

BASE = 0x1000  # firmware 1.8.2's
COMMANDS = 58
KEEP_ALIVE_TIMEOUT = 2.5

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

    def answer(self, request: Frame) -> Answer:
        """The type and payload of the reply to a request."""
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
            return reply, rhsp.BULK.pack(
                self.pins, *self.counts, 0, *speeds, *analog, bool(self.status)
            )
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
    """The serial port in front of some hubs. A corrupt or misaddressed frame gets no answer."""

    def __init__(self) -> None:
        self.hubs: dict[int, FakeHub] = {}
        self._replies = io.BytesIO()

    def write(self, data: bytes) -> None:
        request = rhsp.read_frame(io.BytesIO(data).read)
        if request and request.to in self.hubs:
            kind, payload = self.hubs[request.to].answer(request)
            reply = Frame(rhsp.HOST, request.to, request.number, request.number, kind, payload)
            self._replies = io.BytesIO(self._replies.read() + reply.encode())

    def read(self, size: int) -> bytes:
        return self._replies.read(size)

    def reset_input_buffer(self) -> None:
        self._replies.read()

    def close(self) -> None:
        """The hubs carry on as they were."""
