"""The CWL document of a process."""

from collections.abc import Mapping
from typing import Any

from isolume.processes.framework.declaration import Process
from isolume.processes.framework.ogc_description import describe

RESULTS = "results"

_SCALARS = {"string": "string", "integer": "int", "number": "double", "boolean": "boolean"}


def application_package(process: Process, image: str | None = None) -> dict[str, Any]:
    """A workflow of one step. The container is a hint, so that it also runs wherever isolume is installed."""
    described = describe(process)
    inputs = {name: _parameter(entry) for name, entry in described["inputs"].items()}
    bound = {name: _bound(name, parameter["type"]) for name, parameter in inputs.items()}
    outputs = {
        "stac_catalog": {"type": "Directory", "label": "The results, as a STAC catalogue"},
        "report": {"type": "File", "label": "The report, and any other output that is not an item"},
    }
    globs = {"stac_catalog": RESULTS, "report": "results.json"}
    workflow = {
        "class": "Workflow",
        "id": process.id,
        "label": process.title,
        "doc": process.description,
        "inputs": inputs,
        "outputs": {name: output | {"outputSource": f"run/{name}"} for name, output in outputs.items()},
        "steps": {"run": {"run": "#isolume", "in": {name: name for name in inputs}, "out": list(outputs)}},
    }
    tool = {
        "class": "CommandLineTool",
        "id": "isolume",
        "baseCommand": ["isolume", "cwl-step"],
        "arguments": [process.id],
        "hints": {"DockerRequirement": {"dockerPull": image or f"isolume:{described['version']}"}},
        "requirements": {
            "ResourceRequirement": {"coresMin": 1, "ramMin": 1024},
            "NetworkAccess": {"networkAccess": True},  # a staged item may point at remote assets
        },
        "inputs": bound,
        "outputs": {name: {"type": x["type"], "outputBinding": {"glob": globs[name]}} for name, x in outputs.items()},
    }
    # A runner starts at #main when it is given no other name.
    main = workflow | {"id": "main"}
    return {
        "cwlVersion": "v1.2",
        "$namespaces": {"s": "https://schema.org/"},
        "s:softwareVersion": described["version"],
        "s:version": described["version"],
        "$graph": [workflow, main, tool],
    }


def cwl_type(entry: Mapping[str, Any]) -> str:
    """Scenes are staged folders. An input with no plain CWL type is text, and may be JSON."""
    schema = entry["schema"]
    kind = {"scene": "Directory", "file": "File"}.get(entry.get("x-kind", ""))
    if schema.get("type") == "array" and schema["items"].get("type") in _SCALARS:
        return f"{_SCALARS[schema['items']['type']]}[]"
    return (kind or _SCALARS.get(schema.get("type", ""), "string")) + ("" if entry["maxOccurs"] == 1 else "[]")


def _parameter(entry: Mapping[str, Any]) -> dict[str, Any]:
    kind, schema = cwl_type(entry), entry["schema"]
    doc = entry["description"]
    if "enum" in schema:
        doc += f" One of: {', '.join(map(str, schema['enum']))}."
    if "x-unit" in entry:
        doc += f" Unit: {entry['x-unit']}."
    if "default" in schema:  # not CWL's default, as a process may ask whether an input was given
        doc += f" Default: {schema['default']}."
    return {"type": kind if entry["minOccurs"] else f"{kind}?", "label": entry["title"], "doc": doc.strip()}


def _bound(name: str, kind: str) -> dict[str, Any]:
    """Each value becomes one `name=value` argument. No shell reads it."""
    binding: dict[str, Any] = {"prefix": f"{name}=", "separate": False}
    plain, optional = kind.removesuffix("?"), ["null"] * kind.endswith("?")
    if plain.endswith("[]"):
        array = {"type": "array", "items": plain.removesuffix("[]"), "inputBinding": binding}
        return {"type": [*optional, array] if optional else array, "inputBinding": {"position": 1}}
    if plain == "boolean":  # which CWL would turn into a bare flag, or into nothing
        binding = {"valueFrom": f"{name}=$(self)"}
    return {"type": kind, "inputBinding": binding | {"position": 1}}
