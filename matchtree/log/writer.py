"""Writing an MCAP file without ever making the caller wait for the disk, or fail with it."""

from __future__ import annotations

import contextlib
import errno
import logging
import os
import threading
from collections import deque
from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO

from mcap.writer import IndexType, Writer

from matchtree.files.problems import Where, refuse
from matchtree.log import layout

FLUSH_EVERY = 0.2  # s; what a killed process can lose
SYNC_EVERY = 1.0  # s; roughly what a power cut can lose
MOST_BACKLOG = 30_000  # messages waiting for a stalled disk: ten minutes of ticks, about 30 MB
CLOSE_WITHIN = 10.0  # s; a disk that hangs must not hang the program
CHUNK_BYTES = 64 * 1024  # keeps memory flat when a simulation runs far faster than real time
DISK_FULL = (errno.ENOSPC, errno.EDQUOT)


class LogWriter:
    """Hands messages to a thread that writes them. `lost` says why, if it had to give up."""

    def __init__(
        self, path: Path, header: bytes, files: Mapping[str, bytes], overwrite: bool = False
    ) -> None:
        self.path = path
        self.lost = ""
        self._backlog: deque[tuple[str, int, bytes]] = deque()
        self._closing = threading.Event()
        self._thread: threading.Thread | None = None
        try:
            file = _create(path, overwrite)
        except OSError as error:
            if error.errno not in DISK_FULL:
                raise refuse(Where(str(path)), f"cannot be written: {error.strerror}") from None
            self.give_up(str(error.strerror))
            return
        threading.Thread(target=self._sync, args=(os.dup(file.fileno()),), daemon=True).start()
        self._thread = threading.Thread(target=self._run, args=(file, header, files), daemon=True)
        self._thread.start()

    def add(self, topic: str, nanoseconds: int, message: bytes) -> None:
        if len(self._backlog) >= MOST_BACKLOG:
            self.give_up("the disk does not keep up")
        if not self.lost:
            self._backlog.append((topic, nanoseconds, message))

    def give_up(self, why: str) -> None:
        """Take no more messages: a log with a gap could not be replayed."""
        if not self.lost:
            self.lost = why
            logging.getLogger(__name__).warning("%s: no longer recording: %s", self.path, why)

    def close(self) -> None:
        self._closing.set()
        if self._thread:
            self._thread.join(CLOSE_WITHIN)
            if self._thread.is_alive():
                self.give_up("the disk does not answer")

    def _run(self, file: BinaryIO, header: bytes, files: Mapping[str, bytes]) -> None:
        try:
            with file:
                self._write(file, header, files)
        except OSError as error:
            self.give_up(error.strerror or str(error))

    def _write(self, file: BinaryIO, header: bytes, files: Mapping[str, bytes]) -> None:
        mcap = Writer(file, CHUNK_BYTES, index_types=IndexType.ATTACHMENT | IndexType.METADATA)
        mcap.start()
        about = {"format": str(layout.FORMAT), "checksum": layout.checksum(header, files)}
        mcap.add_metadata(layout.METADATA, about)
        for name, content in files.items():
            mcap.add_attachment(
                0, 0, layout.FILES + _utf8(name), "application/octet-stream", content
            )
        mcap.add_attachment(0, 0, layout.HEADER, "application/json", header)
        channels = {
            topic: mcap.register_channel(
                topic, "json", mcap.register_schema(f"matchtree{topic}", "jsonschema", schema)
            )
            for topic, schema in layout.SCHEMAS.items()
        }
        mcap.flush()  # type: ignore[no-untyped-call]
        sequence, last = 0, False
        while not last:
            last = self._closing.wait(FLUSH_EVERY)
            for _ in range(len(self._backlog)):
                topic, nanoseconds, message = self._backlog.popleft()
                mcap.add_message(channels[topic], nanoseconds, message, nanoseconds, sequence)
                sequence += 1
            mcap.flush()  # type: ignore[no-untyped-call]
            # The library remembers every chunk even when it is to write no index of them.
            getattr(mcap, "_Writer__chunk_indices", []).clear()
        mcap.finish()  # type: ignore[no-untyped-call]
        file.flush()
        with contextlib.suppress(OSError):
            os.fsync(file.fileno())

    def _sync(self, descriptor: int) -> None:
        """Apart from the writing, because an SD card can take seconds over one sync."""
        with contextlib.suppress(OSError):
            while not self._closing.wait(SYNC_EVERY):
                os.fsync(descriptor)
        os.close(descriptor)


def _utf8(name: str) -> str:
    """A file's name need not be valid Unicode."""
    return name.encode(errors="replace").decode()


def _create(path: Path, overwrite: bool) -> BinaryIO:
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix.lower() in (".yaml", ".yml", ".py"):
        raise refuse(Where(str(path)), "is no name for a log", "Name a file such as match.mcap.")
    if path.is_dir():
        raise refuse(Where(str(path)), "is a folder", "Name a file, such as match.mcap.")
    try:
        return path.open("wb") if overwrite or path.is_char_device() else path.open("xb")
    except FileExistsError:
        raise refuse(
            Where(str(path)), "is there already", "Name another file, or add --overwrite."
        ) from None
