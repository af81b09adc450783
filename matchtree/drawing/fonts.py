"""Finding a font on this computer for each letter of a PNG, and saying so when there is none."""

from __future__ import annotations

import logging
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache

from PIL import ImageFont, features

REGULAR = ("LiberationSans-Regular.ttf", "Arial.ttf", "arial.ttf", "DejaVuSans.ttf")
BOLD = ("LiberationSans-Bold.ttf", "Arial Bold.ttf", "arialbd.ttf", "DejaVuSans-Bold.ttf")
# Those that Linux, macOS and Windows keep for other scripts.
OTHER_SCRIPTS = (
    *("NotoSansCJK-Regular.ttc", "wqy-microhei.ttc", "DroidSansFallbackFull.ttf"),
    *("NotoSansArabic-Regular.ttf", "NotoSansDevanagari-Regular.ttf", "NotoSansThai-Regular.ttf"),
    *("Arial Unicode.ttf", "msyh.ttc", "malgun.ttf", "segoeui.ttf", "Nirmala.ttc", "seguisym.ttf"),
)
BUILT_IN = ""  # Pillow's own font, for a computer that has none
NOT_A_LETTER = "\uffff"  # every font draws it as its box for a missing letter
MOST_LISTED = 20


@lru_cache(maxsize=256)
def font(name: str, size: float) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.truetype(name, size) if name else ImageFont.load_default(size)


def runs_by_font(text: str, bold: bool) -> list[tuple[str, str]]:
    """The text in stretches, each with its font. Spaces and signs stay with the script before."""
    runs: list[tuple[str, str]] = []
    for letter in text:
        if runs and not letter.isalpha() and _has(runs[-1][0], letter):
            name = runs[-1][0]
        else:
            name = _font_for(letter, bold) or BUILT_IN
        run = runs.pop()[1] if runs and runs[-1][0] == name else ""
        runs.append((name, run + letter))
    return runs


def warn_of_missing(texts: Iterable[str]) -> None:
    letters = sorted({letter for text in texts for letter in text if not letter.isascii()})
    log, advice = logging.getLogger(__name__), "An .svg or .html file shows them properly."
    if missing := [letter for letter in letters if _font_for(letter, False) is None]:
        listed = " ".join(missing[:MOST_LISTED])
        log.warning(
            "this computer has no font for %s, so the PNG has boxes there. %s", listed, advice
        )
    from_the_right = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in letters)
    if from_the_right and not features.check("raqm"):
        log.warning("without FriBiDi, right-to-left words in a PNG are backwards. %s", advice)


@cache
def _font_for(letter: str, bold: bool) -> str | None:
    names = (*(BOLD if bold else ()), *REGULAR, *OTHER_SCRIPTS, BUILT_IN)
    return next((name for name in names if _is_installed(name) and _has(name, letter)), None)


@cache
def _is_installed(name: str) -> bool:
    try:
        return bool(font(name, 16))
    except OSError:
        return False


@cache
def _has(name: str, letter: str) -> bool:
    drawn, box = (bytes(font(name, 16).getmask(each)) for each in (letter, NOT_A_LETTER))
    return letter.isspace() or drawn != box
