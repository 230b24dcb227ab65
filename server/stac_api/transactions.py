"""The Transaction extensions: adding, changing and deleting items and collections.

Where tokens are on, only the owner of an item or collection may change it or add to it.
"""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response
from sqlalchemy import Connection, delete, insert, select, update

from isolume.core.errors import InvalidParameterError
from isolume.processes.runtime.reach import Reach
from isolume.processes.runtime.workspace import shared_collections
from isolume.server.auth.policy import Caller, Writer, acting_as
from isolume.server.problems import ConflictError, NotFoundError
from isolume.server.service import CurrentService, Service, base_url
from isolume.server.stac_api.admission import Admission, merge_patch, read_body
from isolume.server.stac_api.documents import GEOJSON, JSON, Document, render_collection, render_item, respond
from isolume.stac.catalogue import Record, schema, values
from isolume.stac.catalogue.dependencies import SOURCES_COLLECTION, require_present
from isolume.stac.catalogue.ownership import has_rights, require_place_in, require_rights
from isolume.stac.items.links import collection_href, item_href
from isolume.stac.items.server_paths import hide_folders, map_hrefs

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
        _collection(connection, collection_id)
        require_place_in(connection, caller.owner, collection_id, shared_collections())
        seen: set[str] = set()
        for item in items:
            if item["id"] in seen or catalogue.get_record(item["id"], connection):
                raise ConflictError(f"There is already an item {item['id']}. An id is unique across collections.")
            seen.add(item["id"])
        catalogue.add_items(connection, items, owner=caller.owner)
        require_present(connection, items, service.settings.data_dir)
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
        if item["assets"] != record.document["assets"]:
            require_present(connection, [item], service.settings.data_dir)


@router.delete(_ITEM, status_code=204, response_class=Response)
def delete_item(collection_id: str, item_id: str, caller: Writer, service: CurrentService) -> None:
    """Delete an item, and its files if a job here wrote them. To delete it again does nothing."""
    catalogue, remover = service.catalogue, service.manager.supervisor.cleaner.remover

    def choose(connection: Connection) -> list[str]:
        _collection(connection, collection_id)
        if catalogue.get_record(item_id, connection) is None:
            return []
        record = _own_item(service, connection, caller, collection_id, item_id)
        if readers := catalogue.readers_of(connection, item_id):
            raise ConflictError(f"Its files are the pixels of {', '.join(readers[:5])}. Delete that first.")
        if record.is_source and (results := catalogue.dependants_of(connection, item_id)):
            raise ConflictError(f"It is the recorded source of {', '.join(results[:5])}. Delete that first.")
        return [item_id]

    remover.remove_items(choose)


@router.post("", status_code=201, openapi_extra=_TAKES_JSON)
def create_collection(caller: Writer, body: Body, request: Request, service: CurrentService) -> Response:
    """Add a collection."""
    collection = _admission(service, request).collection(read_body(body))
    owner = None if collection["id"] in shared_collections() else caller.owner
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
        earlier = _collection(connection, collection_id, changed_by=caller)
        changed = _changed(render_collection(earlier, request), given, request)
        collection = _admission(service, request).collection(changed, earlier)
        connection.execute(update(table).where(table.c.id == collection_id).values(document=collection))
    return respond(render_collection(collection, request), JSON)


@router.delete("/{collection_id}", status_code=204, response_class=Response)
def delete_collection(collection_id: str, caller: Writer, service: CurrentService) -> None:
    """Delete a collection, with the items that you added to it. Results must be deleted first, one by one."""
    items = schema.items.c

    def remove(connection: Connection) -> None:
        _collection(connection, collection_id, changed_by=caller)
        made = select(items.id).where(items.collection == collection_id, items.job_id.is_not(None))
        if kept := connection.scalar(made.limit(1)):
            raise ConflictError(f"It holds results of jobs, such as {kept}. Delete those first.")
        added = connection.execute(select(items.id, items.owner).where(items.collection == collection_id)).all()
        for item_id in (row.id for row in added if not has_rights(caller.owner, row.owner)):
            _move_to_sources(service, connection, item_id)
        connection.execute(delete(schema.items).where(items.collection == collection_id))
        connection.execute(delete(schema.collections).where(schema.collections.c.id == collection_id))

    service.manager.supervisor.cleaner.remover.write(remove)


def _move_to_sources(service: Service, connection: Connection, item_id: str) -> None:
    """Keep an item that another user added to a collection that is being deleted. Release 0.1.0 allowed that."""
    record = service.catalogue.get_record(item_id, connection)
    assert record is not None
    old = record.document["collection"]
    moved = {
        collection_href(old): collection_href(SOURCES_COLLECTION),
        item_href(old, item_id): item_href(SOURCES_COLLECTION, item_id),
    }
    item = map_hrefs(record.document, lambda href: moved.get(href, href)) | {"collection": SOURCES_COLLECTION}
    service.catalogue.delete_items(connection, [item_id])
    service.catalogue.add_items(connection, [item], owner=record.owner, shared_collections=shared_collections())


def _admission(service: Service, request: Request) -> Admission:
    url = base_url(request)
    reach = Reach(service.settings, service.catalogue, acting_as(request), results=False, base_url=url)
    return Admission(reach.access, url, reach)


def _changed(shown: Document, given: Document, request: Request) -> Document:
    changed = merge_patch(shown, given) if request.method == "PATCH" else {"id": shown["id"]} | given
    if changed.get("id") != shown["id"]:
        raise InvalidParameterError(f"must be {shown['id']!r}, as in the URL", "id")
    return changed


def _pixels(item: Document) -> Any:
    """All that says what an item's files are and hold."""
    ours = {key: value for key, value in item["properties"].items() if key.startswith("isolume:")}
    return item["assets"], hide_folders(ours)  # a client has seen the warnings without their folders


def _collection(connection: Connection, collection_id: str, changed_by: Caller | None = None) -> Document:
    query = select(schema.collections).where(schema.collections.c.id == collection_id)
    if not values.is_storable(collection_id) or (row := connection.execute(query).first()) is None:
        raise NotFoundError(f"There is no collection {collection_id[:200]!r}.")
    if changed_by:
        require_rights(changed_by.owner, row.owner, f"The collection {collection_id}")
    return row.document


def _own_item(service: Service, connection: Connection, caller: Caller, collection_id: str, item_id: str) -> Record:
    record = service.catalogue.get_record(item_id, connection)
    if record is None or record.document["collection"] != collection_id:
        raise NotFoundError(f"There is no item {item_id[:200]!r} in {collection_id[:200]!r}.")
    require_rights(caller.owner, record.owner, f"The item {item_id}")
    return record
