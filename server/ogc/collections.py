"""/collections: the operator's own features, records and coverages, which pygeoapi's handlers and providers serve."""

import re
from collections.abc import Callable
from http import HTTPStatus
from importlib import import_module
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic_core import from_json
from pygeoapi import api as core
from pygeoapi.api import APIRequest
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import URL

from isolume.server.configuration import Configuration
from isolume.server.problems import NotFoundError, problem
from isolume.server.service import Service
from isolume.server.web.respond import page, respond_problem, unescaped

router = APIRouter(prefix="/collections")

_CHANGES = {"PUT": "update", "DELETE": "delete"}


def conformance_classes(configuration: Configuration) -> list[str]:
    """What pygeoapi declares for the configured kinds of collection."""
    collections = configuration.resources("collection").values()
    kinds = sorted({provider["type"] for collection in collections for provider in collection["providers"]})
    if not kinds:
        return []
    classes = {
        # Not CQL2, which pygeoapi declares too, though its providers for files ignore a filter.
        "feature": [uri for uri in _items().CONFORMANCE_CLASSES_FEATURES if re.search("features-[12]/", uri)],
        "record": _items().CONFORMANCE_CLASSES_RECORDS,
        "coverage": _coverages().CONFORMANCE_CLASSES,
    }
    return [*core.CONFORMANCE_CLASSES, *(uri for kind in kinds for uri in classes[kind])]


def _items() -> Any:
    """Imported on demand: it builds a parser for CQL2, and that library sets a log level."""
    return import_module("pygeoapi.api.itemtypes")


def _coverages() -> Any:
    return import_module("pygeoapi.api.coverages")


@router.get("")
async def collection_list(request: Request) -> Response:
    return await _answer(request, core.describe_collections)


@router.get("/{name:path}/schema")
async def schema(name: str, request: Request) -> Response:
    return await _answer(request, core.get_collection_schema, name)


@router.get("/{name:path}/queryables")
async def queryables(name: str, request: Request) -> Response:
    return await _answer(request, _items().get_collection_queryables, name)


@router.get("/{name:path}/coverage")
async def coverage(name: str, request: Request) -> Response:
    return await _answer(request, _coverages().get_collection_coverage, name)


@router.api_route("/{name:path}/items", methods=["GET", "POST"])
async def items(name: str, request: Request) -> Response:
    """A POST adds a feature if it is GeoJSON, and is a CQL2 filter otherwise."""
    if request.method == "POST" and request.headers.get("content-type", "").startswith("application/geo+json"):
        return await _answer(request, _items().manage_collection_item, "create", name)
    return await _answer(request, _items().get_collection_items, name)


@router.api_route("/{name:path}/items/{item_id:path}", methods=["GET", "PUT", "DELETE"])
async def item(name: str, item_id: str, request: Request) -> Response:
    if request.method == "GET":
        return await _answer(request, _items().get_collection_item, name, item_id)
    return await _answer(request, _items().manage_collection_item, _CHANGES[request.method], name, item_id)


@router.get("/{name:path}")
async def collection(name: str, request: Request) -> Response:
    return await _answer(request, core.describe_collections, name)


async def _answer(request: Request, handler: Callable[..., Any], *arguments: str) -> Response:
    """pygeoapi's answer. Its pages load scripts from other hosts, so for a browser its JSON is shown in our page."""
    service: Service = request.app.state.service
    name = request.path_params.get("name")
    if name is not None and name not in service.settings.configuration.resources("collection"):
        raise NotFoundError(f"There is no collection {name[:200]!r}. Results are under /stac/collections.")
    api = service.pygeoapi_for(request)
    asked = await APIRequest.from_starlette(request, api.locales)
    if is_page := asked.format == "html":
        query = URL().replace(query=request.url.query).include_query_params(f="json").query
        as_json = dict(request.scope) | {"query_string": query.encode(), "headers": []}
        data, asked = asked.data, APIRequest(Request(as_json), api.locales)
        asked._data = data

    def respond() -> Response:
        headers, status, content = handler(api, asked, *arguments)
        if isinstance(content, str) and "json" in headers["Content-Type"]:
            content = unescaped(content)
        if status >= HTTPStatus.BAD_REQUEST:
            code = HTTPStatus(status).phrase.lower().replace(" ", "-")
            return respond_problem(request, problem(status, code, str(from_json(content)["description"])))
        if is_page and request.method == "GET" and "json" in headers["Content-Type"]:
            return page(request, "resources.html", **_page_data(from_json(content), name))
        return Response(content, status, headers | {"Vary": "Accept", "X-Content-Type-Options": "nosniff"})

    return await run_in_threadpool(respond)


def _page_data(document: dict[str, Any], name: str | None) -> dict[str, Any]:
    links = [link for link in document.pop("links", []) if "href" in link]
    for link in links:
        if link.get("rel") in ("next", "prev"):
            link["href"] = str(URL(link["href"]).include_query_params(f="html"))
    listed = {key: document.pop(key, None) for key in ("collections", "features")}
    return {"name": name, "links": links, "document": document, **listed}
