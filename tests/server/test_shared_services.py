"""Assets in S3, and several servers and workers on one PostgreSQL database."""

import subprocess
import uuid

import numpy as np
import pytest
import rasterio

from isolume.core.errors import InputError, UnavailableError
from isolume.processes.runtime.execution import execute
from isolume.processes.runtime.settings import Settings
from isolume.server.backup import back_up, restore
from isolume.stac import open_scene
from tests.support.inline_worker import InlineWorker
from tests.support.products import BIAS, GAIN, textured_dn, write_raster, write_tm
from tests.support.server import ISOLUME, environment, running_server, wait_for
from tests.support.services import running_s3


@pytest.fixture(scope="module")
def s3():
    with running_s3() as service:
        yield service


@pytest.fixture
def bucket(s3, monkeypatch):
    """An empty bucket that ISOLUME_STORAGE names, and a function that lists its keys."""
    variables, client = s3
    name = uuid.uuid4().hex
    client.create_bucket(Bucket=name)
    for variable, value in {**variables, "ISOLUME_STORAGE": f"s3://{name}/assets"}.items():
        monkeypatch.setenv(variable, value)
    return f"s3://{name}/assets", lambda: [x["Key"] for x in client.list_objects_v2(Bucket=name).get("Contents", [])]


@pytest.mark.parametrize("storage", ["cog", "virtual"])
def test_results_go_to_the_bucket_and_chain_from_it(run, tmp_path, bucket, storage):
    url, keys = bucket
    ingested = run("ingest", scene=write_tm(tmp_path / "tm"))["item"]
    assert ingested["assets"]["red"]["href"] == f"{url}/{ingested['id']}/red.tif"
    assert f"assets/{ingested['id']}/red.tif" in keys() and not list((tmp_path / "data").rglob("*.tif"))
    toa = run("toa-reflectance", scene=ingested["id"], storage=storage)["item"]
    assert toa["assets"]["red"]["href"].startswith(url)
    assert run("dos1", scene=toa["id"])["report"]["pixels"]["usable"] == 90 * 110
    assert not [key for key in keys() if ".publishing" in key]


def test_a_failure_after_the_upload_empties_the_bucket(tmp_path, bucket):
    def fail(connection, results):
        assert bucket[1]()
        raise OSError("lost")

    settings = Settings(data_dir=tmp_path / "data")
    with pytest.raises(OSError, match="lost"):
        execute("dos1", {"scene": write_tm(tmp_path / "tm")}, settings=settings, trusted=True, on_publish=fail)
    assert bucket[1]() == []


def test_a_request_cannot_borrow_the_storages_credentials(tmp_path, s3, bucket):
    s3[1].create_bucket(Bucket="private")
    s3[1].upload_file(str(write_raster(tmp_path / "a.tif", textured_dn())), "private", "a.tif")
    inputs, settings = {"scene": "s3://private/a.tif"}, Settings(data_dir=tmp_path / "data")
    assert execute("ingest", inputs, settings=settings, trusted=True)["item"]
    with pytest.raises(InputError, match="403"):
        execute("ingest", inputs, settings=settings)


def test_a_missing_bucket_is_named(run, tmp_path, bucket, monkeypatch):
    monkeypatch.setenv("ISOLUME_STORAGE", "s3://absent")
    with pytest.raises(UnavailableError, match="s3://absent cannot be used: NoSuchBucket"):
        run("dos1", scene=write_tm(tmp_path / "tm"))


def test_cleaning_without_the_bucket_keeps_the_rows_and_names_it(tmp_path, bucket, before, products):
    url, keys = bucket
    worker = InlineWorker(data_dir=tmp_path, allow_path=[products])
    job = worker.run("radiance", scene=before, bands="red")
    item = worker.item_of(job)
    with pytest.raises(InputError, match=f"--storage {url}"):
        InlineWorker(data_dir=tmp_path, storage=None).cleaner.clean(0)
    assert (worker.queue.get(job.id).status, f"assets/{item}/red.tif" in keys()) == ("successful", True)
    assert (worker.cleaner.clean(0).items, [key for key in keys() if item in key]) == (1, [])


def test_a_backup_holds_the_buckets_files_and_is_restored_to_another(run, tmp_path, bucket):
    ingested = run("ingest", scene=write_tm(tmp_path / "tm"))["item"]["id"]
    virtual = run("radiance", scene=ingested, storage="virtual")["item"]["id"]
    back_up(Settings(data_dir=tmp_path / "data"), tmp_path / "backup")
    red = open_scene(tmp_path / "backup/assets" / virtual / "item.json").read()["red"]
    np.testing.assert_allclose(red, GAIN[2] * textured_dn()[2] + BIAS[2], rtol=1e-5)
    originals, settings = bucket[1](), Settings(data_dir=tmp_path / "new", storage=f"{bucket[0]}-again")
    restore(tmp_path / "backup", settings)
    assert set(bucket[1]()) - set(originals) == {key.replace("assets", "assets-again", 1) for key in originals}
    assert execute("toa-reflectance", {"scene": virtual}, settings=settings)["item"]


def test_two_servers_and_two_workers_share_jobs_and_results(tmp_path, bucket, new_postgres_database):
    """No two of them share a data directory, as on separate machines."""
    scene = write_tm(tmp_path / "scenes/tm")
    shared = {"database": new_postgres_database(), "storage": bucket[0]}
    options = [
        f"--database={shared['database']}",
        f"--storage={bucket[0]}",
        f"--allow-path={scene.parent}",
        "--workers=1",
    ]
    logs = [tmp_path / f"worker-{n}.log" for n in range(2)]
    workers = []
    try:
        for n, log in enumerate(logs):
            with log.open("w") as output:
                command = [*ISOLUME, "worker", f"--data-dir={tmp_path}/worker-{n}", *options]
                workers.append(
                    subprocess.Popen(command, env=environment(ISOLUME_REUSE="false"), stdout=output, stderr=output)
                )
        with (
            running_server(tmp_path / "one", workers=0, reuse="false", **shared) as one,
            running_server(tmp_path / "two", workers=0, reuse="false", **shared) as two,
        ):
            ids = []

            def both_have_worked():
                urls = [server.submit("radiance", scene=str(scene), bands=["red"]) for server in (one, two, one, two)]
                assert {one.wait(url)["status"] for url in urls} == {"successful"}
                ids.extend(url.rpartition("/")[2] for url in urls)
                return all("done in" in log.read_text() for log in logs)

            wait_for(both_have_worked)
            started = "".join(log.read_text() for log in logs)
            assert [started.count(f"job {job}: radiance started") for job in ids] == [1] * len(ids)
            assert one.item_ids() == two.item_ids() and len(one.item_ids()) == len(ids) + 1

            href = two.http.get(f"/jobs/{ids[0]}/results").json()["item"]["assets"]["red"]["href"]
            with rasterio.open(href) as dataset:
                np.testing.assert_allclose(dataset.read(1), GAIN[2] * textured_dn()[2] + BIAS[2], rtol=1e-6)
            whole, tail = two.http.get(href), two.http.get(href, headers={"Range": "bytes=-10"})
            assert (tail.status_code, tail.content) == (206, whole.content[-10:])
            assert two.http.get(href, headers={"Range": "bytes=999999999-"}).status_code == 416
            assert two.http.get(href + "x").status_code == 404
    finally:
        for worker in workers:
            worker.terminate()
            worker.wait()
