"""/assets: the files of published items, with Range and HEAD, and never compressed again."""

import mimetypes
import os
import posixpath
import re
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any, BinaryIO

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Route, Router
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Receive, Scope, Send

from isolume.server.routes.source_files import DOCUMENTS, aliased_file, document_without_paths
from isolume.stac.storage import Storage
from isolume.stac.storage.s3 import S3Storage

_MEDIA_TYPES = {
    ".tif": "image/tiff; application=geotiff; profile=cloud-optimized",
    ".geojson": "application/geo+json",
    ".gpkg": "application/geopackage+sqlite3",
}


def assets_app(storage: Storage) -> ASGIApp:
    """The app to mount at /assets."""
    files: ASGIApp
    if isinstance(storage, S3Storage):
        files = Router([Route("/{item_id}/{file_name}", lambda request: _from_bucket(request, storage))])
    else:
        storage.assets_dir.mkdir(parents=True, exist_ok=True)
        files = Assets(directory=storage.assets_dir)

    async def app(scope: Scope, receive: Receive, send: Send) -> None:
        response = None
        if scope["method"] in ("GET", "HEAD"):
            # The path is normalized as the server of files will, so that no other spelling reaches a document.
            path = posixpath.normpath(scope["path"].removeprefix(scope.get("root_path", "")))
            item_id, _, name = path.lstrip("/").partition("/")
            if answer := aliased_file if "/" in name else document_without_paths if name in DOCUMENTS else None:
                response = await run_in_threadpool(answer, Request(scope), item_id, name)
        await (response or files)(scope, receive, send)

    return app


def _headers(name: str | os.PathLike[str]) -> dict[str, str]:
    media_type = _MEDIA_TYPES.get(Path(name).suffix) or mimetypes.guess_type(name)[0]
    return {"Content-Type": media_type or "application/octet-stream", "X-Content-Type-Options": "nosniff"}


class Assets(StaticFiles):
    """Starlette refuses any path or symbolic link that leads out of the folder."""

    def file_response(self, full_path: str | os.PathLike[str], *arguments: Any, **options: Any) -> Response:
        response = super().file_response(full_path, *arguments, **options)
        if response.status_code != 304:
            response.headers.update(_headers(full_path))
        return response


def _from_bucket(request: Request, storage: S3Storage) -> Response:
    """Passed through, not redirected: clients need no route to the bucket, and tokens still apply."""
    item_id, name = request.path_params["item_id"], request.path_params["file_name"]
    try:
        if item_id.startswith(".") or name.startswith("."):
            raise FileNotFoundError(name)
        size, etag = storage.size(item_id, name)
    except FileNotFoundError:
        raise HTTPException(404) from None
    span = _span(request.headers.get("range", ""), size)
    headers = {
        **_headers(name),
        "ETag": etag,
        "Accept-Ranges": "bytes",
        "Content-Length": str(len(span or range(size))),
    }
    if span:
        headers["Content-Range"] = f"bytes {span.start}-{span.stop - 1}/{size}"
    if request.method == "HEAD":
        return Response(status_code=206 if span else 200, headers=headers)
    return StreamingResponse(_chunks(storage.open(item_id, name, span)), 206 if span else 200, headers)


def _span(header: str, size: int) -> range | None:
    """One byte range; None for anything else, which HTTP lets a server answer with the whole file."""
    found = re.fullmatch(r"bytes=(\d{0,18})-(\d{0,18})", header.strip())
    if not found or not any(found.groups()):
        return None
    first, last = found.groups()
    span = range(int(first), min(int(last or size) + 1, size)) if first else range(max(size - int(last), 0), size)
    if not span:
        raise HTTPException(416, headers={"Content-Range": f"bytes */{size}"})
    return span


def _chunks(body: BinaryIO) -> Iterator[bytes]:
    with closing(body):
        yield from iter(lambda: body.read(1 << 18), b"")
