"""Finding jobs, and counting them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from sqlalchemy import BigInteger, ColumnElement, func, literal, select, type_coerce

from isolume.server.jobs.queue import JOBS, JobRecord, Status
from isolume.stac.catalogue import Database
from isolume.stac.catalogue.schema import Instant, jobs


@dataclass(frozen=True, kw_only=True)
class JobFilter:
    """What is left out does not narrow the list. `start` and `end` bound the time of creation."""

    owner: str | None = None
    process_ids: Sequence[str] = ()
    statuses: Sequence[str] = ()
    start: datetime | None = None
    end: datetime | None = None
    min_seconds: int | None = None
    max_seconds: int | None = None
    before: tuple[datetime, str] | None = None
    """The creation time and id of the last job of the page before."""

    def conditions(self) -> list[ColumnElement[bool]]:
        now = literal(datetime.now(UTC), Instant)
        microseconds = type_coerce(func.coalesce(jobs.c.finished, now) - jobs.c.started, BigInteger)
        found: list[ColumnElement[bool]] = []
        if self.owner is not None:
            found.append(jobs.c.owner == self.owner)
        if self.process_ids:
            found.append(jobs.c.process_id.in_(self.process_ids))
        if self.statuses:
            found.append(jobs.c.status.in_(self.statuses))
        if self.start:
            found.append(jobs.c.created >= self.start)
        if self.end:
            found.append(jobs.c.created <= self.end)
        if self.min_seconds is not None:
            found.append(microseconds >= self.min_seconds * 10**6)
        if self.max_seconds is not None:
            found.append(microseconds <= self.max_seconds * 10**6)
        if self.before:
            created, job_id = self.before
            found += [jobs.c.created <= created, (jobs.c.created < created) | (jobs.c.id < job_id)]
        return found


def newest(database: Database, wanted: JobFilter, *, limit: int, offset: int = 0) -> list[JobRecord]:
    query = JOBS.where(*wanted.conditions()).order_by(jobs.c.created.desc(), jobs.c.id.desc())
    with database.connect() as connection:
        return [JobRecord(*row) for row in connection.execute(query.limit(limit).offset(offset))]


def count_by_status(database: Database) -> dict[str, int]:
    with database.connect() as connection:
        rows = connection.execute(select(jobs.c.status, func.count()).group_by(jobs.c.status))
        return {status.value: 0 for status in Status} | {row[0]: row[1] for row in rows}


def longest_wait_s(database: Database) -> float:
    """The age of the oldest job that no worker has taken."""
    with database.connect() as connection:
        created = connection.scalar(select(func.min(jobs.c.created)).where(jobs.c.status == Status.ACCEPTED))
    return (datetime.now(UTC) - created).total_seconds() if created else 0.0
