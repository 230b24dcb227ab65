"""Where assets lie: first in a job's staging folder, then, once published, under their item's id."""

import json
import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

_JOURNAL = "publishing.json"


@dataclass(frozen=True)
class Storage:
    """The files of one data directory."""

    data_dir: Path

    @property
    def assets_dir(self) -> Path:
        """Served at /assets: one folder for each item."""
        return self.data_dir / "assets"

    def staging_dir(self, job_id: str) -> Path:
        return self.data_dir / "staging" / job_id

    def staged_jobs(self) -> list[str]:
        """The jobs that have a staging folder: those running, and those that were cut short."""
        return sorted(path.name for path in (self.data_dir / "staging").glob("*"))

    def promote(self, job_id: str, item_ids: Sequence[str]) -> None:
        """Move staged items into place, noting them first so that `discard` can undo it after a crash."""
        staging = self.staging_dir(job_id)
        (staging / _JOURNAL).write_text(json.dumps(list(item_ids)))
        self.assets_dir.mkdir(parents=True, exist_ok=True)
        for item_id in item_ids:
            self.remove(item_id)
            (staging / item_id).rename(self.assets_dir / item_id)

    def remove(self, item_id: str) -> None:
        shutil.rmtree(self.assets_dir / item_id, ignore_errors=True)

    def discard(self, job_id: str, is_catalogued: Callable[[str], bool]) -> None:
        """Remove all that a job wrote and did not publish. Safe after success, failure or a crash."""
        staging = self.staging_dir(job_id)
        try:
            promoted = json.loads((staging / _JOURNAL).read_text())
        except (OSError, ValueError):  # it never began to publish
            promoted = []
        for item_id in promoted:
            if not is_catalogued(item_id):
                self.remove(item_id)
        shutil.rmtree(staging, ignore_errors=True)
