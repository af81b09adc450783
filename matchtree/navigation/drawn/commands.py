"""The commands that PathPlanner and Choreo attach to event markers."""

from __future__ import annotations

from collections.abc import Iterator

from matchtree.navigation.drawn.records import Record


class CommandData(Record):
    harmless = frozenset({"waitTime", "pathName"})  # named along with their commands
    name: str | None = None
    commands: list[Command] = []


class Command(Record):
    type: str
    data: CommandData

    def parts(self) -> Iterator[Command]:
        yield self
        for command in self.data.commands:
            yield from command.parts()
