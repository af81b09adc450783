"""JSON Schemas for the four kinds of file, with which an editor completes and checks YAML.

They catch unknown keys and wrong shapes. Names and units are left to `matchtree check`.
"""

from __future__ import annotations

import inspect
import json
from pathlib import Path
from typing import Any

from matchtree.authoring.signatures import Schema, arguments_of, model_schema
from matchtree.drawing.saving import save
from matchtree.files.catalogue import Catalogue
from matchtree.files.dimensions import Dimension
from matchtree.files.event_file import EventFile
from matchtree.files.map_file import MapFile
from matchtree.files.robot_file import RobotFile
from matchtree.files.workspace import FORMAT
from matchtree.rig.identity import Roster
from matchtree.tree.shapes import MODIFIER_SHAPES, NODE
from matchtree.tree.tree_file import TreeFile

_NAMES = {"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]}
_UNITS = {"type": ["string", "object"], "propertyNames": {"enum": list(Dimension._fields)}}
_WITH_A_NAME = {"type": "string", "pattern": r"\$"}


def schemas(catalogue: Catalogue) -> dict[str, Schema]:
    """Each kind of file's schema, with every plug-in in the catalogue."""
    robot, map = _layered(RobotFile), _layered(MapFile)
    tree, event = model_schema(TreeFile), _layered(EventFile)
    keys = robot["properties"]
    for key, family in [
        ("subsystems", "subsystem"),
        ("detectors", "detector"),
        ("mechanisms", "mechanism"),
        ("buses", "bus"),
    ]:
        keys[key]["additionalProperties"] = _by_kind(catalogue, family)
    keys["devices"]["additionalProperties"]["properties"]["driver"] = _by_kind(catalogue, "driver")
    keys |= {"calibrated": {"type": "array"}, **model_schema(Roster)["properties"]}
    map["properties"]["scoring"]["additionalProperties"] = _by_kind(catalogue, "rule")
    map["properties"]["tags"] = {"anyOf": [map["properties"]["tags"], {"type": "string"}]}
    tree["properties"]["root"] = NODE
    new_branch = {"type": "object", "maxProperties": 1, "additionalProperties": NODE}
    entries = {
        "type": ["array", "string"],
        "items": {"anyOf": [{"type": "string"}, NODE, new_branch]},
    }
    event["properties"]["plans"] = {"type": "object", "additionalProperties": entries}
    tree["definitions"] = event["definitions"] = _nodes(catalogue)

    found = {"robot": robot, "tree": tree, "map": map, "event": event}
    for kind, schema in found.items():
        schema |= {
            "$schema": "http://json-schema.org/draft-07/schema#",
            "title": f"matchtree {kind}",
        }
        schema["properties"] |= {"format": {"const": FORMAT}, "units": _UNITS}
    return found


def write_schemas(catalogue: Catalogue, folder: Path) -> list[Path]:
    paths = []
    for kind, schema in schemas(catalogue).items():
        paths.append(folder / f"{kind}.json")
        save(paths[-1], json.dumps(schema, indent=1) + "\n")
    return paths


def _layered(model: Any) -> Schema:
    schema: Schema = _loosened(model_schema(model))
    schema["properties"]["extends"] = _NAMES
    return schema


def _loosened(schema: Any) -> Any:
    """A file that extends another may leave any key out, or remove it with null."""
    if isinstance(schema, list):
        return [_loosened(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    kept = {
        k: _loosened(v) for k, v in schema.items() if not (k == "required" and isinstance(v, list))
    }
    if isinstance(types := kept.get("type"), str | list):
        kept["type"] = list(
            dict.fromkeys([*([types] if isinstance(types, str) else types), "null"])
        )
    return kept


def _by_kind(catalogue: Catalogue, family: str) -> Schema:
    """A mapping whose `kind` decides which other keys it takes."""
    cases = []
    for kind, plugin in catalogue.family(family).items():
        settings = _loosened(arguments_of(plugin))
        settings["properties"] = {**settings.get("properties", {}), "kind": {"const": kind}}
        is_this = {"properties": {"kind": {"const": kind}}, "required": ["kind"]}
        cases.append({"if": is_this, "then": settings})
    kinds = {"enum": sorted(catalogue.family(family))}
    return {"type": ["object", "null"], "properties": {"kind": kinds}, "allOf": cases}


def _nodes(catalogue: Catalogue) -> Schema:
    """`node`, and the two parts from which `tree.shapes` makes a node with further keys."""
    keys: Schema = {}
    bare = []
    for kind, leaf in catalogue.family("leaf").items():
        arguments = arguments_of(leaf)
        own = {
            name: {"anyOf": [each, _WITH_A_NAME]} for name, each in arguments["properties"].items()
        }
        forms = [
            {"type": "object", "properties": own, "additionalProperties": False},
            *own.values(),
        ][:2]
        if not arguments["required"]:
            bare.append(kind)
            forms.append({"type": "null"})
        keys[kind] = {"description": inspect.getdoc(leaf) or "", "anyOf": [*forms, _WITH_A_NAME]}
    for kind, node in catalogue.family("node").items():
        keys |= {key: node.shapes.get(key, {}) for key in (kind, *node.beside)}
        keys[kind] = {**keys[kind], "description": inspect.getdoc(node) or ""}
    keys |= MODIFIER_SHAPES
    return {
        "node_keys": {"enum": sorted(keys)},
        "open_node": {"anyOf": [{"enum": sorted(bare)}, {"type": "object", "properties": keys}]},
        "node": {
            "allOf": [{"$ref": "#/definitions/open_node"}],
            "propertyNames": {"$ref": "#/definitions/node_keys"},
        },
    }
