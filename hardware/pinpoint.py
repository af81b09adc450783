"""goBILDA's Pinpoint odometry computer, on any I2C bus: a Pi's or the controller's."""

from __future__ import annotations

import struct
from math import dist, isfinite
from typing import Any

from pydantic import Field

from matchtree import Length, Model, Pose
from matchtree.drivers import (
    Address,
    Bench,
    Claim,
    DeviceError,
    Driver,
    FakeI2c,
    I2cBus,
    Invalid,
    PoseReading,
    RegisterChip,
    Restarted,
    Wire,
)

CONTROL, TICKS_PER_MM, FORWARD_POD, SIDEWAYS_POD, BULK_READ = 4, 14, 15, 16, 18
BULK = struct.Struct("<4i6f")  # status, loop time, two counts, x and y in mm, heading, their rates
READY, CALIBRATING = 1, 2
FAULTS = {
    4: "its forward pod is unplugged",
    8: "its sideways pod is unplugged",
    16: "its gyro runs away",
}
FORWARD_POD_WAY, SIDEWAYS_POD_WAY = (1 << 5, 1 << 4), (1 << 3, 1 << 2)  # as it is, and reversed
FASTEST, FASTEST_TURN, SLACK = 10.0, 60.0, 0.05  # m/s, rad/s, s; beyond them a read is garbled


class Pinpoint(Driver):
    """Two odometry pods and a gyro, as a `pose`. Keep the robot still as it is switched on."""

    kind = "pinpoint"
    serves = ("pose",)
    on = I2cBus
    advice = "Check its I2C cable and both pods; its light is green when all is well."

    class Settings(Model):
        address: Address = 0x31  # it cannot be changed on the board
        forward_pod_left: Length  # how far left of the robot's centre the forward (X) pod rolls
        sideways_pod_ahead: Length  # how far ahead of the centre the sideways (Y) pod rolls
        ticks_per_mm: float = Field(default=19.894, gt=0)  # 4-bar pods; swingarms have 13.263
        forward_reversed: bool = False  # if it counts down as the robot goes forwards
        sideways_reversed: bool = False  # if it counts down as the robot goes left

    settings: Settings
    bus: I2cBus

    def claims(self) -> list[Claim]:
        if self.device.source != "odometry":
            raise Invalid("a Pinpoint sees no tags", "Remove the device's 'source'.")
        return [self.bus.address(self.settings.address)]

    def prepare(self) -> None:
        self.pose = Pose(0.0, 0.0, 0.0)  # carries on when the board starts again from zero

    def open(self) -> None:
        wired = self.settings
        self._send(FORWARD_POD, "f", wired.forward_pod_left * 1000)
        self._send(SIDEWAYS_POD, "f", wired.sideways_pod_ahead * 1000)
        self._send(TICKS_PER_MM, "f", wired.ticks_per_mm)
        self._send(CONTROL, "i", FORWARD_POD_WAY[wired.forward_reversed])
        self._send(CONTROL, "i", SIDEWAYS_POD_WAY[wired.sideways_reversed])
        self.last: tuple[Pose, float] | None = None

    def _send(self, register: int, form: str, value: float) -> None:
        self.bus.transfer(self.settings.address, struct.pack(f"<B{form}", register, value))

    def read(self) -> PoseReading | None:
        self.bus.transfer(self.settings.address, bytes([BULK_READ]))
        data = self.bus.transfer(self.settings.address, b"", BULK.size)
        status, loop_time, _, _, x, y, heading, *_ = BULK.unpack(data)
        if found := [fault for bit, fault in FAULTS.items() if status & bit]:
            raise DeviceError(" and ".join(found))
        if status & CALIBRATING or not status & READY:
            if self.last:
                raise Restarted("it lost power for a moment")
            return None
        if not (loop_time and isfinite(x + y + heading)):
            raise DeviceError("its answer was garbled")
        self._move_to(Pose(x / 1000, y / 1000, heading))
        return PoseReading(*self.pose)

    def _move_to(self, pose: Pose) -> None:
        now = self.ports.now()
        last, then = self.last or (pose, now)
        turned, seconds = pose.heading - last.heading, now - then + SLACK
        if dist(pose.point, last.point) > FASTEST * seconds or abs(turned) > FASTEST_TURN * seconds:
            raise DeviceError("its pose jumped")
        self.last = pose, now
        self.pose = Pose(
            *self.pose.to_field(*last.to_local(pose.x, pose.y)), self.pose.heading + turned
        )

    def fake(self, bench: Bench, bus: FakeI2c) -> Wire:
        return bus.plug(FakePinpoint(self.settings.address))


class FakePinpoint(RegisterChip):
    """Its registers are four bytes wide. Its pose starts from zero when it gets power."""

    def reset(self) -> None:
        self.words: dict[int, list[bytes]] = {}  # all that was written to each
        self.status, self.asked = READY, 0
        self.zero: Pose | None = None
        self.pose = Pose(0.0, 0.0, 0.0)

    def measure(self, value: Any) -> None:
        self.zero = self.zero or Pose(*value[:3])
        self.pose = Pose(*self.zero.to_local(value.x, value.y), value.heading - self.zero.heading)

    def transfer(self, data: bytes, count: int) -> bytes:
        if data:
            self.asked = data[0]
        if data[1:]:
            self.words.setdefault(data[0], []).append(data[1:])
        x, y, heading = self.pose
        bulk = BULK.pack(self.status, 650, 0, 0, x * 1000, y * 1000, heading, 0, 0, 0)
        return bulk[:count] if self.asked == BULK_READ else bytes(count)
