"""Answers stac-fastapi's requests from the catalogue."""

from typing import Any

from fastapi import Request
from stac_fastapi.extensions.filter.client import BaseFiltersClient
from stac_fastapi.types.core import BaseCoreClient
from stac_fastapi.types.search import BaseSearchPostRequest

from isolume.server.problems import NotFoundError
from isolume.server.stac_api.documents import (
    Document,
    collection_url,
    link,
    render_collection,
    render_item,
    respond,
    root_url,
)
from isolume.server.stac_api.search import SearchBody, read_query, search_page
from isolume.stac.catalogue import Catalogue

_ALWAYS_QUERYABLE = {
    "id": {"title": "Item id", "type": "string"},
    "collection": {"title": "Collection id", "type": "string"},
    "datetime": {"title": "Time of acquisition", "type": "string", "format": "date-time"},
    "geometry": {"title": "Footprint", "format": "geometry-any"},
}
_SCHEMAS: dict[str, Document] = {
    "date-time": {"type": "string", "format": "date-time"},
    "array": {"type": "array", "items": {"type": "string"}},
}


class Backend(BaseCoreClient, BaseFiltersClient):
    """Each method gets the HTTP `request` among its keywords, and returns a STAC document.

    Searches return it encoded; `search_page` and `items_page` give the document itself.
    """

    def __init__(self, catalogue: Catalogue) -> None:
        super().__init__(landing_page_id="isolume")
        self.catalogue = catalogue

    def landing_page(self, **keywords: Any) -> Any:
        page, request = super().landing_page(**keywords), keywords["request"]
        page["links"] += [
            link("child", collection_url(request, collection["id"])) | {"title": collection["id"]}
            for collection in self.catalogue.collections()
        ]
        return page

    def all_collections(self, **keywords: Any) -> Any:
        request = keywords["request"]
        collections = [render_collection(stored, request) for stored in self.catalogue.collections()]
        links = [link("self", f"{root_url(request)}collections"), link("root", root_url(request))]
        count = len(collections)
        return {"collections": collections, "links": links, "numberMatched": count, "numberReturned": count}

    def get_collection(self, collection_id: str, **keywords: Any) -> Any:
        if (stored := self.catalogue.get_collection(collection_id)) is None:
            raise NotFoundError(f"There is no collection {collection_id[:200]!r}.")
        return render_collection(stored, keywords["request"])

    def get_item(self, item_id: str, collection_id: str, **keywords: Any) -> Any:
        stored = self.catalogue.get_item(item_id)
        if stored is None or stored["collection"] != collection_id:
            raise NotFoundError(f"There is no item {item_id[:200]!r} in {collection_id[:200]!r}.")
        return render_item(stored, keywords["request"])

    def items_page(self, collection_id: str, request: Request) -> Document:
        self.get_collection(collection_id, request=request)
        page = search_page(self.catalogue, read_query({**request.query_params, "collections": collection_id}), request)
        page["links"].append(link("collection", collection_url(request, collection_id)))
        return page

    def item_collection(self, collection_id: str, **keywords: Any) -> Any:  # type: ignore[override]
        return respond(self.items_page(collection_id, keywords["request"]))

    def get_search(self, *, request: Request, **_: Any) -> Any:  # type: ignore[override]
        return respond(search_page(self.catalogue, read_query(request.query_params), request))

    def post_search(self, search_request: BaseSearchPostRequest, **keywords: Any) -> Any:
        assert isinstance(search_request, SearchBody)
        return respond(search_page(self.catalogue, search_request, keywords["request"]))

    def get_queryables(self, collection_id: str | None = None, **keywords: Any) -> Document:
        request = keywords["request"]
        if collection_id:
            self.get_collection(collection_id, request=request)
        found = {}
        for name, types in self.catalogue.property_types(collection_id).items():
            choices = [_SCHEMAS.get(kind, {"type": kind}) for kind in sorted(types)]
            found[name] = {"title": name, **(choices[0] if len(choices) == 1 else {"anyOf": choices})}
        return {
            "$schema": "https://json-schema.org/draft/2019-09/schema",
            "$id": str(request.url.replace(query="")),
            "type": "object",
            "title": f"Queryables of {collection_id or 'the catalogue'}",
            "properties": _ALWAYS_QUERYABLE | found | _ALWAYS_QUERYABLE,
            "additionalProperties": True,
        }
