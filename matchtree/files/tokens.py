"""Splitting an expression into its parts, with numbers read as people write them."""

from __future__ import annotations

import re
import unicodedata

from matchtree.files.problems import Invalid

MOST_TOKENS = 200  # also bounds how deep parsing and evaluation recurse
MOST_CHARACTERS = 2000

VARIABLE = re.compile(r"\$(health\.\$\w+|[^\W\d]\w*(?:\.\w+)*)")
FRACTION_SIGNS = "\u00bc-\u00be\u2150-\u215e"  # as a range of characters: 1/2, 3/8 and the like
_TOKEN = re.compile(
    r"""\s*(
        (?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?
      | \$health\.\$\w+ | \$\w+(?:\.\w+)* | [^\W\d]\w* | '[^']*' | "[^"]*"
      | [<>=!]= | [-+*/^()<>,%\u00b0]
    )""",
    re.VERBOSE,
)
_WORDS = ("and", "or", "not", "true", "false")
_TYPOGRAPHY = str.maketrans(
    {"\u2212": "-", "\u00d7": "*", "\u00b2": "^2", "\u2044": "/", "\u03c0": "pi"}
)
_QUOTED = re.compile(rf"""(?<![0-9{FRACTION_SIGNS}.'])('[^']*'|"[^"]*")""")
_FRACTION_SIGN = re.compile(rf"(?:(?<=[0-9])[ -]?)?[{FRACTION_SIGNS}]")
_FEET_OR_INCHES = re.compile(r"(?<=[0-9]) *(ft|in)(?:\.(?![0-9])|(?=[0-9][0-9 ./]*in))")
_INCH_MARK = re.compile(r"""(?<=[0-9.])(?:"|''|\u2033|\u201d|\u2019\u2019)""")
_FOOT_MARK = re.compile(r"(?<=[0-9.])['\u2032\u2019](?:-(?=[0-9]))?")  # drawings write 2'-3"
# `1/2 in`, `1 1/2 in`, `1-1/2 in` and `pi/2 rad` have their unit after the division.
_FRACTION = re.compile(
    r"(?<![\w.$])(?:(?<!/)(?P<whole>[0-9]+)(?P<gap> +|-))?(?P<top>[0-9]+|pi)/(?P<bottom>[0-9]+)"
    r"(?=(?P<unit> *[^\W\d]| *\u00b0)|$)"
)
_THOUSANDS = re.compile(r"(?<![0-9.])[1-9][0-9]{0,2}(,[0-9]{3})+(?![0-9])")


def tokens_of(text: str) -> list[str]:
    too_long = Invalid(f"the expression is over the limit of {MOST_TOKENS} parts", "Split it up.")
    if len(text) > MOST_CHARACTERS:
        raise too_long
    tokens: list[str] = []
    parts = _QUOTED.split(text.strip())
    parts[::2] = map(_in_plain_notation, parts[::2])
    rest = "".join(parts).strip()
    while rest:
        if not (match := _TOKEN.match(rest)):
            odd = rest.lstrip()[0]
            hint = "Compare with '=='." if odd == "=" else "Write a value such as 14 in or 90 s."
            raise Invalid(f"unexpected '{odd}' in '{text}'", hint)
        tokens.append(match[1].lower() if match[1].lower() in _WORDS else match[1])
        rest = rest[match.end() :]
    if len(tokens) > MOST_TOKENS:
        raise too_long
    return tokens


def without_comma(text: str) -> str:
    """What to write for a number with a comma in it, which may mark thousands or decimals."""
    if re.search(r"[0-9]\.[0-9]{3},[0-9]", text):  # as in 1.000,5
        text = text.replace(".", "")
    as_decimal = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text)
    as_thousands = _THOUSANDS.sub(lambda number: number[0].replace(",", ""), text)
    if as_thousands == text:
        return as_decimal
    if re.search(r"[0-9]\.[0-9]+\.[0-9]", as_decimal):
        return as_thousands
    return f"{as_thousands} (or {as_decimal}, if the comma marks decimals)"


def _in_plain_notation(text: str) -> str:
    text = _FRACTION_SIGN.sub(lambda sign: " " + unicodedata.normalize("NFKC", sign[0][-1]), text)
    text = _FOOT_MARK.sub(" ft ", _INCH_MARK.sub(" in ", text.translate(_TYPOGRAPHY)))
    return _FRACTION.sub(_bracketed, _FEET_OR_INCHES.sub(r" \1 ", text))


def _bracketed(fraction: re.Match[str]) -> str:
    whole, top, bottom = fraction.group("whole", "top", "bottom")
    stands_alone = whole and fraction.string.lstrip("-+") == fraction[0]
    if not (fraction["unit"] or stands_alone):
        return fraction[0]
    if fraction["gap"] == "-" and (top == "pi" or int(top) >= int(bottom)):
        return f"{whole}-({top}/{bottom})"  # no mixed number has such a fraction
    return f"({whole or 0} + {top}/{bottom})"
