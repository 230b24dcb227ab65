"""What runs inside a worker process: one job after another, as its supervisor sends them."""

import errno
import logging
import multiprocessing
import os
import signal
import threading
import time
from contextlib import suppress
from multiprocessing.connection import Connection

from sqlalchemy.exc import SQLAlchemyError

from isolume.core.errors import IsolumeError
from isolume.server.jobs.allocator import keep_freed_blocks, release_freed_blocks
from isolume.server.jobs.queue import AttemptOverError, JobQueue, JobRecord
from isolume.server.logs import configure_logging
from isolume.server.problems import DiskFullError, OutOfMemoryError, TimeLimitError, to_problem
from isolume.server.settings import ServerSettings
from isolume.stac.access import Access
from isolume.stac.catalogue import open_database

LOGGER = logging.getLogger(__name__)
_LONG_JOB_S = 1.5
_REPORT_EVERY_S = 0.2
_NO_ROOM = (os.strerror(errno.ENOSPC), os.strerror(errno.EDQUOT), os.strerror(errno.EFBIG), "disk is full")


def work(settings: ServerSettings, pipe: Connection) -> None:
    """Say `ready` on `pipe`, run the job that arrives there, and so on until the supervisor is gone."""
    for number in (signal.SIGINT, signal.SIGTERM):  # these may reach all processes; the supervisor decides
        signal.signal(number, lambda *_: None)
    if hasattr(os, "setsid"):
        os.setsid()
        os.nice(5)  # the server answers promptly while every core is busy
    with suppress(OSError), open("/proc/self/oom_score_adj", "w") as score:
        score.write("500")  # short of memory, Linux then ends a worker rather than the server
    threading.Thread(target=_end_with_parent, daemon=True).start()
    configure_logging(settings.log_level)
    keep_freed_blocks()

    # Paid for once, before the first job.
    import isolume.processes.execution
    import isolume.server.jobs.reuse  # noqa: F401
    from isolume.processes.framework.registry import all_processes

    all_processes()
    queue = JobQueue(open_database(settings.database_url))
    while True:
        try:
            pipe.send("ready")
            job = pipe.recv()
        except (EOFError, OSError):
            return
        started = time.monotonic()
        run_job(job, queue, settings)
        if time.monotonic() - started > _LONG_JOB_S:
            release_freed_blocks()


def run_job(job: JobRecord, queue: JobQueue, settings: ServerSettings) -> None:
    """Run one attempt, and record how it ended."""
    started = time.monotonic()
    LOGGER.info("job %s: %s started", job.id, job.process_id)
    try:
        outcome = _attempt(job, queue, settings)
    except AttemptOverError:
        LOGGER.info("job %s: stopped", job.id)
    except Exception as raised:
        error = _shortage(raised) or raised
        if isinstance(error, IsolumeError):
            LOGGER.info("job %s: failed (%s)", job.id, error.code)
        else:
            LOGGER.exception("job %s: failed", job.id)
        queue.fail(job, to_problem(error))
    else:
        LOGGER.info("job %s: %s in %.1f s", job.id, outcome, time.monotonic() - started)


def time_limit_error(settings: ServerSettings) -> TimeLimitError:
    return TimeLimitError(f"The job was stopped at the time limit of {settings.job_seconds:g} s (--job-seconds).")


def _attempt(job: JobRecord, queue: JobQueue, settings: ServerSettings) -> str:
    from isolume.processes.framework.registry import get_process
    from isolume.processes.loading.linked_values import fetch_inputs
    from isolume.processes.runtime.execution import execute
    from isolume.server.jobs.reuse import Reuse

    request, process, progress = queue.request(job.id), get_process(job.process_id), _Progress(job, queue, settings)
    access = Access((*settings.allow_path, settings.data_dir), tuple(settings.allow_host))
    # A value that is fetched goes back to the client as it is, so it never comes from the data directory.
    inputs = fetch_inputs(process, request["inputs"], Access(tuple(settings.allow_path), access.hosts))
    reuse = Reuse(job, queue, settings, access)
    fingerprint = reuse.fingerprint(process, inputs) if settings.reuse and request.get("reuse", True) else None
    if fingerprint and reuse.finish(fingerprint):
        return "reused earlier results"
    execute(
        job.process_id,
        inputs,
        settings=settings,
        job_id=job.id,
        base_url=job.base_url,
        progress=progress,
        on_publish=lambda connection, results: queue.succeed(connection, job, results, request_hash=fingerprint),
    )
    return "done"


def _shortage(error: BaseException | None) -> IsolumeError | None:
    """A lack of memory or disk, however a library or a reader wrapped it."""
    while error is not None:
        if isinstance(error, MemoryError):
            return OutOfMemoryError("The job ran out of memory. A smaller ISOLUME_BLOCK_SIZE needs less.")
        if not isinstance(error, IsolumeError) and any(reason in str(error) for reason in _NO_ROOM):
            return DiskFullError("The server's disk is full. The job's files were removed.")
        error = error.__cause__ or error.__context__
    return None


class _Progress:
    """Writes each new step at once, and progress within a step a few times a second."""

    def __init__(self, job: JobRecord, queue: JobQueue, settings: ServerSettings) -> None:
        self.job, self.queue, self.settings = job, queue, settings
        self.percent, self.message, self.written = 0, "", 0.0
        self.deadline = time.monotonic() + settings.job_seconds

    def __call__(self, fraction: float, message: str) -> None:
        now = time.monotonic()
        if now > self.deadline:
            raise time_limit_error(self.settings)
        if fraction >= 1 or (message == self.message and now - self.written < _REPORT_EVERY_S):
            return  # 100% is written with the results
        self.percent, self.message, self.written = max(self.percent, int(fraction * 100)), message, now
        with suppress(SQLAlchemyError):  # a job is worth more than its progress bar
            self.queue.report(self.job, self.percent, message)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        if hasattr(os, "killpg"):
            os.killpg(os.getpid(), signal.SIGKILL)  # the group that `work` began
        os._exit(1)
