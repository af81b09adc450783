"""Saving a team's YAML: only in its workspace, never over a newer file, and whole or not at all."""

from __future__ import annotations

import os
import re
import stat
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from matchtree import stock
from matchtree.drawing.saving import saving
from matchtree.files.problems import Invalid, Refused
from matchtree.files.text import decode, read_bytes
from matchtree.files.workspace import ENDINGS, FOLDERS

MOST_UNDOS = 200
BYTE_ORDER_MARK = "\ufeff"
_ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", "cp1252")
_LINE = re.compile(r"([^\r\n]*)(\r\n|\r|\n|\Z)")


class IsStock(Invalid):
    """The file is one of matchtree's own. `copy` is where the team could keep its own version."""

    def __init__(self, copy: str) -> None:
        super().__init__("stock files are not edited", f"Work on a copy, as {copy}.")
        self.copy = copy


@dataclass(frozen=True)
class TextFile:
    """A file as it was read. `text` has plain line ends, however the file has them."""

    path: Path
    content: bytes

    @classmethod
    def read(cls, path: Path) -> TextFile:
        return cls(path, read_bytes(path))

    @property
    def version(self) -> str:
        return sha256(self.content).hexdigest()[:16]

    @cached_property
    def text(self) -> str:
        return re.sub(r"\r\n?", "\n", self._raw.removeprefix(BYTE_ORDER_MARK))

    def with_text(self, text: str) -> bytes:
        """In this file's encoding. Old lines keep their ends, and new ones follow suit."""
        mark = BYTE_ORDER_MARK * self._raw.startswith(BYTE_ORDER_MARK)
        old = [end for _, end in _LINE.findall(self._raw)]
        usual = max(("\n", "\r\n", "\r"), key=old.count)
        lines = re.split(r"\r\n?|\n", text)
        ends = [usual] * len(lines)
        if len({*old} - {""}) > 1:
            same = SequenceMatcher(None, self.text.split("\n"), lines).get_matching_blocks()
            for before, after, size in same:
                ends[after : after + size] = [end or usual for end in old[before : before + size]]
        whole = mark + "".join(map(str.__add__, lines, [*ends[:-1], ""]))
        try:
            return whole.encode(self._encoding)
        except UnicodeEncodeError as error:
            letter = ascii(error.object[error.start])
            message = f"the file is in {self._encoding}, which has no letter {letter}"
            raise Invalid(message, "Save it as UTF-8 in your own editor first.") from None

    @cached_property
    def _encoding(self) -> str:
        """That which the loader reads it in, by a name that leaves any mark in the text."""
        read = decode(self.content, str(self.path))
        for encoding in _ENCODINGS:
            with suppress(UnicodeError, Refused):
                text = self.content.decode(encoding)
                if "\0" not in text and decode(text.encode(), "") == read:
                    return encoding
        raise Invalid(f"{self.path.name} is in an unusual encoding", "Save it as UTF-8.")

    @cached_property
    def _raw(self) -> str:
        return self.content.decode(self._encoding)


class Save(NamedTuple):
    """None stands for no file."""

    path: Path
    before: bytes | None
    after: bytes | None


class TeamFiles:
    """The YAML under `root`, and the saves that can be undone and redone."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self.done: deque[Save] = deque(maxlen=MOST_UNDOS)
        self.undone: list[Save] = []
        self.saves = 0

    def is_stock(self, path: Path) -> bool:
        """A team's folder may itself lie in a checkout of matchtree."""
        path = path.resolve()
        is_teams = path.is_relative_to(self.root) and not stock.ROOT.is_relative_to(self.root)
        in_stock = any(path.is_relative_to(stock.ROOT / name) for name in FOLDERS.values())
        return in_stock and not is_teams

    def change(self, file: TextFile, text: str, in_a_copy: bool = False) -> None:
        if not self.is_stock(file.path):
            self.save(file.path, file.content, file.with_text(text))
            return
        copy = file.path.resolve().relative_to(stock.ROOT)
        self._check_place(self.root / copy)
        if not in_a_copy:
            raise IsStock(copy.as_posix())
        self.save(self.root / copy, None, file.with_text(text))

    def save(self, path: Path, before: bytes | None, after: bytes) -> None:
        if after != before:
            self._write(Save(path, before, after))
            self.done.append(Save(path, before, after))
            self.undone.clear()
            self.saves += 1

    def undo(self) -> None:
        if not self.done:
            raise Invalid("there is nothing to undo")
        path, before, after = self.done[-1]
        self._write(Save(path, after, before))
        self.undone.append(self.done.pop())

    def take_back(self) -> None:
        """Undo the last save for good."""
        self.undo()
        self.undone.clear()

    def redo(self) -> None:
        if not self.undone:
            raise Invalid("there is nothing to redo")
        self._write(self.undone[-1])
        self.done.append(self.undone.pop())

    def _check_place(self, path: Path) -> Path:
        """The file itself, if a link leads to it."""
        real = path.resolve()
        if self.is_stock(real):
            hint = "Start the station in a folder of your own: matchtree new team."
            raise Invalid("this is matchtree's own workspace, whose files are not edited", hint)
        if not real.is_relative_to(self.root):
            raise Invalid(f"{path} is outside the workspace {self.root}", "Use your own editor.")
        if real.suffix.lower() not in ENDINGS:
            raise Invalid(f"{real.name} is not a YAML file", "Use your own editor.")
        return real

    def _write(self, save: Save) -> None:
        path = self._check_place(save.path)
        _check_unchanged(path, save.before)
        mode = None if save.before is None else stat.S_IMODE(path.stat().st_mode)
        if mode is not None and not mode & stat.S_IWUSR:
            raise Invalid(f"{path.name} is marked read-only")
        if save.after is None:
            path.unlink()
            return
        with saving(path, mode) as file:
            file.write(save.after)
            file.flush()
            os.fsync(file.fileno())
            _check_unchanged(path, save.before)  # again, for that can take an SD card seconds


def _check_unchanged(path: Path, expected: bytes | None) -> None:
    if expected is None and path.exists():
        raise Invalid(f"there is a {path.name} already, and it was left as it is")
    if expected is not None and not (path.exists() and read_bytes(path) == expected):
        raise changed_on_disk(path)


def changed_on_disk(path: Path) -> Invalid:
    return Invalid(
        f"{path.name} has changed on the disk, and was left as it is", "Look at it again."
    )
