"""Removing the uploads that are past their time."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from isolume.server.problems import ConflictError
from isolume.stac.storage.uploads import remove_upload, uploads_dir


def remove_old_uploads(data_dir: Path, before: datetime, remove: Callable[[Path], None] = remove_upload) -> int:
    """Remove the uploads, whole or cut short, that were made before this time. Returns how many.

    `remove` keeps an upload by raising `ConflictError`.
    """
    count = 0
    for folder in list(uploads_dir(data_dir).glob("*/")):
        with suppress(ConflictError, FileNotFoundError):
            if folder.stat().st_mtime < before.timestamp():
                remove(folder)
                count += 1
    return count
