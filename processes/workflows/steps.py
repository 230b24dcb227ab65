"""Reading a nested process, and checking a whole workflow before any of it runs."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote, urlsplit

from pydantic import create_model

from isolume.core.errors import InputError, InvalidParameterError, LimitExceededError, NoSuchProcessError, naming_input
from isolume.processes.framework.declaration import Process
from isolume.processes.framework.external import ExternalProcess
from isolume.processes.framework.inputs import as_list, validate_inputs
from isolume.processes.framework.ogc_description import describe, plain_inputs
from isolume.processes.framework.registry import Offered, OfferedProcess, all_processes, find_process
from isolume.stac.access import is_url, public_href

DEEPEST = 8
MAX_STEPS = 200

_MEMBERS = {"process", "inputs", "outputs", "response", "mode", "id"}
_PROCESS_URL = re.compile(r"(?P<root>https?://.+)/processes/(?P<id>[^/]+)(/execution)?/?")


@dataclass(frozen=True)
class Step:
    """A nested process. `process` is None if it is on another server, at `name`."""

    name: str
    process: OfferedProcess | None
    inputs: dict[str, Any]
    output: str | None
    index: int | None = None
    """Which one of several items to take."""


def is_nested(reference: Any) -> bool:
    """A report also has the key `process`, and may be given as an input."""
    return isinstance(reference, dict) and "process" in reference and "warnings" not in reference


def read_step(
    nested: Mapping[str, Any], base_url: str | None, *, on_another_server: bool = False, offered: Offered | None = None
) -> Step:
    """By default every process of ours is `offered`."""
    name, inputs, outputs = nested["process"], nested.get("inputs", {}), nested.get("outputs") or {}
    if not isinstance(name, str) or not isinstance(inputs, dict) or nested.keys() - _MEMBERS:
        raise InvalidParameterError('a nested process is {"process": URL or id, "inputs": {…}}, and may have "outputs"')
    if not isinstance(outputs, dict | list) or len(outputs) > 1 or not all(isinstance(key, str) for key in outputs):
        raise InvalidParameterError('a nested process gives one output, as in "outputs": {"item": {}}')
    output = next(iter(outputs), None)
    options = outputs.get(output) if isinstance(outputs, dict) else None
    index = options.get("index") if isinstance(options, dict) else None
    if index is not None and type(index) is not int:
        raise InvalidParameterError('one of several items is chosen by number: "outputs": {"items": {"index": 1}}')
    found = _PROCESS_URL.fullmatch(public_href(name))
    if is_url(name) and not found:
        raise InvalidParameterError(f"{public_href(name)[:200]} is not the URL of a process: http(s)://…/processes/ID")
    if not _is_same_server(found["root"], base_url) if found else on_another_server:
        return Step(name, None, inputs, output, index)
    process_id = unquote(found["id"]) if found else name.removeprefix("/").removeprefix("processes/")
    try:
        process = find_process(process_id, all_processes() if offered is None else offered)
    except NoSuchProcessError as error:  # the request is at fault, not its URL
        raise InvalidParameterError(error.message) from None
    if output is not None and output not in (known := [entry.id for entry in process.outputs]):
        raise InvalidParameterError(f"{process.id} has no output {output[:80]!r}, only {', '.join(known)}")
    plain = inputs if isinstance(process, ExternalProcess) else plain_inputs(inputs, process)
    return Step(process.id, process, plain, output, index)


def _is_same_server(url: str, base_url: str | None) -> bool:
    def key(text: str) -> tuple[Any, ...]:
        parts = urlsplit(text)
        host = "localhost" if parts.hostname in ("127.0.0.1", "::1", "0.0.0.0") else parts.hostname
        return host, parts.port or (443 if parts.scheme == "https" else 80), parts.path.rstrip("/")

    try:
        return base_url is not None and key(url) == key(base_url)
    except ValueError:
        return False


def check_workflow(
    process: Process, inputs: Any, *, base_url: str | None = None, offered: Offered | None = None
) -> list[Step]:
    """Validate the inputs of a process, and of each nested one that will run here, before any of them runs.

    It returns every step of the workflow.
    """
    steps: list[Step] = []

    def check(step: Step, depth: int) -> None:
        steps.append(step)
        if depth > DEEPEST or len(steps) > MAX_STEPS:
            raise LimitExceededError(f"a workflow may have {MAX_STEPS} processes, nested {DEEPEST} deep")
        if isinstance(step.process, ExternalProcess):  # its inputs mean what its processor takes them to mean
            return
        if step.process:
            _validate(step.process, step.inputs)
        for name, nested in nested_inputs(step.inputs):
            with naming_input(name):
                inner = read_step(nested, base_url, on_another_server=step.process is None, offered=offered)
                with within(inner):
                    check(inner, depth + 1)

    check(Step(process.id, process, inputs, None), 0)
    return steps


def nested_inputs(inputs: Mapping[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    return [(name, entry) for name, value in inputs.items() for entry in as_list(value) if is_nested(entry)]


def _validate(process: Process, inputs: Any) -> None:
    try:
        validate_inputs(process.inputs, inputs)
    except InvalidParameterError as error:
        pending = nested_values(process, inputs) if isinstance(inputs, Mapping) else set()
        if error.input_name not in pending:
            raise
        # Their values are not known yet, but the other inputs can be checked.
        unknown: dict[str, Any] = dict.fromkeys(pending, (Any, None))
        model = create_model(process.inputs.__name__, __base__=process.inputs, **unknown)
        validate_inputs(model, {name: value for name, value in inputs.items() if name not in pending})


def nested_values(process: Process, inputs: Mapping[str, Any]) -> set[str]:
    """The inputs, other than scenes, that hold a nested process."""
    names = {name for name, _ in nested_inputs(inputs)}
    described = describe(process)["inputs"] if names else {}
    return {name for name in names if name in described and described[name].get("x-kind") != "scene"}


@contextmanager
def within(step: Step) -> Iterator[None]:
    """Say which nested process a bad input belongs to."""
    try:
        yield
    except InputError as error:
        if step.process:
            error.message, error.input_name = f"in {step.name}: {error}", None
        elif error.input_name:
            error.message, error.input_name = f"in {public_href(step.name)}: {error}", None
        raise
