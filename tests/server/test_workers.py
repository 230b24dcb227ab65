"""Jobs outlive their workers. A web server that withholds a scene keeps a job running for as long as needed."""

import os
import signal
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from isolume.server.jobs.queue import JobQueue
from isolume.server.jobs.worker import run_job
from isolume.server.settings import ServerSettings
from isolume.stac.catalogue import Database
from tests.support.server import running_server, wait_for


@pytest.fixture
def held(server, before):
    """The `url` of an item that is sent only after `release.set()`; `asked` counts the requests."""
    item = server.run("radiance", scene=before)["item"]
    body = server.http.get(f"/stac/collections/radiance/items/{item['id']}").content
    release, asked = threading.Event(), threading.Semaphore(0)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.release()
            release.wait()
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        yield SimpleNamespace(url=f"http://127.0.0.1:{host.server_port}/item.json", release=release, asked=asked)
        release.set()
        host.shutdown()


def stored(server, job_url):
    return JobQueue(Database(f"sqlite:///{server.data_dir}/isolume.db")).get(job_url.rpartition("/")[2])


def busy_worker(server, job_url, held):
    assert held.asked.acquire(timeout=120)
    assert server.http.get(job_url).json()["status"] == "running"
    return int(stored(server, job_url).worker.rpartition(":")[2])


def has_ended(pid):
    try:
        with open(f"/proc/{pid}/stat") as status:
            return status.read().rpartition(")")[2].split()[0] == "Z"
    except (FileNotFoundError, ProcessLookupError):
        return True


def test_progress_reaches_the_database_while_the_job_runs(tmp_path, products, before):
    seen = []

    class WatchedQueue(JobQueue):
        def report(self, job, percent, message):
            super().report(job, percent, message)
            seen.append(self.get(job.id).progress)

    settings = ServerSettings(data_dir=tmp_path, allow_path=[products], block_size=32)
    queue = WatchedQueue(Database(settings.database_url))
    job = queue.add("dos1", {"inputs": {"scene": before, "dark_count": 50}}, capacity=1)
    run_job(queue.claim("worker"), queue, settings)
    assert queue.get(job.id).status == "successful"
    assert seen == sorted(seen)
    assert len({percent for percent in seen if 0 < percent < 100}) >= 2


def test_a_killed_worker_is_replaced_and_attempts_are_bounded(tmp_path, held):
    with running_server(tmp_path / "data", allow_host="127.0.0.1", max_attempts=2) as server:
        doomed = server.submit("toa-reflectance", scene=held.url)
        for _ in range(2):
            os.kill(busy_worker(server, doomed, held), signal.SIGKILL)
        assert server.wait(doomed)["status"] == "failed"
        assert server.http.get(f"{doomed}/results").json()["code"] == "worker-lost"
        assert server.item_ids() == set()
        held.release.set()
        assert server.run("toa-reflectance", scene=held.url)["item"]["id"] in server.item_ids()
        assert list(server.data_dir.glob("staging/*")) == []


@pytest.mark.parametrize(("stop", "attempts"), [(signal.SIGTERM, 1), (signal.SIGKILL, 2)])
def test_workers_end_with_the_server_and_the_job_runs_after_a_restart(tmp_path, held, stop, attempts):
    settings = {"allow_host": "127.0.0.1", "lease_seconds": 3}
    with running_server(tmp_path / "data", **settings) as first:
        job = first.submit("toa-reflectance", scene=held.url).removeprefix(first.url)
        worker = busy_worker(first, job, held)
        first.process.send_signal(stop)
        assert first.process.wait(30) == (0 if stop == signal.SIGTERM else -stop)
        wait_for(lambda: has_ended(worker), 10)
    held.release.set()
    with running_server(tmp_path / "data", **settings) as second:
        assert second.wait(job)["status"] == "successful"
        assert stored(second, job).attempts == attempts
        assert second.http.get("/stac/search?collections=toa-reflectance").json()["numberMatched"] == 1
