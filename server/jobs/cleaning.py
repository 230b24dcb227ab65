"""Dismissal and retention: removing what jobs made. Each step can be repeated after a crash."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from sqlalchemy import Connection, delete, exists, select, update

from isolume.server.jobs.queue import ACTIVE, JobQueue, JobRecord, Status
from isolume.server.problems import NoSuchJobError
from isolume.server.settings import ServerSettings
from isolume.stac.catalogue import Catalogue
from isolume.stac.catalogue.schema import items, jobs

LOGGER = logging.getLogger(__name__)
_SOURCES = "sources"  # these items describe inputs, and all jobs share them
_ABANDONED_AFTER_S = 24 * 3600


@dataclass
class Removed:
    """What a clean-up removed."""

    jobs: int = 0
    items: int = 0
    folders: int = 0


class Cleaner:
    """An item stays for as long as another is derived from it, or a job that reused it is kept."""

    def __init__(self, settings: ServerSettings, queue: JobQueue) -> None:
        self.queue, self.database = queue, queue.database
        self.storage, self.catalogue = settings.open_storage(), Catalogue(queue.database)

    def discard_attempt(self, job: JobRecord) -> None:
        """Remove the unpublished files of an attempt whose worker is dead, unless another attempt has begun."""
        with suppress(NoSuchJobError):
            now = self.queue.get(job.id)
            if not now.has_ended and (now.attempts, now.worker) != (job.attempts, job.worker):
                return
        self.storage.discard(job.id, self.catalogue.has_item)

    def dismiss(self, job_id: str) -> int:
        """Remove a job's results, and count its items that went. Whoever runs the job sees this, and stops it."""
        with self.database.begin() as connection:
            _hand_over(connection, job_id)
            self.queue.dismiss(connection, job_id)
        return self._purge(job_id)

    def clean(self, older_than_days: float | None, *, should_stop: Callable[[], bool] = bool) -> Removed:
        """Remove what crashes left, and with `older_than_days` the jobs that ended so long ago, and their items."""
        removed = Removed(folders=self._sweep_staging())
        cutoff = None if older_than_days is None else datetime.now(UTC) - timedelta(days=older_than_days)
        has_items = exists().where(items.c.job_id == jobs.c.id, items.c.collection != _SOURCES)
        wanted = (jobs.c.status == Status.DISMISSED) & has_items
        expired = jobs.c.status.not_in(ACTIVE) & (jobs.c.finished < cutoff) if cutoff else None
        query = select(jobs.c.id).where(wanted if expired is None else wanted | expired)
        with self.database.connect() as connection:  # newest first, so that results go before their inputs
            job_ids = list(connection.scalars(query.order_by(jobs.c.finished.desc())))
        for job_id in job_ids:
            if should_stop():
                break
            removed.items += self.dismiss(job_id)
            if expired is not None:
                with self.database.begin() as connection:
                    statement = delete(jobs).where(jobs.c.id == job_id, expired, ~has_items)
                    removed.jobs += connection.execute(statement).rowcount
        if cutoff:
            from isolume.server.jobs.upload_expiry import remove_old_uploads  # its routes import this module

            removed.folders += remove_old_uploads(self.storage.data_dir, cutoff)
        if removed != Removed():
            LOGGER.info("removed %d jobs, %d items and %d folders", *vars(removed).values())
        return removed

    def _sweep_staging(self) -> int:
        swept = 0
        for job_id in self.storage.staged_jobs():
            try:
                is_left_over = self.queue.get(job_id).has_ended
            except NoSuchJobError:  # of an `isolume run` or an upload, which may be under way
                is_left_over = self._idle_s(job_id) > _ABANDONED_AFTER_S
            if is_left_over:
                self.storage.discard(job_id, self.catalogue.has_item)
                swept += 1
        return swept

    def _idle_s(self, job_id: str) -> float:
        folder = self.storage.staging_dir(job_id)
        try:
            return time.time() - max(path.lstat().st_mtime for path in (folder, *folder.rglob("*")))
        except OSError:  # it is changing
            return 0

    def _purge(self, job_id: str) -> int:
        made = select(items.c.id).where(items.c.job_id == job_id, items.c.collection != _SOURCES)
        with self.database.connect() as connection:
            remaining, count = list(connection.scalars(made)), 0
        while unneeded := [item_id for item_id in remaining if not self._is_needed(item_id)]:
            for item_id in unneeded:  # files first: a row that outlives them is found again, the reverse is not
                self.storage.remove(item_id)
                remaining.remove(item_id)
            with self.database.begin() as connection:
                self.catalogue.delete_items(connection, unneeded)
            count += len(unneeded)
        return count

    def _is_needed(self, item_id: str) -> bool:
        with self.database.connect() as connection:
            return bool(self.catalogue.dependants_of(connection, item_id))


def _hand_over(connection: Connection, job_id: str) -> None:
    """Give a job's items to another job that has them as its results, if there is one."""
    own = connection.execute(select(jobs.c.request_hash, jobs.c.results).where(jobs.c.id == job_id)).first()
    if own is None or not (own.request_hash and own.results):
        return
    alike = (jobs.c.request_hash == own.request_hash, jobs.c.status == Status.SUCCESSFUL, jobs.c.id != job_id)
    for other in connection.execute(select(jobs.c.id, jobs.c.results).where(*alike)).all():
        if other.results == own.results:
            connection.execute(update(items).where(items.c.job_id == job_id).values(job_id=other.id))
            return
