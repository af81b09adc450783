"""The JSON that feeds the views of web/, for a page that follows a match as it is played."""

from __future__ import annotations

from typing import Any

from pydantic_core import to_json

from matchtree.log.field_sketch import sketch_field
from matchtree.log.tick import TickEncoder, plain_value
from matchtree.match.frame import Frame
from matchtree.project.project import Project
from matchtree.review.tree.cards import cards_of
from matchtree.review.tree.folding import fold_subtrees


def field_and_trees(project: Project, start: str = "") -> dict[str, Any]:
    """`field` for a FieldView, and `trees`, one for each TreeView."""
    trees = [cards_of(outline) for outline in project.outlines]
    for tree in trees:
        fold_subtrees(tree)
    return {"field": sketch_field(project.field(start), project.robot.body), "trees": trees}


def page_json(document: object) -> str:
    """JSON for a browser, in which a number that is not finite is null."""
    return to_json(document, inf_nan_mode="null", fallback=plain_value).decode()


class Feed:
    """Gathers frames into what the views' `show` takes, so that a page may skip ticks."""

    def __init__(self) -> None:
        self._encoder = TickEncoder()
        self._pending: dict[str, Any] = {}

    def add(self, frame: Frame) -> None:
        pending, tick = self._pending, self._encoder.fields(frame)
        pending.setdefault("changes", []).extend(tick.pop("changes", ()))
        pending.setdefault("notes", []).extend(tick.pop("notes", ()))
        pending.setdefault("flights", []).extend(tick.pop("flights", ()))
        pending.setdefault("bodies", {}).update(tick.pop("bodies", {}))
        pending.update(tick)

    def take(self) -> dict[str, Any]:
        """The latest tick, with all that has changed since the last call."""
        pending, self._pending = self._pending, {}
        return pending
