"""The pygeoapi process manager of `isolume serve`."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from functools import cached_property
from typing import Any

from pygeoapi.process.manager.base import BaseManager
from starlette.concurrency import run_in_threadpool

from isolume.core.errors import UnavailableError
from isolume.server.jobs.queue import JobQueue, JobRecord
from isolume.server.jobs.supervisor import Supervisor
from isolume.server.settings import ServerSettings
from isolume.stac.catalogue import open_database


class JobManager(BaseManager):
    """Gives pygeoapi the processors, and our own routes the queue and its workers.

    pygeoapi may build a manager only to describe it, so the constructor opens and starts nothing.
    """

    def __init__(self, manager_def: dict[str, Any]) -> None:
        super().__init__(manager_def)
        self.is_async = True
        self.settings: ServerSettings = manager_def["settings"]

    @cached_property
    def queue(self) -> JobQueue:
        return JobQueue(open_database(self.settings.database_url))

    @cached_property
    def supervisor(self) -> Supervisor:
        return Supervisor(self.settings, self.queue)

    def submit(self, process_id: str, request: dict[str, Any], **columns: Any) -> JobRecord:
        """Queue a checked execute request. `columns` are further fields of `JobRecord`."""
        if self.supervisor.draining.is_set():
            raise UnavailableError("The server is stopping, and takes no new job.")
        job = self.queue.add(process_id, request, capacity=self.settings.queue_size, **columns)
        self.supervisor.wake()
        return job

    async def wait(self, job: JobRecord, seconds: float | None, has_left: Callable[[], Awaitable[bool]]) -> JobRecord:
        """The job once it has ended, on any server; or as it stands when time is up or the client or server goes.

        Waiting holds no thread.
        """
        pause, started = 0.01, time.monotonic()
        while not job.has_ended:
            await asyncio.sleep(pause)
            pause = min(pause * 1.1, 0.2)
            is_late = seconds is not None and time.monotonic() - started > seconds
            is_last_look = is_late or self.supervisor.stopping.is_set() or await has_left()
            job = await run_in_threadpool(self.queue.get, job.id)
            if is_last_look:
                break
        return job
