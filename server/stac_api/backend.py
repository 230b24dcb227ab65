"""Answers stac-fastapi's requests from the catalogue."""

from typing import Any
from urllib.parse import quote

from fastapi import Request
from pydantic import ValidationError
from pydantic_core import from_json
from stac_fastapi.types.core import BaseCoreClient
from stac_fastapi.types.search import BaseSearchPostRequest

from isolume.core.errors import InvalidParameterError
from isolume.server.problems import NotFoundError
from isolume.server.service import base_url
from isolume.stac.catalogue import Catalogue, Search
from isolume.stac.links import UrlLocator

_JSON, _GEOJSON = "application/json", "application/geo+json"


class Backend(BaseCoreClient):
    """Each method gets the HTTP `request` among its keywords, and returns a STAC document."""

    def __init__(self, catalogue: Catalogue) -> None:
        super().__init__(landing_page_id="isolume")
        self.catalogue = catalogue

    def landing_page(self, **keywords: Any) -> Any:
        page, root = super().landing_page(**keywords), _root(keywords["request"])
        page["links"] += [
            _link("child", _collection_url(root, collection["id"])) | {"title": collection["id"]}
            for collection in self.catalogue.collections()
        ]
        return page

    def all_collections(self, **keywords: Any) -> Any:
        request = keywords["request"]
        collections = [render_collection(stored, request) for stored in self.catalogue.collections()]
        links = [_link("self", f"{_root(request)}collections"), _link("root", _root(request))]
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

    def item_collection(self, collection_id: str, **keywords: Any) -> Any:  # type: ignore[override]
        self.get_collection(collection_id, **keywords)
        page = self.get_search(collections=[collection_id], **keywords)
        page["links"].append(_link("collection", _collection_url(_root(keywords["request"]), collection_id)))
        return page

    def get_search(self, *, request: Request, token: str | None = None, **query: Any) -> Any:  # type: ignore[override]
        try:
            if query.get("intersects"):
                query["intersects"] = from_json(query["intersects"])
            search = BaseSearchPostRequest(**{name: value for name, value in query.items() if value})
        except ValidationError as error:
            detail = error.errors()[0]
            name = str(detail["loc"][0]) if detail["loc"] else None
            raise InvalidParameterError(detail["msg"].removeprefix("Value error, "), name) from None
        except ValueError:
            raise InvalidParameterError("expected a GeoJSON geometry", "intersects") from None
        return self._search(search, token, request)

    def post_search(self, search_request: BaseSearchPostRequest, **keywords: Any) -> Any:
        return self._search(search_request, getattr(search_request, "token", None), keywords["request"])

    def _search(self, search: BaseSearchPostRequest, token: str | None, request: Request) -> Any:
        page = self.catalogue.search(
            Search(
                collections=search.collections,
                ids=search.ids,
                bbox=search.bbox,
                intersects=search.intersects.model_dump(exclude_none=True) if search.intersects else None,
                start=search.start_date,
                end=search.end_date,
                limit=search.limit or 10,
                token=token,
            )
        )
        links = [_link("self", str(request.url), _GEOJSON), _link("root", _root(request))]
        if page.next_token and request.method == "POST":
            body = search.model_dump(mode="json", by_alias=True, exclude_none=True)
            body["token"] = page.next_token
            links.append(_link("next", str(request.url), _GEOJSON) | {"method": "POST", "body": body})
        elif page.next_token:
            links.append(_link("next", str(request.url.include_query_params(token=page.next_token)), _GEOJSON))
        return {
            "type": "FeatureCollection",
            "features": [render_item(stored, request) for stored in page.items],
            "links": links,
            "numberReturned": len(page.items),
        } | ({} if page.matched is None else {"numberMatched": page.matched})


def render_item(stored: dict[str, Any], request: Request) -> dict[str, Any]:
    """A stored item with URLs, and the links that place it in this API."""
    parent = _collection_url(_root(request), stored["collection"])
    own = _link("self", f"{parent}/items/{quote(stored['id'], safe='')}", _GEOJSON)
    return _render(stored, request, [own, _link("parent", parent), _link("collection", parent)])


def render_collection(stored: dict[str, Any], request: Request) -> dict[str, Any]:
    """A stored collection with URLs, and the links that place it in this API."""
    url = _collection_url(_root(request), stored["id"])
    links = [_link("self", url), _link("parent", _root(request)), _link("items", f"{url}/items", _GEOJSON)]
    return _render(stored, request, links)


def _render(stored: dict[str, Any], request: Request, links: list[dict[str, Any]]) -> dict[str, Any]:
    document = UrlLocator(base_url(request)).render(stored)
    links = [*links, _link("root", _root(request))]
    replaced = {link["rel"] for link in links}
    return document | {"links": links + [link for link in document["links"] if link["rel"] not in replaced]}


def _root(request: Request) -> str:
    return f"{base_url(request)}/stac/"


def _collection_url(root: str, collection_id: str) -> str:
    return f"{root}collections/{quote(collection_id, safe='')}"


def _link(rel: str, href: str, media_type: str = _JSON) -> dict[str, Any]:
    return {"rel": rel, "type": media_type, "href": href}
