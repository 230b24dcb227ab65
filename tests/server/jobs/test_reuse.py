import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import isolume.core
from tests.support.inline_worker import InlineWorker
from tests.support.products import textured_dn, write_raster, write_side_mask, write_tm


def test_results_are_reused_only_for_the_same_owner_request_and_software(worker, before, monkeypatch):
    request = {"scene": before, "bands": ["red"]}
    first, again = worker.run("radiance", **request), worker.run("radiance", bands=["red"], scene=before)
    assert (worker.item_of(again), first.id in again.message) == (worker.item_of(first), True)
    others = [
        worker.run("radiance", **request | change) for change in ({"owner": "b"}, {"reuse": False}, {"bands": "nir"})
    ]
    monkeypatch.setattr("isolume.server.jobs.reuse.code_version", lambda: "other code")
    others.append(worker.run("radiance", **request))
    worker.settings.reuse = False
    others.append(worker.run("radiance", **request))
    assert len({worker.item_of(job) for job in (first, *others)}) == 6


def test_a_changed_file_is_noticed_however_it_is_named(worker, products, tmp_path):
    product = write_tm(products / tmp_path.name)
    virtual = worker.item_of(worker.run("radiance", scene=str(product), storage="virtual"))
    listed = products / f"{tmp_path.name}-item" / "item.json"
    listed.parent.mkdir()
    item = worker.settings.open_storage().locator.render(worker.catalogue.get_item(virtual))
    listed.write_text(json.dumps(item | {"id": "listed", "links": []}))
    nested = {"process": "radiance", "inputs": {"scene": {"href": str(product)}, "storage": "virtual"}}

    def items():
        named = (str(product), virtual, nested, str(listed))
        return [worker.item_of(worker.run("toa-reflectance", scene=scene, bands="red")) for scene in named]

    first = items()
    assert items() == first
    for band in product.glob("*.TIF"):
        os.utime(band, (1, 1))
    assert not set(items()) & set(first)


def test_results_that_are_gone_or_edited_are_made_again(worker, before):
    def make():
        return worker.item_of(worker.run("radiance", scene=before, bands="red"))

    made = [make()]
    (worker.settings.data_dir / "assets" / made[-1] / "red.tif").unlink()
    made.append(make())
    with worker.queue.database.begin() as connection:
        worker.catalogue.delete_items(connection, made[-1:])
    made.append(make())
    edited = worker.catalogue.get_item(made[-1])
    edited["properties"]["title"] = "Edited"
    with worker.queue.database.begin() as connection:
        worker.catalogue.replace_item(connection, edited)
    made.append(make())
    assert len(set(made)) == 4
    assert make() == made[-1]


def test_a_request_can_refuse_reuse_and_echo_always_runs(server, before):
    def run(process_id, body, **headers):
        response = server.http.post(f"/processes/{process_id}/execution", json=body, headers=headers)
        return server.http.get(response.links["monitor"]["url"]).json()["message"].split()[0]

    body = {"inputs": {"scene": before, "collection": "reused"}}
    assert [run("radiance", body), run("radiance", body | {"outputs": {"report": {}}})] == ["Done", "Reused"]
    assert run("radiance", body | {"reuse": False}) == run("radiance", body, **{"Cache-Control": "no-cache"}) == "Done"
    assert run("echo", {}) == run("echo", {}) == "Done"


def test_an_edit_to_the_code_changes_the_key_and_a_copy_of_it_does_not(tmp_path):
    """A copy of `core` stands in for the installed one, under the same number of release."""
    copy = shutil.copytree(isolume.core.__path__[0], tmp_path / "core", ignore=shutil.ignore_patterns("__pycache__"))

    def key(folder):
        code = "import isolume.core, isolume.server.jobs.code_version as v, sys;"
        code += "isolume.core.__path__[:] = sys.argv[1:]; print(v.code_version())"
        return subprocess.run([sys.executable, "-c", code, folder], capture_output=True, check=True).stdout

    installed = key(isolume.core.__path__[0])
    assert key(copy) == installed
    with Path(copy, "linear.py").open("a") as file:
        file.write("# edited\n")
    assert key(copy) != installed


def test_a_result_made_without_6s_is_never_reused(tmp_path, products, before, monkeypatch):
    monkeypatch.setenv("ISOLUME_SIXS_BINARY", str(tmp_path / "absent"))
    worker = InlineWorker(data_dir=tmp_path / "data", allow_path=[products])
    nested = {"process": "surface-reflectance", "inputs": {"scene": before}}
    for process_id, scene in (("surface-reflectance", before), ("ingest", nested)):
        first, again = (worker.run(process_id, scene=scene) for _ in range(2))
        assert worker.item_of(first) != worker.item_of(again)
    assert worker.item_of(worker.run("ingest", scene=before)) == worker.item_of(worker.run("ingest", scene=before))


def _dated(folder, year):
    return write_raster(folder / f"field_{year}-07-01.tif", textured_dn(seed=year))


def _cube(folder, seed):
    return write_raster(folder / "cube.tif", textured_dn(seed=seed)[:2], names=["2001-07-01", "2002-07-01"])


def _zip(folder, year):
    with zipfile.ZipFile(folder / "field.zip", "w") as archive:
        archive.write(_dated(folder, year), "field.tif")


CHANGES = {
    "field_*.tif": lambda folder: _dated(folder, 2003),
    "field_200?-07-01.tif": lambda folder: write_raster(folder / "field_2002-07-01.tif", textured_dn()),
    "cube.tif#2002-07-01": lambda folder: _cube(folder, 1),
    "field.zip!/field.tif": lambda folder: _zip(folder, 2003),
    "tm": lambda folder: write_tm(folder / "tm/later_1999-07-04", date="1999-07-04"),
    "tm/tm_MTL.txt": lambda folder: write_side_mask(folder / "tm/tm_B3.TIF"),
}


@pytest.mark.parametrize("name", CHANGES)
def test_a_file_that_changes_or_arrives_behind_a_name_is_noticed(worker, products, tmp_path, name):
    folder = write_tm(products / tmp_path.name / "tm").parent
    _dated(folder, 2001), _zip(folder, 2002), _cube(folder, 0)

    def make():
        if name.startswith(("tm", "field_")):
            return worker.item_of(worker.run("mosaic", scenes=[f"{folder}/{name}"]))
        return worker.item_of(worker.run("ingest", scene=f"{folder}/{name}"))

    first = make()
    assert make() == first
    CHANGES[name](folder)
    assert make() != first
