"""Making any text safe to show, and knowing how wide it will be without opening a font."""

from __future__ import annotations

import unicodedata

# Arial, Helvetica and Liberation Sans share their widths, given here in hundredths of the size.
_WIDTHS = {
    22: "'ijl",
    28: " !,./:;I[\\]ft|",
    34: '()-`r{}"',
    50: "*^Jcksvxyz",
    56: "#$0123456789?L_abdeghnopqu",
    61: "+<=>~FTZ",
    67: "&ABEKPSVXY",
    72: "CDHNRUw",
    78: "GOQ",
    89: "Mm%",
    102: "W@",
}
_WIDTH_OF = {letter: width for width, letters in _WIDTHS.items() for letter in letters}
OTHER_WIDTH = 64  # accented, Greek and Cyrillic letters, generously
BOLD_STRETCH = 1.09


def printable(text: str) -> str:
    """One line, with control characters spelled out so that no terminal or parser obeys them."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in " ".join(text.split()))


def text_width(text: str, size: float, bold: bool = False) -> float:
    hundredths = sum(
        _WIDTH_OF.get(c) or (100 if unicodedata.east_asian_width(c) in "WF" else OTHER_WIDTH)
        for c in text
    )
    return hundredths / 100 * size * (BOLD_STRETCH if bold else 1)


def wrap_text(text: str, size: float, width: float, most_lines: int = 4) -> list[str]:
    """Lines no wider than `width`, broken at spaces where possible. An ellipsis marks a cut."""
    lines: list[str] = []
    rest = printable(text)
    while rest and len(lines) < most_lines:
        end = 1
        while end < len(rest) and text_width(rest[: end + 1], size) <= width:
            end += 1
        if end < len(rest) and (space := rest.rfind(" ", 0, end + 1)) > 0:
            end = space
        lines.append(rest[:end])
        rest = rest[end:].lstrip()
    if rest:
        lines[-1] += "…"
    return lines
