"""POST /processes/{id}/execution. A request is checked, then queued, whether or not the client waits."""

import json
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from pydantic_core import from_json
from starlette.concurrency import run_in_threadpool

from isolume.core.errors import InvalidParameterError
from isolume.processes.declaration import Process
from isolume.processes.description import plain_inputs
from isolume.processes.inputs import validate_inputs
from isolume.processes.plugins import select_outputs
from isolume.processes.registry import get_process
from isolume.server.ogc.jobs import job_url, status_info
from isolume.server.ogc.results import results_response
from isolume.server.service import CurrentService, base_url

router = APIRouter()


@router.post("/processes/{process_id}/execution")
async def execute(process_id: str, request: Request, service: CurrentService) -> Response:
    process, url, manager = get_process(process_id), base_url(request), service.manager
    checked = await run_in_threadpool(check_request, process, await request.body())
    job = await run_in_threadpool(manager.submit, process.id, checked, base_url=url)
    if "respond-async" in preferences(request.headers.getlist("prefer")):
        headers = {"Location": job_url(job, url), "Preference-Applied": "respond-async"}
        return JSONResponse(status_info(job, url), 201, headers)
    response = await run_in_threadpool(results_response, manager.queue, await manager.wait(job), url)
    response.headers.append("Link", f"<{job_url(job, url)}>; rel=monitor")
    return response


def preferences(headers: list[str]) -> set[str]:
    """The names of the preferences in Prefer headers (RFC 7240)."""
    entries = ",".join(headers).split(",")
    return {entry.partition(";")[0].partition("=")[0].strip().lower() for entry in entries} - {""}


def check_request(process: Process, body: bytes) -> dict[str, Any]:
    """The request as the queue keeps it: plain `inputs`, the ids of `outputs`, and `response`."""
    try:
        text = body.decode(json.detect_encoding(body))  # Windows saves a request with a BOM, or as UTF-16
        document = from_json(text, allow_inf_nan=False)
    except ValueError as error:
        raise InvalidParameterError(f"not JSON ({error})", "body") from None
    if not isinstance(document, dict):
        raise InvalidParameterError('expected an object, such as {"inputs": {…}}', "body")
    if "inputs" not in document and document.keys() & process.inputs.model_fields.keys():
        raise InvalidParameterError('the inputs belong inside {"inputs": {…}}', "body")
    inputs = plain_inputs(document.get("inputs", {}))
    validate_inputs(process.inputs, inputs)

    outputs = select_outputs(process, document.get("outputs"))
    for name, options in (document.get("outputs") or {}).items():
        if not isinstance(options, dict) or options.get("transmissionMode", "value") != "value":
            raise InvalidParameterError(f'{name} takes {{}} or {{"transmissionMode": "value"}}', "outputs")
    # The standard's default is raw, but few clients can read several raw outputs, which are multipart.
    response = document.get("response") or ("raw" if len(outputs) == 1 else "document")
    if response not in ("raw", "document"):
        raise InvalidParameterError("expected raw or document", "response")
    return {"inputs": inputs, "outputs": outputs, "response": response}
