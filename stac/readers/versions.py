"""Telling whether an input has changed since it was last read."""

import hashlib
from collections.abc import Iterable

from isolume.core.errors import IsolumeError
from isolume.stac.access import Access, file_name, public_href
from isolume.stac.access.hrefs import child, parent
from isolume.stac.readers import describe


def input_version(href: str, access: Access) -> str | None:
    """A text that changes when any file of a product, or any other file, does; None if that cannot be known."""
    try:
        href = access.absolute(href)
        is_folder = access.list_folder(href) is not None
        try:
            hrefs = describe(href, access=access).hrefs
        except IsolumeError:  # it is no scene, but perhaps a table or polygons
            if is_folder or _is_stac(href, access):
                return None
            hrefs = _namesakes(href, access)
        return files_version(hrefs if is_folder else [href, *hrefs], access)
    except (IsolumeError, OSError):
        return None


def files_version(hrefs: Iterable[str], access: Access) -> str | None:
    marks = [(public_href(href), access.version(href)) for href in dict.fromkeys(hrefs)]
    return hashlib.sha256(repr(marks).encode()).hexdigest() if all(mark for _, mark in marks) else None


def _is_stac(href: str, access: Access) -> bool:
    """A collection of items says nothing of whether their files have changed."""
    return b"stac_version" in access.read_start(href) or b'"assets"' in access.read_start(href, 1 << 15)


def _namesakes(href: str, access: Access) -> list[str]:
    """The other parts of a Shapefile and the like."""
    if access.is_remote(href):
        return []
    stem = file_name(href).rpartition(".")[0]
    names = access.list_folder(parent(href)) or []
    return [child(parent(href), name) for name in names if name.startswith(f"{stem}.") and not name.endswith("/")]
