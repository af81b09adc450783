"""The parts that share a thread."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Mapping, Sequence

from matchtree.devices.drivers.base import Cue, Driver
from matchtree.devices.drivers.ports import Ports
from matchtree.rig.polled_part import PolledPart

POLL_PERIOD = 0.008  # a thread's rest between cycles; a new command cuts it short
COMMANDED = ("motor", "servo", "light", "camera")


class DeviceThread:
    """Parts that take turns. Others may set `wanted` and add to `cues` at any time.

    Until `start` gives it a thread, the caller steps it with `cycle` and `flush`.
    """

    def __init__(self, name: str, parts: Sequence[PolledPart], ports: Ports) -> None:
        self.name = name
        self.parts = parts
        self.wanted: Mapping[str, object] = {}
        self.cues: deque[Cue] = deque(maxlen=16)
        self.cycles = 0
        self.cycled_at = ports.now()
        self._ports = ports
        kinds = [
            (polled, polled.part.device.kind) for polled in parts if isinstance(polled.part, Driver)
        ]
        self._outputs = [polled for polled, kind in kinds if kind in COMMANDED]
        self._speakers = [polled for polled, kind in kinds if kind == "speaker"]
        self._lock = threading.Lock()  # the watchdog may flush while the control thread cycles
        self._wake = threading.Event()
        self._closing = False
        self._thread: threading.Thread | None = None

    @property
    def threaded(self) -> bool:
        return self._thread is not None

    def start(self) -> None:
        self._thread = threading.Thread(target=self._run, name=self.name, daemon=True)
        self._thread.start()

    def cycle(self) -> None:
        """Give every part one turn."""
        with self._lock:
            if not self.cycles:
                for polled in self.parts:
                    polled.prepare()
            applied = None
            for polled in self.parts:
                was_open = polled.is_open
                polled.keep_open(self._ports.now())
                # Commands go first, and again between parts, so a stop waits for one call at most.
                if applied is not self.wanted or polled.is_open != was_open:
                    applied = self._apply()
                polled.poll(self._ports.now())
            self.cycles += 1
            self.cycled_at = self._ports.now()

    def flush(self) -> None:
        """Apply `wanted`: now, or as soon as its thread can."""
        if self.threaded:
            self._wake.set()
        else:
            with self._lock:
                self._apply()

    def close(self, patience: float) -> bool:
        """Switch off and close every part. False if it is stuck in a driver."""
        self.wanted = {}
        self._closing = True
        if self._thread is None:
            self._shut()
            return True
        self._wake.set()
        self._thread.join(patience)
        return not self._thread.is_alive()

    def _apply(self) -> Mapping[str, object]:
        wanted = self.wanted
        for polled in self._outputs:
            polled.command(wanted.get(polled.part.name))
        while self.cues:
            cue = self.cues.popleft()
            for polled in self._speakers:
                polled.send(cue)
        return wanted

    def _run(self) -> None:
        try:
            while not self._closing:
                self._wake.clear()
                self.cycle()
                self._wake.wait(POLL_PERIOD)
        finally:
            self.wanted = {}
            self._shut()

    def _shut(self) -> None:
        with self._lock:
            self._apply()
            for polled in self.parts:
                if polled.parent is None:
                    polled.close()
