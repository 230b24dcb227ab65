"""The pygeoapi process manager of `isolume serve`."""

import asyncio
from functools import cached_property
from typing import Any

from pygeoapi.process.manager.base import BaseManager
from starlette.concurrency import run_in_threadpool

from isolume.server.jobs.queue import Job, JobQueue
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

    def submit(self, process_id: str, request: dict[str, Any], **columns: Any) -> Job:
        """Queue a checked execute request. `columns` are further fields of `Job`."""
        job = self.queue.add(process_id, request, capacity=self.settings.queue_size, **columns)
        self.supervisor.wake()
        return job

    async def wait(self, job: Job) -> Job:
        """The job once it has ended, whichever server's worker ran it. Waiting holds no thread."""
        pause = 0.01
        while not job.has_ended:
            await asyncio.sleep(pause)
            pause = min(pause * 1.1, 0.2)
            job = await run_in_threadpool(self.queue.get, job.id)
        return job
