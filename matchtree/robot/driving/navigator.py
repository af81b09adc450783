"""The driving verbs that leaves use."""

from __future__ import annotations

from matchtree.navigation.planner import Planner
from matchtree.robot import navigator


class Navigator(navigator.Navigator):
    """Drives one robot."""

    def __init__(self, robot: object, planner: Planner) -> None:
        super().__init__(planner)
        self.robot = robot
