"""Running a process on another OGC API - Processes server, as one step of a job."""

import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any
from urllib.parse import urljoin, urlsplit, urlunsplit

import httpx

from isolume.core.errors import InputError, IsolumeError, UnavailableError
from isolume.processes.framework.ogc_polling import ask_patiently, follow_job, json_object
from isolume.processes.runtime.workspace import Workspace
from isolume.stac.access import http, public_href

LONGEST_RUN_S = 6 * 3600

_JSON = {"Accept": "application/json"}
_SYNCHRONOUS_TIMEOUT_S = 1800  # a server may ignore Prefer, and answer only when it is done


class RemoteJob:
    """One execution. `url` is that of its status, if the server gave one."""

    def __init__(self, job: Workspace, process_url: str) -> None:
        self._job, self._process_url = job, process_url
        self._name = public_href(process_url)
        self._status: dict[str, Any] = {}
        self.url: str | None = None

    def run(self, inputs: Mapping[str, Any], output: str | None) -> dict[str, Any]:
        """The results, by output id. If we stop waiting for any reason, the remote job is dismissed."""
        body: dict[str, Any] = {"inputs": inputs, "response": "document"}
        if output:
            body["outputs"] = {output: {}}
        self._job.progress.say(f"Starting {self._name}")
        execution = _below(self._process_url, "execution")
        headers = _JSON | {"Prefer": "respond-async"}
        try:
            response = self._request(
                "POST", execution, headers=headers, json=body, retries=0, timeout=_SYNCHRONOUS_TIMEOUT_S
            )
        except http.UnreachableError as error:
            raise UnavailableError(f"The nested process cannot be reached: {error}") from None
        if response.is_success and (location := response.headers.get("location")):
            self.url = urljoin(str(response.url), location)
        if response.status_code not in (201, 202):
            return _outputs(self._read(response), output)
        if self.url is None:
            raise UnavailableError(f"{self._name} accepted the job, but gave no Location to follow.")
        try:
            for _ in self._job.progress.track(self._poll(self.url), 100, f"Waiting for {self._name}"):
                pass
        except BaseException:
            with suppress(IsolumeError):
                self._request("DELETE", self.url, retries=0, timeout=1)
            raise
        results = self._get(_below(self.url, "results"))
        if self._status["status"] != "successful":
            reason = str(self._status.get("message", "no reason was given"))[:1000]
            kind = InputError if results.status_code in (400, 403) else UnavailableError
            raise kind(f"the job of {self._name} is {self._status['status']}: {reason}")
        return _outputs(self._read(results), output)

    def _poll(self, url: str) -> Iterator[None]:
        """Yields once for each percent of the remote job's progress."""
        deadline, done = time.monotonic() + LONGEST_RUN_S, 0
        for status in follow_job(lambda: self._read(self._get(url)), longest_pause_s=2, pause=self._pause):
            self._status = status
            if not isinstance(self._status.get("status"), str):
                raise UnavailableError(f"{public_href(url)} is not the status of a job.")
            if self._status["status"] not in ("accepted", "running"):
                return
            if time.monotonic() > deadline:
                raise UnavailableError(f"{self._name} did not finish in {LONGEST_RUN_S} seconds.")
            percent = self._status.get("progress")
            while isinstance(percent, int | float) and done < min(percent, 100):
                done += 1
                yield

    def _pause(self, seconds: float) -> None:
        """In short steps, since reporting progress is how a job learns that it was dismissed."""
        while seconds > 0:
            self._job.progress.say(f"Waiting for {self._name}")
            time.sleep(min(seconds, 0.25))
            seconds -= 0.25

    def _get(self, url: str) -> httpx.Response:
        def ask() -> httpx.Response | None:
            with suppress(http.UnreachableError):
                response = self._request("GET", url, headers=_JSON, retries=0, timeout=30)
                has_failed = self._status.get("status") == "failed"  # then the status code is the job's own
                if has_failed or response.status_code not in (429, 502, 503, 504):
                    return response
            return None

        if (answer := ask_patiently(ask, self._pause)) is None:
            raise UnavailableError(f"{self._name} stopped answering. Its job is {public_href(url)}.")
        return answer

    def _request(self, method: str, url: str, **options: Any) -> httpx.Response:
        return http.request(method, url, self._job.access.hosts, **options)

    def _read(self, response: httpx.Response) -> dict[str, Any]:
        document = json_object(response)
        if not response.is_success:
            problem = document or {}
            reason = str(problem.get("detail") or problem.get("description") or response.reason_phrase)[:1000]
            kind = InputError if response.is_client_error and response.status_code != 429 else UnavailableError
            raise kind(f"{self._name} answered HTTP {response.status_code}: {reason}")
        if document is None:
            raise UnavailableError(f"{self._name} did not answer with a JSON object. Is it an OGC API process?")
        return document


def _below(url: str, segment: str) -> str:
    parts = urlsplit(url)
    return urlunsplit(parts._replace(path=f"{parts.path.rstrip('/').removesuffix('/' + segment)}/{segment}"))


def _outputs(document: dict[str, Any], wanted: str | None) -> dict[str, Any]:
    """A map from output id to value, also from pygeoapi's {"outputs": [{"id": …, "value": …}]} and its bare values."""
    listed = document["outputs"] if document.keys() == {"outputs"} else document
    found: dict[str, Any] = {}
    for entry in listed if isinstance(listed, list) else [listed]:
        if not isinstance(entry, dict):
            found[wanted or "result"] = entry
        elif "value" in entry and isinstance(entry.get("id"), str):
            found[entry["id"]] = entry["value"]
        elif entry.get("type") in ("Feature", "FeatureCollection"):
            found[wanted or "item"] = entry
        else:
            found |= entry
    return found
