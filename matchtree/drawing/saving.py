"""Saving a picture, page or table: whole or not at all, in the form that its name asks for."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import BinaryIO

from matchtree.drawing.raster import png
from matchtree.drawing.shapes import Drawing
from matchtree.files.problems import Where, refuse


def ending_of(path: Path, endings: Collection[str]) -> str:
    """The file's ending, which must be one of those given."""
    if path.suffix.lower() not in endings:
        problem = f"cannot write '{path.suffix}' files" if path.suffix else "has no ending"
        raise refuse(Where(str(path)), problem, f"End the name with one of: {', '.join(endings)}.")
    return path.suffix.lower()


def targets_for(log: Path, named: Sequence[Path] | None, endings: Sequence[str]) -> list[Path]:
    """The files that the user named, or else one of each ending beside the log; never the log."""
    paths = list(named or (log.with_suffix(ending) for ending in endings))
    for path in paths:
        if path.resolve() == log.resolve():
            raise refuse(Where(str(path)), "is the log itself", "Name another file with -o.")
    return paths


@contextmanager
def saving(path: Path, mode: int | None = None) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of any older one only when it is complete."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as file:
                if mode is not None:
                    draft.chmod(mode)
                yield file
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise refuse(Where(str(path)), f"cannot be written: {error.strerror}") from None


def save(path: Path, content: str | bytes) -> None:
    with saving(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


def save_drawing(path: Path, drawing: Drawing) -> None:
    if path.suffix.lower() == ".svg":
        save(path, drawing.svg())
    else:
        save(path, png(drawing))


def check_writable(path: Path) -> None:
    """Refuse a place where no file can be made, before the work of making it."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise refuse(Where(str(path)), f"cannot be written: {error.strerror}") from None
    if path.is_dir():
        raise refuse(Where(str(path)), "is a folder", "Name a file.")
