"""What to tell someone whose YAML does not parse, or does not say what it looks to say."""

from __future__ import annotations

import re

import yaml

from matchtree.files.located import Source
from matchtree.files.problems import Refused, Where, refuse

CURLY_QUOTES = tuple("\u201c\u201d\u201e\u2018\u2019")
PROSE_KEYS = ("about", "say", "text", "name", "fail", "reason")

_FENCE = re.compile(r"\s*(```|~~~)")
_ENTRY = re.compile(r"\s*(?:- +)*(?P<key>[^\s:#{\[][^:#]*): +(?P<value>\S.*?)(?:\s+#.*)?$")
_LAST_FLOW_ENTRY = re.compile(r"[{,] *(?P<key>[\w.$]+): +(?P<value>[^,{}\[\]]*: [^,{}\[\]]*)")
_NO_SPACE = re.compile(r"\s*(?:- +)*(?P<key>\w+):(?P<value>[^\s:/][^:]*)$")
_HASH = re.compile(r"(?P<gap>\s+)(?P<comment>#.*?)\s*$")


def explain(error: yaml.MarkedYAMLError, source: Source) -> Refused:
    """The parser's complaint as its likely cause, and the mend."""
    mark = error.problem_mark or error.context_mark
    row, column = (mark.line, mark.column) if mark else (0, 0)
    lines = source.lines
    line = lines[min(row, len(lines) - 1)]
    where = Where(source.name, row + 1, column + 1)
    for number, text in enumerate(lines[: row + 1], start=1):
        if _FENCE.match(text) or (number == 1 and text.strip().lower() in ("yaml", "yml")):
            message = f"'{text.strip()}' is Markdown, pasted with the YAML"
            hint = "Delete this line, and the ``` at the end."
            return refuse(Where(source.name, number, 1), message, hint)
    if "\t" in line[: column + 1] or line.lstrip(" ").startswith("\t"):
        return refuse(where, "has a tab, which YAML does not allow here", "Indent with spaces.")
    if any(quote in line for quote in CURLY_QUOTES):
        return refuse(where, "has curly quotes", 'Type straight ones: "like this".')
    opened = error.context_mark.line if error.context_mark else max(0, row - 1)
    for number in dict.fromkeys([row, opened]):
        if number < len(lines) and (advice := _about_line(lines[number])):
            return refuse(where if number == row else Where(source.name, number + 1, 1), *advice)
    return refuse(
        where,
        f"is not valid YAML: {error.problem}",
        "Check the indentation, brackets and quotes here and on the line before.",
    )


def _about_line(line: str) -> tuple[str, str] | None:
    """What is wrong with one line that would not parse even if it stood alone."""
    if joined := _NO_SPACE.match(line):
        return "a key's ':' needs a space after it", f"Write {joined['key']}: {joined['value']}."
    if _parses(line.strip()):
        return None
    if re.search(r"[{\[][^#]*\s#\S.*[}\]]", line) and _parses(line.replace("#", "").strip()):
        return "' #' starts a comment, which hides the closing bracket", "Put the text in quotes."
    for entry in [*_LAST_FLOW_ENTRY.finditer(line), _ENTRY.match(line)]:
        if entry is None or entry["value"][0] == "{":
            continue
        key, value = entry["key"], entry["value"].strip()
        hint = f"Put the text in quotes: {key}: {quoted(value)}"
        if value[0] in "[\"'":  # it may be a list, or a quotation, that goes on in the next line
            if key in PROSE_KEYS and re.search(r"""[\]"']\s*\w""", value[1:]):
                return f"YAML ends this value at the mark that closes its '{value[0]}'", hint
        elif value[0] in "@`%*&!|>,-?":
            return f"YAML does not let plain text start with '{value[0]}'", hint
        elif re.search(r":(\s|$)", value):
            if key not in PROSE_KEYS:
                hint += f" Or, for a key within a key, write {key}: {{{value}}}"
            return f"YAML reads the ':' in '{value}' as the end of a key", hint
    return None


def _parses(text: str) -> bool:
    try:
        list(yaml.parse(text, Loader=yaml.SafeLoader))
    except yaml.YAMLError:
        return False
    return True


def quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'" if '"' in text or "\\" in text else f'"{text}"'


def lost_to_a_comment(key: str, value: str, rest_of_line: str) -> str:
    """The comment after a plain value, if it looks like more of that value, or else ""."""
    found = _HASH.match(rest_of_line)
    if not found:
        return ""
    comment = found["comment"]
    is_joined = bool(re.match(r"#[^\s#]", comment))
    if len(found["gap"]) > 1 and (value or not is_joined):
        return ""
    if key in PROSE_KEYS:
        is_unfinished = value.lower().rpartition(" ")[2] in ("", "the", "is", "are", "number")
        is_lost = is_unfinished or is_joined or bool(re.fullmatch(r"# [0-9]+\W*", comment))
    elif value:  # only a sentence: not a name, a quantity or an expression
        is_lost = bool(re.fullmatch(r"[^\W\d]+( \w+)+", value) and re.match("#[0-9]", comment))
    else:
        is_lost = is_joined and (" " not in comment or bool(re.match(r"#\w*[0-9]", comment)))
    return comment if is_lost else ""
