"""What templates may ask of the server, as `site`."""

import json
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any
from urllib.parse import quote, urlsplit

from fastapi import Request

from isolume.processes.framework.declaration import Group
from isolume.processes.framework.ogc_description import names_files, summarize_input
from isolume.processes.framework.registry import OfferedProcess
from isolume.server.auth.policy import acting_as
from isolume.server.ogc.openapi import openapi_document
from isolume.server.service import Service, base_url, route_path
from isolume.server.web.item_views import Gallery, Showing
from isolume.server.web.result import outline, report_data, viewer_data
from isolume.stac.catalogue import Search
from isolume.stac.catalogue.search import SortKey
from isolume.stac.items.build import Item
from isolume.stac.items.links import UrlLocator

_NEWEST = (SortKey("created", descending=True),)
_MAX_CHOICES = 300


@lru_cache(maxsize=8)
def _showing(gallery: Gallery, item: str, caller: str | None, source_problem: str | None) -> Showing:
    """`source_problem` is an argument so that pictures from before a change to a source file are not kept."""
    return gallery.show(json.loads(item), caller)


class Site:
    """The server, as one request may see it."""

    def __init__(self, request: Request) -> None:
        self._request, self._service = request, request.app.state.service
        self.gallery: Gallery = request.app.state.gallery
        self.url, self.path = base_url(request), route_path(request.scope)
        service: Service = self._service
        self.owner = getattr(getattr(request.state, "caller", None), "owner", None)
        self.needs_token = service.tokens.are_on
        self.may_write = bool(self.owner) or not self.needs_token
        self.may_read = self.may_write or service.settings.public_catalogue
        self._offered, self._configuration = service.settings.offered_processes(), service.settings.configuration
        self.about = self._configuration.about
        self.has_collections = bool(self._configuration.resources("collection"))

    def groups(self) -> dict[Group, list[OfferedProcess]]:
        """The offered processes, each with the id under which it is offered."""
        offered = [one if one.id == name else replace(one, id=name) for name, one in self._offered.items()]
        grouped = {group: [process for process in offered if process.group is group] for group in Group}
        return {group: members for group, members in grouped.items() if members}

    def process(self, process_id: str) -> OfferedProcess | None:
        return self._offered.get(process_id)

    def latest(self, count: int) -> list[Item]:
        """The newest results."""
        search = Search(filter='"isolume:process" IS NOT NULL', sortby=_NEWEST, limit=count)
        return self.gallery.catalogue.search(search).items if self.may_read else []

    def choices(self) -> dict[str, list[Item]]:
        """Items to pick from in a form, by collection."""
        grouped: dict[str, list[Item]] = {}
        search = Search(sortby=_NEWEST, limit=_MAX_CHOICES)
        for item in self.gallery.catalogue.search(search).items if self.may_read else []:
            grouped.setdefault(item["collection"], []).append(item)
        return grouped

    def field(self, entry: Mapping[str, Any]) -> dict[str, Any]:
        """Which control a described input gets."""
        schema = entry["schema"]
        plain = schema.get("type") if schema.get("type") in ("number", "integer", "boolean", "string") else "json"
        kind = "choice" if "enum" in schema else entry.get("x-kind") or ("file" if names_files(entry) else plain)
        return {"kind": kind, "many": entry["maxOccurs"] != 1, "hint": summarize_input(entry)}

    def item_url(self, item: Item) -> str:
        return f"{self.url}/stac/collections/{quote(item['collection'], safe='')}/items/{quote(item['id'], safe='')}"

    def link_to(self, href: Any) -> str | None:
        """A URL that a page may link to. An item added by a user can hold any text as an href."""
        located = UrlLocator(self.url).locate(str(href))
        return located if located.startswith(("http://", "https://")) else None

    def thumbnail(self, item: Item) -> str | None:
        """Only our own: a page loads nothing from another host."""
        url = self.link_to(item["assets"].get("thumbnail", {}).get("href"))
        return url if url and urlsplit(url).netloc == urlsplit(self.url).netloc else None

    def stored(self, output: Any) -> list[Item]:
        """The items of a job's `item` or `items` output that are still in the catalogue."""
        named = output.get("features", [output]) if isinstance(output, dict) else []
        return [item for entry in named[:500] if (item := self.gallery.catalogue.get_item(str(entry.get("id"))))]

    def showing(self, item: Item) -> Showing:
        caller = acting_as(self._request)
        return _showing(self.gallery, json.dumps(item), caller, self.gallery.source_problem(item, caller))

    def viewer(self, item: Item) -> dict[str, Any]:
        views = f"{self.item_url(item)}/views"
        return viewer_data(self.showing(item), lambda name: f"{views}/{quote(name)}/preview.png") | {"tiles": views}

    def report(self, report: Mapping[str, Any] | None) -> dict[str, Any]:
        return report_data(report if isinstance(report, Mapping) else {})

    def outline(self, value: Any) -> dict[str, Any]:
        return outline(value, {})

    def openapi(self) -> dict[str, Any]:
        if self.path.startswith("/stac"):
            return self._request.app.openapi()
        return openapi_document(self.url, "", self.needs_token, self._configuration)
