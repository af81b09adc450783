"""What all the trees of one robot share while they are checked."""

from __future__ import annotations

import dataclasses
from typing import Any

from matchtree.files.catalogue import Catalogue
from matchtree.files.field import Field
from matchtree.files.problems import Problems
from matchtree.files.workspace import Workspace
from matchtree.robot.design import Design
from matchtree.tree.leaf.arguments import Parameter, parameters_of
from matchtree.tree.scope import Scope
from matchtree.tree.variables import built_in_variables


def kinds_in(catalogue: Catalogue) -> dict[str, Any]:
    """Every word that can say what a node is."""
    return {**catalogue.family("leaf"), **catalogue.family("node")}


@dataclasses.dataclass
class Context:
    """`params` and `plans` override what the trees say. The rest gathers what they declare."""

    workspace: Workspace
    kinds: dict[str, Any]  # every leaf and every kind of node
    design: Design
    field: Field
    problems: Problems
    params: dict[str, Any]
    plans: dict[str, Any]
    declared_params: set[str] = dataclasses.field(default_factory=set)
    declared_plans: set[str] = dataclasses.field(default_factory=set)
    remembered: set[str] = dataclasses.field(default_factory=set)
    applying_event: bool = False
    _parameters: dict[object, dict[str, Parameter]] = dataclasses.field(default_factory=dict)

    def __post_init__(self) -> None:
        self.globals = Scope(built_in_variables(self.design, self.field), {})
        for name in self.design.file.params:
            self.globals.params[name] = self.globals.inner().bind(self.params[name])

    def parameters(self, leaf: Any) -> dict[str, Parameter]:
        if leaf not in self._parameters:
            self._parameters[leaf] = parameters_of(leaf)
        return self._parameters[leaf]
