"""Telling whether an input has changed since it was last read."""

import hashlib
from collections.abc import Iterable

from isolume.core.errors import IsolumeError
from isolume.stac.access import Access, file_name, public_href
from isolume.stac.access.hrefs import child, parent
from isolume.stac.items.source_files import sidecars_beside
from isolume.stac.readers import describe
from isolume.stac.readers.series import gather, scenes_in
from isolume.stac.readers.wildcards import is_wildcard, match_wildcard

_LONGEST_PATH = 4096


def names_local_files(text: str, access: Access) -> bool:
    """Whether a text leads to files that may be read: as a path, a wildcard, `FILE#KEY` or `ARCHIVE!/NAME`."""
    if not text or len(text) > _LONGEST_PATH:
        return False
    try:
        return bool(match_wildcard(text, access) if is_wildcard(text, access) else access.absolute(text))
    except IsolumeError:
        return False


def input_version(href: str, access: Access) -> str | None:
    """A text that changes when any file behind `href` changes, comes or goes; None if that cannot be known."""
    try:
        if is_wildcard(href, access):
            versions = [_version_of_one(each, access) for each in gather(match_wildcard(href, access), access)]
            return hashlib.sha256(repr(versions).encode()).hexdigest() if all(versions) else None
    except (IsolumeError, OSError):
        return None
    return _version_of_one(href, access)


def _version_of_one(href: str, access: Access) -> str | None:
    try:
        href = access.absolute(href)
        whole, key = access.split_part(href)
        is_folder = access.list_folder(whole) is not None
        if is_folder and not key and len(scenes_in(href, access).scenes) > 1:
            return None  # as `scenes` it stands for more than the one product that `describe` may find
        try:
            hrefs = describe(href, access=access).hrefs
        except IsolumeError:  # it is no scene, but perhaps a table or polygons
            if is_folder or key or _is_stac(href, access):
                return None
            hrefs = _namesakes(href, access)
        return files_version(hrefs if is_folder else [whole, *hrefs], access)
    except (IsolumeError, OSError):
        return None


def files_version(hrefs: Iterable[str], access: Access) -> str | None:
    """A text that changes with any of these files or their sidecars; None if a server does not say enough."""
    files = dict.fromkeys(file for href in hrefs for file in (href, *sidecars_beside(href, access)))
    marks = [(public_href(href), access.version(href)) for href in files]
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
