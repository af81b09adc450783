"""Running a rig in real time, with a watchdog over the loop that uses it."""

from __future__ import annotations

import gc
import logging
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from matchtree.devices.signals import Commands, Readings
from matchtree.rig.keyboard import Keyboard
from matchtree.rig.pace import Pace
from matchtree.rig.rig import Rig

log = logging.getLogger("matchtree.rig")

LONGEST_TICK = 0.1  # seconds from a read to its write, or past the time of the next read
LOOK_PERIOD = 0.005
EXIT_PATIENCE = 3.0  # seconds that a signalled program gets to close by itself
OVERRUNS_TOLD = 5  # the rest are counted, since printing makes a late loop later
SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT")


class Watchdog:
    """A backend that keeps to deadlines, and stops the rig on a signal or a hung tick.

    `beat` is told many times a second that this process is alive, and whether the robot has
    started. `held` is closed last.
    """

    def __init__(
        self,
        rig: Rig,
        period: float,
        *,
        keyboard: Keyboard | None = None,
        beat: Callable[[bool], bool] = lambda started: True,
        held: ExitStack | None = None,
    ) -> None:
        self.rig = rig
        self.pace = Pace(period)
        self.trips = 0
        self._keyboard, self._beat = keyboard, beat
        self._held = held or ExitStack()
        self._due: float | None = None  # when the watchdog trips
        self._signal: tuple[str, float] | None = None
        self._done = threading.Event()
        # A full collection takes longer than a tick on a Pi; what is loaded by now is here to stay.
        gc.collect()
        gc.freeze()
        self._held.callback(gc.unfreeze)
        self._catch_signals()
        self._watchdog = threading.Thread(target=self._watch, name="watchdog", daemon=True)
        self._watchdog.start()

    @property
    def pictures(self) -> dict[str, Any]:
        """Each camera's last picture, in red, green and blue."""
        return self.rig.drivers.ports.pictures

    def start(self) -> None:
        """Give the start signal."""
        self.rig.start()

    def stop(self, why: str) -> None:
        """The emergency stop. There is no way back from it."""
        self.rig.stop(why)

    def read(self) -> Readings:
        if (late := self.pace.wait()) and self.pace.overruns <= OVERRUNS_TOLD:
            log.warning("overrun: a tick began %.0f ms late", late * 1000)
        self._due = time.monotonic() + LONGEST_TICK
        return self.rig.read()

    def write(self, commands: Commands) -> None:
        if self._due is not None and time.monotonic() > self._due:
            self._trip()  # the tick kept even the watchdog from running
        self.rig.write(commands)
        self._due = time.monotonic() + self.pace.period + LONGEST_TICK

    def close(self) -> None:
        if self._done.is_set():
            return
        with self._held:
            try:
                self._due = None
                self.rig.close()
            finally:
                self._done.set()
                self._watchdog.join(1.0)
        if self.pace.overruns:
            worst = self.pace.worst * 1000
            log.warning("overruns: %d, the worst by %.0f ms", self.pace.overruns, worst)

    def _catch_signals(self) -> None:
        if threading.current_thread() is not threading.main_thread():
            return  # the signal then ends the process, and the supervisor steps in
        for name in SIGNALS:
            if number := getattr(signal, name, None):
                before = signal.signal(number, self._signalled)
                self._held.callback(signal.signal, number, before or signal.SIG_DFL)

    def _signalled(self, number: int, frame: object) -> None:
        # This interrupts code that may hold any lock, so the watchdog does the stopping.
        self._signal = self._signal or (signal.Signals(number).name, time.monotonic())

    def _watch(self) -> None:
        try:
            while not self._done.wait(LOOK_PERIOD):
                self._look()
        finally:
            if not self._done.is_set():
                self.stop("the watchdog failed")

    def _look(self) -> None:
        now, due = time.monotonic(), self._due
        if due is not None and now > due:
            self._trip()
        if self._signal and not self.rig.stopped_by:
            self.stop(self._signal[0])
        if self._signal and now - self._signal[1] > EXIT_PATIENCE:
            self.stop(self._signal[0])
            log.warning("the program is stuck, and ends here")
            os._exit(1)
        if not self._beat(self.rig.started) and not self.rig.stopped_by:
            self.stop("the supervisor has gone")
        if self._keyboard and not self.rig.stopped_by:
            self._mind_keyboard(self._keyboard)

    def _trip(self) -> None:
        self._due = None
        if self.rig.started and not self.rig.stopped_by:
            self.rig.halt()
            self.trips += 1
            log.warning("watchdog: a tick hung for %.0f ms; outputs are off", LONGEST_TICK * 1000)

    def _mind_keyboard(self, keyboard: Keyboard) -> None:
        pressed = keyboard.entered()
        if self.rig.started:
            if pressed:
                self.stop("the Enter key")
        elif not self.rig.start_switches:
            if pressed:
                self.start()
            elif keyboard.gone:
                self.stop("no start signal can come: there is no start switch and no keyboard")
