"""A PathPlanner command as the node that a tree file would have in its place."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from matchtree import stock
from matchtree.files.located import Listing, Located, Mapping, Number, Verbatim, placed_like
from matchtree.files.problems import Invalid, suggest
from matchtree.files.units import LARGEST
from matchtree.navigation.drawn.commands import Command
from matchtree.tree.site import Site

GROUPS = {"sequential": "sequence", "parallel": "parallel", "race": "race", "deadline": "deadline"}


def located(value: Any, like: Located) -> Any:
    """A node or a value made here, with the place of what it stands for."""
    if isinstance(value, Located):
        return value
    if isinstance(value, dict):
        value = Mapping({located(k, like): located(v, like) for k, v in value.items()})
    elif isinstance(value, list):
        value = Listing(located(each, like) for each in value)
    elif isinstance(value, str):
        value = Verbatim(value)
    elif isinstance(value, float):
        value = Number(value)
    else:
        return value
    placed_like(value, like).source = replace(like.source, units={})
    return value


def setting(command: Command, key: str) -> Any:
    """What a command's data has under a key of the file's."""
    return command.data.model_dump(by_alias=True, exclude={"commands"}).get(key)


@dataclass
class Translator:
    """`follow` gives the node for a path's name. A marker's command has none: it cannot drive."""

    site: Site
    follow: Callable[[str, Located], dict[str, Any]] | None = None

    def node(self, command: Command, written: Located, group: str = "") -> Any:
        """`written` is the command in its file, or else what stands for it there."""
        node: Any = "succeed"
        with self.site.problems.at(written.where):
            node = self._node(command, written, group)
        return located(node, written)

    def _node(self, command: Command, written: Located, group: str) -> Any:
        if command.type in GROUPS:
            data = written.get("data") if isinstance(written, dict) else None
            places = data.get("commands", []) if isinstance(data, dict) else []
            children = [
                self.node(each, places[index] if places else written, command.type)
                for index, each in enumerate(command.data.commands)
            ]
            return {GROUPS[command.type]: children} if children else "succeed"
        if command.type == "wait":
            return {"wait": _seconds(setting(command, "waitTime"))}
        if command.type == "named":
            return self.named(command.data.name or "", written, group)
        if command.type == "path":
            return self._path(setting(command, "pathName"), written)
        message = f"a command of the unknown type '{command.type}' does nothing"
        self.site.problems.warn(written.where, message, "Put a named command in its place.")
        return {"succeed": None, "name": command.type}

    def _path(self, name: object, written: Located) -> Any:
        if self.follow is None:
            hint = "Take it off the marker, and put it in the auto."
            raise Invalid("a marker's command cannot follow a path while this one is driven", hint)
        if not isinstance(name, str) or not name:
            raise Invalid("this command has no path", "Choose one in PathPlanner, or delete it.")
        return self.follow(name, written)

    def named(self, name: str, written: Located, group: str = "") -> Any:
        """A named command is the tree that the robot maps it to, or the tree of its own name."""
        site, effect = self.site, ", and so ends its race at once" * (group == "race")
        if not name:
            message = f"this named command has no name, so it does nothing{effect}"
            site.problems.warn(written.where, message, "Choose one in PathPlanner, or delete it.")
            return "succeed"
        if tree := site.design.file.named_commands.get(name):
            return {"use": tree, "name": name}
        node = located({"use": name, "name": name}, written)
        if self._is_defined(node):
            return node
        hint = "Write a tree of that name, or give it one under the robot's 'named_commands'."
        known = [*site.design.file.named_commands, *site.context.workspace.names("tree", own=True)]
        if (near := suggest(name, known)).startswith("Did"):
            hint = f"{near} {hint}"
        message = f"nothing defines the named command '{name}', so it does nothing{effect}"
        site.problems.warn(written.where, message, hint)
        return {"succeed": None, "name": name}

    def _is_defined(self, use: Mapping) -> bool:
        """A stock tree may have the name by chance, so it counts only if it suits this robot."""
        context = self.site.context
        try:
            path = context.workspace.find("tree", use["use"])
        except Invalid:
            return False
        if path.parent != stock.ROOT / "trees":
            return True
        recalled = context.globals.recalled
        before = dict(recalled)
        with context.apart() as problems:
            replace(self.site, labels=Counter()).child(use)
        lacking = {name for name, _ in recalled.keys() - before.keys()} - context.remembered.keys()
        recalled.clear()
        recalled.update(before)
        return not (problems or lacking)


def _seconds(written: object) -> float:
    """Choreo writes a time as an expression and its value."""
    seconds = written.get("val") if isinstance(written, dict) else written
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds < LARGEST:
        raise Invalid("this wait has no time", "Give it one in PathPlanner, or delete it.")
    return float(max(0, seconds))
