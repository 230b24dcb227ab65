"""The bounded queue, and every change of a job's state.

accepted → running → successful or failed. A running job whose worker is lost is accepted again.
A job in any state can be dismissed.
"""

import uuid
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import StrEnum
from typing import Any

from sqlalchemy import ColumnElement, Connection, func, insert, literal, select, update

from isolume.server.logs import without_secrets
from isolume.server.problems import NoSuchJobError, Problem, QueueFullError
from isolume.stac.catalogue import Database
from isolume.stac.catalogue.schema import items, jobs


class Status(StrEnum):
    """The standard's status codes."""

    ACCEPTED = "accepted"
    RUNNING = "running"
    SUCCESSFUL = "successful"
    FAILED = "failed"
    DISMISSED = "dismissed"


ACTIVE = (Status.ACCEPTED, Status.RUNNING)


@dataclass(frozen=True)
class JobRecord:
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
        return self.status not in ACTIVE


class AttemptOverError(Exception):
    """The job is no longer this attempt's to work on."""


JOBS = select(*(jobs.c[name] for name in JobRecord.__dataclass_fields__))
_NEXT = JOBS.where(jobs.c.status == Status.ACCEPTED).order_by(jobs.c.created).limit(1)


class JobQueue:
    """Methods that take a `JobRecord` act only while that attempt at it is still running."""

    def __init__(self, database: Database) -> None:
        self.database = database

    def add(self, process_id: str, request: dict[str, Any], *, capacity: int, **columns: Any) -> JobRecord:
        """Accept a job, unless `capacity` jobs are waiting. `columns` are further fields of `JobRecord`."""
        job_id, now = str(uuid.uuid4()), datetime.now(UTC)
        row = {"id": job_id, "process_id": process_id, "request": request, "created": now, "updated": now}
        row |= {"status": Status.ACCEPTED, "progress": 0, "attempts": 0, "message": "Waiting for a worker"}
        with self.database.begin() as connection:
            waiting = connection.execute(select(func.count()).where(jobs.c.status == Status.ACCEPTED))
            if waiting.scalar_one() >= capacity:
                raise QueueFullError(f"The queue is full ({capacity} waiting). Try again later.")
            connection.execute(insert(jobs).values(row := row | columns))
            return _get(connection, str(row["id"]))

    def get(self, job_id: str) -> JobRecord:
        with self.database.connect() as connection:
            return _get(connection, job_id)

    def request(self, job_id: str) -> dict[str, Any]:
        """The checked execute request: plain `inputs`, ids of `outputs` and `references`, `response` and `reuse`."""
        return self._column(job_id, "request")

    def results(self, job_id: str) -> dict[str, Any]:
        """The results of a successful job, in stored form. Empty for any other."""
        return self._column(job_id, "results") or {}

    def _column(self, job_id: str, name: str) -> Any:
        with self.database.connect() as connection:
            if row := connection.execute(select(jobs.c[name]).where(jobs.c.id == job_id)).first():
                return row[0]
        raise NoSuchJobError(f"There is no job {job_id[:80]!r}.")

    def silent(self, seconds: float) -> list[JobRecord]:
        """Running jobs that have had no heartbeat for so long."""
        since = datetime.now(UTC) - timedelta(seconds=seconds)
        query = JOBS.where(jobs.c.status == Status.RUNNING, jobs.c.heartbeat < since)
        with self.database.connect() as connection:
            return [JobRecord(*row) for row in connection.execute(query)]

    def claim(self, worker: str) -> JobRecord | None:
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

    def beat(self, job: JobRecord) -> bool:
        """Renew the lease. False if the attempt is over."""
        with self.database.begin() as connection:
            return _change(connection, job, heartbeat=datetime.now(UTC))

    def renew(self, job: JobRecord, *, every_s: float) -> JobRecord | None:
        """The job as it stands, with its lease renewed if that is so old. None if the attempt is over."""
        with self.database.connect() as connection:
            row = connection.execute(JOBS.where(*_same_attempt(job))).first()
        if row and datetime.now(UTC) - row.heartbeat > timedelta(seconds=every_s):
            self.beat(job)
        return JobRecord(*row) if row else None

    def report(self, job: JobRecord, percent: int, message: str) -> None:
        with self.database.begin() as connection:
            if not _change(connection, job, progress=percent, message=_storable(message)):
                raise AttemptOverError

    def succeed(self, connection: Connection, job: JobRecord, results: dict[str, Any], **columns: Any) -> None:
        """End the job in the transaction that publishes its items; raising rolls both back."""
        made = list(connection.scalars(select(items.c.id).where(items.c.job_id == job.id)))
        values = {"status": Status.SUCCESSFUL, "progress": 100, "message": "Done", "results": results, "made": made}
        if not _end(connection, job, **values | columns):
            raise AttemptOverError

    def fail(self, job: JobRecord, error: Problem) -> None:
        with self.database.begin() as connection:
            _end(connection, job, status=Status.FAILED, message=_storable(error["detail"]), error=error)

    def dismiss(self, connection: Connection, job_id: str) -> None:
        """End the job, whatever its state, and forget its results."""
        now = datetime.now(UTC)
        values: dict[str, Any] = dict.fromkeys(("results", "made", "error", "subscriber", "callback_due"))
        values |= {"status": Status.DISMISSED, "message": "Dismissed", "updated": now}
        values["finished"] = func.coalesce(jobs.c.finished, literal(now, jobs.c.finished.type))
        connection.execute(update(jobs).where(jobs.c.id == job_id, jobs.c.status != Status.DISMISSED).values(values))

    def take_over(self, job: JobRecord, worker: str) -> JobRecord | None:
        """Own a silent job's attempt, to clean up after it. None if it spoke, or another took it."""
        with self.database.begin() as connection:
            if _get(connection, job.id).heartbeat != job.heartbeat:
                return None
            taken = _change(connection, job, worker=worker, heartbeat=datetime.now(UTC))
            return _get(connection, job.id) if taken else None

    def release(self, job: JobRecord, *, counts: bool) -> None:
        """Let the job wait again, in its old place. An attempt cut short on purpose does not count."""
        values = {"status": Status.ACCEPTED, "progress": 0, "message": "Interrupted; waiting to run again"}
        attempts = job.attempts if counts else job.attempts - 1
        with self.database.begin() as connection:
            _change(connection, job, attempts=attempts, worker=None, heartbeat=None, started=None, **values)


def _get(connection: Connection, job_id: str) -> JobRecord:
    row = connection.execute(JOBS.where(jobs.c.id == job_id)).first() if job_id.isprintable() else None
    if row is None:
        raise NoSuchJobError(f"There is no job {job_id[:80]!r}.")
    return JobRecord(*row)


def _storable(message: str) -> str:
    return without_secrets(message).replace("\0", " ")  # PostgreSQL's text cannot hold a NUL


def _same_attempt(job: JobRecord) -> list[ColumnElement[bool]]:
    running = {"id": job.id, "status": Status.RUNNING, "attempts": job.attempts, "worker": job.worker}
    return [jobs.c[name] == value for name, value in running.items()]


def _change(connection: Connection, job: JobRecord, **values: Any) -> bool:
    statement = update(jobs).where(*_same_attempt(job)).values(updated=datetime.now(UTC), **values)
    return connection.execute(statement).rowcount == 1


def _end(connection: Connection, job: JobRecord, **values: Any) -> bool:
    now = datetime.now(UTC)
    return _change(connection, job, finished=now, callback_due=now if job.subscriber else None, **values)
