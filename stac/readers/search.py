"""Items from a STAC API: item search, and following `next` links."""

import json
from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import urlsplit

import httpx

from isolume.core.errors import InvalidParameterError, UnreadableProductError
from isolume.stac.access import Access, http, is_url, public_href, resolve_href
from isolume.stac.access.hrefs import child
from isolume.stac.access.markup import parse_json

_PAGE_SIZE = 100
_RETRIES = 5
_MAX_EMPTY_PAGES = 20


def search_items(url: str, parameters: Mapping[str, Any], access: Access) -> Iterator[dict[str, Any]]:
    """The items that match, page by page. `url` is an API's root, its /search, or a collection's /items."""
    url, methods = _endpoint(url, access)
    body = {"limit": _PAGE_SIZE, **parameters}
    response = None
    if "POST" in methods:
        response = http.request("POST", url, access.hosts, json=body, retries=_RETRIES)
    if response is None or response.status_code in (404, 405, 501):  # only GET is required of an API
        target = str(httpx.URL(url).copy_merge_params(_as_query(body)))
        return follow_pages(_page(http.request("GET", target, access.hosts, retries=_RETRIES), url), target, access)
    return follow_pages(_page(response, url), url, access, body)


def _endpoint(url: str, access: Access) -> tuple[str, set[str]]:
    path = urlsplit(url).path.rstrip("/")
    if path.endswith(("/search", "/items")):
        return url, {"POST", "GET"} if path.endswith("/search") else {"GET"}
    response = http.request("GET", url, access.hosts, headers={"Accept": "application/json"}, retries=_RETRIES)
    root = parse_json(response.content, public_href(url)) if response.is_success else {}
    is_collection = isinstance(root, dict) and root.get("type") == "Collection"
    links = _links(root, "items" if is_collection else "search")
    if not links:
        return child(url, "search"), {"POST", "GET"}
    return resolve_href(str(response.url), links[0]["href"]), {str(link.get("method", "GET")).upper() for link in links}


def _links(document: Any, rel: str) -> list[dict[str, Any]]:
    links = document.get("links") if isinstance(document, dict) else None
    entries = [link for link in links if isinstance(link, dict)] if isinstance(links, list) else []
    return [link for link in entries if link.get("rel") == rel and isinstance(link.get("href"), str)]


def _as_query(body: Mapping[str, Any]) -> dict[str, str]:
    def text(value: Any) -> str:
        if isinstance(value, dict) and "field" in value:  # of sortby
            return f"{'-' if value.get('direction') == 'desc' else '+'}{value['field']}"
        if isinstance(value, list):
            return ",".join(map(text, value))
        return json.dumps(value) if isinstance(value, dict) else str(value)

    language = {"filter-lang": "cql2-json"} if isinstance(body.get("filter"), dict) else {}
    return language | {key: text(value) for key, value in body.items()}


def _page(response: httpx.Response, url: str) -> dict[str, Any]:
    if response.status_code in (400, 422):
        try:
            answer = response.json()
            reason = str(answer.get("description") or answer.get("detail") or "")
        except (ValueError, AttributeError):
            reason = ""
        query = urlsplit(url).query
        reason = reason.replace(query, "") if query else reason
        raise InvalidParameterError(
            f"{public_href(url)} refused the search (HTTP {response.status_code}). {reason[:300]}"
        )
    page = parse_json(http.require_success(response, url).content, public_href(url))
    if not isinstance(page, dict) or not isinstance(page.get("features"), list):
        raise UnreadableProductError(f"{public_href(url)} did not answer with STAC items.")
    return page


def follow_pages(
    page: Mapping[str, Any], href: str | None, access: Access, body: Mapping[str, Any] | None = None
) -> Iterator[dict[str, Any]]:
    """The items of an ItemCollection found at `href`, and of the pages after it. A repeated item is given once."""
    asked: set[str] = set()
    given: set[str] = set()
    empty = 0
    while True:
        before = len(given)
        for item in page["features"]:
            if not isinstance(item, dict):
                raise UnreadableProductError("the ItemCollection has an entry that is not a STAC item.")
            if (key := repr((item.get("collection"), item.get("id")))) not in given:
                given.add(key)
                yield anchored(item, href)
        empty = 0 if len(given) > before else empty + 1
        link = next(iter(_links(page, "next")), None)
        href = "" if link is None else resolve_href(href, link["href"])
        if link is None or not is_url(href):
            return
        method = "POST" if str(link.get("method", "GET")).upper() == "POST" else "GET"
        stated = link["body"] if isinstance(link.get("body"), dict) else None
        if method == "POST" and stated is not None:
            body = {**(body or {}), **stated} if link.get("merge") else stated
        headers = {str(k): str(v) for k, v in link["headers"].items()} if isinstance(link.get("headers"), dict) else {}
        if (request := repr((href, body, headers))) in asked or empty > _MAX_EMPTY_PAGES:
            raise UnreadableProductError(f"the pages of {public_href(href)} go round in a circle.")
        asked.add(request)
        sent = body if method == "POST" else None
        page = _page(http.request(method, href, access.hosts, json=sent, headers=headers, retries=_RETRIES), href)


def anchored(item: dict[str, Any], href: str | None) -> dict[str, Any]:
    """An item that can leave its collection: its relative hrefs are resolved."""
    if href is None or not isinstance(item.get("assets"), dict):
        return item
    base = next((resolve_href(href, link["href"]) for link in _links(item, "self")), href)
    assets = {
        key: {**asset, "href": resolve_href(base, asset["href"])}
        if isinstance(asset, dict) and isinstance(asset.get("href"), str)
        else asset
        for key, asset in item["assets"].items()
    }
    return {**item, "assets": assets}
