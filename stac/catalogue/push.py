"""Copying items to another STAC API, through its Transaction extension. The files stay where they are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

import httpx

from isolume.core.errors import InputError, InvalidParameterError, UnavailableError
from isolume.stac.access import http, is_url, public_href
from isolume.stac.catalogue.extents import widen
from isolume.stac.catalogue.records import Catalogue, Document
from isolume.stac.items.links import ASSETS, COLLECTIONS, Locator, UrlLocator
from isolume.stac.items.server_paths import is_local


@dataclass(frozen=True)
class PushDestination(Locator):
    """The STAC API at `url`, whose clients will fetch assets from the isolume server at `assets_url`."""

    url: str
    assets_url: str | None
    token: str | None = None
    allowed_hosts: Sequence[str] | None = None

    def locate(self, href: str) -> str:
        if href.startswith(COLLECTIONS):
            return f"{public_href(self.url).rstrip('/')}/collections/{href.removeprefix(COLLECTIONS)}"
        if href.startswith(ASSETS) and not self.assets_url:
            raise InvalidParameterError(
                "a STAC API holds no files, so give the URL at which `isolume serve` serves this data directory",
                "--public-url",
            )
        return UrlLocator(str(self.assets_url).rstrip("/")).locate(href)

    def send(self, method: str, path: str, document: Any = None, *, may_be: int | None = None) -> httpx.Response:
        """A successful response, or one with the status `may_be`."""
        url = f"{self.url.rstrip('/')}/{path}"
        headers = {"Accept": "application/json"} | ({"Authorization": f"Bearer {self.token}"} if self.token else {})
        try:
            response = http.request(method, url, self.allowed_hosts, headers=headers, json=document)
        except http.UnreachableError as error:
            raise UnavailableError(str(error)) from None
        if response.is_success or response.status_code == may_be:
            return response
        hints = {
            401: " Give its token in ISOLUME_PUSH_TOKEN.",
            404: " Is this the root of a STAC API? That of isolume ends in /stac.",
            405: " Does it support the Transaction extension?",
        }
        raise (InputError if response.is_client_error else UnavailableError)(
            f"{method} {public_href(url)} answered HTTP {response.status_code}: {_reason(response)}"
            f"{hints.get(response.status_code, '')}"
        )


def push_items(catalogue: Catalogue, items: Sequence[Document], target: PushDestination) -> Iterator[str]:
    """Create or replace each item, and any collection that is missing. Yields the URL of each, once it is there."""
    if not is_url(target.url) or (target.assets_url and not is_url(target.assets_url)):
        raise InvalidParameterError("Expected URLs, such as https://example.org/stac.")
    for item in items:
        if local := [key for key, asset in item["assets"].items() if is_local(asset["href"])]:
            raise InvalidParameterError(
                f"The asset {local[0]} of {item['id']} is a file that no server serves. "
                "If the item is virtual, make it again without storage=virtual."
            )
    located = target.render(list(items))
    for name in dict.fromkeys(item["collection"] for item in items):
        if target.send("GET", f"collections/{quote(name)}", may_be=404).status_code == 404:
            stored = catalogue.get_collection(name) or {}
            extent = widen(None, [item for item in items if item["collection"] == name])
            links = [link for link in stored["links"] if not link["href"].startswith(COLLECTIONS)]
            target.send("POST", "collections", stored | {"extent": extent, "links": links}, may_be=409)
    for item in reversed(located):  # what an item was derived from comes before it
        collection = target.locate(COLLECTIONS + quote(item["collection"]))
        item["links"].append({"rel": "collection", "href": collection, "type": "application/json"})
        path = f"collections/{quote(item['collection'])}/items"
        if target.send("POST", path, item, may_be=409).status_code == 409:
            target.send("PUT", f"{path}/{quote(item['id'])}", item)
        yield f"{collection}/items/{quote(item['id'])}"


def _reason(response: httpx.Response) -> str:
    try:
        problem = response.json()
        return str(problem.get("detail") or problem["description"])[:500]
    except (ValueError, KeyError, AttributeError):
        return f"{response.reason_phrase}."
