"""What all the processes of one request share: access, the engine, and items waiting to be published."""

import hashlib
import itertools
import json
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import Connection

from isolume.core.errors import AccessDeniedError
from isolume.processes.runtime.engine import Engine
from isolume.processes.runtime.progress import Listener, Progress
from isolume.processes.runtime.settings import Settings
from isolume.stac.access import Access
from isolume.stac.catalogue import Catalogue, open_database
from isolume.stac.formats.rasters import close_files
from isolume.stac.items.build import Item, declare_extensions, slug
from isolume.stac.items.links import ASSETS, Locator
from isolume.stac.items.static import write_static_collection, write_static_item

type OnPublish = Callable[[Connection, dict[str, Any]], None]
"""Called with the results, inside the transaction that adds the items."""


@dataclass(frozen=True, kw_only=True)
class _JobAccess(Access):
    """The data directory may be read, but not the database or other jobs' unpublished files in it."""

    database: Path | None
    staging: Path

    def path(self, href: str | Path) -> Path:
        path = super().path(href)
        is_database = self.database is not None and str(path).startswith(str(self.database.resolve()))
        is_anothers = path.is_relative_to(self.staging.parent) and not path.is_relative_to(self.staging)
        if is_database or is_anothers:
            raise AccessDeniedError(f"{href} is one of the server's own files.")
        return path


class Workspace:
    """Nothing that a job writes can be seen until `publish`, and `close` removes whatever was not published."""

    def __init__(
        self, job_id: str, settings: Settings, *, trusted: bool, base_url: str | None, listener: Listener | None
    ) -> None:
        self.id, self.settings, self.base_url = job_id, settings, base_url
        self.database = open_database(settings.database_url)
        self.catalogue = Catalogue(self.database)
        self.storage = settings.open_storage()
        paths, hosts = (*settings.allow_path, settings.data_dir), (*settings.allow_host, *self.storage.hosts)
        limits = _JobAccess(paths, hosts, database=self.database.file, staging=self.storage.staging_dir(job_id))
        self.access = Access() if trusted else limits
        self.progress = Progress(listener)
        self.engine = Engine(settings)
        self.staged: dict[str, Item] = {}
        self._serial = itertools.count()
        self.storage.discard(job_id, self.catalogue.has_item)  # what an earlier attempt left
        self.storage.staging_dir(job_id).mkdir(parents=True)

    def new_item_id(self, scene_name: str, process_id: str) -> str:
        """Readable, unique, and the same when the job is run again."""
        token = hashlib.sha256(f"{self.id}/{next(self._serial)}".encode()).hexdigest()[:10]
        return f"{slug(scene_name)}_{process_id}_{token}"

    def folder(self, item_id: str) -> Path:
        """Where the files of a staged item go."""
        folder = self.storage.staging_dir(self.id) / item_id
        folder.mkdir(exist_ok=True)
        return folder

    def scratch_dir(self) -> Path:
        """For working files. It is removed with the job."""
        return self.folder(".scratch")

    def find_item(self, item_id: str) -> Item | None:
        """A staged or catalogued item, in stored form."""
        return self.staged.get(item_id) or self.catalogue.get_item(item_id)

    def locate(self, document: Any) -> Any:
        """A stored document with hrefs that this job can read."""
        return _JobLocator(self).render(document)

    def unstage(self, item_id: str) -> None:
        """Drop a staged item and its files, such as an intermediate result. No other item may link to it."""
        self.staged.pop(item_id, None)
        shutil.rmtree(self.storage.staging_dir(self.id) / item_id, ignore_errors=True)

    def publish(self, results: dict[str, Any], on_publish: OnPublish | None) -> None:
        """Add the items, and end the job, in one transaction."""
        for item in self.staged.values():
            declare_extensions(item)
            write_static_item(self.folder(item["id"]), item)
        json.dumps(results, allow_nan=False)  # better to fail now than to publish what cannot be returned
        self.storage.prepare(self.id, list(self.staged))
        with self.database.begin() as connection:
            # Another job may have catalogued the same source meanwhile.
            items = [item for item in self.staged.values() if not self.catalogue.has_item(item["id"])]
            self.catalogue.add_items(connection, items, job_id=self.id)
            if on_publish:
                on_publish(connection, results)
            for collection in {item["collection"] for item in items}:
                write_static_collection(self.settings.data_dir, collection)
            self.storage.promote(self.id, [item["id"] for item in items])

    def close(self) -> None:
        self.engine.close()
        close_files()
        self.access.close()
        self.storage.discard(self.id, self.catalogue.has_item)


class _JobLocator(Locator):
    """Finds assets in the job's staging folder, or else in the storage."""

    def __init__(self, job: Workspace) -> None:
        self.job = job

    def locate(self, href: str) -> str:
        storage = self.job.storage
        if not href.startswith(ASSETS):
            return storage.locator.locate(href)
        item_id, _, file_name = href.removeprefix(ASSETS).partition("/")
        if item_id in self.job.staged:
            return str(storage.staging_dir(self.job.id) / item_id / file_name)
        return storage.readable(item_id, file_name)
