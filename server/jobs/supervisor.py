"""Keeps worker processes warm, feeds them from the queue, and cleans up after one that is lost.

It needs only the database and the storage, so it can run with or without the web app.
"""

import logging
import os
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from sqlalchemy.exc import SQLAlchemyError

from isolume.core.errors import IsolumeError
from isolume.processes.runtime.limits import register_secret_files
from isolume.server.jobs.callbacks import Callbacks
from isolume.server.jobs.cleaning import Cleaner
from isolume.server.jobs.queue import JobQueue, JobRecord
from isolume.server.jobs.worker import time_limit_error
from isolume.server.jobs.worker_process import WorkerProcess
from isolume.server.problems import OutOfMemoryError, WorkerLostError, to_problem
from isolume.server.settings import ServerSettings

LOGGER = logging.getLogger(__name__)
_TICK_S = 0.25
_GRACE_S = 1  # for a job that is dismissed or out of time to stop by itself, which keeps its worker warm
_CLEAN_EVERY_S = 600
_RESERVE_EVERY_S = 30


class Supervisor:
    """A thread for each worker process, and one each for lost jobs, callbacks, cleaning and the disk's reserve."""

    def __init__(self, settings: ServerSettings, queue: JobQueue) -> None:
        self.settings, self.queue = settings, queue
        self.cleaner, self.callbacks = Cleaner(settings, queue), Callbacks(settings, queue)
        self.workers: dict[int, WorkerProcess] = {}
        self.draining, self.stopping = threading.Event(), threading.Event()
        self._job_added = threading.Condition()
        self._feeders = [_thread(self._keep_worker, slot) for slot in range(settings.workers)]
        self._chores = [_thread(self._repeat, self._recover, 1), _thread(self._repeat, self._clean, _CLEAN_EVERY_S)]
        self._chores.append(_thread(self._repeat, self.cleaner.remover.restore_reserve, _RESERVE_EVERY_S))
        if settings.workers:  # a node that runs no jobs contacts no other host
            self._chores.append(_thread(self._repeat, self.callbacks.send_due, _TICK_S))

    def start(self) -> None:
        from isolume.processes.runtime.fingerprints import fingerprint_old_items  # slow: it loads the readers

        with suppress(SQLAlchemyError):  # a server must start on a full disk, so that space can be freed
            register_secret_files(self.settings, self.queue.database)
        fingerprint_old_items(self.settings, self.cleaner.catalogue)
        for thread in self._feeders + self._chores:
            thread.start()

    def drain(self) -> None:
        """Start no more jobs, and give those that run `drain_seconds` to end, or until `stopping` is set."""
        self.draining.set()
        LOGGER.info("draining: running jobs have %g s to end", self.settings.drain_seconds)
        deadline = time.monotonic() + self.settings.drain_seconds
        while any(map(threading.Thread.is_alive, self._feeders)) and time.monotonic() < deadline:
            time.sleep(0.05)
        self.stopping.set()

    def stop(self) -> None:
        """End the workers. Their jobs wait in the queue for the next start."""
        self.draining.set()
        self.stopping.set()
        for thread in self._feeders + self._chores:
            thread.join()
        self.callbacks.finish()

    def wake(self) -> None:
        """Have an idle worker look at the queue now, rather than at its next tick."""
        with self._job_added:
            self._job_added.notify()

    def _keep_worker(self, slot: int) -> None:
        while not self.draining.is_set():
            try:
                worker = self.workers[slot] = WorkerProcess(self.settings)
                try:
                    self._feed(worker)
                finally:
                    worker.kill()
            except Exception:
                LOGGER.exception("replacing a worker")
            self.draining.wait(_TICK_S)

    def _feed(self, worker: WorkerProcess) -> None:
        while worker.is_alive and not self.draining.is_set():
            if not worker.is_ready:
                worker.wait(_TICK_S)
            elif job := self.queue.claim(worker.name):
                self._follow(worker, job)
            else:
                with self._job_added:
                    self._job_added.wait(_TICK_S)

    def _follow(self, worker: WorkerProcess, job: JobRecord) -> None:
        """Keep the job's lease and limits from here, where a worker deep in one computation cannot delay it."""
        worker.give(job)
        started, tell_progress = time.monotonic(), self.callbacks.progress_teller(job)
        current: JobRecord | None = job
        breach = None
        while current and not breach and worker.is_alive and not self.stopping.is_set():
            tell_progress(current)
            worker.wait(_TICK_S)
            if worker.is_ready:
                return
            current = self._renew(current)
            breach = self._breach(worker, time.monotonic() - started)
        if current is None and worker.is_alive:
            worker.wait(_GRACE_S)
            if worker.is_ready:
                return
        worker.kill()
        self.cleaner.discard_attempt(job)
        if current is None:
            LOGGER.info("job %s: its worker was stopped", job.id)
        elif breach:
            LOGGER.warning("job %s: failed (%s)", job.id, breach.code)
            self.queue.fail(job, to_problem(breach))
        elif self.stopping.is_set():
            self.queue.release(job, counts=False)
        else:
            self._retry(job, f"its worker ended with code {worker.process.exitcode}")

    def _renew(self, job: JobRecord) -> JobRecord | None:
        """The job as it stands; None once the attempt is over."""
        try:
            return self.queue.renew(job, every_s=self.settings.lease_seconds / 5)
        except SQLAlchemyError as error:  # a short outage, or another job's full disk, must not cost this one
            LOGGER.warning("job %s: its lease was not renewed (%s)", job.id, type(error).__name__)
            return job

    def _breach(self, worker: WorkerProcess, seconds: float) -> IsolumeError | None:
        if seconds > self.settings.job_seconds + _GRACE_S:
            return time_limit_error(self.settings)
        most_mb = self.settings.worker_memory_mb
        if most_mb and worker.memory_mb > most_mb:
            return OutOfMemoryError(f"The job needed more than {most_mb:g} MiB of memory (ISOLUME_WORKER_MEMORY_MB).")
        return None

    def _repeat(self, chore: Callable[[], None], every_s: float) -> None:
        while not self.stopping.is_set():
            try:
                chore()
            except Exception:
                LOGGER.exception("%s failed", chore.__name__.strip("_"))
                self.stopping.wait(5)
            self.stopping.wait(every_s)

    def _clean(self) -> None:
        try:
            self.cleaner.clean(self.settings.retention_days, should_stop=self.stopping.is_set)
        except IsolumeError as error:
            LOGGER.warning("cleaning is not complete: %s", error)

    def _recover(self) -> None:
        for silent in self.queue.silent(self.settings.lease_seconds):
            if job := self.queue.take_over(silent, f"{socket.gethostname()}:{os.getpid()}"):
                self.cleaner.discard_attempt(job)
                self._retry(job, "its server stopped answering")

    def _retry(self, job: JobRecord, cause: str) -> None:
        LOGGER.warning("job %s: attempt %d was lost: %s", job.id, job.attempts, cause)
        if job.attempts < self.settings.max_attempts:
            self.queue.release(job, counts=True)
        else:
            message = f"The job was given up after attempt {job.attempts}: {cause}. Memory may be short."
            self.queue.fail(job, to_problem(WorkerLostError(message)))


def _thread(target: Callable[..., None], *arguments: object) -> threading.Thread:
    return threading.Thread(target=target, args=arguments, daemon=True)
