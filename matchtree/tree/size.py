"""A quick count of a tree's nodes, so that one far past the limit is refused without a check."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Any

from matchtree.files.located import Located
from matchtree.files.problems import Invalid, Refused, Where
from matchtree.files.workspace import AUTO
from matchtree.tree.context import Context
from matchtree.tree.shapes import NODE, NODES

MOST_NODES = 20_000  # in one tree, with every `use` expanded
MOST_LEVELS = 60


class TooLarge(Exception):
    """A tree went past a limit. Checking stops there, since going on could take for ever."""


def too_many_nodes(where: Where) -> TooLarge:
    message = f"the tree passes the limit of {MOST_NODES:,} nodes here"
    return TooLarge(where, message, "Put 'repeat' on one node in place of many copies.")


class NodeCounter:
    """It counts each file and alias once, and leaves out what depends on a parameter."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._counts: dict[int, int] = {}

    def file(self, path: Path, depth: int = 0) -> int:
        """At least how many nodes a tree file has. Raises `TooLarge` if that is too many."""
        if path.suffix.lower() == AUTO:
            return 0
        with suppress(Refused):  # the check will say what is wrong
            document = self._context.workspace.document(path, self._context.problems.apart())
            return self._node(document.get("root"), depth)
        return 0

    def _node(self, written: Any, depth: int) -> int:
        if not isinstance(written, Located) or depth >= MOST_LEVELS:
            return 0
        if id(written) not in self._counts:
            self._counts[id(written)] = 0  # a cycle is the check's to report
            count = 1 + (self._below(written, depth + 1) if isinstance(written, dict) else 0)
            if count > MOST_NODES:
                raise too_many_nodes(written.where)
            self._counts[id(written)] = count
        return self._counts[id(written)]

    def _below(self, node: dict[str, Any], depth: int) -> int:
        if isinstance(name := node.get("use"), str):
            with suppress(Invalid):
                return self.file(self._context.workspace.find("tree", name), depth)
        children: list[Any] = [node[key] for key in ("do", "undo") if key in node]
        kinds = (self._context.kinds.get(key) for key in node)
        kind = next((kind for kind in kinds if kind and kind.family == "node"), None)
        for key, shape in kind.shapes.items() if kind else ():
            value = node.get(key)
            if shape == NODE:
                children.append(value)
            elif shape == NODES and isinstance(value, list):
                children += value
            elif shape.get("additionalProperties") and isinstance(value, dict):
                children += value.values()
        return sum(self._node(child, depth) for child in children)
