"""A servo straight on a GPIO pin."""

from __future__ import annotations

from matchtree.drivers import Bench, Claim, Driver, Pin, ServoPulses, Wire, pins


class GpioServo(Driver):
    """Good for a two-position latch at most: lgpio makes pulses in steps of 0.2 ms, with jitter.
    Anything finer belongs on a PCA9685 or a hub."""

    kind = "servo"
    serves = ("servo",)
    advice = "Check the servo's own supply, its common ground with the Pi, and its signal wire."

    class Settings(ServoPulses):
        pin: Pin  # the signal wire's GPIO number

    settings: Settings

    def claims(self) -> list[Claim]:
        return pins(self.settings.pin)

    def open(self) -> None:
        from gpiozero import Servo

        servo = Servo(
            self.settings.pin,
            initial_value=None,  # the default would swing it to the centre
            min_pulse_width=self.settings.min_pulse,
            max_pulse_width=self.settings.max_pulse,
            pin_factory=self.ports.pins(),
        )
        self.servo = self.held.enter_context(servo)

    def write(self, value: float) -> None:
        self.servo.value = 2 * value - 1

    def off(self) -> None:
        # Stopping the PWM in mid-pulse would leave the pin high. No duty lets the pulse end.
        self.servo.pwm_device.pin.state = 0

    def fake(self, bench: Bench, bus: None) -> Wire:
        pin = bench.pin(self.settings.pin)
        return Wire(
            output=lambda: self.settings.travel(pin.level / pin.frequency if pin.frequency else 0)
        )
