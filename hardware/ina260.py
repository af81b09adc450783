"""TI's INA260 voltage and current monitor."""

from __future__ import annotations

from matchtree import Model
from matchtree.drivers import Address, Bench, Claim, Driver, FakeI2c, I2cBus, RegisterChip, Wire


class Ina260(Driver):
    """A `voltage` device and a `current` device may name the same chip."""

    kind = "ina260"
    serves = ("voltage", "current")
    on = I2cBus
    libraries = ("adafruit_ina260",)
    advice = "Check its supply, SDA and SCL. A PCA9685 also starts at 0x40: bridge A0 on one."
    period = 0.05

    class Settings(Model):
        address: Address = 0x40  # 0x40 to 0x4F, as A0 and A1 set it

    settings: Settings
    bus: I2cBus

    def claims(self) -> list[Claim]:
        chip = self.bus.address(self.settings.address, share=self.kind)
        return [chip, Claim(f"the {self.device.kind} at {chip.what}")]

    def open(self) -> None:
        from adafruit_ina260 import INA260, Mode

        self.chip = INA260(self.bus, self.settings.address)
        self.chip.mode = Mode.CONTINUOUS  # in triggered mode a read spins

    def read(self) -> float:
        if self.device.kind == "voltage":
            return float(self.chip.voltage)
        return float(self.chip.current) / 1000

    def fake(self, bench: Bench, bus: FakeI2c) -> Wire:
        address = self.settings.address
        twins = [c for c in bus.chips if isinstance(c, FakeIna260) and c.address == address]
        chip = twins[0] if twins else FakeIna260(address)
        if not twins:
            bus.plug(chip)
        register = chip.VOLTAGE if self.device.kind == "voltage" else chip.CURRENT
        return Wire(show=lambda value: chip.convert(register, value))


class FakeIna260(RegisterChip):
    """Its registers are sixteen bits wide, high byte first."""

    CONFIG, CURRENT, VOLTAGE, MAKER, DIE = 0x00, 0x01, 0x02, 0xFE, 0xFF
    STEP = 0.00125  # amperes or volts

    def reset(self) -> None:
        self.words = {self.CONFIG: 0x6127, self.MAKER: 0x5449, self.DIE: 0x2270}
        self.dead: set[int] = set()

    def convert(self, register: int, value: float | None) -> None:
        if value is None:
            self.dead.add(register)
        else:
            self.dead.discard(register)
            self.words[register] = max(-0x8000, min(0x7FFF, round(value / self.STEP))) & 0xFFFF
        self.power(not self.dead)

    def transfer(self, data: bytes, count: int) -> bytes:
        if data[1:]:
            self.words[data[0]] = int.from_bytes(data[1:])
        return self.words.get(data[0], 0).to_bytes(2)[:count] if data else bytes(count)
