"""An example of each kind, quoted from YAML files that the tests load."""

from __future__ import annotations

import re
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

import yaml

from matchtree import stock

FOLDERS = ("examples", "robots", "maps", "trees")
SHORT = 7  # lines; up to this length, the example that shows the most settings is the best
_SECTIONS = {
    "subsystems": "subsystem",
    "detectors": "detector",
    "buses": "bus",
    "mechanisms": "mechanism",
    "scoring": "rule",
}
_IN_TREES = ("leaf", "node", "modifier")
# The keys under these are names that the author chose.
_OF_NAMES = ("with", "params", "plans", "assist", "controls", "agenda", "cases", "interrupts")
_LEANS_ON_OTHER_LINES = re.compile(r"[ \[][*&]\w|<<|\$")

Use = tuple[str, str, yaml.Node, yaml.Node]  # a family and a kind, and its first and last node


def example_of(family: str, kind: str) -> str:
    """Some lines of YAML that use a stock kind, or "" if no stock file does."""
    return min(_quotes()["tree" if family in _IN_TREES else family, kind], key=_flaws, default="")


def _flaws(quote: str) -> tuple[object, ...]:
    lines, leaning = quote.count("\n") + 1, len(_LEANS_ON_OTHER_LINES.findall(quote))
    return max(lines, SHORT), leaning, -len(set(re.findall(r"(\w+):", quote))), len(quote), quote


@cache
def _quotes() -> dict[tuple[str, str], list[str]]:
    """What `examples/` has of a kind is quoted in preference to any other file's use of it."""
    quotes: dict[tuple[str, str], list[str]] = defaultdict(list)
    chosen: set[tuple[str, str]] = set()
    for folder in FOLDERS:
        for path in sorted((stock.ROOT / folder).rglob("*.yaml")):
            text = path.read_text("utf-8")
            root, lines = yaml.compose(text) or yaml.SequenceNode("", []), text.splitlines()
            uses = _nodes(root) if path.parent.name == "trees" else _kinds(root)
            for family, kind, first, last in uses:
                mark: Any = first.start_mark
                start, end = mark.line, _last_line(last)
                alone = not lines[start][: mark.column].strip(" -")
                if (family, kind) not in chosen and alone and end >= start:
                    quotes[family, kind].append(textwrap.dedent("\n".join(lines[start : end + 1])))
        chosen = chosen or set(quotes)
    return quotes


def _kinds(root: yaml.Node) -> Iterator[Use]:
    """The entries of a robot or a map that have a `kind`."""
    for section, entries in _pairs(root):
        for name, entry in _pairs(entries):
            family, settings = _SECTIONS.get(section.value, ""), entry
            if section.value == "devices":
                family, settings = "driver", _under("driver", entry)
            if family and isinstance(kind := _under("kind", settings).value, str):
                yield family, kind, name, entry


def _nodes(node: yaml.Node, name: yaml.Node | None = None) -> Iterator[Use]:
    """Every key and first word in a tree file, each with the whole node that it stands in."""
    if isinstance(node, yaml.SequenceNode):
        for item in node.value:
            if isinstance(item, yaml.ScalarNode) and item.value:
                yield "tree", item.value.split()[0], item, item
            yield from _nodes(item)
    for key, value in _pairs(node):
        if key.value == "do" and isinstance(value, yaml.ScalarNode):
            yield "tree", value.value, key, value
        if name is None or name.value not in _OF_NAMES:
            yield "tree", key.value, name if name and _is_flow(node) else node, node
        if not (_is_flow(value) and isinstance(value, yaml.MappingNode) and name is None):
            yield from _nodes(value, key)


def _is_flow(node: yaml.Node) -> bool:
    return bool(getattr(node, "flow_style", False))


def _pairs(node: yaml.Node) -> list[tuple[yaml.Node, yaml.Node]]:
    return node.value if isinstance(node, yaml.MappingNode) else []


def _under(key: str, node: yaml.Node) -> yaml.Node:
    return next((v for k, v in _pairs(node) if k.value == key), yaml.SequenceNode("", []))


def _last_line(node: yaml.Node) -> int:
    """A block's own end mark lies at the start of whatever follows it."""
    if isinstance(node, yaml.ScalarNode) or _is_flow(node):
        end: Any = node.end_mark
        return int(end.line - (end.column == 0))
    last = node.value[-1]
    return max(map(_last_line, last if isinstance(last, tuple) else [last]))
