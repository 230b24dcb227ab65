"""What runs inside a worker process: one job after another, as its supervisor sends them."""

import logging
import multiprocessing
import os
import signal
import threading
import time
from multiprocessing.connection import Connection

from isolume.core.errors import IsolumeError
from isolume.server.jobs.queue import AttemptOverError, Job, JobQueue
from isolume.server.logs import configure_logging
from isolume.server.problems import to_problem
from isolume.server.settings import ServerSettings
from isolume.stac.catalogue import open_database

LOGGER = logging.getLogger(__name__)
_REPORT_EVERY_S = 0.2


def work(settings: ServerSettings, pipe: Connection) -> None:
    """Say `ready` on `pipe`, run the job that arrives there, and so on until the supervisor is gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the supervisor decides
    threading.Thread(target=_end_with_parent, daemon=True).start()
    configure_logging(settings.log_level)

    # Paid for once, before the first job.
    import isolume.processes.execution  # noqa: F401
    from isolume.processes.registry import all_processes

    all_processes()
    queue = JobQueue(open_database(settings.database_url))
    while True:
        try:
            pipe.send("ready")
            job = pipe.recv()
        except (EOFError, OSError):
            return
        run_job(job, queue, settings)


def run_job(job: Job, queue: JobQueue, settings: ServerSettings) -> None:
    """Run one attempt, and record how it ended."""
    from isolume.processes.execution import execute

    started = time.monotonic()
    LOGGER.info("job %s: %s started", job.id, job.process_id)
    try:
        execute(
            job.process_id,
            queue.request(job.id)["inputs"],
            settings=settings,
            job_id=job.id,
            base_url=job.base_url,
            progress=_Progress(job, queue),
            on_publish=lambda connection, results: queue.succeed(connection, job, results),
        )
    except AttemptOverError:
        LOGGER.info("job %s: stopped", job.id)
    except IsolumeError as error:
        LOGGER.info("job %s: failed (%s)", job.id, error.code)
        queue.fail(job, to_problem(error))
    except Exception as error:
        LOGGER.exception("job %s: failed", job.id)
        queue.fail(job, to_problem(error))
    else:
        LOGGER.info("job %s: done in %.1f s", job.id, time.monotonic() - started)


class _Progress:
    """Writes each new step at once, and progress within a step a few times a second."""

    def __init__(self, job: Job, queue: JobQueue) -> None:
        self.job, self.queue = job, queue
        self.percent, self.message, self.written = 0, "", 0.0

    def __call__(self, fraction: float, message: str) -> None:
        now = time.monotonic()
        if fraction >= 1 or (message == self.message and now - self.written < _REPORT_EVERY_S):
            return  # 100% is written with the results
        self.percent, self.message, self.written = max(self.percent, int(fraction * 100)), message, now
        self.queue.report(self.job, self.percent, message)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
