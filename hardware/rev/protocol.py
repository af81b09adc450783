"""The REV Hub Serial Protocol: frames and command numbers, as in REV's own librhsp."""

from __future__ import annotations

import struct
from collections.abc import Callable
from enum import IntEnum, IntFlag
from typing import NamedTuple

BAUD = 460800
MARK = b"DK"
HEADER = struct.Struct("<2sHBBBBH")  # mark, length, then the first five fields of `Frame`
LONGEST_FRAME = HEADER.size + 512 + 1
MOST_NOISE = 2 * LONGEST_FRAME  # bytes to search for a mark before giving up
HOST, EVERY_HUB = 0, 255
REPLY = 0x8000  # added to a request's type in an answer that carries data
INTERFACE = b"DEKA\0"
BULK = struct.Struct("<B4iB4h4h")  # pins, counts, motor status, speeds, millivolts
FULL_POWER = 32767
MOTORS, SERVOS, DIGITAL_PINS, ANALOG_INPUTS = 4, 6, 8, 4
FIRST_MOTOR_CURRENT, BATTERY_VOLTAGE = 8, 13  # channels of `Deka.READ_ADC`


class System(IntEnum):
    """Message types that every module knows."""

    ACK = 0x7F01
    NACK = 0x7F02
    STATUS = 0x7F03
    KEEP_ALIVE = 0x7F04
    FAIL_SAFE = 0x7F05
    QUERY_INTERFACE = 0x7F07
    DISCOVERY = 0x7F0F


class Deka(IntEnum):
    """A hub's commands, counted from the base that it gives for `INTERFACE`."""

    BULK_READ = 0
    PIN_DIRECTION = 3
    READ_ADC = 7
    MOTOR_MODE = 8
    MOTOR_ENABLE = 10
    MOTOR_POWER = 15
    SERVO_FRAME = 31
    SERVO_PULSE = 33
    SERVO_ENABLE = 35


class Status(IntFlag):
    """Why a hub has switched its outputs off."""

    TIMED_OUT = 1
    RESET = 2
    FAIL_SAFE = 4


class Refusal(IntEnum):
    """The reasons in a NACK that a team may meet."""

    SERVO_NOT_SET_UP = 30
    BATTERY_TOO_LOW_FOR_SERVOS = 31
    MOTOR_NOT_SET_UP = 50
    BATTERY_TOO_LOW_FOR_MOTORS = 52
    UNKNOWN_COMMAND = 255


class Frame(NamedTuple):
    to: int
    sender: int
    number: int  # 1 to 255
    answers: int  # the number of the request, in a reply
    type: int
    payload: bytes = b""

    def encode(self) -> bytes:
        length = HEADER.size + len(self.payload) + 1
        body = HEADER.pack(MARK, length, *self[:5]) + self.payload
        return body + bytes([sum(body) % 256])


def read_frame(read: Callable[[int], bytes]) -> Frame | None:
    """The next frame, skipping noise before it. None if it is cut short or corrupt."""
    head = read(HEADER.size)
    for _ in range(MOST_NOISE):
        if len(head) < HEADER.size or head.startswith(MARK):
            break
        head = head[1:] + read(1)
    if len(head) < HEADER.size:
        return None
    mark, length, to, sender, number, answers, kind = HEADER.unpack(head)
    if mark != MARK or not HEADER.size < length <= LONGEST_FRAME:
        return None
    whole = head + read(length - HEADER.size)
    if len(whole) < length or sum(whole[:-1]) % 256 != whole[-1]:
        return None
    return Frame(to, sender, number, answers, kind, whole[HEADER.size : -1])
