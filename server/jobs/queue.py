"""The bounded queue, and every change of a job's state.

accepted → running → successful or failed. A running job whose worker is lost is accepted again.
"""

import uuid
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, func, insert, select, update

from isolume.server.problems import NoSuchJobError, Problem, QueueFullError
from isolume.stac.catalogue import Database
from isolume.stac.catalogue.tables import jobs


class Status(StrEnum):
    """The standard's status codes."""

    ACCEPTED = "accepted"
    RUNNING = "running"
    SUCCESSFUL = "successful"
    FAILED = "failed"
    DISMISSED = "dismissed"


@dataclass(frozen=True)
class Job:
    """A row of the jobs table, without the request and results, which can be large."""

    id: str
    process_id: str
    status: str
    progress: int
    message: str
    owner: str | None
    request_hash: str | None
    attempts: int
    worker: str | None
    heartbeat: datetime | None
    created: datetime
    started: datetime | None
    finished: datetime | None
    updated: datetime
    base_url: str | None
    error: Problem | None
    subscriber: dict[str, Any] | None

    @property
    def has_ended(self) -> bool:
        return self.status not in (Status.ACCEPTED, Status.RUNNING)


class AttemptOverError(Exception):
    """The job is no longer this attempt's to work on."""


_JOBS = select(*(jobs.c[name] for name in Job.__dataclass_fields__))
_NEXT = _JOBS.where(jobs.c.status == Status.ACCEPTED).order_by(jobs.c.created).limit(1)


class JobQueue:
    """Methods that take a `Job` act only while that attempt at it is still running."""

    def __init__(self, database: Database) -> None:
        self.database = database

    def add(self, process_id: str, request: dict[str, Any], *, capacity: int, **columns: Any) -> Job:
        """Accept a job, unless `capacity` jobs are waiting. `columns` are further fields of `Job`."""
        job_id, now = str(uuid.uuid4()), datetime.now(UTC)
        row = {"id": job_id, "process_id": process_id, "request": request, "created": now, "updated": now}
        row |= {"status": Status.ACCEPTED, "progress": 0, "attempts": 0, "message": "Waiting for a worker"}
        with self.database.begin() as connection:
            waiting = connection.execute(select(func.count()).where(jobs.c.status == Status.ACCEPTED))
            if waiting.scalar_one() >= capacity:
                raise QueueFullError(f"The queue is full ({capacity} waiting). Try again later.")
            connection.execute(insert(jobs).values(row | columns))
            return _get(connection, job_id)

    def get(self, job_id: str) -> Job:
        with self.database.connect() as connection:
            return _get(connection, job_id)

    def request(self, job_id: str) -> dict[str, Any]:
        """The checked execute request: `inputs`, `outputs` and `response`."""
        with self.database.connect() as connection:
            return connection.execute(select(jobs.c.request).where(jobs.c.id == job_id)).scalar_one()

    def results(self, job_id: str) -> dict[str, Any]:
        """The results of a successful job, in stored form."""
        with self.database.connect() as connection:
            return connection.execute(select(jobs.c.results).where(jobs.c.id == job_id)).scalar_one()

    def newest(self, *, limit: int, offset: int = 0) -> list[Job]:
        query = _JOBS.order_by(jobs.c.created.desc(), jobs.c.id).limit(limit).offset(offset)
        with self.database.connect() as connection:
            return [Job(*row) for row in connection.execute(query)]

    def silent(self, seconds: float) -> list[Job]:
        """Running jobs that have had no heartbeat for so long."""
        since = datetime.now(UTC) - timedelta(seconds=seconds)
        query = _JOBS.where(jobs.c.status == Status.RUNNING, jobs.c.heartbeat < since)
        with self.database.connect() as connection:
            return [Job(*row) for row in connection.execute(query)]

    def claim(self, worker: str) -> Job | None:
        """Start a new attempt at the job that has waited longest."""
        with self.database.connect() as connection:  # an idle worker takes no write lock
            if connection.execute(_NEXT).first() is None:
                return None
        with self.database.begin() as connection:
            if (row := connection.execute(_NEXT).first()) is None:
                return None
            now = datetime.now(UTC)
            values = {"status": Status.RUNNING, "attempts": row.attempts + 1, "worker": worker}
            values |= {"started": now, "updated": now, "heartbeat": now, "message": "Starting"}
            connection.execute(update(jobs).where(jobs.c.id == row.id).values(values))
            return _get(connection, row.id)

    def beat(self, job: Job) -> bool:
        """Renew the lease. False if the attempt is over."""
        with self.database.begin() as connection:
            return _change(connection, job, heartbeat=datetime.now(UTC))

    def report(self, job: Job, percent: int, message: str) -> None:
        with self.database.begin() as connection:
            if not _change(connection, job, progress=percent, message=message):
                raise AttemptOverError

    def succeed(self, connection: Connection, job: Job, results: dict[str, Any]) -> None:
        """End the job in the transaction that publishes its items; raising rolls both back."""
        values = {"status": Status.SUCCESSFUL, "progress": 100, "message": "Done", "results": results}
        if not _change(connection, job, finished=datetime.now(UTC), **values):
            raise AttemptOverError

    def fail(self, job: Job, error: Problem) -> None:
        values = {"status": Status.FAILED, "message": error["detail"], "error": error}
        with self.database.begin() as connection:
            _change(connection, job, finished=datetime.now(UTC), **values)

    def take_over(self, job: Job, worker: str) -> Job | None:
        """Own a silent job's attempt, to clean up after it. None if it spoke, or another took it."""
        with self.database.begin() as connection:
            if _get(connection, job.id).heartbeat != job.heartbeat:
                return None
            taken = _change(connection, job, worker=worker, heartbeat=datetime.now(UTC))
            return _get(connection, job.id) if taken else None

    def release(self, job: Job, *, counts: bool) -> None:
        """Let the job wait again, in its old place. An attempt cut short on purpose does not count."""
        values = {"status": Status.ACCEPTED, "progress": 0, "message": "Interrupted; waiting to run again"}
        attempts = job.attempts if counts else job.attempts - 1
        with self.database.begin() as connection:
            _change(connection, job, attempts=attempts, worker=None, heartbeat=None, started=None, **values)


def _get(connection: Connection, job_id: str) -> Job:
    row = connection.execute(_JOBS.where(jobs.c.id == job_id)).first()
    if row is None:
        raise NoSuchJobError(f"There is no job {job_id[:80]!r}.")
    return Job(*row)


def _change(connection: Connection, job: Job, **values: Any) -> bool:
    same_attempt = (jobs.c.attempts == job.attempts, jobs.c.worker == job.worker)
    statement = update(jobs).where(jobs.c.id == job.id, jobs.c.status == Status.RUNNING, *same_attempt)
    return connection.execute(statement.values(updated=datetime.now(UTC), **values)).rowcount == 1
