"""A search request, by GET or POST, and the page that answers it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Literal

from fastapi import Request
from geojson_pydantic.geometries import Geometry
from pydantic import BaseModel, Field, ValidationError, model_validator
from pydantic_core import from_json
from shapely.errors import ShapelyError
from shapely.geometry import shape
from stac_fastapi.types.search import BaseSearchPostRequest

from isolume.core.errors import InvalidParameterError
from isolume.server.stac_api.documents import GEOJSON, Document, link, render_item, root_url
from isolume.server.stac_api.fields import Fields
from isolume.stac.catalogue import Catalogue, Search, SortKey
from isolume.stac.outline_limits import check_outline


class Sort(BaseModel):
    field: str
    direction: Literal["asc", "desc"] = "asc"


class SearchBody(BaseSearchPostRequest):
    """The body of POST /search."""

    # Told apart by `type`: trying each kind of geometry in turn costs 2.5 KB of memory for each vertex.
    intersects: Geometry | None = None
    filter: dict[str, Any] | str | bool | None = Field(None, description="CQL2, as JSON or as text.")
    filter_lang: Literal["cql2-json", "cql2-text"] | None = Field(None, alias="filter-lang")
    filter_crs: Literal["http://www.opengis.net/def/crs/OGC/1.3/CRS84"] | None = Field(None, alias="filter-crs")
    sortby: list[Sort] | None = None
    fields: Fields = Fields(include=None, exclude=None)
    token: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _is_object(cls, body: Any) -> Any:  # the base model's own check would crash on anything else
        if not isinstance(body, dict):
            raise ValueError("expected a JSON object, sent as application/json")
        if body.get("query"):  # to ignore it would return items that it excludes
            raise ValueError("the Query extension is not supported; use `filter`, as in eo:cloud_cover < 10")
        return body | {name: [body[name]] for name in ("collections", "ids") if isinstance(body.get(name), str)}


def read_query(query: Mapping[str, str]) -> SearchBody:
    """The parameters of a GET as the body that a POST would have."""
    body: dict[str, Any] = {name: value for name, value in query.items() if value}
    for name in body.keys() & {"collections", "ids", "bbox", "sortby"}:
        body[name] = [part.strip() for part in body[name].split(",")]
    if "sortby" in body:
        body["sortby"] = [
            {"field": name.lstrip("+-"), "direction": "desc" if name.startswith("-") else "asc"}
            for name in body["sortby"]
        ]
    is_json = body.get("filter-lang") == "cql2-json" or body.get("filter", "").lstrip().startswith("{")
    for name in body.keys() & ({"intersects", "filter"} if is_json else {"intersects"}):
        try:
            body[name] = from_json(body[name], allow_inf_nan=False)
        except ValueError as error:
            raise InvalidParameterError(f"not JSON ({error})", name) from None
    try:
        if "fields" in query:
            body["fields"] = Fields.from_text(query["fields"])
        return SearchBody.model_validate(body)
    except ValidationError as error:
        detail = error.errors()[0]
        blamed = str(detail["loc"][0]) if detail["loc"] else None
        raise InvalidParameterError(detail["msg"].removeprefix("Value error, "), blamed) from None


def search_page(catalogue: Catalogue, body: SearchBody, request: Request) -> Document:
    """An ItemCollection, with the link to the next one."""
    area = body.intersects.model_dump(exclude_none=True) if body.intersects else None
    if area:
        with suppress(ShapelyError, ValueError, TypeError, LookupError):  # the catalogue says what is wrong with it
            check_outline(shape(area), "intersects")
    page = catalogue.search(
        Search(
            collections=body.collections,
            ids=body.ids,
            bbox=body.bbox,
            intersects=area,
            start=body.start_date,
            end=body.end_date,
            filter=None if body.filter in ("", {}) else body.filter,
            sortby=[SortKey(key.field, key.direction == "desc") for key in body.sortby or ()],
            limit=body.limit or 10,
            token=body.token,
        )
    )
    features = [render_item(stored, request) for stored in page.items]
    if "fields" in body.model_fields_set:
        features = [body.fields.select(item) for item in features]
    links = [link("self", str(request.url), GEOJSON), link("root", root_url(request))]
    if page.next_token and request.method == "POST":
        following = body.model_dump(mode="json", by_alias=True, exclude_unset=True) | {"token": page.next_token}
        links.append(link("next", str(request.url), GEOJSON) | {"method": "POST", "body": following})
    elif page.next_token:
        links.append(link("next", str(request.url.include_query_params(token=page.next_token)), GEOJSON))
    counts = {"numberReturned": len(features)} | ({} if page.matched is None else {"numberMatched": page.matched})
    return {"type": "FeatureCollection", "features": features, "links": links, **counts}
