"""The OpenAPI 3.0 document: the fixed routes from openapi.yml, and those of each process and collection."""

from functools import cache
from importlib.metadata import version
from importlib.resources import files
from typing import Any

import yaml

from isolume.processes.framework.external import ExternalProcess
from isolume.processes.framework.ogc_description import describe, input_schema
from isolume.processes.framework.registry import OfferedProcess
from isolume.server.configuration import Configuration, load_configuration

MEDIA_TYPE = "application/vnd.oai.openapi+json;version=3.0"


def openapi_document(
    base_url: str, description: str, has_tokens: bool, configuration: Configuration | None = None
) -> dict[str, Any]:
    """It refers to no other document. Without a `configuration`, it describes every process."""
    configuration = configuration or load_configuration(None)
    info = _info(configuration.about) | {"description": description}
    security: dict[str, Any] = {"security": [{"token": []}]} if has_tokens else {}
    fixed = _read("openapi.yml")
    # What stands for any process is also what each has in common.
    common = fixed["paths"]["/processes/{processID}/execution"]["post"]
    paths = fixed["paths"] | {
        f"/processes/{name}/execution": {"post": common | _execute(process) | {"operationId": f"execute-{name}"}}
        for name, process in configuration.processes.items()
    }
    paths |= _collection_paths(configuration)
    return {"openapi": "3.0.3", "info": info, "servers": [{"url": base_url}], **security, **fixed, "paths": paths}


@cache
def _read(name: str) -> dict[str, Any]:
    return yaml.safe_load(files("isolume.server.ogc").joinpath(name).read_text("utf-8"))


def _info(about: dict[str, Any]) -> dict[str, Any]:
    def chosen(given: dict[str, Any], *keys: str) -> dict[str, str]:
        return {key: str(given[key]) for key in keys if given.get(key)}

    optional = {
        "termsOfService": about.get("terms_of_service"),
        "contact": chosen(about.get("provider", {}) | about.get("contact", {}), "name", "url", "email"),
        "license": chosen(about.get("license", {}), "name", "url"),
        "x-keywords": about.get("keywords"),
    }
    return {"title": about["title"], "version": version("isolume")} | {k: v for k, v in optional.items() if v}


def _collection_paths(configuration: Configuration) -> dict[str, Any]:
    routes, collections = _read("openapi_collections.yml"), configuration.resources("collection")
    listing = routes["any"][""]["get"] | {"summary": "The operator's own collections", "tags": ["Collections"]}
    return ({"/collections": {"get": listing}} if collections else {}) | {
        f"/collections/{name}{path}": {"get": route["get"] | {"tags": ["Collections"]}}
        for name, collection in collections.items()
        if collection.get("visibility") != "hidden"
        for kind in ("any", *(provider["type"] for provider in collection["providers"]))
        for path, route in routes[kind].items()
    }


def _execute(process: OfferedProcess) -> dict[str, Any]:
    is_external = isinstance(process, ExternalProcess)
    described = process.described if isinstance(process, ExternalProcess) else describe(process)
    # Another party's schemas may be in another dialect, or refer to other documents. Its description has them.
    properties = {
        name: {"title": entry["title"], "description": entry["description"], **({} if is_external else _sent(entry))}
        for name, entry in described["inputs"].items()
    }
    inputs = {"type": "object", "additionalProperties": is_external, "properties": properties}
    outputs = {name: {"$ref": "#/components/schemas/output"} for name in described["outputs"]}
    body: dict[str, Any] = {
        "type": "object",
        "properties": {
            "inputs": inputs,
            "outputs": {"type": "object", "additionalProperties": False, "properties": outputs},
            "response": {"type": "string", "enum": ["raw", "document"]},
            "subscriber": {"$ref": "#/components/schemas/subscriber"},
            "reuse": {"$ref": "#/components/schemas/reuse"},
        },
    }
    if required := [name for name, entry in described["inputs"].items() if entry["minOccurs"]]:
        inputs["required"], body["required"] = required, ["inputs"]
    return {
        "summary": process.title,
        "description": process.description,
        "tags": [process.group.value],
        "parameters": [{"$ref": "#/components/parameters/prefer"}],
        "requestBody": {
            "required": True,
            "content": {"application/json": {"schema": body, "example": described["example"]}},
        },
    }


def _sent(entry: dict[str, Any]) -> dict[str, Any]:
    """An input can be sent as it is, as a qualified value, or as a link."""
    forms = [{"$ref": f"#/components/schemas/{name}"} for name in ("qualifiedValue", "link")]
    schema = {key: value for key, value in entry["schema"].items() if not key.startswith("content")}  # not in 3.0
    return {"anyOf": [input_schema(entry | {"schema": schema}), *forms]}
