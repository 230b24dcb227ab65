"""Jobs outlive their workers and servers. A web server that withholds a scene keeps a job running as long as needed."""

import os
import signal
import subprocess
import threading
import uuid
from types import SimpleNamespace

import psutil
import pytest

from isolume.server.jobs.queue import JobQueue
from isolume.stac.catalogue import Database
from tests.support.server import ISOLUME, environment, running_server, wait_for

SETTINGS = {"allow_host": "127.0.0.1", "max_attempts": 2, "reuse": False}


@pytest.fixture(scope="module")
def database(new_database):
    return new_database()


@pytest.fixture(scope="module")
def node(tmp_path_factory, database):
    with running_server(tmp_path_factory.mktemp("node") / "data", database=database, **SETTINGS) as running:
        yield running


@pytest.fixture
def held(server, receiver, before):
    """The `url` of an item that is sent only after `release.set()`."""
    item, path = server.run("radiance", scene=before)["item"], f"/{uuid.uuid4()}.json"
    receiver.documents[path] = server.http.get(f"/stac/collections/radiance/items/{item['id']}").content
    release = receiver.held[path] = threading.Event()
    yield SimpleNamespace(url=receiver.url + path, release=release, times_asked=lambda: len(receiver.received(path)))
    release.set()


def stored(database, job_url):
    return JobQueue(Database(database)).get(job_url.rpartition("/")[2])


def busy_worker(database, job_url, held, attempt=1):
    wait_for(lambda: held.times_asked() >= attempt)
    job = stored(database, job_url)
    assert (job.status, job.attempts) == ("running", attempt)
    return int(job.worker.rpartition(":")[2])


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_waiting_and_running_jobs_are_dismissed(node, database):
    job, waiting = node.submit("echo", pause=600), node.submit("echo")
    wait_for(lambda: node.http.get(job).json()["message"] == "Pausing")
    for url in (waiting, job, job):
        dismissed = node.http.delete(url)
        assert (dismissed.status_code, dismissed.json()["status"]) == (200, "dismissed")
    following = node.execute("echo").links["monitor"]["url"]
    assert stored(database, following).status == "successful"
    assert stored(database, waiting).attempts == 0
    assert node.http.get(f"{job}/results").json()["code"] == "result-not-available"
    assert list(node.data_dir.glob("staging/*")) == []


def test_a_dismissed_job_that_hangs_is_killed_and_its_files_go(node, database, held):
    job = node.submit("toa-reflectance", scene=held.url)
    worker = busy_worker(database, job, held)
    assert list(node.data_dir.glob("staging/*"))
    node.http.delete(job)
    wait_for(lambda: has_ended(worker) and not list(node.data_dir.glob("staging/*")), 20)
    assert (node.http.get(job).json()["status"], node.item_ids()) == ("dismissed", set())


def test_a_killed_worker_is_replaced_and_attempts_are_bounded(node, database, held):
    doomed = node.submit("toa-reflectance", scene=held.url)
    for attempt in (1, 2):
        os.kill(busy_worker(database, doomed, held, attempt), signal.SIGKILL)
    assert node.wait(doomed)["status"] == "failed"
    assert node.http.get(f"{doomed}/results").json()["code"] == "worker-lost"
    assert (node.item_ids(), list(node.data_dir.glob("staging/*"))) == (set(), [])


def test_a_job_outlives_its_server_and_another_server_drains(tmp_path, new_database, held, receiver):
    database, path = new_database(), f"/{uuid.uuid4()}"
    settings = {"database": database, "lease_seconds": 3, "drain_seconds": 300, **SETTINGS}
    with running_server(tmp_path / "data", **settings) as first:
        body = {"inputs": {"scene": held.url}, "subscriber": {"successUri": receiver.url + path}}
        sent = first.http.post("/processes/toa-reflectance/execution", json=body, headers={"Prefer": "respond-async"})
        job, waiting = (url.removeprefix(first.url) for url in (sent.headers["Location"], first.submit("echo")))
        worker = busy_worker(database, job, held)
        first.process.kill()
        wait_for(lambda: has_ended(worker), 20)

    with running_server(tmp_path / "data", **settings) as second:
        busy_worker(database, job, held, attempt=2)
        late = second.submit("echo").removeprefix(second.url)
        second.process.terminate()
        wait_for(lambda: second.http.get("/health").status_code == 503)
        refused = second.execute("echo")
        assert (refused.status_code, "Retry-After" in refused.headers) == (503, True)
        assert second.http.get(job).json()["status"] == "running"
        held.release.set()
        assert second.process.wait(120) == 0
    assert (stored(database, job).status, stored(database, late).status) == ("successful", "accepted")
    assert len(list(tmp_path.glob("data/assets/*_toa-reflectance_*"))) == 1
    assert list(tmp_path.glob("data/staging/*")) == []

    # What the servers left, a job and perhaps a callback, is for a worker that has no server.
    command = [*ISOLUME, "worker", "--workers=1", "--data-dir", tmp_path / "data", "--database", database]
    alone = subprocess.Popen([*command, "--allow-host", receiver.host], env=environment(ISOLUME_DRAIN_SECONDS=0))
    try:
        wait_for(lambda: stored(database, late).status == stored(database, waiting).status == "successful")
        assert wait_for(lambda: receiver.received(path))[0]["item"]["collection"] == "toa-reflectance"
        cut_short = JobQueue(Database(database)).add("echo", {"inputs": {"pause": 600}}, capacity=9).id
        wait_for(lambda: stored(database, cut_short).status == "running")
        alone.terminate()
        assert alone.wait(60) == 0
    finally:
        alone.kill()
    assert (stored(database, cut_short).status, stored(database, cut_short).attempts) == ("accepted", 0)
