"""Keeps worker processes warm, feeds them from the queue, and cleans up after one that is lost.

It needs only the database and the data directory, so it can run with or without the web app.
"""

import logging
import multiprocessing
import os
import socket
import threading
import time
from contextlib import suppress

from isolume.server.jobs.queue import Job, JobQueue
from isolume.server.jobs.worker import work
from isolume.server.problems import WorkerLostError, to_problem
from isolume.server.settings import ServerSettings
from isolume.stac.catalogue import Catalogue
from isolume.stac.storage import Storage

LOGGER = logging.getLogger(__name__)
_TICK_S = 0.25


class WorkerProcess:
    """One child process. Spawned, because a fork would copy the locks of the server's threads."""

    def __init__(self, settings: ServerSettings) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=work, args=(settings, theirs), name="isolume-worker")
        self.process.start()
        theirs.close()
        self.name = f"{socket.gethostname()}:{self.process.pid}"
        self.is_ready = False

    def give(self, job: Job) -> None:
        self.is_ready = False
        with suppress(OSError):  # it has just died, which the caller finds next
            self.pipe.send(job)

    def wait(self, seconds: float) -> None:
        """Wait until it is ready for a job or has died, for at most so long."""
        try:
            if self.pipe.poll(seconds):
                self.is_ready = self.pipe.recv() == "ready"
        except (EOFError, OSError):
            self.kill()

    def kill(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()

    @property
    def is_alive(self) -> bool:
        return self.process.is_alive()


class Supervisor:
    """One thread for each worker process, and one that looks for jobs whose server was lost."""

    def __init__(self, settings: ServerSettings, queue: JobQueue) -> None:
        self.settings, self.queue = settings, queue
        self.workers: dict[int, WorkerProcess] = {}
        self._stopping = threading.Event()
        self._job_added = threading.Condition()
        self._threads = [
            threading.Thread(target=self._keep_worker, args=(slot,), daemon=True) for slot in range(settings.workers)
        ]
        self._threads.append(threading.Thread(target=self._keep_recovering, daemon=True))

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """End the workers. Their jobs wait in the queue for the next start."""
        self._stopping.set()
        for thread in self._threads:
            thread.join()

    def wake(self) -> None:
        """Have an idle worker look at the queue now, rather than at its next tick."""
        with self._job_added:
            self._job_added.notify()

    def _keep_worker(self, slot: int) -> None:
        while not self._stopping.is_set():
            try:
                worker = self.workers[slot] = WorkerProcess(self.settings)
                try:
                    self._feed(worker)
                finally:
                    worker.kill()
            except Exception:
                LOGGER.exception("replacing a worker")
            self._stopping.wait(_TICK_S)

    def _feed(self, worker: WorkerProcess) -> None:
        while worker.is_alive and not self._stopping.is_set():
            if not worker.is_ready:
                worker.wait(_TICK_S)
            elif job := self.queue.claim(worker.name):
                self._follow(worker, job)
            else:
                with self._job_added:
                    self._job_added.wait(_TICK_S)

    def _follow(self, worker: WorkerProcess, job: Job) -> None:
        """Keep the job's lease from here, where a worker deep in one long computation cannot delay it."""
        worker.give(job)
        renewed = time.monotonic()
        while worker.is_alive and not self._stopping.is_set():
            worker.wait(_TICK_S)
            if worker.is_ready:
                return
            if time.monotonic() - renewed > self.settings.lease_seconds / 5:
                self.queue.beat(job)
                renewed = time.monotonic()
        worker.kill()
        if self._stopping.is_set():
            self._discard(job)
            self.queue.release(job, counts=False)
        else:
            self._retry(job, f"its worker ended with code {worker.process.exitcode}")

    def _keep_recovering(self) -> None:
        while not self._stopping.wait(1):
            try:
                for silent in self.queue.silent(self.settings.lease_seconds):
                    name = f"{socket.gethostname()}:{os.getpid()}"
                    if job := self.queue.take_over(silent, name):
                        self._retry(job, "its server stopped answering")
            except Exception:
                LOGGER.exception("looking for lost jobs")

    def _retry(self, job: Job, cause: str) -> None:
        LOGGER.warning("job %s: attempt %d was lost: %s", job.id, job.attempts, cause)
        self._discard(job)
        if job.attempts < self.settings.max_attempts:
            self.queue.release(job, counts=True)
        else:
            message = f"The job was given up after attempt {job.attempts}: {cause}. Memory may be short."
            self.queue.fail(job, to_problem(WorkerLostError(message)))

    def _discard(self, job: Job) -> None:
        Storage(self.settings.data_dir).discard(job.id, Catalogue(self.queue.database).has_item)
