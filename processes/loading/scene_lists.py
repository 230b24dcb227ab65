"""A `scenes` input as one reference for each scene: from lists, folders, cubes, searches and the like."""

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol
from urllib.parse import parse_qsl, urlsplit

from isolume.core.errors import InputError, InvalidParameterError, LimitExceededError
from isolume.processes.loading.catalogue_search import search_catalogue
from isolume.processes.loading.sources import href_of, item_named, locate
from isolume.processes.runtime.workspace import Workspace
from isolume.processes.workflows import NestingContext, is_nested, nested_scenes
from isolume.stac.access import file_name, is_url, public_href
from isolume.stac.readers import read_json
from isolume.stac.readers.search import follow_pages, search_items
from isolume.stac.readers.series import gather, scenes_in, with_dates
from isolume.stac.readers.wildcards import is_wildcard, match_wildcard

_DAY = re.compile(r"\d{4}-\d\d-\d\d")


class Lister(NestingContext, Protocol):
    """The part of a `Context` that lists scenes."""

    def warn(self, code: str, message: str) -> None:
        """Add a warning to the report."""


def expand_references(context: Lister, references: Sequence[Any], *, splits_series: bool = True) -> list[Any]:
    """One reference for each scene. It stops one past the most that a job may have, for the caller to refuse.

    Without `splits_series`, a cube or a folder stays one reference.
    """
    expanded: list[Any] = []
    for reference in _gathered(context.job, references):
        room = context.job.settings.max_scenes + 1 - len(expanded)
        if room > 0:
            expanded.extend(_expand(context, reference, room, splits_series))
    return expanded


def _gathered(job: Workspace, references: Sequence[Any]) -> list[Any]:
    """With wildcards matched; and if all are paths, with the files of one scene as one reference."""
    listed: list[Any] = []
    has_pattern = False
    for reference in references:
        href = (
            None
            if is_nested(reference) or (isinstance(reference, dict) and "search" in reference)
            else href_of(reference)
        )
        is_pattern = href is not None and is_wildcard(href, job.access)
        has_pattern |= is_pattern
        listed += match_wildcard(str(href), job.access) if is_pattern else [reference]
    if len(listed) < 2 or not all(isinstance(each, str) and not is_url(each) for each in listed):
        return listed
    if not has_pattern and not all("." in each for each in listed):
        return listed
    try:
        given = {job.access.absolute(each): each for each in listed}
        gathered = gather([job.access.absolute(each) for each in listed], job.access)
    except InputError:  # it is raised again, under the name of that one scene, when it is opened
        return listed
    return [given.get(href, href) for href in (with_dates(gathered, job.access) if has_pattern else gathered)]


def _scenes_at(context: Lister, href: str) -> list[str]:
    """The scenes of a folder, an archive or a cube; none if it is one scene, or cannot be read."""
    try:
        series = scenes_in(href, context.job.access)
    except LimitExceededError:
        raise
    except InputError:  # it is raised again, under the name of that one scene, when it is opened
        return []
    if series.left_out:
        names = ", ".join(file_name(each) for each in series.left_out[:6])
        context.warn(
            "files-left-out",
            f"These files in {public_href(href)} were left out: {names}. They have no date in their names as the "
            "scenes there do, belong to no scene, or lack their pixels. To use them, list the scenes one by one.",
        )
    return series.scenes if len(series.scenes) > 1 else []


def _expand(context: Lister, reference: Any, most: int, splits_series: bool) -> list[Any]:
    if is_nested(reference):
        return nested_scenes(context, reference)
    if isinstance(reference, dict) and "search" in reference:
        return _search(context.job, reference, most)
    href = href_of(reference)
    if href is not None and _own_route(context.job, href) not in (None, ""):
        return _search(context.job, {"search": href}, most)
    document, href = (reference, None) if href is None else _document_at(context.job, href)
    if document is None and href is not None and splits_series:
        return _scenes_at(context, href)[:most] or [reference]
    if not isinstance(document, dict) or document.get("type") != "FeatureCollection":
        return [reference]
    if not isinstance(document.get("features"), list) or not document["features"]:
        raise InvalidParameterError("the ItemCollection has no list of features, or an empty one")
    if href is None:  # given inline, it is all that was meant
        return document["features"]
    return list(itertools.islice(follow_pages(document, href, context.job.access), most))


def _document_at(job: Workspace, href: str) -> tuple[Any, str | None]:
    if item_named(job, href):
        return None, None
    try:
        href = locate(job, href)
        return read_json(href, job.access), href
    except InputError:  # it is raised again, under the name of that one scene, when it is opened
        return None, None


def _own_route(job: Workspace, url: str) -> str | None:
    """What follows /stac, if the URL is one at which this server lists items."""
    if job.base_url is None:
        return None
    found = re.fullmatch(rf"{re.escape(job.base_url)}/stac(|/search|/collections/[^/]+/items)/?", public_href(url))
    return found[1] if found else None


def _search(job: Workspace, reference: Mapping[str, Any], most: int) -> list[Any]:
    """Oldest first, unless `sortby` says otherwise. `max_items` takes the first that the catalogue gives."""
    parameters = {key: value for key, value in reference.items() if value is not None}
    url, wanted = parameters.pop("search", None), parameters.pop("max_items", most)
    if not isinstance(url, str) or not is_url(url):
        raise InvalidParameterError("search must be the URL of a STAC API")
    if not isinstance(wanted, int) or wanted < 1:
        raise InvalidParameterError("max_items must be a whole number above 0")
    items: Iterator[dict[str, Any]]
    if (route := _own_route(job, url)) is not None:
        collection = {"collections": route.split("/")[2]} if route.endswith("/items") else {}
        parameters = _normalized(dict(parse_qsl(urlsplit(url).query)) | parameters | collection)
        items = search_catalogue(job.catalogue, parameters)
    else:
        parameters = _normalized(parameters)
        items = search_items(url, parameters, job.access)
    found = list(itertools.islice(items, min(wanted, most)))
    if not found:
        raise InvalidParameterError(f"the search of {public_href(url)} found no items. Widen its area or period.")
    if "sortby" not in parameters:
        found.sort(key=_time)
    return found if route is None else [item["id"] for item in found]


def _time(item: Mapping[str, Any]) -> str:
    properties = item.get("properties")
    return str(properties.get("datetime") or properties.get("start_datetime")) if isinstance(properties, dict) else ""


def _normalized(given: Mapping[str, Any]) -> dict[str, Any]:
    """As the body of a POST has them, from the forms that people type."""
    parameters = dict(given)
    for key in ("collections", "ids", "bbox", "sortby"):
        if isinstance(parameters.get(key), str):
            parameters[key] = [part.strip() for part in parameters[key].split(",")]
    try:
        if "bbox" in parameters:
            parameters["bbox"] = [float(number) for number in parameters["bbox"]]
    except (ValueError, TypeError):
        raise InvalidParameterError("the bbox of a search is four numbers: west, south, east, north") from None
    if isinstance(parameters.get("sortby"), list):
        parameters["sortby"] = [
            {"field": key.lstrip("+-"), "direction": "desc" if key.startswith("-") else "asc"}
            if isinstance(key, str)
            else key
            for key in parameters["sortby"]
        ]
    if isinstance(period := parameters.get("datetime"), str):  # many APIs refuse a date with no time
        start, _, end = period.partition("/") if "/" in period else (period, "", period)
        start, end = (
            f"{day}T{time}Z" if _DAY.fullmatch(day) else day
            for day, time in ((start, "00:00:00"), (end, "23:59:59.999"))
        )
        parameters["datetime"] = start if start == end else f"{start or '..'}/{end or '..'}"
    return parameters
