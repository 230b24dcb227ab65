"""Reads and checks the body of an execute request. Nothing here opens a file or contacts a host."""

import json
import math
from typing import Any
from urllib.parse import urlsplit

from pydantic_core import from_json

from isolume.core.errors import AccessDeniedError, InvalidParameterError, LimitExceededError
from isolume.processes.framework.declaration import Process
from isolume.processes.framework.external import ExternalProcess
from isolume.processes.framework.ogc_description import describe, plain_inputs
from isolume.processes.framework.registry import Offered, OfferedProcess
from isolume.processes.loading.linked_values import linked_inputs
from isolume.processes.plugins import select_outputs
from isolume.processes.workflows.steps import Step, check_workflow
from isolume.server.settings import ServerSettings
from isolume.stac.access.hosts import is_named, is_public_address

MAX_LEVELS = 64
_CALLBACKS = ("successUri", "inProgressUri", "failedUri")
_MEMBERS = ("inputs", "outputs", "response", "subscriber", "reuse")
_IGNORED_MEMBERS = ("process", "id", "mode")  # clients of the standard's drafts send these


def read_body(body: bytes) -> dict[str, Any]:
    try:
        text = body.decode(json.detect_encoding(body))  # Windows saves a request with a BOM, or as UTF-16
        document = from_json(text, allow_inf_nan=False)
    except ValueError as error:
        raise InvalidParameterError(f"not JSON ({error})", "body") from None
    if not isinstance(document, dict):
        raise InvalidParameterError('expected an object, such as {"inputs": {…}}', "body")
    level: list[Any] = [document]
    for _ in range(MAX_LEVELS):
        values = [value for entry in level for value in (entry.values() if isinstance(entry, dict) else entry)]
        if any(type(value) is float and math.isinf(value) for value in values):
            raise InvalidParameterError("a number is too large", "body")
        if not (level := [value for value in values if isinstance(value, dict | list)]):
            return document
    raise LimitExceededError(f"nested more than {MAX_LEVELS} levels deep", "body")


def check_request(
    process: OfferedProcess, document: dict[str, Any], settings: ServerSettings, base_url: str
) -> dict[str, Any]:
    """The request as the queue keeps it: see `JobQueue.request`."""
    names = process.described["inputs"] if isinstance(process, ExternalProcess) else process.inputs.model_fields
    if "inputs" not in document and document.keys() & names.keys() - set(_MEMBERS):
        raise InvalidParameterError('the inputs belong inside {"inputs": {…}}', "body")
    if document and not document.keys() & {*_MEMBERS, *_IGNORED_MEMBERS}:
        raise InvalidParameterError(f"it has none of the keys {', '.join(_MEMBERS)}", "body")
    if not isinstance(inputs := document.get("inputs", {}), dict):
        raise InvalidParameterError("expected an object that maps input names to values", "inputs")
    is_repeatable = False  # nothing tells what another party's process depends on
    if not isinstance(process, ExternalProcess):
        inputs = plain_inputs(inputs, process)
        _check_lengths(process, inputs, settings.max_scenes)
        steps = _check_values(process, inputs, base_url, settings.offered_processes())
        is_repeatable = not any(isinstance(step.process, ExternalProcess) for step in steps)
    outputs = select_outputs(process, document.get("outputs"))
    options = document.get("outputs") or {}
    references = [name for name in options if _is_by_reference(process, name, options[name])]
    if document.get("response") not in (None, "raw", "document"):
        raise InvalidParameterError("expected raw or document", "response")
    if not isinstance(reuse := document.get("reuse", True), bool):
        raise InvalidParameterError("expected true or false", "reuse")
    checked = {"inputs": inputs, "outputs": outputs, "references": references, "reuse": reuse and is_repeatable}
    if isinstance(process, ExternalProcess):
        media_types = {name: process.media_types[name] for name in (*outputs, *process.media_types)}
        checked["external"] = {"outputs": options or None, "media_types": media_types}
    return checked | {"response": document.get("response")}


def check_subscriber(given: Any, settings: ServerSettings) -> dict[str, str] | None:
    """The callback URLs. An address is checked here, and a name when it is called."""
    if given is None:
        return None
    if not isinstance(given, dict):
        raise InvalidParameterError(f"expected an object with {', '.join(_CALLBACKS)}", "subscriber")
    # The standard's schema spells one of them both ways.
    urls = {name.replace("Url", "Uri"): url for name, url in given.items() if url is not None}
    for name, url in urls.items():
        if name not in _CALLBACKS:
            raise InvalidParameterError(f"expected only {', '.join(_CALLBACKS)}", "subscriber")
        host, port = _address(name, url)
        if _is_private(host) and not is_named(host, port, settings.allow_host):
            message = f"{host} is private, loopback or link-local. The operator can permit it with --allow-host."
            raise AccessDeniedError(message, "subscriber")
    return urls or None


def _check_lengths(process: Process, inputs: dict[str, Any], most: int) -> None:
    for name, entry in describe(process)["inputs"].items():
        if entry["maxOccurs"] != 1 and name in inputs:
            given = inputs[name] if isinstance(inputs[name], list) else [inputs[name]]
            members = (one.get("features") if isinstance(one, dict) else None for one in given)
            count = sum(len(listed) if isinstance(listed, list) else 1 for listed in members)
            if count > most and entry.get("x-kind") == "scene":
                raise LimitExceededError(f"{count:,} scenes are more than {most:,} (ISOLUME_MAX_SCENES)", name)


def _check_values(process: Process, inputs: dict[str, Any], base_url: str, offered: Offered) -> list[Step]:
    """The workflow's steps, if they are known. Values that are still to be fetched are checked by the job."""
    linked = linked_inputs(process, inputs)
    try:
        known = {name: value for name, value in inputs.items() if name not in linked} if linked else inputs
        return check_workflow(process, known, base_url=base_url, offered=offered)
    except InvalidParameterError as error:
        if not linked or error.input_name not in (*linked, "inputs"):
            raise
        return []


def _is_by_reference(process: OfferedProcess, name: str, options: Any) -> bool:
    mode = options.get("transmissionMode", "value") if isinstance(options, dict) else None
    if mode not in ("value", "reference") or not isinstance(options.get("format", {}), dict):
        raise InvalidParameterError(f'{name} takes {{}}, or {{"transmissionMode": "value" or "reference"}}', "outputs")
    made = next(output.media_type for output in process.outputs if output.id == name)
    asked = str(options.get("format", {}).get("mediaType", made)).partition(";")[0].strip().lower()
    if asked != made.partition(";")[0] and not (asked == "application/json" and made.endswith("json")):
        raise InvalidParameterError(f"{name} comes only as {made}", "outputs")
    return mode == "reference"


def _address(name: str, url: Any) -> tuple[str, int]:
    try:
        if isinstance(url, str) and url.isprintable() and len(url) <= 8192:
            parts = urlsplit(url)
            if parts.scheme in ("http", "https") and parts.hostname:
                return parts.hostname, parts.port or (443 if parts.scheme == "https" else 80)
    except ValueError:
        pass
    raise InvalidParameterError(f"{name} is not an http or https URL", "subscriber")


def _is_private(host: str) -> bool:
    try:
        return host == "localhost" or not is_public_address(host)
    except ValueError:  # a name
        return False
