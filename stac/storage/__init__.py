"""Where assets lie: first in a job's staging folder, then, once published, under their item's id."""

import json
import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from isolume.stac.items.links import Locator, PathLocator

_JOURNAL = "publishing.json"


@dataclass(frozen=True)
class Storage:
    """Assets in the data directory. `Settings.open_storage` gives this or its subclass for S3."""

    data_dir: Path

    @property
    def assets_dir(self) -> Path:
        """Served at /assets: one folder for each item."""
        return self.data_dir / "assets"

    @property
    def hosts(self) -> tuple[str, ...]:
        """The hosts that `readable` may name."""
        return ()

    @property
    def locator(self) -> Locator:
        """Makes hrefs for a program that reads the storage itself, with no server."""
        return PathLocator(self.data_dir)

    def readable(self, item_id: str, file_name: str) -> str:
        """A path or URL from which a job can read a published file."""
        return str(self.assets_dir / item_id / file_name)

    def open(self, item_id: str, file_name: str) -> BinaryIO:
        """A published file, to be read from its start. Raises FileNotFoundError."""
        return (self.assets_dir / item_id / file_name).open("rb")

    def published_items(self) -> list[str]:
        """The ids of the items that have files."""
        return sorted(path.name for path in self.assets_dir.glob("*"))

    def staging_dir(self, job_id: str) -> Path:
        return self.data_dir / "staging" / job_id

    def staged_jobs(self) -> list[str]:
        """The jobs that have a staging folder: those running, and those that were cut short."""
        return sorted(path.name for path in (self.data_dir / "staging").glob("*"))

    def prepare(self, job_id: str, item_ids: Sequence[str]) -> None:
        """The slow part of publishing, before the transaction. It notes the ids, so that `discard` can undo it."""
        (self.staging_dir(job_id) / _JOURNAL).write_text(json.dumps(list(item_ids)))

    def promote(self, job_id: str, item_ids: Sequence[str]) -> None:
        """Put prepared items in place, inside the transaction that catalogues them."""
        self.assets_dir.mkdir(parents=True, exist_ok=True)
        for item_id in item_ids:
            self.remove(item_id)
            (self.staging_dir(job_id) / item_id).rename(self.assets_dir / item_id)

    def remove(self, item_id: str) -> None:
        shutil.rmtree(self.assets_dir / item_id, ignore_errors=True)

    def prepared_items(self, job_id: str) -> list[str]:
        """The items that a job had begun to publish."""
        try:
            return json.loads((self.staging_dir(job_id) / _JOURNAL).read_text())
        except (OSError, ValueError):
            return []

    def discard(self, job_id: str, is_catalogued: Callable[[str], bool]) -> None:
        """Remove all that a job wrote and did not publish. Safe after success, failure or a crash."""
        for item_id in self.prepared_items(job_id):
            if not is_catalogued(item_id):
                self.remove(item_id)
        shutil.rmtree(self.staging_dir(job_id), ignore_errors=True)
