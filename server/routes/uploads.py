"""/uploads: files from users who have none on the server. Each upload is a folder with a name nobody can guess."""

import json
import os
import re
import secrets
from contextlib import closing
from pathlib import Path
from typing import Any, BinaryIO
from urllib.parse import quote

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect

from isolume.core.errors import InvalidParameterError, LimitExceededError, UnavailableError
from isolume.server.auth.policy import Caller, Writer
from isolume.server.problems import NotFoundError
from isolume.server.routes.source_files import download
from isolume.server.service import CurrentService, Service, base_url
from isolume.stac.catalogue.ownership import has_rights
from isolume.stac.storage.uploads import note_path, read_note, remove_upload, uploads_dir

router = APIRouter()

MAX_FILES = 500
# These can name any other file, and no reader needs them.
_DROPPED = re.compile(r".*\.(ovr|aux|rrd)", re.IGNORECASE)
_SIDECARS = (".msk", ".aux.xml")


class _Receiver:
    """Writes files into a folder as their bytes arrive."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.names: list[str] = []
        self.ignored: list[str] = []
        self._file: BinaryIO | None = None
        folder.mkdir(parents=True)

    def begin(self, given_name: str) -> None:
        self.close()
        name = re.sub(r"[^\w.+=,() -]", "_", re.split(r"[/\\]", given_name)[-1]).strip(". ")
        if not name or len(name.encode()) > 200:
            raise InvalidParameterError("a file name has 1 to 200 characters", "name")
        if len(self.names) + len(self.ignored) >= MAX_FILES:
            raise LimitExceededError(f"An upload may have {MAX_FILES} files. Send an archive.")
        if name in self.names:
            raise InvalidParameterError(f"two files are named {name}. Upload each product on its own.", "name")
        if _DROPPED.fullmatch(name):
            self.ignored.append(name)
        else:
            self._file = (self.folder / name).open("xb")
            self.names.append(name)

    def write(self, data: bytes) -> None:
        if self._file:
            self._file.write(data)

    def close(self) -> None:
        file, self._file = self._file, None
        if file:
            file.close()


class _Form:
    """Hands each file of a multipart/form-data body to a receiver. Other fields are skipped."""

    def __init__(self, boundary: bytes, receiver: _Receiver) -> None:
        self.is_complete = False
        self._receiver, self._header, self._value = receiver, b"", b""
        self.write = MultipartParser(
            boundary,
            {
                "on_header_field": self._on_header,
                "on_header_value": self._on_value,
                "on_header_end": self._on_header_end,
                "on_part_data": lambda data, start, end: receiver.write(data[start:end]),
                "on_part_end": receiver.close,
                "on_end": lambda: setattr(self, "is_complete", True),
            },
        ).write

    def _on_header(self, data: bytes, start: int, end: int) -> None:
        self._header = (self._header + data[start:end])[:100]

    def _on_value(self, data: bytes, start: int, end: int) -> None:
        self._value = (self._value + data[start:end])[:4096]

    def _on_header_end(self) -> None:
        is_disposition = self._header.lower() == b"content-disposition"
        if is_disposition and (name := parse_options_header(self._value)[1].get(b"filename")):
            self._receiver.begin(name.decode(errors="replace"))
        self._header = self._value = b""


@router.post("/uploads")
async def upload(request: Request, caller: Writer, service: CurrentService, name: str | None = None) -> Response:
    """The gateway holds the body to `max_upload_mb`."""
    folder = uploads_dir(service.settings.data_dir) / secrets.token_hex(16)
    try:
        with closing(_Receiver(folder)) as receiver:
            await _receive(request, receiver, name)
        note_path(folder).write_text(json.dumps({"owner": caller.owner, "ignored": receiver.ignored}))
    except BaseException as error:
        remove_upload(folder)
        if isinstance(error, FormParserError | ClientDisconnect):
            raise InvalidParameterError("the upload is malformed, or was cut short", "body") from None
        if isinstance(error, OSError):
            raise UnavailableError(f"The upload could not be stored: {error.strerror}.") from None
        raise
    document = _describe(folder, request)
    return JSONResponse(document, 201, {"Location": document["links"][0]["href"]})


async def _receive(request: Request, receiver: _Receiver, name: str | None) -> None:
    media_type, options = parse_options_header(request.headers.get("content-type"))
    form = _Form(options.get(b"boundary", b""), receiver) if media_type == b"multipart/form-data" else None
    if form is None:
        if not name:
            raise InvalidParameterError("send files as multipart/form-data, or one as the body with ?name=FILE", "name")
        receiver.begin(name)
    async for chunk in request.stream():
        await run_in_threadpool((form or receiver).write, chunk)
    receiver.close()
    if form and not form.is_complete:
        raise ClientDisconnect
    sidecars = [name for name in receiver.names if name.lower().endswith(_SIDECARS)]
    if not any((receiver.folder / name).stat().st_size for name in receiver.names if name not in sidecars):
        useless = [*receiver.ignored, *sidecars]
        skipped = f" ({', '.join(useless[:5])} cannot be used alone)" if useless else ""
        raise InvalidParameterError(f"holds no file with any content{skipped}", "body")


@router.get("/uploads/{upload_id}")
def get_upload(upload_id: str, request: Request, caller: Writer, service: CurrentService) -> Response:
    return JSONResponse(_describe(_own_folder(service, caller, upload_id), request))


@router.api_route("/uploads/{upload_id}/{name}", methods=["GET", "HEAD"])
def get_uploaded_file(upload_id: str, name: str, caller: Writer, service: CurrentService) -> Response:
    folder = _own_folder(service, caller, upload_id)
    if name not in os.listdir(folder):
        raise NotFoundError(f"The upload has no file {name[:200]!r}.")
    return download(folder / name)


@router.delete("/uploads/{upload_id}", status_code=204, response_class=Response)
def delete_upload(upload_id: str, caller: Writer, service: CurrentService) -> None:
    service.manager.supervisor.cleaner.remover.remove_upload(_own_folder(service, caller, upload_id))


def _own_folder(service: Service, caller: Caller, upload_id: str) -> Path:
    """Another's upload is answered like one that does not exist."""
    folder = uploads_dir(service.settings.data_dir) / upload_id
    note = read_note(folder)
    if note is None or not has_rights(caller.owner, note["owner"]):
        raise NotFoundError(f"There is no upload {upload_id[:80]!r}.")
    return folder


def _describe(folder: Path, request: Request) -> dict[str, Any]:
    """The document is itself a reference: its `href` is the URL of the one main file, or else of the upload."""
    url = f"{base_url(request)}/uploads/{folder.name}"
    files = [
        {"name": path.name, "size": path.stat().st_size, "href": f"{url}/{quote(path.name)}"}
        for path in sorted(folder.iterdir())
    ]
    main = [file for file in files if not str(file["name"]).lower().endswith((*_SIDECARS, ".vrt"))] or files
    return {
        "id": folder.name,
        "href": main[0]["href"] if len(main) == 1 else url,
        "files": files,
        "ignored": (read_note(folder) or {}).get("ignored", []),
        "links": [{"rel": "self", "type": "application/json", "href": url}],
    }


_FILE = {"type": "string", "format": "binary"}
_PROBLEM = {"$ref": "#/components/responses/Problem"}
_UPLOAD = {
    "description": "The upload. Give its `href` as an input.",
    "content": {"application/json": {"schema": {"type": "object", "required": ["id", "href", "files"]}}},
}
OPENAPI_PATHS = {
    "/uploads": {
        "post": {
            "operationId": "upload",
            "summary": "Upload a product, a raster, or a file of training areas or targets",
            "parameters": [
                {"name": "name", "in": "query", "description": "For a bare body.", "schema": {"type": "string"}}
            ],
            "requestBody": {
                "required": True,
                "content": {
                    "multipart/form-data": {
                        "schema": {"type": "object", "properties": {"file": {"type": "array", "items": _FILE}}}
                    },
                    "application/octet-stream": {"schema": _FILE},
                },
            },
            "responses": {"201": _UPLOAD, "default": _PROBLEM},
        }
    },
    "/uploads/{uploadId}": {
        "parameters": [{"name": "uploadId", "in": "path", "required": True, "schema": {"type": "string"}}],
        "get": {"operationId": "getUpload", "summary": "An upload", "responses": {"200": _UPLOAD, "default": _PROBLEM}},
        "delete": {
            "operationId": "deleteUpload",
            "summary": "Remove an upload",
            "responses": {"204": {"description": "Removed."}, "default": _PROBLEM},
        },
    },
    "/uploads/{uploadId}/{fileName}": {
        "get": {
            "operationId": "getUploadedFile",
            "summary": "One file of an upload",
            "parameters": [
                {"name": name, "in": "path", "required": True, "schema": {"type": "string"}}
                for name in ("uploadId", "fileName")
            ],
            "responses": {"200": {"description": "The file, as it was sent."}, "default": _PROBLEM},
        }
    },
}
