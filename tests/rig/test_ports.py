import ctypes
import os
import subprocess
import sys
import time
from pathlib import Path

import cv2
import pytest
from smbus2 import SMBus

from matchtree.rig.ports import RealPorts


def test_i2c_write_and_read_go_to_the_kernel_as_one_transaction(monkeypatch):
    seen = []

    def kernel(bus, *messages):
        for message in messages:
            if message.flags:
                ctypes.memmove(message.buf, b"\xa0\x0f", message.len)
        seen.append([(message.addr, message.flags, bytes(message)) for message in messages])

    monkeypatch.setattr(SMBus, "open", lambda bus, number: None)
    monkeypatch.setattr(SMBus, "i2c_rdwr", kernel)
    port = RealPorts().i2c(1)
    assert port.transfer(0x28, b"\x1a", 2) == b"\xa0\x0f"
    assert port.transfer(0x28, b"", 0) == b""
    assert seen == [[(0x28, 0, b"\x1a"), (0x28, 1, b"\xa0\x0f")], [(0x28, 0, b"")]]


def test_a_pi_5s_pins_are_found_by_their_chips_label(tmp_path):
    script = (
        "import lgpio; from matchtree.rig.ports import RealPorts;"
        "lgpio.CHIPS = {0: 'gpio-brcmstb@107d508500', 4: 'ftdi-cbus', 15: 'pinctrl-rp1'};"
        "print(RealPorts().pins().chip)"
    )
    folder, environment = Path(__file__).with_name("pi"), {**os.environ, "PINS": str(tmp_path)}
    assert (
        subprocess.check_output([sys.executable, "-c", script], cwd=folder, env=environment)
        == b"15\n"
    )


class QueueingCamera:
    """Takes frame N at N/30 s, and keeps the first four that nobody has fetched."""

    def __init__(self, stamps):
        self.stamps, self.now, self.queue = stamps, 100.0, [2970, 2971, 2972, 2973]

    def grab(self):
        if not self.queue:
            self.queue.append(int(self.now * 30) + 1)
            self.now = self.queue[0] / 30 + 0.01  # with its time on the cable
        self.frame = self.queue.pop(0)
        return True

    def retrieve(self):
        return True, self.frame

    def get(self, what):
        return self.frame / 30 * 1000 if self.stamps else 0.0

    def set(self, what, value):
        return False

    def isOpened(self):
        return True


@pytest.mark.parametrize(("stamps", "age"), [(True, 0.01), (False, 0.0)])
def test_frames_that_opencv_queued_a_second_ago_are_dropped(monkeypatch, stamps, age):
    camera = QueueingCamera(stamps)
    monkeypatch.setattr(cv2, "VideoCapture", lambda source: camera)
    monkeypatch.setattr(time, "monotonic", lambda: camera.now)
    video = RealPorts().video(0, 640, 480)
    assert (video.read(), video.age) == ((True, 3001), pytest.approx(age))
