"""Where assets lie: first in a job's staging folder, then, once published, under their item's id."""

import json
import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from isolume.core.errors import InputError
from isolume.stac.items.links import Locator, PathLocator

_JOURNAL = "publishing.json"


class WrongStorageError(InputError):
    """The settings name another storage than the one that holds an item's files."""

    code = "wrong-storage"


@dataclass(frozen=True)
class Storage:
    """Assets in the data directory. `Settings.open_storage` gives this or its subclass for S3."""

    data_dir: Path

    @property
    def assets_dir(self) -> Path:
        """Served at /assets: one folder for each item."""
        return self.data_dir / "assets"

    @property
    def location(self) -> str:
        """Names this storage among all others. The catalogue keeps it with each item."""
        return str(self.data_dir)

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

    def file_names(self, item_id: str) -> list[str]:
        """The names of an item's published files."""
        return sorted(path.name for path in (self.assets_dir / item_id).glob("*") if path.is_file())

    def holds(self, item_id: str) -> bool:
        """Whether anything of this item is here."""
        return (self.assets_dir / item_id).is_dir()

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

    def empty(self, item_id: str) -> None:
        """Free the space that an item takes in the data directory. Its folder stays, to show where it was."""
        for path in (self.assets_dir / item_id).glob("*"):
            path.unlink(missing_ok=True)

    def prepared_items(self, job_id: str) -> list[str]:
        """The items that a job had begun to publish."""
        try:
            return json.loads((self.staging_dir(job_id) / _JOURNAL).read_text())
        except (OSError, ValueError):
            return []

    def require_home_of(self, item_id: str, location: str | None) -> None:
        """Raise if the item was published to another storage, which `location` names where it is known.

        To go on would forget or leave out files that still exist there.
        """
        if location != self.location and not self.holds(item_id):
            is_bucket = location is not None and location.startswith("s3://")
            remedy = f"--storage {location}" if is_bucket else "the --storage or --data-dir that it was made with"
            raise WrongStorageError(f"The files of the item {item_id} are not in this storage. Give {remedy}.")

    def discard(self, job_id: str, is_catalogued: Callable[[str], bool]) -> None:
        """Remove all that a job wrote and did not publish. Safe after success, failure or a crash."""
        for item_id in self.prepared_items(job_id):
            if not is_catalogued(item_id):
                self.remove(item_id)
        shutil.rmtree(self.staging_dir(job_id), ignore_errors=True)
