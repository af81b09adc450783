"""Vendors' objects that several drivers use, as a motor and its encoder use one controller."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from matchtree.rig.wpilib.seasons import Adapted


class SharedObjects:
    def __init__(self) -> None:
        self._objects: dict[str, Adapted] = {}

    def shared(self, key: str, make: Callable[[], Any]) -> Any:
        if key not in self._objects:
            made = Adapted(make())  # which may itself ask for others
            self._objects[key] = made
        return self._objects[key]

    def close(self) -> None:
        while self._objects:
            self._objects.popitem()[1].release()  # the newest first, since it may use an older
