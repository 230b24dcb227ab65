"""A small client of OGC API - Processes, for `isolume run --server` and the demo."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any
from urllib.parse import quote

import httpx

from isolume.core.errors import InvalidParameterError, IsolumeError, UnavailableError
from isolume.server.problems import from_problem

_PATIENCE_S = 60  # for a server that restarts while a job is being followed


def run_remote(
    server_url: str, process_id: str, inputs: Mapping[str, Any], progress: Callable[[float, str], None] | None = None
) -> dict[str, Any]:
    """Start a job, follow it, and return its results document, or raise the reason why it failed."""
    with _connect(server_url) as client:
        response = client.post(
            f"processes/{quote(process_id, safe='')}/execution",
            json={"inputs": dict(inputs), "response": "document"},
            headers={"Prefer": "respond-async"},
        )
        document = _read(response)
        if response.status_code != 201:  # the server chose to answer at once
            return document
        job_url = str(response.url.join(response.headers["Location"]))
        pause = 0.02
        while (status := _poll(client, job_url)).get("status") in ("accepted", "running"):
            if progress:
                progress(status.get("progress", 0) / 100, status.get("message", ""))
            time.sleep(pause)
            pause = min(pause * 1.3, 0.25)
        results = _poll(client, f"{job_url}/results")  # for a failed job, this is the reason
        if status.get("status") != "successful":
            raise IsolumeError(f"The job is {status.get('status')}: {status.get('message')}")
        if progress:
            progress(1.0, "Done")
        return results


def describe_remote(server_url: str, process_id: str) -> dict[str, Any]:
    """The server's description of a process."""
    with _connect(server_url) as client:
        return _read(client.get(f"processes/{quote(process_id, safe='')}"))


@contextmanager
def _connect(server_url: str) -> Iterator[httpx.Client]:
    try:
        url = httpx.URL(server_url)
    except httpx.InvalidURL:
        url = httpx.URL()
    if url.scheme not in ("http", "https") or not url.host:
        raise InvalidParameterError("expected a URL, such as http://127.0.0.1:5000", "server")
    is_local = url.host in ("127.0.0.1", "localhost", "::1")  # which a proxy could not reach
    headers = {"Accept": "application/json"}
    try:
        with httpx.Client(
            base_url=url, headers=headers, timeout=60, follow_redirects=True, trust_env=not is_local
        ) as client:
            yield client
    except httpx.HTTPError as error:
        raise UnavailableError(f"Cannot reach {url.scheme}://{url.netloc.decode()}: {error}") from error


def _poll(client: httpx.Client, url: str) -> dict[str, Any]:
    deadline = time.monotonic() + _PATIENCE_S
    while True:
        try:
            return _read(client.get(url))
        except httpx.TransportError as error:
            if time.monotonic() > deadline:
                raise UnavailableError(f"The server stopped answering. The job is at {url}") from error
            time.sleep(0.5)


def _read(response: httpx.Response) -> dict[str, Any]:
    try:
        document = response.json()
    except ValueError:
        document = None
    if not isinstance(document, dict):
        raise UnavailableError(
            f"The answer to {response.url.path} was {response.status_code}, with no JSON document. "
            "Is this the root of an OGC API - Processes server?"
        )
    if response.is_error:
        raise from_problem(document, response.status_code)
    return document
