"""Following a job on an OGC API - Processes server. The command line and nested processes both do this."""

import time
from collections.abc import Callable, Iterator
from typing import Any

import httpx

PATIENCE_S = 60
"""How long to go on asking a server that has stopped answering. It may be restarting."""

type Pause = Callable[[float], None]


def follow_job(
    read_status: Callable[[], dict[str, Any]], *, longest_pause_s: float, pause: Pause = time.sleep
) -> Iterator[dict[str, Any]]:
    """Yield the job's status document at growing intervals. The last one is that of the job's end."""
    seconds = 0.02
    while (status := read_status()).get("status") in ("accepted", "running"):
        yield status
        pause(seconds)
        seconds = min(seconds * 1.3, longest_pause_s)
    yield status


def ask_patiently(ask: Callable[[], httpx.Response | None], pause: Pause = time.sleep) -> httpx.Response | None:
    """Repeat `ask` until it gives a response. Return None if there is still none after `PATIENCE_S`."""
    deadline = time.monotonic() + PATIENCE_S
    while (response := ask()) is None and time.monotonic() <= deadline:
        pause(0.5)
    return response


def json_object(response: httpx.Response) -> dict[str, Any] | None:
    """The JSON object in a response, or None if it holds anything else."""
    try:
        document = response.json()
    except (ValueError, RecursionError):
        return None
    return document if isinstance(document, dict) else None
