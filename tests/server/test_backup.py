"""`isolume backup` and `isolume restore`. What comes back is compared with what the original held."""

import shutil
import stat
import subprocess

import pytest

from isolume.core.errors import InvalidParameterError
from isolume.server import backup
from isolume.server.backup import Copied, back_up, restore
from isolume.stac.storage import Storage, WrongStorageError
from tests.support.inline_worker import InlineWorker
from tests.support.server import ISOLUME, environment, running_server
from tests.support.uploads import plant_upload, upload_folder


def contents(worker):
    storage, items = worker.cleaner.storage, worker.catalogue.search().items
    files = {path.relative_to(storage.data_dir): path.read_bytes() for path in storage.assets_dir.glob("*/*")}
    return items, worker.catalogue.collections(), files


def test_a_live_server_is_backed_up_and_comes_back(tmp_path, before):
    def isolume(*arguments):
        return subprocess.run([*ISOLUME, *arguments], capture_output=True, text=True, env=environment()).stdout

    with running_server(tmp_path / "data", public_url="http://127.0.0.1") as server:
        upload = upload_folder(server.http, before)
        made = server.execute("radiance", scene=upload["href"], storage="virtual")
        virtual, job = made.json()["item"], made.links["monitor"]["url"].removeprefix("http://127.0.0.1")
        copied = server.run("ingest", scene=virtual["id"])["item"]
        printed = isolume("backup", tmp_path / "backup", "--data-dir", server.data_dir)
        answers = [server.http.get(path).json() for path in ("/stac/search", f"{job}/results")]
    assert printed == f"Backed up 3 items and 1 uploads to {tmp_path / 'backup'}\n"
    assert {path.name for path in (tmp_path / "backup").iterdir()} == {"assets", "collections", "isolume.db", "uploads"}
    assert stat.S_IMODE((tmp_path / "backup").stat().st_mode) == 0o700
    shutil.rmtree(tmp_path / "data")
    assert isolume("restore", tmp_path / "backup", "--data-dir", tmp_path / "new").startswith("Restored 3 items")
    with running_server(tmp_path / "new", public_url="http://127.0.0.1") as server:
        assert [server.http.get(path).json() for path in ("/stac/search", f"{job}/results")] == answers
        again = server.run("ingest", scene=virtual["id"], collection="again")["item"]
        assert again["assets"]["red"]["file:checksum"] == copied["assets"]["red"]["file:checksum"]
        assert server.http.delete(f"/uploads/{upload['id']}").status_code == 409


def test_each_kind_of_database_is_restored_whole(worker, before, tmp_path, new_database):
    job = worker.run("radiance", scene=str(plant_upload(worker.settings.data_dir, before, "first")), owner="first")
    waiting = worker.add("echo", text="later")
    assert back_up(worker.settings, tmp_path / "backup") == Copied(items=2, uploads=1)
    restored = InlineWorker(data_dir=tmp_path / "restored", database=new_database())
    assert restore(tmp_path / "backup", restored.settings) == Copied(items=2, uploads=1)
    assert contents(restored) == contents(worker)
    assert (restored.queue.get(job.id), restored.queue.get(waiting.id)) == (job, waiting)
    with pytest.raises(InvalidParameterError, match="already has jobs or items"):
        restore(tmp_path / "backup", restored.settings)


@pytest.mark.parametrize("rounds_without_lock", [5, 1])
def test_what_is_dismissed_during_a_backup_leaves_nothing_dangling(
    tmp_path, products, before, monkeypatch, rounds_without_lock
):
    worker = InlineWorker(data_dir=tmp_path / "data", allow_path=[products])
    doomed, _ = (worker.run("radiance", scene=before, bands=band) for band in ("red", "nir"))
    item, read = worker.item_of(doomed), Storage.open

    def dismiss_midway(storage, item_id, name):
        if (item_id, name) == (item, "red.tif"):
            worker.cleaner.dismiss(doomed.id)
        return read(storage, item_id, name)

    monkeypatch.setattr(Storage, "open", dismiss_midway)
    monkeypatch.setattr(backup, "_MAX_ROUNDS_WITHOUT_LOCK", rounds_without_lock)
    assert back_up(worker.settings, tmp_path / "backup") == Copied(items=2)
    assert contents(InlineWorker(data_dir=tmp_path / "backup")) == contents(worker)


def test_a_backup_is_whole_or_absent(tmp_path, products, before):
    worker = InlineWorker(data_dir=tmp_path / "data", allow_path=[products])
    item = worker.item_of(worker.run("radiance", scene=before, bands="red"))
    elsewhere = InlineWorker(data_dir=tmp_path / "typo", database=worker.settings.database_url)
    with pytest.raises(WrongStorageError):
        back_up(elsewhere.settings, tmp_path / "backup")
    assert not (tmp_path / "backup").exists()
    for action in (lambda: back_up(worker.settings, products), lambda: restore(products, elsewhere.settings)):
        with pytest.raises(InvalidParameterError, match=products.name):
            action()
    shutil.rmtree(tmp_path / "data/assets" / item)
    assert back_up(worker.settings, tmp_path / "backup").without_files == [item]
