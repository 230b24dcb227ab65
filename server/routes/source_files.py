"""What /assets answers from the catalogue: the files that items read where they lie, and documents without paths."""

import json
from contextlib import closing, suppress
from pathlib import Path

from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response

from isolume.core.errors import AccessDeniedError, UnreadableProductError
from isolume.processes.runtime.reach import Reach
from isolume.server.auth.policy import acting_as
from isolume.server.problems import ConflictError, NotFoundError, UnauthorizedError
from isolume.server.service import Service, base_url
from isolume.stac.catalogue.ownership import NOBODY
from isolume.stac.items.links import UrlLocator
from isolume.stac.items.server_paths import aliases_of, hide_folders, hrefs_in, is_local, map_hrefs
from isolume.stac.items.source_files import SourceChangedError, recorded_files, require_unchanged

DOCUMENTS = ("item.json", "report.json", "source.json")
"""The files of an item that may hold paths of this machine."""


def download(path: Path) -> FileResponse:
    """A file whose content a user chose. A browser must save it, and never show it as a page of this site."""
    is_tiff = path.suffix.lower() in (".tif", ".tiff")
    media_type = "image/tiff" if is_tiff else "application/octet-stream"
    return FileResponse(path, media_type=media_type, filename=path.name, headers={"X-Content-Type-Options": "nosniff"})


def aliased_file(request: Request, item_id: str, alias: str) -> Response:
    """A file that a virtual or added item reads, by the alias that clients see in the place of its path."""
    service: Service = request.app.state.service
    record, caller = service.catalogue.get_record(item_id), acting_as(request)
    href = aliases_of(record.document).get(alias) if record else None
    if record is None or href is None:
        raise NotFoundError("The item has no such file.")
    item = record.document
    if record.job_id is None and caller == NOBODY:
        raise UnauthorizedError("The files of an added item need a token.")
    if record.is_source or href not in hrefs_in(item["assets"]):
        raise NotFoundError("This only records an input. It can be named in a request, but is not served.")
    reach = Reach(service.settings, service.catalogue, caller)
    access, entries = reach.access_for(item_id), [entry for entry in recorded_files(item) if entry["href"] == href]
    try:
        require_unchanged(item, None, access, reach.render(entries))
        path = access.path(reach.locate(href))
    except SourceChangedError as error:
        raise ConflictError(hide_folders(str(error))) from None
    except AccessDeniedError as error:
        raise AccessDeniedError(hide_folders(str(error))) from None
    except UnreadableProductError as error:
        raise NotFoundError(hide_folders(str(error))) from None
    if not path.is_file():
        raise NotFoundError("This is a folder. It can be named in a request, but is not served.")
    return download(path)


def document_without_paths(request: Request, item_id: str, name: str) -> Response | None:
    """One of `DOCUMENTS` with its paths hidden. None if it has none, so that the file can be served as it is."""
    service: Service = request.app.state.service
    record = service.catalogue.get_record(item_id)
    if record is None or record.job_id is None:
        return None
    if name == "item.json":
        locator = UrlLocator(base_url(request))
        is_plain = locator.hide(record.document) == record.document and not _copy_has_paths(service, item_id)
        return None if is_plain else JSONResponse(locator.render(record.document))
    document = _read(service, item_id, name)
    shown = hide_folders(map_hrefs(document, lambda href: href.rpartition("/")[2] if is_local(href) else href))
    return None if shown == document else JSONResponse(shown)


def _copy_has_paths(service: Service, item_id: str) -> bool:
    """The copy that release 0.1.0 wrote may name by its path a file that the catalogue no longer does."""
    return any(map(is_local, hrefs_in(_read(service, item_id, "item.json"))))


def _read(service: Service, item_id: str, name: str) -> object:
    with suppress(OSError, ValueError), closing(service.manager.supervisor.cleaner.storage.open(item_id, name)) as file:
        return json.loads(file.read())
    return None
