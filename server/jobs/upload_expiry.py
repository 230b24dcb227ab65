"""Where uploads lie in the data directory, and removing them."""

import shutil
from datetime import datetime
from pathlib import Path


def uploads_dir(data_dir: Path) -> Path:
    return data_dir / "uploads"


def remove_old_uploads(data_dir: Path, before: datetime) -> int:
    """Remove the uploads, whole or cut short, that were made before this time. Returns how many."""
    old = [path for path in uploads_dir(data_dir).glob("*/") if path.stat().st_mtime < before.timestamp()]
    for folder in old:
        remove_upload(folder)
    return len(old)


def note_path(folder: Path) -> Path:
    """The file beside an upload's folder that records its owner."""
    return folder.with_suffix(".json")


def remove_upload(folder: Path) -> None:
    note_path(folder).unlink(missing_ok=True)
    shutil.rmtree(folder, ignore_errors=True)
