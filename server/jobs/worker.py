"""What runs inside a worker process: one job after another, as its supervisor sends them."""

import logging
import multiprocessing
import os
import re
import signal
import threading
import time
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from sqlalchemy import Connection as Transaction
from sqlalchemy.exc import SQLAlchemyError

from isolume.core.errors import IsolumeError, UnavailableError
from isolume.server.jobs.allocator import keep_freed_blocks, release_freed_blocks
from isolume.server.jobs.queue import AttemptOverError, JobQueue, JobRecord
from isolume.server.logs import configure_logging
from isolume.server.problems import DiskFullError, OutOfMemoryError, Problem, TimeLimitError, to_problem
from isolume.server.settings import ServerSettings
from isolume.stac.catalogue import Catalogue, open_database
from isolume.stac.catalogue.database import is_outage
from isolume.stac.items.server_paths import hide_folders, map_texts, texts_in
from isolume.stac.storage.room import says_no_room

LOGGER = logging.getLogger(__name__)
_LONG_JOB_S = 1.5
_REPORT_EVERY_S = 0.2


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
    import isolume.processes.runtime.execution  # noqa: F401
    from isolume.processes.framework.registry import all_processes
    from isolume.server.jobs.code_version import code_version

    all_processes()
    code_version()  # of the code that has just been loaded, whatever is installed later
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
        queue.fail(job, _without_paths(to_problem(error), queue.request(job.id), settings))
    else:
        LOGGER.info("job %s: %s in %.1f s", job.id, outcome, time.monotonic() - started)


def _without_paths(problem: Problem, request: dict[str, Any], settings: ServerSettings) -> Problem:
    """An error may repeat the paths that its request names, but tells no others."""
    folder = re.compile(rf"(?<![\w/]){re.escape(str(settings.data_dir))}/(?=(uploads|assets|staging)\b)")
    return hide_folders(map_texts(problem, partial(folder.sub, "")), texts_in(request))


def time_limit_error(settings: ServerSettings) -> TimeLimitError:
    return TimeLimitError(f"The job was stopped at the time limit of {settings.job_seconds:g} s (--job-seconds).")


def _attempt(job: JobRecord, queue: JobQueue, settings: ServerSettings) -> str:
    from isolume.processes.framework.declaration import Group
    from isolume.processes.framework.external import ExternalProcess
    from isolume.processes.framework.registry import find_process
    from isolume.processes.loading.linked_values import fetch_inputs, linked_inputs
    from isolume.processes.runtime.execution import execute
    from isolume.processes.runtime.reach import Reach
    from isolume.processes.runtime.recording import with_recorded_values
    from isolume.server.jobs.reuse import Reuse, is_degraded

    request, progress = queue.request(job.id), _Progress(job, queue, settings)
    process = find_process(job.process_id, settings.offered_processes())
    if isinstance(process, ExternalProcess):
        returned = process.run(request["inputs"], job.id, request["external"]["outputs"])
        with queue.database.begin() as connection:
            queue.succeed(connection, job, returned)
        return "done"
    catalogue = Catalogue(queue.database)
    # A value that is fetched goes back to the client as it is, so it never comes from the storage.
    plain = Reach(settings, catalogue, job.owner, results=False, base_url=job.base_url)
    given = request["inputs"] if process.group is Group.CONFORMANCE else with_recorded_values(request["inputs"], plain)
    linked = {name: plain.resolve(given[name]) for name in linked_inputs(process, given)}
    inputs = fetch_inputs(process, given | linked, plain.access)
    reuse = Reuse(job, queue, settings)
    fingerprint = reuse.fingerprint(process, inputs) if settings.reuse and request.get("reuse", True) else None
    if fingerprint and reuse.finish(fingerprint):
        return "reused earlier results"

    def succeed(connection: Transaction, results: dict[str, Any]) -> None:
        is_reusable = fingerprint and not is_degraded(connection, job.id, results)
        queue.succeed(connection, job, results, request_hash=fingerprint if is_reusable else None)

    execute(
        process.id,
        inputs,
        settings=settings,
        job_id=job.id,
        base_url=job.base_url,
        progress=progress,
        on_publish=succeed,
    )
    return "done"


def _shortage(error: BaseException | None) -> IsolumeError | None:
    """A lack of memory, disk or database, however a library or a reader wrapped it."""
    while error is not None:
        if isinstance(error, MemoryError):
            return OutOfMemoryError("The job ran out of memory. A smaller ISOLUME_BLOCK_SIZE needs less.")
        if not isinstance(error, IsolumeError) and says_no_room(error):
            return DiskFullError("The server's disk is full. The job's files were removed.")
        if is_outage(error):
            return UnavailableError("The database could not be used while the job ran. Send the request again.")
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
