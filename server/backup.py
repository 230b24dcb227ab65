"""Backing up a deployment while it runs, and restoring it.

A backup is an ordinary data directory, with an SQLite database and all files, whatever database and storage it was
taken from.
"""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import delete, select, update

from isolume.core.errors import InvalidParameterError
from isolume.processes.runtime.settings import Settings
from isolume.stac.catalogue import Catalogue, Database, open_database, schema
from isolume.stac.catalogue.copying import copy_rows, snapshot
from isolume.stac.storage import Storage
from isolume.stac.storage.uploads import note_path, read_note, remove_upload, upload_id_of, uploads_dir

DATABASE_FILE = "isolume.db"
_MAX_ROUNDS_WITHOUT_LOCK = 5


@dataclass
class Copied:
    """What a backup or a restore holds."""

    items: int = 0
    uploads: int = 0
    without_files: list[str] = field(default_factory=list)
    """The items whose files were already missing."""


def back_up(settings: Settings, folder: Path) -> Copied:
    """Copy the catalogue, the jobs, the published files and the uploads into a new folder, whole or not at all.

    Each round takes a snapshot of the database and copies the files that it names. If something was deleted
    meanwhile, another round follows, which copies only what is new. After five, writers wait for the last one.
    """
    folder, storage = folder.expanduser().resolve(), settings.open_storage()
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InvalidParameterError(f"{folder} already has files. Name a new or empty folder.", "FOLDER")
    if any(folder.is_relative_to(settings.data_dir / name) for name in ("assets", "uploads", "staging", "collections")):
        raise InvalidParameterError("a backup cannot lie among the files that it copies. Name another.", "FOLDER")
    live = Catalogue(open_database(settings.database_url))
    is_new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    try:
        folder.chmod(0o700)
        # The database is put in place last, so a backup that was cut short cannot be taken for a whole one.
        with tempfile.TemporaryDirectory(dir=folder, prefix=".unfinished-") as scratch:
            file, copied, rounds = Path(scratch) / DATABASE_FILE, None, 0
            while copied is None:
                with live.database.begin() if rounds >= _MAX_ROUNDS_WITHOUT_LOCK else nullcontext():
                    copied = _round(live, storage, file, Storage(folder), is_last=rounds >= _MAX_ROUNDS_WITHOUT_LOCK)
                rounds += 1
            _copy_collections(settings.data_dir, folder)
            file.rename(folder / DATABASE_FILE)
    except BaseException:
        for path in [folder] if is_new else list(folder.iterdir()):
            shutil.rmtree(path, ignore_errors=True)
        raise
    return copied


def _round(live: Catalogue, storage: Storage, file: Path, target: Storage, *, is_last: bool) -> Copied | None:
    """None if something that the snapshot names was deleted before it had been copied."""
    snapshot(live.database, file)
    with _opened(file) as copy, copy.begin() as connection:
        made = schema.items.c.job_id.is_not(None)
        locations = {
            row.id: row.location
            for row in connection.execute(select(schema.items.c.id, schema.items.c.location).where(made))
        }
        needed = set(filter(None, map(upload_id_of, connection.scalars(select(schema.dependencies.c.holder)))))
        connection.execute(update(schema.items).where(made).values(location=target.location))
        connection.execute(delete(schema.removals))
        copied = Copied(items=len(connection.scalars(select(schema.items.c.id)).all()))
    is_whole = True
    for item_id in set(target.published_items()) - set(locations):
        target.remove(item_id)
    for item_id in sorted(set(locations) - set(target.published_items())):
        with suppress(FileNotFoundError):
            _copy_item(storage, item_id, target.assets_dir / item_id)
        if not live.has_item(item_id):  # an item's row goes before its files, so while it is there, they are
            target.remove(item_id)
            is_whole = False
        elif not target.file_names(item_id):
            storage.require_home_of(item_id, locations[item_id])
            target.remove(item_id)
            copied.without_files.append(item_id)
    uploads = _copy_uploads(storage.data_dir, target.data_dir)
    if not is_last and (not is_whole or _were_deleted(live, needed - uploads)):
        return None
    copied.uploads = len(uploads)
    return copied


def _were_deleted(live: Catalogue, upload_ids: set[str]) -> bool:
    """An upload that is missing while an item still reads it was lost earlier, and another round would not help."""
    with live.database.connect() as connection:
        return not upload_ids <= set(map(upload_id_of, connection.scalars(select(schema.dependencies.c.holder))))


def restore(backup: Path, settings: Settings) -> Copied:
    """Fill the empty database and the storage of `settings` from a backup, which is left as it is."""
    backup = backup.expanduser().resolve()
    if not (backup / DATABASE_FILE).is_file():
        message = f"{backup} has no {DATABASE_FILE}: it is not a backup, or `isolume backup` did not finish."
        raise InvalidParameterError(message, "BACKUP")
    source, storage, database = Storage(backup), settings.open_storage(), open_database(settings.database_url)
    with database.connect() as connection:
        if any(connection.execute(select(table).limit(1)).first() for table in (schema.collections, schema.jobs)):
            where = "--database" if settings.database else "--data-dir"
            raise InvalidParameterError("it already has jobs or items. Restore into an empty one.", where)
    settings.data_dir.mkdir(parents=True, exist_ok=True)
    # Files go first and rows last, in one transaction: a restore that was cut short can be run again.
    item_ids = source.published_items()
    for item_id in item_ids:
        _copy_item(source, item_id, storage.staging_dir("restore") / item_id)
        storage.promote("restore", [item_id])
        shutil.rmtree(storage.staging_dir("restore"))
    uploads = _copy_uploads(backup, settings.data_dir)
    _copy_collections(backup, settings.data_dir)
    with tempfile.TemporaryDirectory(dir=settings.data_dir) as scratch:  # opening a database may migrate it
        for path in backup.glob(f"{DATABASE_FILE}*"):
            shutil.copyfile(path, Path(scratch) / path.name)
        with _opened(Path(scratch) / DATABASE_FILE) as copy, database.begin() as connection:
            connection.execute(delete(schema.private_files))
            copy_rows(copy, connection)
            made = schema.items.c.job_id.is_not(None)
            connection.execute(update(schema.items).where(made).values(location=storage.location))
            lost = set(connection.scalars(select(schema.items.c.id).where(made))) - set(item_ids)
            return Copied(len(connection.scalars(select(schema.items.c.id)).all()), len(uploads), sorted(lost))


@contextmanager
def _opened(file: Path) -> Iterator[Database]:
    """Closing the last connection folds SQLite's log into the file."""
    database = Database(f"sqlite:///{file}")
    try:
        yield database
    finally:
        database.engine.dispose()


def _copy_item(storage: Storage, item_id: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name in storage.file_names(item_id):
        with closing(storage.open(item_id, name)) as source, (folder / name).open("wb") as target:
            shutil.copyfileobj(source, target, 8 << 20)


def _copy_uploads(data_dir: Path, target_dir: Path) -> set[str]:
    """Copy the whole uploads that the target lacks. Returns the ids of all that it then has."""
    for folder in filter(read_note, list(uploads_dir(data_dir).glob("*/"))):
        target = uploads_dir(target_dir) / folder.name
        if read_note(target) is None:
            try:
                shutil.copytree(folder, target, dirs_exist_ok=True)
                shutil.copy2(note_path(folder), note_path(target))  # a note goes first, so this fails if a file went
            except OSError:
                remove_upload(target)
                if read_note(folder) is not None:
                    raise
    return {folder.name for folder in uploads_dir(target_dir).glob("*/")}


def _copy_collections(data_dir: Path, target_dir: Path) -> None:
    if (data_dir / "collections").is_dir():
        shutil.copytree(data_dir / "collections", target_dir / "collections", dirs_exist_ok=True)
