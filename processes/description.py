"""The OGC API - Processes description of a declaration, and inputs as that standard sends them."""

from collections.abc import Mapping
from copy import deepcopy
from functools import cache
from importlib.metadata import version
from typing import Any

from isolume.processes.declaration import Process
from isolume.processes.inputs import Inputs

type Schema = dict[str, Any]

_QUALIFIERS = {"value", "mediaType", "encoding", "schema"}
_NOT_IN_OPENAPI_30 = {"$defs", "discriminator", "examples", "patternProperties", "propertyNames"}


def describe(process: Process) -> dict[str, Any]:
    """The process description, without links. Schemas are in the OpenAPI 3.0 dialect."""
    return {
        "id": process.id,
        "version": _version(),
        "title": process.title,
        "description": process.description,
        "keywords": [process.group.value],
        "jobControlOptions": ["sync-execute", "async-execute"],
        "outputTransmission": ["value"],
        "inputs": deepcopy(_describe_inputs(process.inputs)),
        "outputs": {
            output.id: {
                "title": output.title,
                "description": output.description,
                "schema": {**deepcopy(dict(output.schema)), "contentMediaType": output.media_type},
            }
            for output in process.outputs
        },
        "example": {"inputs": deepcopy(dict(process.example))},
    }


def plain_inputs(given: Any) -> Any:
    """The inputs of an execute request, with each qualified value, `{"value": …}`, unwrapped."""
    if not isinstance(given, Mapping):
        return given
    return {
        name: [_unwrap(entry) for entry in value] if isinstance(value, list) else _unwrap(value)
        for name, value in given.items()
    }


def input_schema(entry: Mapping[str, Any]) -> Schema:
    """The schema of the whole value of a described input, which is an array if it occurs several times."""
    if entry["maxOccurs"] == 1:
        return entry["schema"]
    return {"anyOf": [entry["schema"], {"type": "array", "items": entry["schema"], "minItems": 1}]}


def summarize_input(entry: Mapping[str, Any]) -> str:
    """A described input's type, unit, limits and default in a few words: `number (m), ≥ 0, default 5`."""
    schema = entry["schema"]
    kind = entry.get("x-kind") or _kind(schema)
    words = [kind if entry["maxOccurs"] == 1 else f"list of {kind}s"]
    if "x-unit" in entry:
        words[0] += f" ({entry['x-unit']})"
    if "minimum" in schema:
        words.append(f"{'>' if schema.get('exclusiveMinimum') else '≥'} {schema['minimum']}")
    if "maximum" in schema:
        words.append(f"{'<' if schema.get('exclusiveMaximum') else '≤'} {schema['maximum']}")
    if entry["minOccurs"]:
        words.append("required")
    elif "default" in schema:
        default = schema["default"]
        words.append(f"default {str(default).lower() if isinstance(default, bool) else default}")
    return ", ".join(words)


def _kind(schema: Schema) -> str:
    if "enum" in schema:
        return " or ".join(map(str, schema["enum"]))
    if choices := schema.get("oneOf") or schema.get("anyOf"):
        return " or ".join(dict.fromkeys(map(_kind, choices)))
    if schema.get("type") == "array":
        items = schema["items"]
        return f"list of {_kind(items)}{'s' if 'type' in items and 'enum' not in items else ''}"
    return schema.get("format") or schema.get("type", "any")


def _unwrap(value: Any) -> Any:
    qualified = isinstance(value, Mapping) and "value" in value and value.keys() <= _QUALIFIERS
    return value["value"] if qualified else value


@cache
def _version() -> str:
    return version("isolume")


@cache
def _describe_inputs(model: type[Inputs]) -> dict[str, Any]:
    whole = model.model_json_schema()
    required = whole.get("required", [])
    # Required inputs first, then the process's own, then those of its base models.
    depth = {name: level for level, base in enumerate(model.__mro__) for name in getattr(base, "model_fields", ())}
    described = {}
    for name in sorted(whole["properties"], key=lambda name: (name not in required, depth.get(name, 0))):
        schema = _to_openapi_30(whole["properties"][name], whole.get("$defs", {}))
        entry = {"title": schema.pop("title", name), "description": schema.pop("description", "")}
        entry |= {"minOccurs": int(name in required), "maxOccurs": 1}
        if schema.get("type") == "array" and "x-kind" in schema["items"]:
            # Each scene or file is an occurrence, so that each can be given by reference.
            entry["maxOccurs"] = schema.get("maxItems", "unbounded")
            schema = schema["items"]
        if "x-unit" in schema:
            entry["additionalParameters"] = {"parameters": [{"name": "unit", "value": [schema["x-unit"]]}]}
        # The standard allows extensions beside a schema, but not in it.
        entry |= {key: value for key, value in schema.items() if key.startswith("x-")}
        described[name] = entry | {"schema": _without_extensions(schema)}
    return described


def _without_extensions(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_extensions(inner) for key, inner in value.items() if not key.startswith("x-")}
    return [_without_extensions(inner) for inner in value] if isinstance(value, list) else value


def _to_openapi_30(source: Schema, definitions: Mapping[str, Schema]) -> Schema:
    """Pydantic writes JSON Schema 2020-12; the standard asks for the older dialect, with no `$ref`."""
    schema = {key: value for key, value in source.items() if key not in _NOT_IN_OPENAPI_30}
    if "$ref" in schema:
        name = schema.pop("$ref").rpartition("/")[2]
        others = {key: value for key, value in definitions.items() if key != name}  # ends a recursion
        return _to_openapi_30(definitions.get(name, {"type": "object"}) | schema, others)
    if "anyOf" in schema:  # null only says that the input is optional
        schema["anyOf"] = [choice for choice in schema["anyOf"] if choice.get("type") != "null"]
        if len(schema["anyOf"]) == 1:
            return _to_openapi_30(schema.pop("anyOf")[0] | schema, definitions)
    if "default" in schema and schema["default"] is None:
        del schema["default"]
    if "const" in schema:
        schema["enum"] = [schema.pop("const")]
    for exclusive, bound in (("exclusiveMinimum", "minimum"), ("exclusiveMaximum", "maximum")):
        if exclusive in schema:
            schema[bound], schema[exclusive] = schema[exclusive], True
    if parts := schema.pop("prefixItems", None):
        schema["items"] = parts[0] if all(part == parts[0] for part in parts) else {"anyOf": parts}
    if schema.get("type") == "array":
        schema.setdefault("items", {})
    for key in ("items", "additionalProperties", "not"):
        if isinstance(schema.get(key), dict):
            schema[key] = _to_openapi_30(schema[key], definitions)
    for key in ("anyOf", "oneOf", "allOf"):
        if key in schema:
            schema[key] = [_to_openapi_30(choice, definitions) for choice in schema[key]]
    if "properties" in schema:
        schema["properties"] = {
            name: _to_openapi_30(value, definitions) for name, value in schema["properties"].items()
        }
    return schema
