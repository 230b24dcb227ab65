"""A worker process, as its supervisor sees it."""

import multiprocessing
import os
import signal
import socket
from contextlib import suppress
from pathlib import Path

from isolume.server.jobs.queue import JobRecord
from isolume.server.jobs.worker import work
from isolume.server.settings import ServerSettings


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

    def give(self, job: JobRecord) -> None:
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
        """End it, and any program that it started: it leads a process group of its own."""
        if self.pipe.closed:
            return
        if self.process.pid and hasattr(os, "killpg"):
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()
        self.process.join()
        self.pipe.close()

    @property
    def is_alive(self) -> bool:
        return not self.pipe.closed and self.process.is_alive()

    @property
    def memory_mb(self) -> float:
        """Resident memory; 0 where the system does not tell, which is anywhere but on Linux."""
        try:
            pages = int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1])
        except (OSError, IndexError):
            return 0
        return pages * os.sysconf("SC_PAGE_SIZE") / 2**20
