"""Where uploads lie in the data directory, and whose each is.

An upload is a folder `uploads/ID` and a note `uploads/ID.json`. The note is written last and removed first, so an
upload is whole for as long as it has one.
"""

import json
import re
import shutil
from pathlib import Path
from typing import Any

from isolume.stac.items.server_paths import UPLOADS

UPLOAD_ID = re.compile(r"[0-9a-f]{32}")
IN_UPLOAD = re.compile(rf"/uploads/(?P<id>{UPLOAD_ID.pattern})(?P<rest>[/#].*)?$")
"""Finds the end of a path or URL that names an upload, or a file in one."""


def uploads_dir(data_dir: Path) -> Path:
    return data_dir / "uploads"


def note_path(folder: Path) -> Path:
    """The file beside an upload's folder that records its owner."""
    return folder.with_suffix(".json")


def read_note(folder: Path) -> dict[str, Any] | None:
    """The `owner` of an upload and the files that were `ignored`. None if there is no such upload."""
    try:
        return json.loads(note_path(folder).read_text()) if UPLOAD_ID.fullmatch(folder.name) else None
    except (OSError, ValueError):
        return None


def upload_id_of(href: str) -> str | None:
    """The upload that a stored href lies in, if it lies in one."""
    return re.split("[/#]", href.removeprefix(UPLOADS))[0] if href.startswith(UPLOADS) else None


def remove_upload(folder: Path) -> None:
    note_path(folder).unlink(missing_ok=True)
    shutil.rmtree(folder, ignore_errors=True)
