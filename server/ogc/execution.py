"""POST /processes/{id}/execution. A request is checked, then queued, whether or not the client waits."""

import logging
import re
from typing import Any

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool

from isolume.core.errors import InputError, InvalidParameterError, UnavailableError
from isolume.processes.framework.registry import find_process
from isolume.server.auth.policy import Writer, visible_job
from isolume.server.jobs.queue import JobRecord
from isolume.server.ogc.documents import job_url
from isolume.server.ogc.jobs import status_response
from isolume.server.ogc.requests import check_request, check_subscriber, read_body
from isolume.server.ogc.results import results_response, stored_output
from isolume.server.service import CurrentService, Service, base_url
from isolume.server.web.respond import wants_html
from isolume.stac.items.links import UrlLocator

LOGGER = logging.getLogger(__name__)
router = APIRouter()


@router.post("/processes/{process_id}/execution")
async def execute(process_id: str, request: Request, service: CurrentService, caller: Writer) -> Response:
    job = await run_in_threadpool(_accept, process_id, request, await request.body(), service, caller.owner)
    url, manager = job_url(job, base_url(request)), service.manager
    preferred = preferences(request.headers.getlist("prefer"))
    patience = int(wait) if re.fullmatch(r"[0-9]{1,6}", wait := preferred.get("wait", "")) else None
    if "respond-async" not in preferred:
        job = await manager.wait(job, patience, request.is_disconnected)
    if job.has_ended:
        response = await run_in_threadpool(results_response, request, manager.queue, job)
        response.headers.append("Link", f"<{url}>; rel=monitor")
        return response
    if "respond-async" not in preferred and patience is None:
        raise UnavailableError(f"The server is stopping. The job is kept, at {url}")
    response = await run_in_threadpool(status_response, request, job)
    response.status_code, response.headers["Location"] = 201, url
    response.headers["Preference-Applied"] = "respond-async" if "respond-async" in preferred else f"wait={patience}"
    return response


def preferences(headers: list[str]) -> dict[str, str]:
    """The preferences in Prefer headers (RFC 7240), and their values."""
    entries = (entry.partition(";")[0].partition("=") for entry in reversed(",".join(headers).split(",")))
    return {name.strip().lower(): value.strip(' "') for name, _, value in entries}


def _accept(process_id: str, request: Request, body: bytes, service: Service, owner: str | None) -> JobRecord:
    wants_html(request)  # a bad `f` is refused before anything is queued
    process, document = find_process(process_id, service.settings.offered_processes()), read_body(body)
    if isinstance(given := document.get("inputs"), dict):
        document["inputs"] = {name: _with_own_outputs(request, name, value) for name, value in given.items()}
    checked = check_request(process, document, service.settings, base_url(request))
    if process.id != process_id:
        checked["process"] = process.id
    if re.search(r"no-cache|no-store|max-age=0\b", request.headers.get("cache-control", "").lower()):
        checked["reuse"] = False
    subscriber = check_subscriber(document.get("subscriber"), service.settings)
    job = service.manager.submit(process_id, checked, base_url=base_url(request), owner=owner, subscriber=subscriber)
    LOGGER.info("job %s: %s accepted%s", job.id, process_id, f" from {owner}" if owner else "")
    return job


def _with_own_outputs(request: Request, name: str, value: Any) -> Any:
    """A link to an output of one of the caller's jobs here becomes that output, which a worker could not fetch."""
    if isinstance(value, list):
        return [_with_own_outputs(request, name, entry) for entry in value]
    href, jobs_url = value.get("href") if isinstance(value, dict) else value, f"{base_url(request)}/jobs/"
    if not (isinstance(href, str) and href.startswith(jobs_url) and "/results/" in href):
        return value
    job_id, _, output_id = href.removeprefix(jobs_url).partition("/results/")
    try:
        stored = stored_output(request.app.state.service.manager.queue, visible_job(request, job_id), output_id)
    except InputError as error:
        raise InvalidParameterError(error.message, name) from None
    return UrlLocator(base_url(request)).render(stored)
