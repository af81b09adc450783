"""What each plug-in takes, as JSON Schema: the source of editor schemas and of the reference."""

from __future__ import annotations

import inspect
import re
from functools import cache
from math import isfinite
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core.core_schema import DictSchema, ModelSchema, WithDefaultSchema

from matchtree.files.catalogue import Catalogue
from matchtree.files.dimensions import written
from matchtree.files.problems import Problems
from matchtree.files.workspace import workspace_around
from matchtree.project.loading import catalogue_of
from matchtree.tree.leaf.arguments import parameters_of

Schema = dict[str, Any]
_COMMENTED_FIELD = re.compile(
    r"((?:^ +# .+\n)*)^ +(\w+): .*?(?:  # (?!type:|noqa)(.+))?$", re.MULTILINE
)


def catalogue_for(folder: Path) -> Catalogue:
    """The stock plug-ins, and those of the workspace in this folder."""
    problems = Problems()
    catalogue = catalogue_of([workspace_around(folder)], problems)
    problems.raise_any()
    return catalogue


class _AsWritten(GenerateJsonSchema):
    """Python's defaults are in SI, but a schema must show them as a file would write them."""

    def default_schema(self, schema: WithDefaultSchema) -> JsonSchemaValue:
        return with_default(self.generate_inner(schema["schema"]), schema.get("default"))

    def model_schema(self, schema: ModelSchema) -> JsonSchemaValue:
        """The comment beside a field, or above it, is its description."""
        made = super().model_schema(schema)
        model: type = schema["cls"]
        for base in model.__mro__[: model.__mro__.index(BaseModel)][::-1]:
            _describe(made.get("properties", {}), base)
        return made

    def dict_schema(self, schema: DictSchema) -> JsonSchemaValue:
        """pydantic drops the title of the values, which is where their unit is told."""
        made = super().dict_schema(schema)
        if "values_schema" in schema and (values := self.generate_inner(schema["values_schema"])):
            made["additionalProperties"] = values
        return made

    def field_title_should_be_set(self, schema: object) -> bool:
        return False

    def sort(self, value: JsonSchemaValue, parent_key: str | None = None) -> JsonSchemaValue:
        return value


def _describe(properties: Schema, source: Any) -> None:
    for name, comment in _comments(source).items():
        if (key := name.removesuffix("_")) in properties:
            properties[key] = {**properties[key], "description": comment}


@cache
def _comments(source: Any) -> dict[str, str]:
    """The comment on each field of a class, or on each parameter of a function."""
    try:
        fields = _COMMENTED_FIELD.findall(inspect.getsource(source))
    except (OSError, TypeError):  # there is no source to read
        return {}
    said = (
        (name, beside or re.sub(r"\s+# ", " ", above).strip())
        for above, name, beside in fields[::-1]
    )
    return {name: comment for name, comment in said if comment}


def with_default(schema: Schema, default: object) -> Schema:
    if isinstance(default, float):
        kinds = [option.get("title", "") for option in schema.get("anyOf", [schema])]
        default = written(default, kinds[0]) if isfinite(default) else None
    is_plain = isinstance(default, str | int | float) and default != ""
    return {**schema, "default": default} if is_plain else schema


def model_schema(model: type[BaseModel]) -> Schema:
    """A model's schema, with no references left in it."""
    return _inlined(model.model_json_schema(schema_generator=_AsWritten))


def arguments_of(plugin: Any) -> Schema:
    """The schema of the mapping that a plug-in of any family but `node` takes."""
    if plugin.family == "leaf":
        parameters = parameters_of(plugin).values()
        properties = {
            p.name: with_default(
                _inlined(p.adapter.json_schema(schema_generator=_AsWritten)), p.default
            )
            for p in parameters
        }
        _describe(properties, plugin)
        required = [p.name for p in parameters if p.required and not p.subsystem]
        return {"type": "object", "properties": properties, "required": required}
    settings = getattr(plugin, "settings_type", None) or getattr(plugin, "Settings", plugin)
    schema = model_schema(settings)
    if getattr(plugin, "on", None):
        bus = {"type": "string", "description": "the entry of `buses` that it is plugged into"}
        schema["properties"] = {"bus": bus, **schema["properties"]}
        schema["required"] = ["bus", *schema.get("required", [])]
    return schema


def _inlined(schema: Schema) -> Schema:
    definitions = schema.pop("$defs", {})

    def inline(part: Any, within: tuple[str, ...]) -> Any:
        if isinstance(part, list):
            return [inline(item, within) for item in part]
        if not isinstance(part, dict):
            return part
        own = {key: inline(value, within) for key, value in part.items() if key != "$ref"}
        name = part.get("$ref", "").rpartition("/")[2]
        return (
            {**inline(definitions[name], (*within, name)), **own}
            if name not in ("", *within)
            else own
        )

    return dict(inline(schema, ()))
