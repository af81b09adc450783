"""A camera's newest frame, and its age."""

from __future__ import annotations

import time
from pathlib import Path
from typing import Any

from matchtree.devices.drivers.base import DeviceError

QUEUED = 0.004  # s; a frame that comes sooner than this was waiting, and is of unknown age
MOST_QUEUED = 8  # OpenCV keeps four by default, and many cameras ignore a request for fewer
OLDEST_STAMP = 5.0  # s; a stamp further back is on some other clock


class NewestFrames:
    """OpenCV hands out its oldest frame. This drops frames until it has had to wait for one."""

    def __init__(self, source: int | str, width: int, height: int) -> None:
        import cv2

        cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)  # it warns at each retry
        self._capture = capture = cv2.VideoCapture(source)
        if not capture.isOpened():
            raise DeviceError(f"there is no camera at {source}")
        capture.set(cv2.CAP_PROP_FRAME_WIDTH, width)
        capture.set(cv2.CAP_PROP_FRAME_HEIGHT, height)
        capture.set(cv2.CAP_PROP_BUFFERSIZE, 1)
        self._stamp = cv2.CAP_PROP_POS_MSEC  # V4L2's is the kernel's monotonic clock
        self._is_live = isinstance(source, int) or not Path(source).is_file()
        self.age = 0.0

    def read(self) -> tuple[bool, Any]:
        for _ in range(1 + MOST_QUEUED * self._is_live):
            began = time.monotonic()
            if not self._capture.grab():
                return False, None
            if time.monotonic() - began > QUEUED:
                break
        came = time.monotonic()
        taken = self._capture.get(self._stamp) / 1000
        connected, frame = self._capture.retrieve()
        self.age = time.monotonic() - (taken if 0 <= came - taken < OLDEST_STAMP else came)
        return connected, frame

    def release(self) -> None:
        self._capture.release()
