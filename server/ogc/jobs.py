"""/jobs: the list, a job's status, and its results."""

from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from isolume.server.jobs.queue import Job, Status
from isolume.server.ogc.discovery import RELATIONS
from isolume.server.ogc.paging import Limit, Offset, page_links
from isolume.server.ogc.results import results_response
from isolume.server.service import CurrentService, base_url
from isolume.stac.catalogue.extents import format_time

router = APIRouter()


@router.get("/jobs")
def job_list(request: Request, service: CurrentService, limit: Limit = 10, offset: Offset = 0) -> Response:
    found = service.manager.queue.newest(limit=limit + 1, offset=offset)
    links = [_link("self", str(request.url), "This list")]
    links += page_links(request, limit, offset, has_more=len(found) > limit)
    url = base_url(request)
    return JSONResponse({"jobs": [status_info(job, url) for job in found[:limit]], "links": links})


@router.get("/jobs/{job_id}")
def job_status(job_id: str, request: Request, service: CurrentService) -> Response:
    return JSONResponse(status_info(service.manager.queue.get(job_id), base_url(request)))


@router.get("/jobs/{job_id}/results")
def job_results(job_id: str, request: Request, service: CurrentService) -> Response:
    queue = service.manager.queue
    return results_response(queue, queue.get(job_id), base_url(request))


def job_url(job: Job, base_url: str) -> str:
    return f"{base_url}/jobs/{job.id}"


def status_info(job: Job, base_url: str) -> dict[str, Any]:
    """The standard's status document. Times that have not come are left out."""
    url = job_url(job, base_url)
    links = [_link("self", url, "Status")]
    if job.status == Status.SUCCESSFUL:
        links.append(_link(f"{RELATIONS}/results", f"{url}/results", "Results"))
    elif job.status == Status.FAILED:
        links.append(_link(f"{RELATIONS}/exceptions", f"{url}/results", "The reason"))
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


def _link(rel: str, href: str, title: str) -> dict[str, str]:
    return {"rel": rel, "type": "application/json", "title": title, "href": href}
