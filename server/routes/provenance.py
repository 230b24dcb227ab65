"""GET /jobs/{id}/prov: how a job's results came about, as W3C PROV-JSON.

It is read from the items, so it reaches back through nested processes and earlier jobs to the source products.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping
from importlib.metadata import version
from typing import Any
from urllib.parse import quote

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from pydantic_core import to_json

from isolume.processes.workflows.steps import is_nested
from isolume.server.auth.policy import visible_job
from isolume.server.jobs.queue import JobRecord, Status
from isolume.server.problems import ResultNotAvailableError, ResultNotReadyError
from isolume.server.service import CurrentService, base_url
from isolume.stac.access import public_href
from isolume.stac.catalogue import Catalogue
from isolume.stac.catalogue.extents import format_time
from isolume.stac.catalogue.indexing import parent_ids
from isolume.stac.items.links import UrlLocator, item_href
from isolume.stac.items.server_paths import hide_folders, map_texts

router = APIRouter()

_MAX_ITEMS = 5000


@router.get("/jobs/{job_id}/prov")
def job_provenance(job_id: str, request: Request, service: CurrentService) -> Response:
    job, queue = visible_job(request, job_id), service.manager.queue
    if job.status != Status.SUCCESSFUL:
        kind = ResultNotAvailableError if job.has_ended else ResultNotReadyError
        raise kind(f"The job is {job.status}. Only results have a provenance.")
    graph = _Graph(service.catalogue, base_url(request))
    graph.add_job(job, queue.request(job.id)["inputs"], queue.results(job.id))
    return JSONResponse(graph.records)


class _Graph:
    """An item is an entity, and the step that made it an activity."""

    def __init__(self, catalogue: Catalogue, url: str) -> None:
        self._catalogue, self._locator, self._serial = catalogue, UrlLocator(url), itertools.count(1)
        self.records: dict[str, dict[str, Any]] = defaultdict(dict)
        self.records["prefix"] = {"isolume": "urn:isolume:", "job": f"{url}/jobs/", "item": "urn:isolume:item:"}

    def add_job(self, job: JobRecord, inputs: Mapping[str, Any], results: Mapping[str, Any]) -> None:
        activity = f"job:{job.id}"
        times = {"prov:startTime": job.started or job.created, "prov:endTime": job.finished or job.updated}
        self._activity(activity, job.process_id, inputs, {key: format_time(time) for key, time in times.items()})
        made = [results["item"]] if "item" in results else results.get("items", {}).get("features", [])
        software = made[0]["properties"].get("processing:software", {}) if made else {}
        self._ran_on(activity, software.get("isolume", version("isolume")))
        if job.owner:
            person = f"isolume:user:{quote(job.owner, safe='')}"
            self.records["agent"][person] = {"prov:label": job.owner}
            self._relate("wasAssociatedWith", activity=activity, agent=person)

        final = {item["id"] for item in made}
        own = [item for item in self._catalogue.items_of_job(job.id) if item["id"] not in final]
        named = [item for text in set(_texts(inputs)) if (item := self._catalogue.get_item(text))]
        self._add_items([*made, *own, *named], activity, final)
        used = {parent for item in made for parent in parent_ids(item)} | {item["id"] for item in named}
        for item_id in sorted(used if made else used | {item["id"] for item in own}):
            self._relate("used", activity=activity, entity=f"item:{item_id}")
        for item in own:
            if (step := f"isolume:step:{item['id']}") in self.records["activity"]:
                self._relate("wasInformedBy", informed=activity, informant=step)
        for output in results.keys() - {"item", "items"}:
            entity = f"{activity}/results#{output}"
            self.records["entity"][entity] = {"prov:label": output}
            self._relate("wasGeneratedBy", entity=entity, activity=activity)

    def _add_items(self, waiting: list[dict[str, Any]], job_activity: str, final: set[str]) -> None:
        seen = {item["id"] for item in waiting}
        waiting = list({item["id"]: item for item in waiting}.values())
        while waiting:
            item = waiting.pop()
            entity, parents = self._entity(item), parent_ids(item)
            step = job_activity if item["id"] in final else self._step(item, parents)
            if step:
                self._relate("wasGeneratedBy", entity=entity, activity=step)
            for parent in parents:
                self._relate("wasDerivedFrom", generatedEntity=entity, usedEntity=f"item:{parent}")
                if parent not in seen:
                    seen.add(parent)
                    self.records["entity"][f"item:{parent}"] = {"prov:label": parent}  # all, if it was deleted
                    if len(seen) <= _MAX_ITEMS and (found := self._catalogue.get_item(parent)):
                        waiting.append(found)

    def _entity(self, item: Mapping[str, Any]) -> str:
        item = self._locator.hide(dict(item))
        url = self._locator.locate(item_href(item["collection"], item["id"]))
        fields = {"prov:location": _uri(url), "prov:label": str(item["properties"].get("title", item["id"]))}
        if source := item["assets"].get("source"):
            fields["isolume:source"] = self._locator.locate(source["href"])
        if via := [_uri(link["href"]) for link in item["links"] if link["rel"] == "via"]:
            fields["isolume:via"] = via
        files = [(key, asset["file:checksum"]) for key, asset in item["assets"].items() if "file:checksum" in asset]
        if files:
            fields["isolume:checksum"] = [f"{key} {checksum}" for key, checksum in files]
        self.records["entity"][f"item:{item['id']}"] = fields
        return f"item:{item['id']}"

    def _step(self, item: Mapping[str, Any], parents: list[str]) -> str | None:
        properties, step = self._locator.hide(dict(item))["properties"], f"isolume:step:{item['id']}"
        recipe = _member(_member(properties, "processing:expression"), "expression")
        if remote := _member(properties, "isolume:made_by"):
            job = {"prov:location": _uri(remote["job"])} if remote.get("job") else {}
            self.records["activity"][step] = {"prov:label": str(remote.get("process")), **job}
        elif "process" in recipe:
            self._activity(step, str(recipe["process"]), recipe.get("inputs", {}), {})
            self._ran_on(step, str(_member(properties, "processing:software").get("isolume", "unknown")))
        else:
            return None
        for parent in parents:
            self._relate("used", activity=step, entity=f"item:{parent}")
        return step

    def _activity(self, name: str, process_id: str, inputs: Any, more: Mapping[str, Any]) -> None:
        recorded = to_json(hide_folders(map_texts(inputs, public_href))).decode()
        self.records["activity"][name] = {"prov:label": process_id, "isolume:inputs": recorded, **more}

    def _ran_on(self, activity: str, release: str) -> None:
        agent = f"isolume:software:{quote(release, safe='')}"
        kind = {"$": "prov:SoftwareAgent", "type": "prov:QUALIFIED_NAME"}
        self.records["agent"][agent] = {"prov:type": kind, "prov:label": f"isolume {release}"}
        self._relate("wasAssociatedWith", activity=activity, agent=agent)

    def _relate(self, relation: str, **ends: str) -> None:
        self.records[relation][f"_:r{next(self._serial)}"] = {f"prov:{role}": end for role, end in ends.items()}


def _member(document: Mapping[str, Any], key: str) -> dict[str, Any]:
    """A client's item may hold anything under any key."""
    return document[key] if isinstance(document.get(key), dict) else {}


def _uri(url: Any) -> Any:
    return {"$": str(url), "type": "xsd:anyURI"}


def _texts(inputs: Mapping[str, Any]) -> Iterator[str]:
    """The values that may be ids of items."""
    for value in inputs.values():
        for entry in value if isinstance(value, list) else [value]:
            if isinstance(entry, str):
                yield entry
            elif isinstance(entry, dict) and not is_nested(entry) and isinstance(entry.get("href"), str):
                yield entry["href"].rpartition("/items/")[2]


OPENAPI_PATHS = {
    "/jobs/{jobId}/prov": {
        "get": {
            "operationId": "getProvenance",
            "summary": "How the results of a job came about",
            "parameters": [{"name": "jobId", "in": "path", "required": True, "schema": {"type": "string"}}],
            "responses": {
                "200": {
                    "description": "W3C PROV-JSON.",
                    "content": {"application/json": {"schema": {"type": "object"}}},
                },
                "default": {"$ref": "#/components/responses/Problem"},
            },
        }
    }
}
