"""A job that lacks disk, memory or time fails alone, with the reason."""

import threading

import pytest

from isolume.processes.runtime.workspace import Workspace
from isolume.server.jobs.supervisor import Supervisor
from isolume.server.jobs.worker import run_job
from tests.support.inline_worker import InlineWorker
from tests.support.server import running_server, wait_for


def test_a_full_disk(worker, before, monkeypatch):
    real = Workspace.folder

    def folder_on_a_full_disk(job, item_id):  # every write to /dev/full fails with ENOSPC
        folder = real(job, item_id)
        if "radiance" in item_id and not (folder / "red.tif").is_symlink():
            (folder / "red.tif").symlink_to("/dev/full")
        return folder

    with monkeypatch.context() as patch:
        patch.setattr(Workspace, "folder", folder_on_a_full_disk)
        failed = worker.run("radiance", scene=before)
    assert (failed.error["code"], failed.error["status"]) == ("disk-full", 507)
    assert list(worker.settings.data_dir.glob("[as]*/*")) == []
    assert worker.run("radiance", scene=before).status == "successful"


def test_an_allocation_that_fails(tmp_path, monkeypatch):
    monkeypatch.setattr(Workspace, "publish", lambda *_: bytearray(2**60))
    assert InlineWorker(data_dir=tmp_path).run("echo").error["code"] == "out-of-memory"


def test_a_job_that_runs_too_long_stops_by_itself(tmp_path):
    failed = InlineWorker(data_dir=tmp_path, job_seconds=0.3).run("echo", pause=600)
    assert (failed.error["code"], "0.3 s" in failed.message) == ("time-limit", True)


@pytest.mark.parametrize(
    ("limit", "code"), [({"job_seconds": 0.5}, "time-limit"), ({"worker_memory_mb": 20}, "out-of-memory")]
)
def test_a_worker_beyond_a_limit_is_killed_and_its_job_is_not_tried_again(tmp_path, receiver, limit, code):
    receiver.held["/never"] = receiver.held.get("/never") or threading.Event()
    worker = InlineWorker(data_dir=tmp_path, workers=1, allow_host=[receiver.host], **limit)
    supervisor, job = Supervisor(worker.settings, worker.queue), worker.add("radiance", scene=f"{receiver.url}/never")
    supervisor.start()
    try:
        failed = wait_for(lambda: (now := worker.queue.get(job.id)).has_ended and now)
    finally:
        supervisor.stop()
    assert (failed.error["code"], failed.attempts, list(tmp_path.glob("staging/*"))) == (code, 1, [])


def test_a_full_queue_says_when_to_come_back(tmp_path):
    with running_server(tmp_path / "data", workers=0, queue_size=1) as server:
        waiting, refused = server.submit("echo"), server.execute("echo")
        assert (refused.status_code, int(refused.headers["Retry-After"]) > 0) == (503, True)
        server.http.delete(waiting)
        server.submit("echo")


def test_progress_reaches_the_database_while_the_job_runs(tmp_path, products, before):
    worker, seen = InlineWorker(data_dir=tmp_path, allow_path=[products], block_size=32), []
    report = worker.queue.report

    def watched(job, percent, message):
        report(job, percent, message)
        seen.append(worker.queue.get(job.id).progress)

    worker.queue.report = watched
    job = worker.add("dos1", scene=before, dark_count=50)
    run_job(worker.queue.claim("worker"), worker.queue, worker.settings)
    assert worker.queue.get(job.id).status == "successful"
    assert seen == sorted(seen)
    assert len({percent for percent in seen if 0 < percent < 100}) >= 2
