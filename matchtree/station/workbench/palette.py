"""Every kind of node that can be added, with the boxes of its form, from its schema."""

from __future__ import annotations

import inspect
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal

from matchtree.authoring.signatures import Schema, arguments_of
from matchtree.project.project import Project
from matchtree.tree.shapes import MODIFIER_SHAPES, NODES

Form = Literal["list", "named", "single"]


@dataclass(frozen=True)
class Box:
    """One box of a form."""

    name: str
    takes: str = ""  # such as `a length`
    about: str = ""
    default: str = ""
    required: bool = False
    holds: Literal["place", "path", "mapping", ""] = ""
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Kind:
    """A leaf's boxes are its arguments. Any other node's are keys, beside those in `groups`."""

    name: str
    about: str
    is_leaf: bool
    boxes: list[Box]
    groups: dict[str, Schema] = field(default_factory=dict)  # the keys that hold nodes


MODIFIERS = [Box(name, about=shape["description"]) for name, shape in MODIFIER_SHAPES.items()]


def palette_of(project: Project) -> dict[str, Kind]:
    """With this robot's own places, detectors and subsystems offered where they fit."""
    offers = {
        "a place": sorted(project.field().place_names),
        "a detector": list(project.robot.detectors),
        "a subsystem": list(project.robot.subsystems),
    }

    def offering(box: Box) -> Box:
        names = next((names for what, names in offers.items() if box.takes.startswith(what)), [])
        return replace(box, choices=(*box.choices, *map(str, names)))

    plugins = {**project.catalogue.family("leaf"), **project.catalogue.family("node")}
    kinds = (_kind(plugins[name]) for name in sorted(plugins, key=str.swapcase))
    return {kind.name: replace(kind, boxes=list(map(offering, kind.boxes))) for kind in kinds}


def form_of(shape: Schema) -> Form | None:
    """How a key of this shape holds nodes, if it does."""
    if shape.get("type") == "array":
        return "list"
    if "$ref" in shape or "allOf" in shape:
        return "single"
    return "named" if "$ref" in str(shape.get("additionalProperties")) else None


def own_keys(shape: Schema) -> dict[str, Schema]:
    """What a group lets each of its nodes say besides, as an agenda's tasks say `points`."""
    keys = dict(shape.get("properties", {}))
    for option in shape.get("propertyNames", {}).get("anyOf", ()):
        keys |= {key: {} for key in option.get("enum", ())}
    for inner in (shape.get("additionalProperties"), *shape.get("anyOf", ())):
        keys |= own_keys(inner) if isinstance(inner, dict) else {}
    return keys


@cache
def _kind(plugin: Any) -> Kind:
    about = " ".join((inspect.getdoc(plugin) or "").partition("\n\n")[0].split())
    if plugin.family == "leaf":
        schema = arguments_of(plugin)
        boxes = [_box(n, s, n in schema["required"]) for n, s in schema["properties"].items()]
        return Kind(plugin.kind, about, True, boxes)
    shapes = {plugin.kind: NODES, **{key: {} for key in plugin.beside}, **plugin.shapes}
    groups = {key: shape for key, shape in shapes.items() if form_of(shape)}
    boxes = [
        Box(key, about=dict(plugin.beside).get(key, ""), required=key == plugin.kind)
        for key in shapes
        if key not in groups
    ]
    return Kind(plugin.kind, about, False, boxes, groups)


def _box(name: str, schema: Schema, required: bool) -> Box:
    options = list(_options(schema))
    takes = next((option["title"] for option in options if "title" in option), "")
    types = [option.get("type") for option in options]
    choices = [str(word) for option in options for word in option.get("enum", ())]
    holds: Any = "place" if takes == "a place" else "mapping" if "object" in types else ""
    if any("[x, y]" in str(option.get("items")) for option in options):
        holds, takes = "path", "a list of places, or a file"
    default = schema.get("default", "")
    return Box(
        name,
        takes,
        schema.get("description", ""),
        str(default).lower() if isinstance(default, bool) else str(default),
        required,
        holds,
        (*choices, *("true", "false") * ("boolean" in types)),
    )


def _options(schema: Schema) -> Iterator[Schema]:
    yield schema
    for option in schema.get("anyOf", ()):
        yield from _options(option)
