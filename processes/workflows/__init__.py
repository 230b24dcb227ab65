"""Nested processes (OGC API - Processes, Part 3): an input that is the result of another process.

One in the place of a scene runs when the scene is opened. One in the place of any other input runs first.
"""

import json
import uuid
from collections.abc import Callable, Mapping
from contextlib import closing
from functools import partial
from typing import Any, Protocol
from weakref import WeakKeyDictionary

from threadpoolctl import threadpool_limits

from isolume.core.errors import InvalidParameterError, naming_input
from isolume.processes.framework.declaration import Group, Process
from isolume.processes.framework.external import ExternalProcess, split_result
from isolume.processes.framework.inputs import Inputs, as_list, validate_inputs
from isolume.processes.framework.ogc_description import describe, names_files, plain_inputs
from isolume.processes.loading.sources import resolve_scene
from isolume.processes.runtime.recording import with_recorded_values
from isolume.processes.runtime.workspace import OnPublish, Workspace
from isolume.processes.workflows.steps import Step, check_workflow, is_nested, nested_values, read_step, within
from isolume.stac.access import is_url, public_href
from isolume.stac.items.links import UrlLocator, item_href

__all__ = [
    "NestingContext",
    "check_workflow",
    "is_nested",
    "nested_scene",
    "nested_scenes",
    "run_and_publish",
    "run_steps",
]

_DONE: WeakKeyDictionary[Workspace, dict[str, Any]] = WeakKeyDictionary()


type Runner = Callable[[Workspace, Process, Inputs], dict[str, Any]]
"""Runs one process on validated inputs. It is passed in, because a running process calls back into this module."""


class NestingContext(Protocol):
    """The part of a `Context` that a nested process needs."""

    job: Workspace

    @staticmethod
    def run_in(job: Workspace, process: Process, inputs: Inputs) -> dict[str, Any]:
        """Run one process in a workspace, and return its results in stored form."""


def run_and_publish(
    job: Workspace, process: Process, inputs: Mapping[str, Any], run: Runner, on_publish: OnPublish | None = None
) -> dict[str, Any]:
    """Run a whole request, publish its items, and close the workspace. On any error nothing is published."""
    # Blocks already keep every core busy, so BLAS's own threads would only compete with them.
    with closing(job), threadpool_limits(1):
        results = run_steps(job, process, inputs, run)
        job.progress.say("Publishing")
        job.publish(results, on_publish)
    return results


def run_steps(job: Workspace, process: Process, inputs: Mapping[str, Any], run: Runner) -> dict[str, Any]:
    """Run a process in `job`, with all that is nested in it. The results are in stored form."""
    if process.group is not Group.CONFORMANCE:  # `echo` hands a linked file back as it is
        inputs = with_recorded_values(inputs, job.reach)
    resolved = {name: _with_own_files(job, process, name, value) for name, value in inputs.items()}
    for name in sorted(nested_values(process, inputs)):
        with naming_input(name):
            values = [_value(job, entry, run) if is_nested(entry) else entry for entry in as_list(resolved[name])]
        resolved[name] = values if isinstance(inputs[name], list | tuple) else values[0]
    checked = validate_inputs(process.inputs, resolved)
    if collection := getattr(checked, "collection", None):  # it is checked again on publishing, but that may be hours
        with naming_input("collection"):
            job.require_collection(collection)
    return run(job, process, checked)


def _with_own_files(job: Workspace, process: Process, name: str, value: Any) -> Any:
    """An input with paths for this server's URLs of uploads, if it can name files. Plain text stays as it is."""
    resolved = job.reach.resolve(value)
    if resolved is value or resolved == value:
        return value
    holds_options = isinstance(value, dict) and process.group is not Group.CONFORMANCE
    return resolved if holds_options or names_files(describe(process)["inputs"].get(name, {})) else value


def nested_scenes(context: NestingContext, nested: Mapping[str, Any]) -> list[Any]:
    """Run it, and give a reference to each scene that it made."""
    references = as_list(_value(context.job, nested, context.run_in))
    if not all(isinstance(entry, str) or (isinstance(entry, dict) and "href" in entry) for entry in references):
        raise InvalidParameterError(f"the output of {public_href(str(nested['process']))} is not a scene")
    return references


def nested_scene(context: NestingContext, nested: Mapping[str, Any]) -> Any:
    references = nested_scenes(context, nested)
    if len(references) != 1:
        name = public_href(str(nested["process"]))
        raise InvalidParameterError(
            f"the nested process {name} makes {len(references)} scenes, not one. "
            'Choose one with "outputs": {"items": {"index": 0}}.'
        )
    return references[0]


def _value(job: Workspace, nested: Mapping[str, Any], run: Runner) -> Any:
    """Run a nested process. An item is given by its id, and an ItemCollection as a list of ids."""
    step = read_step(nested, job.base_url, offered=job.settings.offered_processes())
    if step.process is None:
        return _remote_value(job, step, run)
    with within(step):
        if isinstance(step.process, ExternalProcess):
            return _external_value(job, step, step.process)
        value = _chosen(_once(job, step, partial(run_steps, job, step.process, step.inputs, run)), step)
    return _each_item(value, lambda item: item["id"])


def _external_value(job: Workspace, step: Step, process: ExternalProcess) -> Any:
    made = split_result(_once(job, step, partial(process.run, step.inputs, job.id)), process.media_types)
    return _chosen({name: value for name, (_, value) in made.items()}, step)


def _once[T](job: Workspace, step: Step, run: Callable[[], T]) -> T:
    """A step that stands in several places of a workflow runs once."""
    done = _DONE.setdefault(job, {})
    key = json.dumps([step.name, step.inputs, None if step.process else step.output], sort_keys=True, default=str)
    if key not in done:
        done[key] = run()
    return done[key]


def _remote_value(job: Workspace, step: Step, run: Runner) -> Any:
    from isolume.processes.workflows.remote import RemoteJob

    def run_there() -> tuple[dict[str, Any], str | None]:
        remote = RemoteJob(job, step.name)
        return plain_inputs(remote.run(_for_another_server(job, step.inputs, run), step.output)), remote.url

    results, job_url = _once(job, step, run_there)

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


def _for_another_server(job: Workspace, inputs: Mapping[str, Any], run: Runner) -> dict[str, Any]:
    """Inputs with our items as URLs.

    A process of ours inside them is run and published first. The other server would have to ask us for it, and
    might wait for ever on the very worker that is waiting for that server.
    """

    def url(item: Mapping[str, Any]) -> dict[str, str]:
        return {"href": UrlLocator(str(job.base_url)).locate(item_href(item["collection"], item["id"]))}

    def convert(value: Any) -> Any:
        if isinstance(value, list):
            return [convert(entry) for entry in value]
        if isinstance(value, str) and job.base_url and (item := job.catalogue.get_item(value)):
            return url(item)
        if not is_nested(value):
            return value
        step = read_step(value, job.base_url, on_another_server=True, offered=job.settings.offered_processes())
        if step.process is None:
            return value | {"inputs": _for_another_server(job, step.inputs, run)}
        with within(step):
            if isinstance(step.process, ExternalProcess):
                return _external_value(job, step, step.process)
            check_workflow(step.process, step.inputs, base_url=job.base_url, offered=job.settings.offered_processes())
            apart = Workspace(
                uuid.uuid4().hex,
                job.settings,
                trusted=False,
                base_url=job.base_url,
                listener=lambda _, message: job.progress.say(message),
                owner=job.owner,
                part_of=job.job_id,
            )
            results = run_and_publish(apart, step.process, step.inputs, run)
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
