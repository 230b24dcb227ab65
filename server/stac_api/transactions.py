"""The Transaction extensions: adding, changing and deleting items and collections.

Where tokens are on, what one caller made cannot be changed by another.
"""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response
from sqlalchemy import Connection, delete, false, insert, or_, select, update

from isolume.core.errors import AccessDeniedError, InvalidParameterError
from isolume.processes.loading.sources import SOURCES_COLLECTION
from isolume.server.auth.policy import Caller, Writer
from isolume.server.problems import ConflictError, NotFoundError
from isolume.server.routes.uploads import uploads_dir
from isolume.server.service import CurrentService, Service, base_url
from isolume.server.stac_api.admission import Admission, merge_patch, read_body
from isolume.server.stac_api.documents import GEOJSON, JSON, Document, render_collection, render_item, respond
from isolume.stac.access import Access
from isolume.stac.catalogue import Record, schema, values

router = APIRouter(prefix="/stac/collections", tags=["Transaction Extension"])

_TAKES_JSON: dict[str, Any] = {"requestBody": {"required": True, "content": {JSON: {"schema": {"type": "object"}}}}}
_ITEM = "/{collection_id}/items/{item_id}"


async def _body(request: Request) -> bytes:
    return await request.body()


Body = Annotated[bytes, Depends(_body)]


@router.post("/{collection_id}/items", status_code=201, openapi_extra=_TAKES_JSON)
def create_items(collection_id: str, caller: Writer, body: Body, request: Request, service: CurrentService) -> Response:
    """Add an item, or all the items of an ItemCollection or none."""
    given, catalogue = read_body(body), service.catalogue
    is_many = given.get("type") == "FeatureCollection"
    if is_many and not isinstance(given.get("features"), list):
        raise InvalidParameterError("expected a list of items", "features")
    admission = _admission(service, request)
    items = [admission.item(entry, collection_id) for entry in (given["features"] if is_many else [given])]
    with catalogue.database.begin() as connection:
        _collection(service, connection, collection_id)
        seen: set[str] = set()
        for item in items:
            if item["id"] in seen or catalogue.get_record(item["id"], connection):
                raise ConflictError(f"There is already an item {item['id']}. An id is unique across collections.")
            seen.add(item["id"])
        catalogue.add_items(connection, items, owner=caller.owner)
    shown = [render_item(item, request) for item in items]
    if is_many:
        return respond({"type": "FeatureCollection", "features": shown}, GEOJSON, 201)
    return respond(shown[0], GEOJSON, 201, Location=shown[0]["links"][0]["href"])


@router.put(_ITEM, status_code=204, response_class=Response, openapi_extra=_TAKES_JSON)
@router.patch(_ITEM, status_code=204, response_class=Response, openapi_extra=_TAKES_JSON)
def change_item(
    collection_id: str, item_id: str, caller: Writer, body: Body, request: Request, service: CurrentService
) -> None:
    """Replace an item (PUT), or apply a JSON merge patch to it (PATCH)."""
    given = read_body(body)
    with service.catalogue.database.begin() as connection:
        record = _own_item(service, connection, caller, collection_id, item_id)
        changed = _changed(render_item(record.document, request), given, request)
        item = _admission(service, request).item(changed, collection_id, record.document)
        if record.job_id and _pixels(item) != _pixels(record.document):
            raise ConflictError("The assets and isolume: properties of an item that a job made cannot be changed.")
        service.catalogue.replace_item(connection, item)


@router.delete(_ITEM, status_code=204, response_class=Response)
def delete_item(collection_id: str, item_id: str, caller: Writer, service: CurrentService) -> None:
    """Delete an item, and its files if a job here wrote them. To delete it again does nothing."""
    catalogue = service.catalogue
    with catalogue.database.begin() as connection:
        _collection(service, connection, collection_id)
        if catalogue.get_record(item_id, connection) is None:
            return
        record = _own_item(service, connection, caller, collection_id, item_id)
        if readers := catalogue.readers_of(connection, item_id):
            raise ConflictError(f"Its files are the pixels of {', '.join(readers[:5])}. Delete that first.")
        if collection_id == SOURCES_COLLECTION and (results := catalogue.dependants_of(connection, item_id)):
            raise ConflictError(f"It is the recorded source of {', '.join(results[:5])}. Delete that first.")
        catalogue.delete_items(connection, [item_id])
    if record.job_id:
        with catalogue.database.begin() as connection:  # a job may have catalogued the same source again
            if catalogue.get_record(item_id, connection) is None:
                service.settings.open_storage().remove(item_id)


@router.post("", status_code=201, openapi_extra=_TAKES_JSON)
def create_collection(caller: Writer, body: Body, request: Request, service: CurrentService) -> Response:
    """Add a collection."""
    collection = _admission(service, request).collection(read_body(body))
    owner = None if collection["id"] == SOURCES_COLLECTION else caller.owner
    with service.catalogue.database.begin() as connection:
        if service.catalogue.get_collection(collection["id"], connection):
            raise ConflictError(f"There is already a collection {collection['id']}.")
        connection.execute(insert(schema.collections).values(id=collection["id"], owner=owner, document=collection))
    shown = render_collection(collection, request)
    return respond(shown, JSON, 201, Location=shown["links"][0]["href"])


@router.put("/{collection_id}", openapi_extra=_TAKES_JSON)
@router.patch("/{collection_id}", openapi_extra=_TAKES_JSON)
def change_collection(
    collection_id: str, caller: Writer, body: Body, request: Request, service: CurrentService
) -> Response:
    """Replace a collection's description (PUT), or apply a JSON merge patch to it (PATCH)."""
    given, table = read_body(body), schema.collections
    with service.catalogue.database.begin() as connection:
        earlier = _collection(service, connection, collection_id, changed_by=caller)
        changed = _changed(render_collection(earlier, request), given, request)
        collection = _admission(service, request).collection(changed, earlier)
        connection.execute(update(table).where(table.c.id == collection_id).values(document=collection))
    return respond(render_collection(collection, request), JSON)


@router.delete("/{collection_id}", status_code=204, response_class=Response)
def delete_collection(collection_id: str, caller: Writer, service: CurrentService) -> None:
    """Delete a collection, with the items that the caller added. Results must be deleted first, one by one."""
    items = schema.items.c
    with service.catalogue.database.begin() as connection:
        _collection(service, connection, collection_id, changed_by=caller)
        is_anothers = items.owner != caller.owner if service.tokens.are_on else false()
        protected = or_(items.job_id.is_not(None), is_anothers)
        if kept := connection.scalar(select(items.id).where(items.collection == collection_id, protected).limit(1)):
            raise ConflictError(f"It holds results of jobs, or another's items, such as {kept}. Delete those first.")
        connection.execute(delete(schema.items).where(items.collection == collection_id))
        connection.execute(delete(schema.collections).where(schema.collections.c.id == collection_id))


def _admission(service: Service, request: Request) -> Admission:
    readable = (*service.settings.allow_path, uploads_dir(service.settings.data_dir))
    return Admission(Access(readable, ()), base_url(request))


def _changed(shown: Document, given: Document, request: Request) -> Document:
    changed = merge_patch(shown, given) if request.method == "PATCH" else {"id": shown["id"]} | given
    if changed.get("id") != shown["id"]:
        raise InvalidParameterError(f"must be {shown['id']!r}, as in the URL", "id")
    return changed


def _pixels(item: Document) -> Any:
    """All that says what an item's files are and hold."""
    return item["assets"], {key: value for key, value in item["properties"].items() if key.startswith("isolume:")}


def _collection(
    service: Service, connection: Connection, collection_id: str, changed_by: Caller | None = None
) -> Document:
    query = select(schema.collections).where(schema.collections.c.id == collection_id)
    if not values.is_storable(collection_id) or (row := connection.execute(query).first()) is None:
        raise NotFoundError(f"There is no collection {collection_id[:200]!r}.")
    if changed_by:
        _require_owner(service, changed_by, row.owner)
    return row.document


def _own_item(service: Service, connection: Connection, caller: Caller, collection_id: str, item_id: str) -> Record:
    record = service.catalogue.get_record(item_id, connection)
    if record is None or record.document["collection"] != collection_id:
        raise NotFoundError(f"There is no item {item_id[:200]!r} in {collection_id[:200]!r}.")
    _require_owner(service, caller, record.owner)
    return record


def _require_owner(service: Service, caller: Caller, owner: str | None) -> None:
    if service.tokens.are_on and owner not in (None, caller.owner):
        raise AccessDeniedError("It belongs to another user.")
