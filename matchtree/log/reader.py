"""Reading a log from front to back, as far as it goes. Nothing in it is ever run."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from pathlib import Path

from mcap.exceptions import EndOfFile, McapError, RecordLengthLimitExceeded
from mcap.records import Attachment, Channel, McapRecord, Message, Metadata
from mcap.stream_reader import StreamReader
from zstandard import ZstdError

from matchtree.files.problems import Where, refuse
from matchtree.log import layout

CUT_SHORT = "the recording was cut short"
DAMAGED = "the rest of the file is damaged"


class LogReader:
    """`header` and `files` are read at once. `flaw` is known when the messages run out."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.where = Where(str(path))
        self.flaw = ""
        self.files: dict[str, bytes] = {}
        self.header = self._read_header()

    def messages(self) -> Iterator[tuple[str, bytes]]:
        """Each message with its topic, holding one chunk in memory at a time."""
        topics: dict[int, str] = {}
        count = 0
        for record in self._records():
            if isinstance(record, Channel):
                topics[record.id] = record.topic
            elif isinstance(record, Message):
                # The library passes over a chunk whose first byte is damaged.
                if record.sequence not in (count, 0):
                    self.flaw = DAMAGED
                    return
                count += 1
                yield topics.get(record.channel_id, ""), record.data

    def _read_header(self) -> bytes:
        version = checksum = header = None
        for record in self._records():
            if isinstance(record, Metadata) and record.name == layout.METADATA:
                version = record.metadata.get("format")
                checksum = record.metadata.get("checksum")
            elif isinstance(record, Attachment) and record.name == layout.HEADER:
                header = record.data
            elif isinstance(record, Attachment):
                self.files[record.name.removeprefix(layout.FILES)] = record.data
            if version and header:  # a tool that rewrote the file may have changed the order
                break
        if version is None:
            raise refuse(self.where, "is not a matchtree log", "Record one with run --log FILE.")
        if version != str(layout.FORMAT):
            problem = f"has log format {version!r}, and this version reads format {layout.FORMAT}"
            raise refuse(self.where, problem, "Open it with the matchtree that wrote it.")
        if header is None:
            raise refuse(self.where, f"ends before the match begins: {self.flaw or DAMAGED}")
        if checksum != layout.checksum(header, self.files):
            raise refuse(self.where, "is damaged at its start", "Copy it from the robot again.")
        return header

    def _records(self) -> Iterator[McapRecord]:
        try:
            with self.path.open("rb") as file:
                size = self.path.stat().st_size
                yield from StreamReader(file, validate_crcs=True, record_size_limit=size).records
        except OSError as error:
            raise refuse(self.where, f"cannot be read: {error.strerror}") from None
        except (EndOfFile, struct.error, RecordLengthLimitExceeded):
            self.flaw = CUT_SHORT
        except (McapError, ValueError, ZstdError, MemoryError, OverflowError):
            self.flaw = DAMAGED
