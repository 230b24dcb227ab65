"""Dismissal of finished jobs, retention, and `isolume clean`."""

import os
import subprocess
from datetime import UTC, datetime, timedelta

from sqlalchemy import update

from isolume.server.jobs.cleaning import Removed
from isolume.server.jobs.listing import JobFilter, newest
from isolume.server.jobs.supervisor import Supervisor
from isolume.stac.catalogue.schema import jobs
from tests.support.inline_worker import InlineWorker
from tests.support.server import ISOLUME, environment, wait_for


def age(worker, job, days):
    with worker.queue.database.begin() as connection:
        finished = datetime.now(UTC) - timedelta(days=days)
        connection.execute(update(jobs).where(jobs.c.id == job.id).values(finished=finished))


def job_ids(worker):
    return {job.id for job in newest(worker.queue.database, JobFilter(), limit=100)}


def test_dismissing_a_finished_job_removes_its_item_and_files(server, before):
    response = server.execute("radiance", scene=before, collection="dismissed")
    item = response.json()["item"]
    assert server.http.delete(response.links["monitor"]["url"]).json()["status"] == "dismissed"
    assert item["id"] not in server.item_ids()
    assert server.http.get(item["assets"]["red"]["href"]).status_code == 404
    assert server.run("radiance", scene=before, collection="dismissed")["item"]["id"] != item["id"]


def test_an_item_stays_while_a_job_that_reused_it_does(worker, before):
    first, again = (worker.run("radiance", scene=before, bands="red") for _ in range(2))
    item = worker.item_of(first)
    worker.cleaner.dismiss(first.id)
    assert worker.has(item)
    worker.cleaner.dismiss(again.id)
    assert not worker.has(item)


def test_an_item_stays_while_another_is_derived_from_it(worker, before):
    parent = worker.run("radiance", scene=before, bands="red")
    item = worker.item_of(parent)
    child = worker.run("toa-reflectance", scene=item, bands="red")
    age(worker, parent, 10)
    assert (worker.cleaner.clean(5), worker.has(item)) == (Removed(), True)
    worker.cleaner.dismiss(child.id)
    assert (worker.cleaner.clean(None), worker.has(item)) == (Removed(items=1), False)


def test_retention_removes_only_jobs_that_ended_long_ago(worker, before):
    nested = {"process": "radiance", "inputs": {"scene": before, "bands": "red"}}
    old, recent = (
        worker.run("toa-reflectance", scene=nested, bands="red"),
        worker.run("radiance", scene=before, bands="nir"),
    )
    old_item, waiting = worker.item_of(old), worker.add("echo")
    age(worker, old, 31)
    age(worker, recent, 29)
    assert worker.cleaner.clean(None) == Removed()
    assert worker.cleaner.clean(30) == Removed(jobs=1, items=2)
    assert (job_ids(worker), worker.has(old_item), worker.has(worker.item_of(recent))) == (
        {recent.id, waiting.id},
        False,
        True,
    )


def test_a_server_applies_its_retention(tmp_path):
    worker = InlineWorker(data_dir=tmp_path, workers=0, retention_days=1)
    age(worker, worker.run("echo"), 2)
    supervisor = Supervisor(worker.settings, worker.queue)
    supervisor.start()
    try:
        wait_for(lambda: not job_ids(worker))
    finally:
        supervisor.stop()


def test_the_command_leaves_work_that_may_be_under_way(tmp_path):
    worker = InlineWorker(data_dir=tmp_path)
    ended, running = worker.run("echo"), worker.add("echo")
    worker.queue.claim("elsewhere")
    for name in (ended.id, running.id, "local-run", "abandoned"):
        (tmp_path / "staging" / name).mkdir()
    os.utime(tmp_path / "staging" / "abandoned", (1, 1))
    command = [*ISOLUME, "clean", "--older-than", "0", "--data-dir", tmp_path]
    printed = subprocess.run(command, capture_output=True, text=True, env=environment(), check=True).stdout
    assert printed == "Removed 1 jobs, 0 items and 2 folders.\n"
    assert ({path.name for path in tmp_path.glob("staging/*")}, job_ids(worker)) == (
        {running.id, "local-run"},
        {running.id},
    )
