"""Systemcore's own IMU, and the Expansion Hubs on its USB ports. These need WPILib 2027.

WPILib 2026 has neither, and 2027 does not simulate a hub, so there the fakes are stand-ins.
"""

from __future__ import annotations

from math import remainder, tau
from typing import Any, Literal

from pydantic import Field

from matchtree import Model
from matchtree.drivers import (
    Adapted,
    Bench,
    Claim,
    DeviceError,
    ServoPulses,
    Unwrapped,
    Wire,
    wpilib_class,
)

from .base import WpilibDriver


class SystemcoreImu(WpilibDriver):
    """The gyro inside Systemcore."""

    kind = "systemcore_imu"
    serves = ("gyro",)
    advice = "Check that `mounted` says how the controller lies."

    class Settings(Model):
        mounted: Literal["flat", "landscape", "portrait"] = "flat"  # how the controller lies

    settings: Settings

    def claims(self) -> list[Claim]:
        return [Claim("the controller's IMU")]

    def make(self) -> Any:
        imu = wpilib_class("OnboardIMU")
        return imu(getattr(Adapted(imu.MountOrientation), self.settings.mounted))

    def prepare(self) -> None:
        self.heading = Unwrapped(tau)

    def read(self) -> float:
        return self.heading(self.chip.get_yaw())

    def fake(self, bench: Bench, bus: None) -> Wire:
        try:
            imu = Adapted(wpilib_class("OnboardIMUSim")())
        except DeviceError:
            imu = bench.shared(self.key, StandInImu)

        def show(heading: float | None) -> None:
            if heading is not None:
                imu.set_yaw(remainder(heading, tau))

        return Wire(show=show)


class StandInImu:
    yaw = 0.0

    def set_yaw(self, yaw: float) -> None:
        self.yaw = yaw

    def get_yaw(self) -> float:
        return self.yaw


class OnHub(Model):
    usb: int = Field(default=0, ge=0, le=3)  # the controller's USB port that the hub is on


class HubDevice(WpilibDriver):
    advice = "Check the hub's power and its USB cable, and the port in the robot file."

    def open(self) -> None:
        super().open()
        self.poll()

    def poll(self) -> None:
        if not self.chip.is_hub_connected():
            raise DeviceError(f"no Expansion Hub on USB port {self.settings.usb}")


class ExpansionHubMotor(HubDevice):
    """A motor port of a hub. A `motor` and its `encoder` name the same port."""

    kind = "expansion_hub_motor"
    serves = ("motor", "encoder")
    senses_current = True

    class Settings(OnHub):
        port: int = Field(ge=0, le=3)  # the number beside its socket
        brake: bool = True  # at zero power; otherwise it coasts

    settings: Settings

    def claims(self) -> list[Claim]:
        port = f"motor port {self.settings.port} of the hub on USB {self.settings.usb}"
        return [Claim(port, self.kind), Claim(f"the {self.device.kind} at {port}")]

    def make(self) -> Any:
        return wpilib_class("ExpansionHubMotor")(self.settings.usb, self.settings.port)

    def open(self) -> None:
        super().open()
        if self.device.kind == "motor":
            modes = Adapted(self.chip.NeutralMode)
            self.chip.set_neutral_mode(modes.BRAKE if self.settings.brake else modes.COAST)
            self.off()
            self.chip.set_enabled(True)

    def write(self, value: float) -> None:
        self.chip.set_throttle(value)

    def off(self) -> None:
        if self.device.kind == "motor":
            self.write(0.0)

    def read(self) -> float:
        is_motor = self.device.kind == "motor"
        return float(self.chip.get_current() if is_motor else self.chip.get_encoder_position())

    def fake(self, bench: Bench, bus: None) -> Wire:
        port = bench.shared(self.key, StandInPort).raw
        if self.device.kind == "encoder":
            return Wire(show=port.turn)
        return Wire(show=port.meter, output=lambda: port.level * port.enabled)


class ExpansionHubServo(HubDevice):
    """A servo port of a hub."""

    kind = "expansion_hub_servo"
    serves = ("servo",)

    class Settings(ServoPulses, OnHub):
        port: int = Field(ge=0, le=5)  # the number beside its socket

    settings: Settings

    def claims(self) -> list[Claim]:
        return [Claim(f"servo port {self.settings.port} of the hub on USB {self.settings.usb}")]

    def make(self) -> Any:
        return wpilib_class("ExpansionHubServo")(self.settings.usb, self.settings.port)

    def write(self, value: float) -> None:
        self.chip.set_pulse_width(round(self.settings.pulse(value) * 1e6))
        self.chip.set_enabled(True)

    def off(self) -> None:
        self.chip.set_enabled(False)

    def fake(self, bench: Bench, bus: None) -> Wire:
        port = bench.shared(self.key, StandInPort).raw
        return Wire(output=lambda: self.settings.travel(port.level * port.enabled / 1e6))


class StandInPort:
    """The methods of WPILib's `ExpansionHubMotor` and `ExpansionHubServo` that are used here."""

    class NeutralMode:
        BRAKE, COAST = "brake", "coast"

    connected, enabled, neutral_mode = True, False, ""
    level = counts = amperes = 0.0

    def turn(self, counts: float | None) -> None:
        self.counts = self.counts if counts is None else round(counts)

    def meter(self, amperes: float | None) -> None:
        self.amperes = amperes or 0.0

    def is_hub_connected(self) -> bool:
        return self.connected

    def set_enabled(self, enabled: bool) -> None:
        self.enabled = enabled

    def set_neutral_mode(self, mode: str) -> None:
        self.neutral_mode = mode

    def set_throttle(self, level: float) -> None:
        self.level = level

    set_pulse_width = set_throttle

    def get_current(self) -> float:
        return self.amperes

    def get_encoder_position(self) -> float:
        return self.counts
