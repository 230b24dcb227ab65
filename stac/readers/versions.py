"""Telling whether an input has changed since it was last read."""

import hashlib
from pathlib import Path

from isolume.core.errors import InputError
from isolume.stac.access import Access, is_url


def input_version(href: str, access: Access) -> str | None:
    """A text that changes when any file of the input does; None if that cannot be known."""
    try:
        if is_url(href):
            return None
        path = access.path(href)
        files: list[Path] = sorted(path.rglob("*") if path.is_dir() else path.parent.iterdir())
        marks = [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in files if file.is_file()]
    except (InputError, OSError):
        return None
    return hashlib.sha256(repr(marks).encode()).hexdigest()
