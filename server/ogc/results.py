"""The outcome of a job as a response, the same for a waiting client and at /jobs/{id}/results."""

import uuid
from typing import Any

from fastapi import Response
from fastapi.responses import JSONResponse
from pydantic_core import to_json

from isolume.processes.registry import get_process
from isolume.server.jobs.queue import Job, JobQueue, Status
from isolume.server.problems import ResultNotReadyError
from isolume.stac.links import UrlLocator


def results_response(queue: JobQueue, job: Job, base_url: str) -> Response:
    if job.error:
        return JSONResponse(job.error, job.error["status"])
    if job.status != Status.SUCCESSFUL:
        raise ResultNotReadyError(f"The job is {job.status}, and has no results yet.")
    request, stored = queue.request(job.id), queue.results(job.id)
    values = UrlLocator(base_url).render({key: stored[key] for key in request["outputs"] if key in stored})
    if request["response"] == "document":
        return JSONResponse(values)
    media_types = {output.id: output.media_type for output in get_process(job.process_id).outputs}
    parts = [(key, media_types[key], _encode(value, media_types[key])) for key, value in values.items()]
    if not parts:
        return Response(status_code=204)
    return Response(parts[0][2], media_type=parts[0][1]) if len(parts) == 1 else _multipart(parts)


def _encode(value: Any, media_type: str) -> bytes:
    return value.encode() if isinstance(value, str) and not media_type.endswith("json") else to_json(value)


def _multipart(parts: list[tuple[str, str, bytes]]) -> Response:
    boundary = uuid.uuid4().hex
    body = b"".join(
        f"--{boundary}\r\nContent-ID: <{key}>\r\nContent-Type: {media_type}\r\n\r\n".encode() + data + b"\r\n"
        for key, media_type, data in parts
    )
    media_type = f'multipart/related; boundary={boundary}; type="{parts[0][1]}"'
    return Response(body + f"--{boundary}--\r\n".encode(), media_type=media_type)
