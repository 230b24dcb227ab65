"""Uploads, made through a server or put straight into a data directory."""

import json
import secrets
import shutil
from pathlib import Path


def upload_folder(http, folder, **options):
    """Send the files of a folder as one upload, and return its document."""
    files = [("file", (path.name, path.read_bytes())) for path in Path(folder).iterdir()]
    return http.post("/uploads", files=files, **options).raise_for_status().json()


def plant_upload(data_dir, folder, owner=None):
    """Leave in a data directory what the upload of a folder would, and return the upload's folder."""
    target = shutil.copytree(folder, data_dir / "uploads" / secrets.token_hex(16))
    target.with_suffix(".json").write_text(json.dumps({"owner": owner, "ignored": []}))
    return target
