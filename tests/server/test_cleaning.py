"""Dismissal of finished jobs, retention, and `isolume clean`."""

import os
import subprocess
from datetime import UTC, datetime, timedelta

from sqlalchemy import update

from isolume.server.jobs.cleaning import Removed
from isolume.server.jobs.listing import JobFilter, newest
from isolume.server.jobs.supervisor import Supervisor
from isolume.stac.catalogue.tables import jobs
from tests.server.desk import Desk
from tests.support.server import ISOLUME, environment, wait_for


def age(desk, job, days):
    with desk.queue.database.begin() as connection:
        finished = datetime.now(UTC) - timedelta(days=days)
        connection.execute(update(jobs).where(jobs.c.id == job.id).values(finished=finished))


def job_ids(desk):
    return {job.id for job in newest(desk.queue.database, JobFilter(), limit=100)}


def test_dismissing_a_finished_job_removes_its_item_and_files(server, before):
    response = server.execute("radiance", scene=before, collection="dismissed")
    item = response.json()["item"]
    assert server.http.delete(response.links["monitor"]["url"]).json()["status"] == "dismissed"
    assert item["id"] not in server.item_ids()
    assert server.http.get(item["assets"]["red"]["href"]).status_code == 404
    assert server.run("radiance", scene=before, collection="dismissed")["item"]["id"] != item["id"]


def test_an_item_stays_while_a_job_that_reused_it_does(desk, before):
    first, again = (desk.run("radiance", scene=before, bands="red") for _ in range(2))
    item = desk.item_of(first)
    desk.cleaner.dismiss(first.id)
    assert desk.has(item)
    desk.cleaner.dismiss(again.id)
    assert not desk.has(item)


def test_an_item_stays_while_another_is_derived_from_it(desk, before):
    parent = desk.run("radiance", scene=before, bands="red")
    item = desk.item_of(parent)
    child = desk.run("toa-reflectance", scene=item, bands="red")
    age(desk, parent, 10)
    assert (desk.cleaner.clean(5), desk.has(item)) == (Removed(), True)
    desk.cleaner.dismiss(child.id)
    assert (desk.cleaner.clean(None), desk.has(item)) == (Removed(items=1), False)


def test_retention_removes_only_jobs_that_ended_long_ago(desk, before):
    nested = {"process": "radiance", "inputs": {"scene": before, "bands": "red"}}
    old, recent = (
        desk.run("toa-reflectance", scene=nested, bands="red"),
        desk.run("radiance", scene=before, bands="nir"),
    )
    old_item, waiting = desk.item_of(old), desk.add("echo")
    age(desk, old, 31)
    age(desk, recent, 29)
    assert desk.cleaner.clean(None) == Removed()
    assert desk.cleaner.clean(30) == Removed(jobs=1, items=2)
    assert (job_ids(desk), desk.has(old_item), desk.has(desk.item_of(recent))) == ({recent.id, waiting.id}, False, True)


def test_a_server_applies_its_retention(tmp_path):
    desk = Desk(data_dir=tmp_path, workers=0, retention_days=1)
    age(desk, desk.run("echo"), 2)
    supervisor = Supervisor(desk.settings, desk.queue)
    supervisor.start()
    try:
        wait_for(lambda: not job_ids(desk))
    finally:
        supervisor.stop()


def test_the_command_leaves_work_that_may_be_under_way(tmp_path):
    desk = Desk(data_dir=tmp_path)
    ended, running = desk.run("echo"), desk.add("echo")
    desk.queue.claim("elsewhere")
    for name in (ended.id, running.id, "local-run", "abandoned"):
        (tmp_path / "staging" / name).mkdir()
    os.utime(tmp_path / "staging" / "abandoned", (1, 1))
    command = [*ISOLUME, "clean", "--older-than", "0", "--data-dir", tmp_path]
    printed = subprocess.run(command, capture_output=True, text=True, env=environment(), check=True).stdout
    assert printed == "Removed 1 jobs, 0 items and 2 folders.\n"
    assert ({path.name for path in tmp_path.glob("staging/*")}, job_ids(desk)) == (
        {running.id, "local-run"},
        {running.id},
    )
