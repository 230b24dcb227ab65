"""What a virtual item records of the files that it reads, so that a change to one of them is noticed.

A local file is known by its content: `file:size` and `file:checksum`. Its `isolume:stamp` only saves time: while the
file system says that the file has not been touched, it is not read again. A file at a URL is known by its size and by
its ETag or Last-Modified, as `isolume:version`. A .msk or .aux.xml beside a local file changes how it is read, so what
they say is recorded too, as `isolume:sidecars`.
"""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any

from isolume.core.errors import AccessDeniedError, UnreadableProductError
from isolume.stac.access import Access, is_url, public_href, resolve_href
from isolume.stac.formats.rasters.sidecars import read_sidecars

PRODUCT_FILES = "isolume:files"
"""The key under which the asset `product` lists the other files that the item's flags come from."""
_STAMP, _VERSION, _SIDECARS = "isolume:stamp", "isolume:version", "isolume:sidecars"
_FIELDS = ("file:size", "file:checksum", _STAMP, _VERSION, _SIDECARS)


class SourceChangedError(UnreadableProductError):
    """A file that a virtual item reads is no longer what it was when the item was made."""

    code = "source-changed"


def fingerprint(href: str, access: Access) -> dict[str, Any]:
    """The fields by which a change to this file can be noticed later."""
    if is_url(href):
        remote = access.remote(href)
        return {"file:size": remote.size, _VERSION: remote.version or ""}
    stamp = _stamp(href, access)
    path = access.path(href)
    fields = {"file:size": path.stat().st_size, "file:checksum": _checksum(str(path), stamp), _STAMP: stamp}
    return fields | ({_SIDECARS: said} if (said := _said_by_sidecars(href, access)) else {})


def sidecars_beside(href: str, access: Access) -> list[str]:
    """The .msk and .aux.xml of a file on disk, if it has them. An archive's own version covers those in it."""
    if is_url(href) or not access.is_plain(href):
        return []
    try:
        return [name for name in (f"{href}.msk", f"{href}.aux.xml") if access.exists(name)]
    except AccessDeniedError:  # the file is allowed, and its folder is not
        return []


def _said_by_sidecars(href: str, access: Access) -> str | None:
    """A digest of all in them that affects pixels or their place. The statistics that a GIS saves there do not."""
    if not sidecars_beside(href, access):
        return None
    found = read_sidecars(href, access, placed=True)
    mask = found.mask and _checksum(str(access.path(found.mask)), _stamp(found.mask, access))
    bands = [(index, sorted(tags.items())) for index, tags in sorted(found.bands.items()) if tags]
    facts = [mask, found.transform and found.transform[:6], found.points, bands, found.crs and found.crs.to_string()]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16] if any(facts) else None


def fingerprint_in(entry: Mapping[str, Any]) -> dict[str, Any]:
    """The fingerprint that an asset already has, or nothing."""
    return {key: entry[key] for key in _FIELDS if key in entry} if _STAMP in entry or _VERSION in entry else {}


def recorded_files(item: Mapping[str, Any]) -> Iterator[Mapping[str, Any]]:
    """The assets of a virtual item that have a fingerprint, and the files of its product."""
    if item["properties"].get("isolume:storage") == "virtual":
        for asset in item["assets"].values():
            listed = asset.get(PRODUCT_FILES)
            for entry in [asset, *(listed if isinstance(listed, list) else [])]:
                if isinstance(entry, dict) and isinstance(entry.get("href"), str) and fingerprint_in(entry):
                    yield entry


def require_unchanged(
    item: Mapping[str, Any], base: str | None, access: Access, entries: Iterable[Mapping[str, Any]] | None = None
) -> None:
    """Raise `SourceChangedError`, which names the file, if a virtual item's source is gone or has other content.

    `base` is where the item was found, if its hrefs may be relative. By default all its `recorded_files` are checked.
    """
    for entry in recorded_files(item) if entries is None else entries:
        href = resolve_href(base, entry["href"])
        if problem := _problem(href, entry, access):
            raise SourceChangedError(
                f"{public_href(href)} {problem} since the virtual item {item.get('id')} was made over it. "
                "Restore that file, or make the item again."
            )


def _problem(href: str, entry: Mapping[str, Any], access: Access) -> str | None:
    if is_url(href):
        if _VERSION not in entry:  # a local file that an isolume server passes on, and checks as it does so
            return None
    elif not access.exists(href):
        return "has been moved or deleted"
    elif _said_by_sidecars(href, access) not in (None, entry.get(_SIDECARS)):
        return "has got a new or changed .msk or .aux.xml beside it"
    elif _stamp(href, access) == entry.get(_STAMP):
        return None
    elif access.path(href).stat().st_size != entry.get("file:size"):
        return "has changed"
    now = fingerprint(href, access)
    differs = any(now[key] != entry[key] for key in now if key != _STAMP and key in entry)
    return "has changed" if differs else None


def _stamp(href: str, access: Access) -> str:
    """It includes the time of the last change to the inode, which, unlike the time of writing, cannot be set back."""
    status = access.path(href).stat()
    facts = (status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino)
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


@lru_cache(maxsize=4096)
def _checksum(path: str, stamp: str) -> str:
    """SHA-256 as a multihash. `stamp` is an argument so that a touched file is read again."""
    try:
        with open(path, "rb") as file:
            return f"1220{hashlib.file_digest(file, 'sha256').hexdigest()}"
    except OSError as error:
        raise UnreadableProductError(f"{path} cannot be read: {error.strerror}.") from None
