"""A stand-in for lgpio that keeps each pin in a file, and so outlives the process using it.

As on a Pi, one process at a time may hold a pin, and a dead process leaves its last level behind.
"""

import fcntl
import os
from pathlib import Path

import gpiozero.pins.local

gpiozero.pins.local.get_pi_revision = lambda: 0xC03111  # a Pi 4

SET_PULL_UP, SET_PULL_DOWN, SET_PULL_NONE = 32, 64, 128
RISING_EDGE, FALLING_EDGE, BOTH_EDGES = 1, 2, 3
FOLDER = Path(os.environ["PINS"])
CHIPS = {0: "pinctrl-bcm2711", 1: "raspberrypi-exp-gpio"}
locks, modes = {}, {}


class error(Exception):
    pass


def _put(pin, level):
    (FOLDER / f"{pin}.new").write_text(str(level))
    (FOLDER / f"{pin}.new").replace(FOLDER / str(pin))


def _claim(pin, mode):
    if pin not in locks:
        lock = os.open(FOLDER / f"{pin}.lock", os.O_CREAT)
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            raise error("GPIO busy") from None
        locks[pin] = lock
    modes[pin] = mode


def gpiochip_open(chip):
    if chip not in CHIPS:
        raise error("can not open gpiochip")
    return chip


def gpio_get_chip_info(handle):
    return [0, 54, f"gpiochip{handle}", CHIPS[handle]]


def gpiochip_close(handle):
    for pin in list(locks):
        gpio_free(handle, pin)


def gpio_free(handle, pin):
    os.close(locks.pop(pin))


def gpio_claim_input(handle, pin, pull=0):
    _claim(pin, pull)
    _put(pin, {SET_PULL_UP: 1, SET_PULL_DOWN: 0}.get(pull, "floating"))


def gpio_claim_output(handle, pin):
    _claim(pin, 2)
    _put(pin, 0)


def gpio_get_mode(handle, pin):
    return modes[pin]


def gpio_read(handle, pin):
    return not (FOLDER / f"{pin}.grounded").exists() and (FOLDER / str(pin)).read_text() == "1"


def gpio_write(handle, pin, level):
    _put(pin, int(level))


def tx_pwm(handle, pin, frequency, duty):
    _put(pin, duty / 100 if duty else 0)
