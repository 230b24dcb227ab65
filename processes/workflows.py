"""Nested processes (OGC API - Processes, Part 3): an input that is the result of another process.

One in the place of a scene runs when the scene is opened. One in the place of any other input runs first.
"""

import json
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from isolume.core.errors import InvalidParameterError
from isolume.processes.declaration import Process
from isolume.processes.description import plain_inputs
from isolume.processes.inputs import as_list, validate_inputs
from isolume.processes.workflow_steps import Step, blaming, check_workflow, is_nested, nested_values, read_step, within
from isolume.stac.access import is_url, public_href
from isolume.stac.links import UrlLocator, item_href

if TYPE_CHECKING:
    from isolume.processes.context import Context
    from isolume.processes.job import Job

__all__ = ["check_workflow", "is_nested", "nested_scene", "nested_scenes", "run_workflow"]

_DONE: WeakKeyDictionary["Job", dict[str, Any]] = WeakKeyDictionary()


def run_workflow(job: "Job", process: Process, inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Run a process in `job`, with all that is nested in it. The results are in stored form."""
    from isolume.processes.context import Context  # which imports this module

    resolved = dict(inputs)
    for name in sorted(nested_values(process, inputs)):
        with blaming(name):
            values = [_value(job, entry) if is_nested(entry) else entry for entry in as_list(inputs[name])]
        resolved[name] = values if isinstance(inputs[name], list | tuple) else values[0]
    return Context(job, process, validate_inputs(process.inputs, resolved)).execute()


def nested_scenes(context: "Context", nested: Mapping[str, Any]) -> list[Any]:
    """Run it, and give a reference to each scene that it made."""
    references = as_list(_value(context.job, nested))
    if not all(isinstance(entry, str) or (isinstance(entry, dict) and "href" in entry) for entry in references):
        raise InvalidParameterError(f"the output of {public_href(str(nested['process']))} is not a scene")
    return references


def nested_scene(context: "Context", nested: Mapping[str, Any]) -> Any:
    references = nested_scenes(context, nested)
    if len(references) != 1:
        name = public_href(str(nested["process"]))
        raise InvalidParameterError(
            f"the nested process {name} makes {len(references)} scenes, not one. "
            'Choose one with "outputs": {"items": {"index": 0}}.'
        )
    return references[0]


def _value(job: "Job", nested: Mapping[str, Any]) -> Any:
    """Run a nested process. An item is given by its id, and an ItemCollection as a list of ids."""
    step = read_step(nested, job.base_url)
    if step.process is None:
        return _remote_value(job, step)
    with within(step):
        value = _chosen(_once(job, step, partial(run_workflow, job, step.process, step.inputs)), step)
    return _each_item(value, lambda item: item["id"])


def _once[T](job: "Job", step: Step, run: Callable[[], T]) -> T:
    """A step that stands in several places of a workflow runs once."""
    done = _DONE.setdefault(job, {})
    key = json.dumps([step.name, step.inputs, None if step.process else step.output], sort_keys=True, default=str)
    if key not in done:
        done[key] = run()
    return done[key]


def _remote_value(job: "Job", step: Step) -> Any:
    from isolume.processes.remote_jobs import RemoteJob
    from isolume.processes.sources import resolve_scene

    def run() -> tuple[dict[str, Any], str | None]:
        remote = RemoteJob(job, step.name)
        return plain_inputs(remote.run(_for_another_server(job, step.inputs), step.output)), remote.url

    results, job_url = _once(job, step, run)

    def catalogued(item: dict[str, Any]) -> str:
        item_id = str(resolve_scene(job, item).item_id)
        if source := job.staged.get(item_id):
            made_by = {"process": public_href(step.name), "job": job_url and public_href(job_url)}
            source["properties"]["isolume:made_by"] = made_by
            own = [
                link for link in item.get("links", []) if link.get("rel") == "self" and is_url(str(link.get("href")))
            ]
            source["links"] += [{"rel": "via", "href": public_href(link["href"])} for link in own]
        return item_id

    return _each_item(_chosen(results, step), catalogued)


def _for_another_server(job: "Job", inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Inputs with our items as URLs.

    A process of ours inside them is run and published first. The other server would have to ask us for it, and
    might wait for ever on the very worker that is waiting for that server.
    """
    from isolume.processes.execution import execute  # which imports this module

    def url(item: Mapping[str, Any]) -> dict[str, str]:
        return {"href": UrlLocator(str(job.base_url)).locate(item_href(item["collection"], item["id"]))}

    def convert(value: Any) -> Any:
        if isinstance(value, list):
            return [convert(entry) for entry in value]
        if isinstance(value, str) and job.base_url and (item := job.catalogue.get_item(value)):
            return url(item)
        if not is_nested(value):
            return value
        step = read_step(value, job.base_url, on_another_server=True)
        if step.process is None:
            return value | {"inputs": _for_another_server(job, step.inputs)}
        with within(step):
            results = execute(
                step.name,
                step.inputs,
                settings=job.settings,
                base_url=job.base_url,
                progress=lambda _, message: job.progress.say(message),
            )
        return _each_item(_chosen(results, step), url)

    return {name: convert(value) for name, value in inputs.items()}


def _chosen(results: Mapping[str, Any], step: Step) -> Any:
    """The output that was asked for; else the item or items; else the only one there is, besides a report."""
    others = [key for key in results if key != "report"] or list(results)
    defaults = [key for key in ("item", "items") if key in results] or (others if len(others) == 1 else [])
    key = step.output or next(iter(defaults), None)
    if key is None or key not in results:
        listed = ", ".join(map(str, results))[:200] or "nothing"
        raise InvalidParameterError(f'{public_href(step.name)} returned {listed}: choose one with "outputs"')
    if step.index is None:
        return results[key]
    try:
        return results[key]["features"][step.index]
    except (LookupError, TypeError):
        raise InvalidParameterError(f"the output {key} has no item with the index {step.index}") from None


def _each_item(value: Any, convert: Callable[[Any], Any]) -> Any:
    def is_item(entry: Any) -> bool:
        return isinstance(entry, dict) and entry.get("type") == "Feature" and "assets" in entry

    features = value.get("features") if isinstance(value, dict) else None
    if isinstance(features, list) and features and all(map(is_item, features)):
        return [convert(item) for item in features]
    return convert(value) if is_item(value) else value
