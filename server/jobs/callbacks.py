"""Tells subscribers about their jobs, from threads that no job waits for.

The last callback of a job is due in the database until it is delivered, so it outlives the server.
"""

import logging
import threading
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy import update

from isolume.core.errors import AccessDeniedError, IsolumeError
from isolume.server.jobs.queue import JOBS, JobQueue, JobRecord, Status
from isolume.server.ogc.documents import results_document, status_info
from isolume.server.settings import ServerSettings
from isolume.stac.access import http
from isolume.stac.catalogue.schema import jobs

LOGGER = logging.getLogger(__name__)
_PAUSES_S = (1, 4, 15, 60, 300, 1800)
_TIMEOUT_S = 10
_LEASE_S = 60  # after which a delivery whose server was lost is made again
_PROGRESS_EVERY_S = 2
_AT_ONCE = 16


class Callbacks:
    """Delivery is at least once. The Link header of a callback names its job."""

    def __init__(self, settings: ServerSettings, queue: JobQueue) -> None:
        self.queue, self.allowed = queue, tuple(settings.allow_host)
        self._sending: list[threading.Thread] = []

    def progress_teller(self, job: JobRecord) -> Callable[[JobRecord], None]:
        """Call it with the job as it runs. Progress is sent one callback at a time, and never repeated."""
        url = (job.subscriber or {}).get("inProgressUri")
        sender, told, next_time = threading.Thread(), None, 0.0

        def tell(current: JobRecord) -> None:
            nonlocal sender, told, next_time
            if url and current.progress != told and time.monotonic() >= next_time and not sender.is_alive():
                told, next_time = current.progress, time.monotonic() + _PROGRESS_EVERY_S
                sender = _start(self._post, current, url, status_info(current, current.base_url or ""))

        return tell

    def send_due(self) -> None:
        self._sending = [thread for thread in self._sending if thread.is_alive()]
        now = datetime.now(UTC)
        is_due = jobs.c.callback_due <= now
        query = JOBS.where(is_due).order_by(jobs.c.callback_due).limit(_AT_ONCE - len(self._sending))
        with self.queue.database.connect() as connection:
            due = [JobRecord(*row) for row in connection.execute(query)]
        for job in due:
            if self._change(job, is_due, callback_due=now + timedelta(seconds=_LEASE_S)):
                self._sending.append(_start(self._deliver, job))

    def finish(self) -> None:
        """Give those under way a moment. One that is cut short is sent again."""
        deadline = time.monotonic() + 2
        for thread in self._sending:
            thread.join(max(deadline - time.monotonic(), 0))

    def _deliver(self, job: JobRecord) -> None:
        subscriber = job.subscriber or {}
        if job.status == Status.SUCCESSFUL:
            request, stored = self.queue.request(job.id), self.queue.results(job.id)
            url, body = subscriber.get("successUri"), results_document(job, request, stored, job.base_url or "")
        else:
            url, body = subscriber.get("failedUri"), job.error or {}
        failures = subscriber.get("failures", 0)
        if url is None or self._post(job, url, body) or failures >= len(_PAUSES_S):
            self._change(job, callback_due=None, subscriber=None)  # its URLs may hold secrets
        else:
            again = datetime.now(UTC) + timedelta(seconds=_PAUSES_S[failures])
            self._change(job, callback_due=again, subscriber=subscriber | {"failures": failures + 1})

    def _post(self, job: JobRecord, url: str, body: dict[str, Any]) -> bool:
        """False if trying again might help."""
        headers = {"Link": f"<{job.base_url or ''}/jobs/{job.id}>; rel=monitor"}
        try:
            answer = http.request(
                "POST", url, self.allowed, headers=headers, json=body, timeout=_TIMEOUT_S, retries=0, limit=2**20
            )
        except IsolumeError as error:  # the path of a webhook is often its secret, so the log has no URL
            LOGGER.warning("job %s: a callback failed (%s)", job.id, error.code)
            return isinstance(error, AccessDeniedError)
        if not answer.is_success:
            LOGGER.warning("job %s: a callback was answered with %d", job.id, answer.status_code)
        return answer.is_success

    def _change(self, job: JobRecord, *conditions: Any, **values: Any) -> bool:
        statement = update(jobs).where(jobs.c.id == job.id, jobs.c.status == job.status, *conditions)
        with self.queue.database.begin() as connection:
            return connection.execute(statement.values(**values)).rowcount == 1


def _start(target: Callable[..., object], job: JobRecord, *arguments: Any) -> threading.Thread:
    def run() -> None:
        try:
            target(job, *arguments)
        except Exception:
            LOGGER.exception("job %s: a callback failed", job.id)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    return thread
