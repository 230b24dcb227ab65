"""Stored items and collections as this API shows them: with URLs, and the links that place them in it."""

from typing import Any
from urllib.parse import quote

from fastapi import Request, Response
from pydantic_core import to_json

from isolume.server.service import base_url
from isolume.stac.items.links import UrlLocator
from isolume.stac.items.source_files import PRODUCT_FILES

type Document = dict[str, Any]

JSON, GEOJSON = "application/json", "application/geo+json"
QUERYABLES = "http://www.opengis.net/def/rel/ogc/1.0/queryables"


def render_item(stored: Document, request: Request) -> Document:
    parent = collection_url(request, stored["collection"])
    own = link("self", f"{parent}/items/{quote(stored['id'], safe='')}", GEOJSON)
    return _render(stored, request, [own, link("parent", parent), link("collection", parent)])


def render_collection(stored: Document, request: Request) -> Document:
    url = collection_url(request, stored["id"])
    links = [link("self", url), link("parent", root_url(request)), link("items", f"{url}/items", GEOJSON)]
    return _render(stored, request, [*links, link(QUERYABLES, f"{url}/queryables", "application/schema+json")])


def _render(stored: Document, request: Request, links: list[Document]) -> Document:
    locator = UrlLocator(base_url(request))
    stored = locator.hide(stored)

    def located(target: Document) -> Document:
        if PRODUCT_FILES in target:
            return locator.render(target)
        return target | {"href": locator.locate(target["href"])}

    links = [*links, link("root", root_url(request))]
    replaced = {entry["rel"] for entry in links}
    document = stored | {"links": links + [located(entry) for entry in stored["links"] if entry["rel"] not in replaced]}
    if "assets" in stored:
        document["assets"] = {key: located(asset) for key, asset in stored["assets"].items()}
    return document


def root_url(request: Request) -> str:
    return f"{base_url(request)}/stac/"


def collection_url(request: Request, collection_id: str) -> str:
    return f"{root_url(request)}collections/{quote(collection_id, safe='')}"


def link(rel: str, href: str, media_type: str = JSON) -> Document:
    return {"rel": rel, "type": media_type, "href": href}


def respond(document: Document, media_type: str = GEOJSON, status: int = 200, **headers: str) -> Response:
    """Many times quicker than FastAPI's own encoding of a dictionary."""
    return Response(to_json(document), status, headers, media_type)
