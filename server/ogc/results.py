"""The outcome of a job as a response, the same for a waiting client and at /jobs/{id}/results."""

import base64
import uuid
from typing import Any

from fastapi import Request, Response
from pydantic_core import to_json

from isolume.processes.framework.declaration import Output
from isolume.processes.framework.external import whole_result
from isolume.server.jobs.queue import JobQueue, JobRecord
from isolume.server.ogc.documents import job_outputs, job_url, link, reference_to, rendered, results_document
from isolume.server.problems import ResultNotAvailableError, ResultNotReadyError
from isolume.server.service import base_url
from isolume.server.web.respond import respond, respond_problem, wants_html

type Part = tuple[dict[str, str], bytes]
"""The headers and body of one output."""


def results_response(request: Request, queue: JobQueue, job: JobRecord) -> Response:
    if job.error:
        return respond_problem(request, job.error)
    stored, asked, url = _stored(queue, job), queue.request(job.id), base_url(request)
    is_external = "external" in asked
    if is_external and not (asked["response"] or asked["references"] or wants_html(request)):
        return _single(_raw(*whole_result(stored), url))  # as pygeoapi would answer, which its clients expect
    made = job_outputs(job, asked, stored)
    wanted = {name: made[name] for name in asked["outputs"] if name in made}
    # The standard's default is raw, but few clients can read several raw outputs, which are multipart.
    is_raw_by_default = len(asked["outputs"]) == 1 or "multipart/related" in request.headers.get("accept", "")
    if wants_html(request) or asked["response"] == "document" or not (asked["response"] or is_raw_by_default):
        document = results_document(job, asked, stored, url)
        links = [link("alternate", f"{job_url(job, url)}/results?f=json", "Results as JSON")]
        page: dict[str, Any] = {"job": {"id": job.id, "processID": job.process_id}, "result": document, "links": links}
        page["is_external"] = is_external
        return respond(request, document, "jobs/results/index.html", **page)

    links_to = {
        name: reference_to(job, name, value, url, output)
        for name, (output, value) in wanted.items()
        if name in asked["references"]
    }
    if len(links_to) == len(wanted):
        response = Response(status_code=204)
        for name, to in links_to.items():
            response.headers.append("Link", f'<{to["href"]}>; rel="item"; type="{to["type"]}"; title="{name}"')
        return response
    parts: dict[str, Part] = {
        name: ({"Content-Type": links_to[name]["type"], "Content-Location": links_to[name]["href"]}, b"")
        if name in links_to
        else _raw(*made[name], url)
        for name in wanted
    }
    return _multipart(parts) if len(parts) > 1 else _single(*parts.values())


def output_response(request: Request, queue: JobQueue, job: JobRecord, output_id: str) -> Response:
    """One output, raw, whether or not the request selected it."""
    if job.error:
        return respond_problem(request, job.error)
    return _single(_raw(*_output(queue, job, output_id), base_url(request)))


def stored_output(queue: JobQueue, job: JobRecord, output_id: str) -> Any:
    return _output(queue, job, output_id)[1]


def _output(queue: JobQueue, job: JobRecord, output_id: str) -> tuple[Output, Any]:
    stored = _stored(queue, job)
    made = job_outputs(job, queue.request(job.id), stored)
    if output_id not in made:
        raise ResultNotAvailableError(f"The job has no output {output_id[:80]!r}, only {', '.join(made)}.")
    return made[output_id]


def _stored(queue: JobQueue, job: JobRecord) -> dict[str, Any]:
    if not job.has_ended:
        raise ResultNotReadyError(f"The job is {job.status}, and has no results yet.")
    if not (stored := queue.results(job.id)):
        raise ResultNotAvailableError(f"The job {'failed' if job.error else 'was dismissed'}, and has no results.")
    return stored


def _raw(output: Output, value: Any, url: str) -> Part:
    if not isinstance(value, str) or output.media_type.endswith("json"):
        media_type = output.media_type if output.media_type.endswith("json") else "application/json"
        return {"Content-Type": media_type}, to_json(rendered(output, value, url))
    if output.schema.get("contentEncoding") == "base64":
        return {"Content-Type": output.media_type}, base64.b64decode(value)
    return {"Content-Type": f"{output.media_type.partition(';')[0]}; charset=utf-8"}, value.encode()


def _single(part: Part) -> Response:
    """Another party's process may return a page made from its inputs, whose scripts must not run as ours."""
    return Response(
        part[1], headers=part[0] | {"X-Content-Type-Options": "nosniff", "Content-Security-Policy": "sandbox"}
    )


def _multipart(parts: dict[str, Part]) -> Response:
    boundary, body = uuid.uuid4().hex, b""
    for name, (headers, data) in parts.items():
        head = "".join(f"{key}: {value}\r\n" for key, value in {"Content-ID": f"<{name}>", **headers}.items())
        body += f"--{boundary}\r\n{head}\r\n".encode() + data + b"\r\n"
    first_type = next(iter(parts.values()))[0]["Content-Type"].partition(";")[0]
    media_type = f'multipart/related; boundary={boundary}; type="{first_type}"'
    return Response(body + f"--{boundary}--\r\n".encode(), media_type=media_type)
