"""What a client may put into the catalogue: valid documents, whose hrefs lead nowhere that it could not read."""

import json
import re
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from urllib.parse import urljoin

from geojson_pydantic.geometries import parse_geometry_obj
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import from_json
from shapely.errors import ShapelyError
from shapely.geometry import shape

from isolume.core.errors import InputError, InvalidParameterError
from isolume.processes.runtime.reach import Reach
from isolume.server.stac_api.documents import QUERYABLES, Document
from isolume.stac.access import Access, is_url, public_href
from isolume.stac.catalogue import values
from isolume.stac.catalogue.cql2.literals import checked_bbox
from isolume.stac.catalogue.extents import item_bounds
from isolume.stac.items.links import Locator, UrlLocator, collection_href, item_href
from isolume.stac.items.server_paths import alias_url, aliases_of, hide_folders, map_references
from isolume.stac.outline_limits import check_outline

_ID = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.:+=@~-]{0,199}")
_SECRET = re.compile(r"^[^/]*//[^/]*@|[?&][^=&]*(sig|token|key|credential|secret|password)[^=&]*=", re.IGNORECASE)
_PLACING = {"self", "root", "parent", "collection", "items", "item", "child", QUERYABLES}  # the API makes these
_DEEPEST = 32


class _Target(BaseModel):
    model_config = ConfigDict(strict=True)
    href: str = Field(min_length=1)
    title: str | None = None
    type: str | None = None
    roles: list[str] = []


class _Link(_Target):
    rel: str


class _Common(BaseModel):
    model_config = ConfigDict(strict=True)
    stac_version: str = "1.1.0"
    stac_extensions: list[str] = []
    links: list[_Link] = []
    assets: dict[str, _Target] = {}


class _Item(_Common):
    geometry: dict[str, Any] | None
    properties: dict[str, Any]


class _Spatial(BaseModel):
    bbox: list[list[float]] = Field(min_length=1)


class _Temporal(BaseModel):
    interval: list[tuple[str | None, str | None]] = Field(min_length=1)


class _Extent(BaseModel):
    spatial: _Spatial
    temporal: _Temporal


class _Collection(_Common):
    title: str | None = None
    description: str = Field(min_length=1)
    license: str = "other"
    extent: _Extent


def read_body(body: bytes) -> Document:
    try:
        document = from_json(body.decode(json.detect_encoding(body)), allow_inf_nan=False)
        json.dumps(document, allow_nan=False)  # 1e999
    except ValueError as error:
        raise InvalidParameterError(f"not JSON ({error})", "body") from None
    if not isinstance(document, dict) or _depth(document) > _DEEPEST:
        raise InvalidParameterError(f"expected a JSON object, nested at most {_DEEPEST} deep", "body")
    return document


def merge_patch(target: Any, patch: Any) -> Any:
    """RFC 7386."""
    if not isinstance(patch, dict):
        return patch
    kept = target if isinstance(target, dict) else {}
    merged = kept | {key: merge_patch(kept.get(key), value) for key, value in patch.items()}
    return {key: value for key, value in merged.items() if patch.get(key, True) is not None}


@dataclass(frozen=True)
class Admission:
    """Turns documents as clients send them into stored form."""

    access: Access
    base_url: str
    reach: Reach | None = None
    """With it, a document may name uploads and other local files by this server's URLs of them."""

    def item(self, given: Any, collection_id: str, earlier: Document | None = None) -> Document:
        _check(_Item, given, "Feature")
        if given.get("collection") not in (None, collection_id):
            raise InvalidParameterError(f"must be {collection_id!r}, as in the URL", "collection")
        _check_times(given["properties"])
        item: Document = self._stored({"assets": {}} | given, earlier) | {"collection": collection_id}
        try:
            if item["geometry"] is not None:
                parse_geometry_obj(item["geometry"])
                check_outline(shape(item["geometry"]), "geometry")
            if item.get("bbox") is not None:
                checked_bbox(item["bbox"])
            bounds = item_bounds(item)
            if bounds and not (bounds[1] >= -90 and bounds[3] <= 90):
                raise ValueError
            if bounds and not item.get("bbox"):
                west, south, east, north = bounds
                item["bbox"] = [west, south, east - 360 if east > 180 else east, north]
        except (ValueError, TypeError, KeyError, ShapelyError):
            raise InvalidParameterError("expected a GeoJSON geometry and bbox, in degrees", "geometry") from None
        item["links"][:0] = [
            {"rel": "self", "href": item_href(collection_id, item["id"]), "type": "application/geo+json"},
            {"rel": "collection", "href": collection_href(collection_id), "type": "application/json"},
        ]
        return item

    def collection(self, given: Any, earlier: Document | None = None) -> Document:
        _check(_Collection, given, "Collection")
        try:
            for bbox in given["extent"]["spatial"]["bbox"]:
                checked_bbox(bbox)
        except ValueError as error:
            raise InvalidParameterError(str(error), "extent") from None
        for interval in given["extent"]["temporal"]["interval"]:
            for end in interval:
                _time(end, "extent")
        collection: Document = {"license": "other"} | self._stored(given, earlier)
        collection["links"][:0] = [{"rel": "self", "href": collection_href(given["id"]), "type": "application/json"}]
        return collection

    def _stored(self, given: Document, earlier: Document | None) -> Document:
        links = given.get("links", [])
        origin = next((link["href"] for link in links if link["rel"] == "self" and is_url(link["href"])), None)
        known = _Known(UrlLocator(self.base_url))
        known.render(earlier)
        if earlier:  # the client saw aliases in the place of its paths
            hrefs_of = {
                alias_url(f"{self.base_url}/assets/", earlier["id"], x): x for x in aliases_of(earlier).values()
            }
            given = map_references(given, lambda text: hrefs_of.get(text, text))
            links = given.get("links", [])
            known.stored |= {href: href for href in hrefs_of.values()}
        hrefs = _Admitted(self, origin, known.stored)
        defaults = {"stac_version": "1.1.0", "stac_extensions": []}
        document = defaults | given | {"links": [link for link in links if link["rel"] not in _PLACING]}
        return hrefs.render(document)


@dataclass
class _Known(Locator):
    """Collects the hrefs of a stored document, under the URLs by which a client knows them."""

    public: UrlLocator
    stored: dict[str, str] = field(default_factory=dict)

    def locate(self, href: str) -> str:
        self.stored[self.public.locate(href)] = href
        return href


@dataclass
class _Admitted(Locator):
    admission: Admission
    origin: str | None
    known: dict[str, str]

    def locate(self, href: str) -> str:
        if href in self.known:
            return self.known[href]
        if href.strip().lower().startswith(("isolume:", "javascript:", "data:", "vbscript:")):
            raise InvalidParameterError(f"{href[:80]!r} is not a URL or a path that an item may hold", "href")
        reach = self.admission.reach
        if reach and (path := reach.resolve(href)) != href:
            return self._local(path, href)
        if self.origin and not is_url(href):
            try:
                href = urljoin(self.origin, href)
            except ValueError:
                raise InvalidParameterError("is relative to a self link that is not a valid URL", "href") from None
            if href.lower().startswith("isolume:"):
                raise InvalidParameterError("is relative to a self link that is not an http URL", "href")
        if is_url(href):
            return public_href(href) if _SECRET.search(href) else href
        if not href.startswith(("/", "file://")):
            raise InvalidParameterError(f"{href[:80]!r} is relative, and there is no self link to go by", "href")
        return self._local(href, href)

    def _local(self, path: str, given: str) -> str:
        try:
            real = str(self.admission.access.path(path))
        except InputError as error:
            error.message = hide_folders(error.message, [given])
            raise
        return self.admission.reach.stored(real) if self.admission.reach else real


def _check(model: type[BaseModel], given: Any, kind: str) -> None:
    if not isinstance(given, dict) or given.get("type") != kind:
        raise InvalidParameterError(f"expected {kind}", "type")
    if not isinstance(given.get("id"), str) or not _ID.fullmatch(given["id"]):
        raise InvalidParameterError("expected up to 200 letters, digits and _.:+=@~- that start with no sign", "id")
    try:
        model.model_validate_json(json.dumps(given))
    except ValidationError as error:
        detail = error.errors()[0]
        raise InvalidParameterError(detail["msg"], ".".join(map(str, detail["loc"]))[:200]) from None


def _check_times(properties: Document) -> None:
    moment, start, end = (_time(properties.get(key), key) for key in ("datetime", "start_datetime", "end_datetime"))
    if not moment and not (start and end):
        raise InvalidParameterError("is needed, or else both start_datetime and end_datetime", "datetime")
    if start and end and end < start:
        raise InvalidParameterError("is before start_datetime", "end_datetime")


def _time(text: Any, name: str) -> datetime | None:
    moment = values.as_timestamp(text) if isinstance(text, str) else None
    if text is not None and moment is None:
        raise InvalidParameterError("expected an RFC 3339 time, such as 2001-07-04T16:30:00Z", name)
    return moment


def _depth(value: Any) -> int:
    inner = value.values() if isinstance(value, dict) else value if isinstance(value, list) else None
    return 0 if inner is None else 1 + max(map(_depth, inner), default=0)
