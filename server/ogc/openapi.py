"""The OpenAPI 3.0 document: the fixed routes from openapi.yml, and an execute route for each process."""

from functools import cache
from importlib.metadata import version
from importlib.resources import files
from typing import Any

import yaml

from isolume.processes.declaration import Process
from isolume.processes.description import describe, input_schema
from isolume.processes.registry import all_processes

MEDIA_TYPE = "application/vnd.oai.openapi+json;version=3.0"


def openapi_document(base_url: str, description: str) -> dict[str, Any]:
    """It refers to no other document."""
    info = {"title": "isolume", "description": description, "version": version("isolume")}
    return {"openapi": "3.0.3", "info": info, "servers": [{"url": base_url}], **_routes()}


@cache
def _routes() -> dict[str, Any]:
    document = yaml.safe_load(files("isolume.server.ogc").joinpath("openapi.yml").read_text("utf-8"))
    for process in all_processes().values():
        document["paths"][f"/processes/{process.id}/execution"] = {"post": _execute(process)}
    return document


def _execute(process: Process) -> dict[str, Any]:
    described = describe(process)
    properties = {
        name: {"title": entry["title"], "description": entry["description"], **input_schema(entry)}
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
        "responses": {
            "200": {"$ref": "#/components/responses/Results"},
            "201": {"$ref": "#/components/responses/Status"},
            "default": {"$ref": "#/components/responses/Problem"},
        },
    }
