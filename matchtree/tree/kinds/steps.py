"""`steps`: a script with one instruction a line, in the form `WORD value, value, "message"`.

An instruction is any leaf whose name is in capitals. Each line becomes an ordinary node, so it is
checked, drawn and logged like any other.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from matchtree.files.dimensions import unit
from matchtree.files.located import Mapping, Number, Text, Whole, placed_like, warn_about, where_of
from matchtree.files.problems import Invalid, suggest
from matchtree.files.units import describe, units_of
from matchtree.tree.blueprint import Blueprint, needs_of_all
from matchtree.tree.kinds.in_order import Sequence
from matchtree.tree.leaf.arguments import parameters_of
from matchtree.tree.scope import Formula, Scope, condition_of, say
from matchtree.tree.site import NodeKind, Site

UNITS = {"length": unit("in")[0], "time": unit("ms")[0]}  # of a bare number, in every script
MIRROR = "mirror"

_WORD = re.compile(r"\s*([^\s,]+)\s*,?")
_NUMBER = re.compile(r"[-+\d.]+")
_COMMENT = re.compile(r"\s#")
_PART = re.compile(r""" (?<=[0-9])" | "[^"]*" | (?<![^\s,])'[^']*' | \s\#.* | . """, re.VERBOSE)
_THOUSANDS = re.compile(r"(?<= )[0-9]{1,3},[0-9]{3}(?![0-9,])")
_TRUTHS = {"true": True, "false": False}


class StepsKind(NodeKind):
    """Instructions in order, until one fails. Bare numbers are inches, degrees and milliseconds.

    The arguments of a line are those that its leaf requires, and then a message if there is one.
    While `mirror` holds, the leaves that take it swap left and right.
    """

    kind = "steps"
    beside = {MIRROR: "A condition under which left and right are swapped."}

    @staticmethod
    def check(site: Site) -> Blueprint:
        scope, children = _in_script_units(site.scope), []
        if MIRROR in site.node:
            condition_of(site.scope.bind(site.node[MIRROR]))
            site.outline.detail = f"{MIRROR}: {say(site.scope.bind(site.node[MIRROR]))}"
        for line in _lines(_written(site.value, site.scope)):
            with site.problems.at(where_of(line, site.where)):
                children.append(_check_line(site, scope, _written(line, site.scope)))
        return site.blueprint(
            children,
            lambda run: Sequence("steps", True, [child.build(run) for child in children]),
            needs_of_all(child.requires for child in children),
        )


def _check_line(site: Site, scope: Scope, line: Any) -> Blueprint:
    """A line is text, a list, or a node. A node may be an instruction with modifiers beside it."""
    words = {name: leaf for name, leaf in site.context.kinds.items() if name.isupper()}
    node = placed_like(Mapping(line if isinstance(line, dict) else {}), line)
    values: Any
    if not isinstance(line, dict):
        word, values = _split(line)
        node.last_line = where_of(line, site.where).line
    elif word := next((key for key in line if key in words), ""):
        values = line[word]
    elif any(re.split("[ ,]", str(key))[0] in words for key in line):
        hint = "Put the whole line in single quotes."
        raise Invalid("YAML reads the ': ' in this instruction as a key", hint)
    else:
        return site.child(line)
    if word not in words:
        raise Invalid(f"unknown instruction '{word}'", suggest("", words))

    if isinstance(line, str) and (number := _THOUSANDS.search(line.partition(' "')[0])):
        message = f"a comma separates a step's values, so '{number[0]}' is two of them"
        hint = f"Write {number[0].replace(',', '')}, or put a space after the comma."
        warn_about(line, message, hint)
    parameters = parameters_of(words[word])
    if not isinstance(values, dict):
        names = [name for name, parameter in parameters.items() if parameter.required]
        values, message = _arguments(word, names, values)
        if message:
            node["say"] = message
    arguments = {name: scope.bind(_counted_in(UNITS, value)) for name, value in values.items()}
    node[word] = placed_like(Mapping(arguments), line)
    if MIRROR in site.node and MIRROR in parameters:
        node[word].setdefault(MIRROR, site.node[MIRROR])
    blueprint = site.child(node)
    blueprint.outline.detail = ", ".join(map(say, arguments.values()))
    return blueprint


def _arguments(word: str, names: list[str], written: Any) -> tuple[dict[str, Any], str]:
    """Some values in a row, as named arguments and a message."""
    values = _values(written, 0) if isinstance(written, str) else written
    values = values if isinstance(values, list) else [] if values is None else [values]
    last = values[-1] if len(values) == len(names) + 1 else None
    message = values[-1] if isinstance(last, str) and not _NUMBER.fullmatch(last) else None
    given = [value for value in values[: None if message is None else -1] if value != ""]
    if len(given) != len(names):
        usage = f'Write {word} {", ".join(names)}, and then a "message" if you like.'
        wanted = f"{len(names)} argument{'s' * (len(names) != 1)}"
        raise Invalid(f"{word} takes {wanted}, not {len(given)}", usage)
    return dict(zip(names, given, strict=True)), message or ""


def _written(value: Any, scope: Scope) -> Any:
    """What a lone `$name` stands for, so that a robot can replace one line or a whole script."""
    name = value.strip()[1:] if isinstance(value, str) and value.strip()[:1] == "$" else None
    value = scope.params.get(name or "", value)
    return value.text if isinstance(value, Formula) else value


def _lines(script: Any) -> list[Any]:
    lines = list(_block(script)) if isinstance(script, Text) else script
    if not isinstance(lines, list) or not lines:
        raise Invalid(
            f"'steps' takes a list of instructions, not {describe(script or None)}",
            "Start each with '- ', on a line of its own.",
        )
    return lines


def _block(script: Text) -> Iterator[Text]:
    """The lines of a block of text, each with its own place in the file."""
    file_lines, row = script.source.lines, script.where.line - 1
    for text in map(str.strip, script.splitlines()):
        if text and not text.startswith("#"):
            line = placed_like(Text(text), script)
            rows = range(row, len(file_lines))
            found = next((r for r in rows if file_lines[r].strip() == text), None)
            if found is not None:
                row, column = found + 1, file_lines[found].index(text) + 1
                line.where = replace(script.where, line=row, column=column)
            yield line


def _split(line: Any) -> tuple[str, list[Any]]:
    """A line's word, in capitals, and its values."""
    if isinstance(line, str) and (word := _WORD.match(line)):
        return word[1].upper(), _values(line, word.end())
    if isinstance(line, list) and line and isinstance(line[0], str):
        return line[0].upper(), line[1:]
    raise Invalid(f"expected an instruction, not {describe(line)}", "Start it with its word.")


def _values(line: str, start: int) -> list[Any]:
    """What stands between the commas. One inside quotes or brackets does not count."""
    texts, depth = [""], 0
    for part in _PART.findall(line, start):
        depth += (part == "(") - (part == ")")
        if part == '"' and not texts[-1][-1:].isdigit():  # after a digit, it stands for inches
            raise Invalid("a quotation mark is not closed", "In YAML, ' #' starts a comment.")
        if part == "," and not depth:
            texts.append("")
        elif not _COMMENT.match(part):
            texts[-1] += part
    return [_value(text.strip(), line) for text in texts]


def _value(text: str, line: object) -> object:
    if text.lower() in _TRUTHS:
        return _TRUTHS[text.lower()]
    quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    return placed_like(Text(text[1:-1] if quoted else text), line)


def _in_script_units(scope: Scope) -> Scope:
    """A bare number in a parameter counts as in the script, unless its own file names a unit."""
    inner = scope.inner()
    for name, value in scope.params.items():
        written = value.text if isinstance(value, Formula) else value
        inner.params[name] = _counted_in({**UNITS, **units_of(written)}, value)
    return inner


def _counted_in(units: dict[str, float], value: Any) -> Any:
    """A copy of a number or an expression, in which bare numbers have these units."""
    if isinstance(value, Formula):
        return Formula(_counted_in(units, value.text), value.scope)
    if not isinstance(value, Text | Number | Whole):
        return value
    copy = placed_like(type(value)(value), value)
    copy.source = replace(value.source, units=units)
    return copy
