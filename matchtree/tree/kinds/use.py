"""`use`: another tree file, with parameters under `with`."""

from __future__ import annotations

from matchtree.files.located import where_of
from matchtree.files.problems import Invalid
from matchtree.files.units import describe
from matchtree.tree.blueprint import Blueprint
from matchtree.tree.decorators import Modifier
from matchtree.tree.scope import say
from matchtree.tree.shapes import VALUE
from matchtree.tree.site import NodeKind, Site
from matchtree.tree.tree_file import check_tree_file


class UseKind(NodeKind):
    """Another tree, by name or by path."""

    kind = "use"
    beside = {"with": "Values for that tree's parameters, by name."}
    shapes = {kind: VALUE, "with": {"type": ["object", "string"]}}

    @staticmethod
    def check(site: Site) -> Blueprint:
        name, given = site.scope.bind(site.value), site.scope.bind(site.node.get("with") or {})
        if not isinstance(name, str):
            raise Invalid(f"'use' takes a tree's name, not {describe(name)}")
        if not isinstance(given, dict):
            message = f"'with' takes parameters and values, not {describe(given)}"
            raise Invalid(message, where=where_of(given, site.where))
        site.outline.detail = f"{name} with {say(given)[1:-1]}" if given else str(name)
        root = check_tree_file(site, site.context.workspace.find("tree", name), given)
        return site.blueprint([root], lambda run: Modifier("use", root.build(run)), root.requires)
