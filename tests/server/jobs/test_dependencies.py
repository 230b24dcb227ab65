"""No item is left pointing at files that have gone, and no file outlives its item."""

import shutil

import numpy as np
import pytest

from isolume.core.errors import InputError
from isolume.processes.runtime.execution import execute
from isolume.server.jobs.cleaning import Removed
from isolume.server.problems import ConflictError
from isolume.stac import open_scene
from isolume.stac.catalogue.export import export_items
from isolume.stac.catalogue.selection import select_items
from isolume.stac.storage import Storage
from tests.support.inline_worker import InlineWorker
from tests.support.products import BIAS, GAIN, textured_dn
from tests.support.uploads import plant_upload

RED_RADIANCE = GAIN[2] * textured_dn()[2] + BIAS[2]


def just_before_publishing(monkeypatch, action):
    prepare = Storage.prepare
    monkeypatch.setattr(Storage, "prepare", lambda *arguments: (action(), prepare(*arguments)))


@pytest.mark.parametrize("storage", ["virtual", "cog"])
def test_nothing_is_published_over_a_result_that_was_dismissed_meanwhile(worker, before, monkeypatch, storage):
    parent = worker.run("radiance", scene=before, bands="red")
    item = worker.item_of(parent)
    just_before_publishing(monkeypatch, lambda: worker.cleaner.dismiss(parent.id))
    child = worker.run("toa-reflectance", scene=item, storage=storage)
    assert (child.status, f"item {item} was removed" in child.message) == ("failed", True)
    assert [found["collection"] for found in worker.catalogue.search().items] == ["sources"]
    assert len(worker.cleaner.storage.published_items()) == 1


def test_nothing_is_published_over_an_upload_that_was_deleted_meanwhile(worker, before, monkeypatch):
    upload = plant_upload(worker.settings.data_dir, before)
    just_before_publishing(monkeypatch, lambda: worker.cleaner.remover.remove_upload(upload))
    job = worker.run("radiance", scene=str(upload), storage="virtual")
    assert (job.status, f"upload {upload.name} was removed" in job.message) == ("failed", True)


def test_an_upload_outlives_retention_while_a_virtual_item_reads_it(worker, before):
    data_dir = worker.settings.data_dir
    read, copied = (plant_upload(data_dir, before) for _ in range(2))
    virtual = run_locally(worker, "radiance", scene=str(read), storage="virtual")
    run_locally(worker, "radiance", scene=str(copied), bands="red")
    assert (worker.cleaner.clean(0), read.exists(), copied.exists()) == (Removed(folders=1), True, False)
    with pytest.raises(ConflictError, match=virtual):
        worker.cleaner.remover.remove_upload(read)
    worker.cleaner.remover.remove_items(lambda _: [virtual])
    assert (worker.cleaner.clean(0), read.exists()) == (Removed(folders=1), False)


def run_locally(worker, process_id, **inputs):
    return execute(process_id, inputs, settings=worker.settings, trusted=True)["item"]["id"]


def test_a_result_that_was_named_by_its_path_stays_while_it_is_read(worker, before):
    parent = worker.run("radiance", scene=before, bands="red")
    item = worker.item_of(parent)
    with_paths = worker.cleaner.storage.locator.render(worker.catalogue.get_item(item)) | {"id": "copy", "links": []}
    virtual = run_locally(worker, "toa-reflectance", scene=with_paths, storage="virtual")
    assert (worker.cleaner.dismiss(parent.id), worker.has(item)) == (0, True)
    worker.cleaner.remover.remove_items(lambda _: [virtual])
    assert (worker.cleaner.clean(None), worker.has(item)) == (Removed(items=1), False)


def test_a_virtual_item_over_an_upload_moves_with_the_data_directory(tmp_path, before):
    worker = InlineWorker(data_dir=tmp_path / "old")
    upload = plant_upload(tmp_path / "old", before, "first")
    virtual = worker.item_of(worker.run("radiance", scene=str(upload), storage="virtual", owner="first"))
    worker.queue.database.engine.dispose()
    shutil.copytree(tmp_path / "old", tmp_path / "new", copy_function=shutil.copyfile)
    shutil.rmtree(tmp_path / "old")
    moved = InlineWorker(data_dir=tmp_path / "new")
    for scene in (virtual, str(upload)):
        moved.item_of(moved.run("toa-reflectance", scene=scene, owner="first"))
    export_items(moved.catalogue, moved.cleaner.storage, select_items(moved.catalogue, [virtual]), tmp_path / "export")
    for path in (f"new/assets/{virtual}", f"export/collections/radiance/items/{virtual}"):
        np.testing.assert_allclose(open_scene(tmp_path / path / "item.json").read()["red"], RED_RADIANCE, rtol=1e-5)


def test_files_that_a_crash_left_behind_their_item_are_found(worker, before, monkeypatch):
    job = worker.run("radiance", scene=before, bands="red")
    item = worker.item_of(job)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(Storage, "remove", lambda *_: 1 / 0)
        worker.cleaner.dismiss(job.id)
    assert (worker.catalogue.has_item(item), worker.cleaner.storage.holds(item)) == (False, True)
    assert (worker.cleaner.clean(None), worker.has(item)) == (Removed(folders=1), False)


def test_results_in_the_sources_collection_are_cleaned_like_others(worker, before):
    dismissed, expired = (
        worker.run("radiance", scene=before, bands=band, collection="sources") for band in ("red", "nir")
    )
    made = [worker.item_of(dismissed), worker.item_of(expired)]
    assert (worker.cleaner.dismiss(dismissed.id), worker.cleaner.clean(0)) == (1, Removed(jobs=2, items=1))
    assert ([worker.has(item) for item in made], len(worker.catalogue.search().items)) == ([False, False], 1)


def test_cleaning_with_another_data_directory_forgets_nothing(worker, before, tmp_path):
    job = worker.run("radiance", scene=before, bands="red")
    elsewhere = InlineWorker(data_dir=tmp_path / "typo", database=worker.settings.database_url)
    with pytest.raises(InputError, match="--data-dir"):
        elsewhere.cleaner.clean(0)
    assert worker.has(worker.item_of(worker.queue.get(job.id)))
    shutil.rmtree(worker.settings.data_dir / "assets" / worker.item_of(job))  # by hand, in the right place
    assert worker.cleaner.clean(0) == Removed(jobs=1, items=1)
