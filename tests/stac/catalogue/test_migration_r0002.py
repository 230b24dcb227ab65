"""What migration r0002 records, on the data directory that release 0.1.0 wrote."""

import shutil
import sqlite3
import stat
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pytest
from sqlalchemy import select

from isolume.server.jobs.cleaning import Removed
from isolume.server.problems import ConflictError
from isolume.stac import open_scene
from isolume.stac.catalogue import schema
from tests.released.format_1 import unpack
from tests.support.inline_worker import InlineWorker


@pytest.fixture
def old(tmp_path, new_database):
    """The old data directory, which was moved before today's code first opened it."""
    url = url if (url := new_database()).startswith("postgresql") else None
    answers = unpack(tmp_path, url)
    shutil.move(tmp_path / "data", tmp_path / "moved")
    worker = InlineWorker(data_dir=tmp_path / "moved", allow_path=[tmp_path / "scenes"], database=url)
    return SimpleNamespace(worker=worker, folder=tmp_path, **answers)


def test_owners_and_dependencies_are_recorded(old):
    with old.worker.queue.database.connect() as connection:
        owners = {row.id: row.owner for row in connection.execute(select(schema.collections)) if row.owner}
        dependencies = set(map(tuple, connection.execute(select(schema.dependencies))))
        sources = set(connection.scalars(select(schema.items.c.id).where(schema.items.c.is_source)))
    assert owners == {"my-series": "first", "added": "first"}
    assert dependencies == {
        (old.made["virtual-over-result"], f"isolume://assets/{old.made['stored']}"),
        (old.made["virtual-over-upload"], f"isolume://uploads/{old.made['upload-of-product']}"),
    }
    assert sources == {key for key, item in old.items.items() if item["collection"] == "sources"}
    with pytest.raises(ConflictError):
        old.worker.cleaner.remover.remove_upload(old.folder / "moved/uploads" / old.made["upload-of-product"])


def test_old_virtual_items_survive_the_move_and_notice_a_change(old):
    worker, over_upload = old.worker, old.made["virtual-over-upload"]
    worker.item_of(worker.run("ingest", scene=over_upload, owner="second"))
    scene = open_scene(old.folder / "moved/assets" / over_upload / "item.json")
    assert np.nanmean(scene.read()["red"], dtype=float) == pytest.approx(old.means[over_upload]["red"], rel=1e-6)
    shutil.copyfile(old.folder / "scenes/1995/1995_B3.TIF", old.folder / "scenes/1999/1999_B3.TIF")
    refused = worker.run("ingest", scene=old.made["virtual-over-product"], owner="first")
    assert (refused.error["code"], "1999_B3.TIF has changed" in refused.message) == ("source-changed", True)


def test_an_old_href_of_an_upload_works_for_its_owner_alone(old):
    href = f"{old.folder}/data/uploads/{old.made['upload']}/four-bands.tif"
    jobs = [old.worker.run("ingest", scene=href, owner=owner) for owner in ("first", "second")]
    assert (jobs[0].status, jobs[1].error["code"]) == ("successful", "access-denied")


def test_a_result_that_was_forgotten_in_sources_is_cleaned_and_the_database_is_closed(tmp_path):
    item_id = unpack(tmp_path)["made"]["uploaded"]
    file = tmp_path / "data/isolume.db"
    with closing(sqlite3.connect(file)) as connection, connection:  # what `collection=sources` and retention left
        connection.execute("DELETE FROM jobs WHERE id = (SELECT job_id FROM items WHERE id = ?)", [item_id])
        connection.execute("UPDATE items SET collection = 'sources', created = 0 WHERE id = ?", [item_id])
    file.chmod(0o644)
    worker = InlineWorker(data_dir=tmp_path / "data")
    assert (worker.cleaner.clean(10_000), worker.has(item_id)) == (Removed(items=1), False)
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
