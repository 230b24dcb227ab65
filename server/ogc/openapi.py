"""The OpenAPI 3.0 document: the fixed routes from openapi.yml, and an execute route for each process."""

from functools import cache
from importlib.metadata import version
from importlib.resources import files
from typing import Any

import yaml

from isolume.processes.framework.declaration import Process
from isolume.processes.framework.ogc_description import describe, input_schema
from isolume.processes.framework.registry import all_processes

MEDIA_TYPE = "application/vnd.oai.openapi+json;version=3.0"


def openapi_document(base_url: str, description: str, has_tokens: bool) -> dict[str, Any]:
    """It refers to no other document."""
    info = {"title": "isolume", "description": description, "version": version("isolume")}
    security: dict[str, Any] = {"security": [{"token": []}]} if has_tokens else {}
    return {"openapi": "3.0.3", "info": info, "servers": [{"url": base_url}], **security, **_routes()}


@cache
def _routes() -> dict[str, Any]:
    document = yaml.safe_load(files("isolume.server.ogc").joinpath("openapi.yml").read_text("utf-8"))
    # What stands for any process is also what each has in common.
    common = document["paths"]["/processes/{processID}/execution"]["post"]
    for process in all_processes().values():
        document["paths"][f"/processes/{process.id}/execution"] = {"post": common | _execute(process)}
    return document


def _execute(process: Process) -> dict[str, Any]:
    described = describe(process)
    properties = {
        name: {"title": entry["title"], "description": entry["description"], **_sent(entry)}
        for name, entry in described["inputs"].items()
    }
    inputs = {"type": "object", "additionalProperties": False, "properties": properties}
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
        "operationId": f"execute-{process.id}",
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
