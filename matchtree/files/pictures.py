"""Reading a picture file as plain RGB, whichever way the camera or editor stored it."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps, UnidentifiedImageError

from matchtree.files.problems import Refused, Where, refuse

Picture = NDArray[np.uint8]  # rows from the top, columns from the left, then red, green, blue

MOST_PIXELS = 52_000_000  # a 50-megapixel phone photo fits; decoded, it takes about 200 MB
# Pillow hands some other formats to outside programs, so only these are opened.
FORMATS = ("JPEG", "PNG", "BMP", "GIF", "TIFF", "WEBP", "PPM")
SUFFIXES = (".jpg", ".jpeg", ".png", ".bmp", ".gif", ".tif", ".tiff", ".webp", ".ppm", ".pgm")


def pictures_under(folder: Path) -> list[Path]:
    """The pictures in a folder and those within it, by name. Hidden ones are not a user's."""
    return sorted(
        file
        for file in folder.rglob("*")
        if file.suffix.lower() in SUFFIXES
        and not any(part.startswith(".") for part in file.relative_to(folder).parts)
    )


def picture_files(paths: Iterable[Path]) -> Iterator[Path]:
    """The files named, with each folder replaced by its pictures."""
    for path in paths:
        files = pictures_under(path) if path.is_dir() else [path]
        if not files:
            raise refuse(Where(str(path)), "holds no pictures", "Is it the right folder?")
        yield from files


def read_picture(path: Path | str) -> Picture:
    """A picture, upright and with 8 bits a channel. Transparent parts become white."""
    return _read(path, _as_rgb)


def read_opacity(path: Path | str) -> NDArray[np.uint8]:
    """Each pixel's opacity, from 0 to 255."""
    return _read(path, lambda picture: picture.convert("RGBA").getchannel("A"))


def _read(path: Path | str, convert: Callable[[Image.Image], Image.Image]) -> NDArray[np.uint8]:
    where = Where(str(path))
    too_large = refuse(
        where, f"has more than {MOST_PIXELS // 10**6} million pixels", "Save a smaller copy."
    )
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path, formats=FORMATS) as stored:
            if stored.width * stored.height > MOST_PIXELS:
                raise too_large
            return np.array(convert(ImageOps.exif_transpose(stored) or stored))
    except Refused:
        raise
    except Image.DecompressionBombError:
        raise too_large from None
    except UnidentifiedImageError:
        raise refuse(where, "is not a picture", f"Use one of: {', '.join(FORMATS)}.") from None
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        if isinstance(error, OSError) and error.strerror:
            raise refuse(where, f"cannot be read: {error.strerror}", "Check the path.") from None
        raise refuse(where, f"is damaged: {error}", "Copy or save it again.") from None


def _as_rgb(picture: Image.Image) -> Image.Image:
    if picture.mode.startswith("I") or picture.mode == "F":
        # Pillow's own conversion clips deep grey at 255 instead of scaling it.
        white = 1.0 if picture.mode == "F" else 65535.0
        grey = np.nan_to_num(np.asarray(picture, np.float32) * (255 / white))
        picture = Image.fromarray(grey.round().clip(0, 255).astype(np.uint8))
    if picture.has_transparency_data:
        paper = Image.new("RGBA", picture.size, "white")
        picture = Image.alpha_composite(paper, picture.convert("RGBA"))
    return picture.convert("RGB")
