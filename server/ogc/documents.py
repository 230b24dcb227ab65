"""A job's status and results as the standard's JSON documents."""

from dataclasses import replace
from typing import Any
from urllib.parse import quote

from isolume.processes.framework.declaration import Output
from isolume.processes.framework.external import ExternalOutput, split_result
from isolume.processes.framework.registry import all_processes
from isolume.server.jobs.queue import JobRecord, Status
from isolume.stac.catalogue.extents import format_time
from isolume.stac.items.links import UrlLocator, item_href

RELATIONS = "http://www.opengis.net/def/rel/ogc/1.0"


def job_url(job: JobRecord, base_url: str) -> str:
    return f"{base_url}/jobs/{job.id}"


def link(rel: str, href: str, title: str, media_type: str = "application/json") -> dict[str, str]:
    return {"rel": rel, "type": media_type, "title": title, "href": href}


def status_info(job: JobRecord, base_url: str) -> dict[str, Any]:
    """Times that have not come are left out."""
    url = job_url(job, base_url)
    links = [link("self", url, "Status")]
    if job.status == Status.SUCCESSFUL:
        links.append(link(f"{RELATIONS}/results", f"{url}/results", "Results"))
        links.append(link("http://www.w3.org/ns/prov#has_provenance", f"{url}/prov", "Provenance"))
    elif job.status == Status.FAILED:
        links.append(link(f"{RELATIONS}/exceptions", f"{url}/results", "The reason"))
    elif not job.has_ended:
        links.append(link("monitor", url, "Status, to ask again"))
    links.append(link("alternate", f"{url}?f=html", "Status as HTML", "text/html"))
    links.append(link("up", f"{base_url}/jobs", "Jobs"))
    times = {name: getattr(job, name) for name in ("created", "started", "finished", "updated")}
    return {
        "type": "process",
        "jobID": job.id,
        "processID": job.process_id,
        "status": job.status,
        "progress": job.progress,
        "message": job.message,
        **{name: format_time(moment) for name, moment in times.items() if moment},
        "links": links,
    }


def declared_output(job: JobRecord, output_id: str) -> Output:
    """A job can be older than the declaration of its process."""
    process = all_processes().get(job.process_id)
    declared = (output for output in (process.outputs if process else ()) if output.id == output_id)
    return next(declared, Output(output_id, output_id, ""))


def job_outputs(job: JobRecord, request: dict[str, Any], stored: dict[str, Any]) -> dict[str, tuple[Output, Any]]:
    """Each output that the job made, with its declaration and its value in stored form."""
    if "external" in request:
        return split_result(stored, request["external"]["media_types"]) if stored else {}
    declared = replace(job, process_id=request.get("process", job.process_id))  # an operator can give it another id
    return {name: (declared_output(declared, name), value) for name, value in stored.items()}


def reference_to(
    job: JobRecord, output_id: str, stored: Any, base_url: str, output: Output | None = None
) -> dict[str, str]:
    """A link to an output. That of an item is its place in the catalogue."""
    href = f"{job_url(job, base_url)}/results/{quote(output_id, safe='')}"
    if output_id == "item" and not isinstance(output, ExternalOutput):
        href = UrlLocator(base_url).locate(item_href(stored["collection"], stored["id"]))
    return {"href": href, "type": (output or declared_output(job, output_id)).media_type}


def results_document(job: JobRecord, request: dict[str, Any], stored: dict[str, Any], base_url: str) -> dict[str, Any]:
    """The requested outputs by id, each as a value or a link."""
    document: dict[str, Any] = {}
    made, is_echo = job_outputs(job, request, stored), request.get("process", job.process_id) == "echo"
    for output_id in (name for name in request["outputs"] if name in made):
        output, value = made[output_id]
        reference = reference_to(job, output_id, value, base_url, output)
        if output_id in request.get("references", ()):
            document[output_id] = reference
            continue
        value = document[output_id] = rendered(output, value, base_url)
        # The standard's document admits an object only as a bbox, a link or a qualified value. With its own
        # `href` an object is a link, and still reads as it does in every other place where results appear.
        if request.get("response") == "document" and isinstance(value, dict):
            if isinstance(output, ExternalOutput) or (is_echo and output_id == "object"):  # its keys are not ours
                document[output_id] = {"value": value, "mediaType": reference["type"]}
            elif "bbox" not in value:
                value.setdefault("href", reference["href"])
    return document


def rendered(output: Output, value: Any, base_url: str) -> Any:
    """The value of an output as a client gets it. That of another party's process is left as it is."""
    return value if isinstance(output, ExternalOutput) else UrlLocator(base_url).render(value)
