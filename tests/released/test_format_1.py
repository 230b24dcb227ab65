"""What release 0.1.0 stored opens whole. The expected values are that release's own answers, kept in the archive."""

import hashlib
from types import SimpleNamespace

import numpy as np
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from rasterio import MemoryFile

from isolume.stac import open_scene
from isolume.stac.catalogue import Database
from isolume.stac.catalogue.schema import metadata
from tests.released.format_1 import PUBLIC_URL, TOKENS, unpack
from tests.support.server import running_server


def bearer(owner):
    return {"Authorization": f"Bearer {TOKENS[owner]}"}


@pytest.fixture(scope="module")
def old(tmp_path_factory, new_database):
    """Today's server on the old data directory, and the old server's answers."""
    folder, url = tmp_path_factory.mktemp("format-1"), new_database()
    on_postgres = url.startswith("postgresql")
    answers = unpack(folder, url if on_postgres else None)
    url = url if on_postgres else f"sqlite:///{folder}/data/isolume.db"
    settings = {"tokens": ",".join(map(":".join, TOKENS.items())), "public_url": PUBLIC_URL, "database": url}
    with running_server(folder / "data", allow_path=[folder / "scenes"], **settings) as server:
        server.http.headers.update(bearer("first"))
        yield SimpleNamespace(server=server, http=server.http, folder=folder, database=url, **answers)


def lost(then, now, folder, place=""):
    """The places of a document that no longer say what they did. Fields may be added, and server paths hidden."""
    if isinstance(then, dict) and isinstance(now, dict):
        return [found for key in then for found in lost(then[key], now.get(key), folder, f"{place}/{key}")]
    if isinstance(then, list) and isinstance(now, list):
        return [f"{place}: {entry}" for entry in then if all(lost(entry, other, folder) for other in now)]
    return [] if then == now or (now and str(folder) in str(then)) else [f"{place}: {then} is now {now}"]


def pixels(old, item, key):
    with MemoryFile(old.http.get(item["assets"][key]["href"].removeprefix(PUBLIC_URL)).content) as file:
        band = file.open()
        return band.read(1, masked=True) * band.scales[0] + band.offsets[0]


def test_the_migrated_database_has_todays_schema(old):
    database = Database(old.database)
    with database.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
    database.engine.dispose()


def test_every_item_and_collection_is_found_as_it_was(old):
    found = {item["id"]: item for item in old.http.get("/stac/search?limit=1000").json()["features"]}
    assert lost(old.items, found, old.folder) == []
    listed = old.http.get("/stac/collections?limit=100").json()["collections"]
    assert set(old.collections) <= {collection["id"] for collection in listed}
    search = {
        "filter": "\"isolume:process\" = 'detect-change'",
        "bbox": "-100,40,-98,41",
        "datetime": "1990-01-01T00:00:00Z/..",
    }
    assert old.made["change"] in [item["id"] for item in old.http.get("/stac/search", params=search).json()["features"]]


def test_every_file_is_served_unchanged(old):
    assert {path: hashlib.sha256(old.http.get(path).content).hexdigest() for path in old.files} == old.files


def test_every_job_keeps_its_owner_status_and_results(old):
    for job_id, job in old.jobs.items():
        own, other = bearer(job["owner"]), bearer("second" if job["owner"] == "first" else "first")
        status = old.http.get(f"/jobs/{job_id}", headers=own).json()
        assert [status[key] for key in ("processID", "status", "created")] == [
            job[key] for key in ("process", "status", "created")
        ]
        results = old.http.get(f"/jobs/{job_id}/results", headers=own)
        assert results.status_code == job["results_status"]
        assert lost(job["results"], results.json(), old.folder) == []
        assert old.http.get(f"/jobs/{job_id}", headers=other).status_code == 404
        if job["status"] == "successful":
            assert old.http.get(f"/jobs/{job_id}/prov", headers=own).status_code == 200


def test_every_result_has_the_same_values_from_python(old):
    for item_id, means in old.means.items():
        scene = open_scene(old.folder / "data/assets" / item_id / "item.json")
        found = np.nanmean(scene.read().values, axis=(1, 2), dtype=float)
        assert dict(zip(scene.names, found, strict=True)) == pytest.approx(means, rel=1e-6), item_id


@pytest.mark.parametrize(
    "kind", ["stored", "command-line", "uploaded", "virtual-over-product", "virtual-over-result", "virtual-over-upload"]
)
def test_each_kind_of_result_is_an_input_and_has_a_page(old, kind):
    item_id = old.made[kind]
    copied = old.server.run("mosaic", scenes=[item_id, item_id])["item"]
    assert pixels(old, copied, "red").mean() == pytest.approx(old.means[item_id]["red"], rel=2e-3)
    address = f"/stac/collections/{old.items[item_id]['collection']}/items/{item_id}"
    assert old.http.get(f"{address}/report.html").status_code == 200


def test_an_upload_keeps_its_owner_and_its_old_href(old):
    address = f"/uploads/{old.made['upload']}"
    assert old.http.get(address, headers=bearer("second")).status_code == 404
    for href in (old.http.get(address).json()["href"], f"{old.folder}/data{address}/four-bands.tif"):
        assert old.server.run("ingest", scene=href)["item"]["assets"].keys() >= {"blue", "green", "red", "nir"}


def test_a_series_goes_on_with_its_old_reference(old):
    """The third date was planted as the first plus 9 to 11 DN, so normalizing it must give the first again."""
    results = old.server.run("normalize-series", scenes=[str(old.folder / "scenes/2003")], collection="my-series")
    [added] = results["items"]["features"]
    assert added["collection"] == "my-series"
    assert pixels(old, added, "red").mean() == pytest.approx(old.means[old.made["series"][0]]["red"], rel=0.01)


def test_signatures_classify_as_they_did(old):
    item_id = old.made["signatures"]
    again = old.server.run("max-likelihood", scene=str(old.folder / "scenes/fields.tif"), signatures=item_id)["item"]
    np.testing.assert_array_equal(pixels(old, again, "classes"), pixels(old, old.items[item_id], "classes"))
