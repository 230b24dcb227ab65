"""Workers with no web server, on a database that a server fills."""

import signal
import time

from isolume.core.errors import InvalidParameterError
from isolume.server.jobs.queue import JobQueue
from isolume.server.jobs.supervisor import Supervisor
from isolume.server.logs import configure_logging
from isolume.server.settings import ServerSettings
from isolume.stac.catalogue import open_database


def run_workers(settings: ServerSettings) -> None:
    """Take jobs until a signal. SIGTERM drains; SIGINT, or a second signal, does not wait."""
    if settings.workers == 0:
        raise InvalidParameterError("should be at least 1", "--workers")
    settings.check_folders()
    configure_logging(settings.log_level)
    supervisor = Supervisor(settings, JobQueue(open_database(settings.database_url)))

    def on_signal(number: int, frame: object) -> None:
        is_urgent = number == signal.SIGINT or supervisor.draining.is_set()
        supervisor.draining.set()
        if is_urgent:
            supervisor.stopping.set()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, on_signal)
    supervisor.start()
    print(f"isolume is taking jobs, {settings.workers} at a time (Ctrl-C stops it)", flush=True)
    while not supervisor.draining.is_set():  # waiting on the event would hold a lock that the handler needs
        time.sleep(0.1)
    supervisor.drain()
    supervisor.stop()
