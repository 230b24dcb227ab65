"""The files and folders that a path with *, ?, [...] or ** stands for."""

import fnmatch
import os
import re
from collections.abc import Sequence
from contextlib import suppress

from isolume.core.errors import AccessDeniedError, InputError, LimitExceededError, UnreadableProductError
from isolume.stac.access import Access, is_url
from isolume.stac.access.folders import visible
from isolume.stac.access.hrefs import INSIDE, child
from isolume.stac.readers.folder_contents import DEEPEST_FOLDER, MAX_SERIES_FILES

_WILDCARD = re.compile(r"[*?]|\[[^]/]+\]")


def is_wildcard(href: str, access: Access) -> bool:
    """Whether a path has *, ? or [...], and is not itself the name of a file or folder."""
    if is_url(href) or not _WILDCARD.search(href):
        return False
    with suppress(InputError):
        access.absolute(href)
        return INSIDE in href and not access.exists(href) and access.list_folder(href) is None
    return True


def match_wildcard(pattern: str, access: Access) -> list[str]:
    """The files and folders that match, by name. ** stands for any depth of folders."""
    fixed, _, rest = pattern.partition(found[0]) if (found := _WILDCARD.search(pattern)) else (pattern, "", "")
    root, slash, start = fixed.rpartition("/")
    root = access.absolute(f"{root}{slash}" if root.endswith("!") or (not root and slash) else root or os.curdir)
    places = [root]
    for part in filter(None, f"{start}{found[0] if found else ''}{rest}".split("/")):
        if part == "**":
            level = places
            for _ in range(DEEPEST_FOLDER):
                places += (level := _matching(level, "*", access, folders_only=True))
        else:
            places = _matching(places, part, access)
    if not places:
        raise UnreadableProductError(f"no file or folder matches {pattern[:300]}.")
    return sorted(places)


def _matching(folders: Sequence[str], pattern: str, access: Access, *, folders_only: bool = False) -> list[str]:
    found: list[str] = []
    for folder in folders:
        with suppress(AccessDeniedError):
            names = [name for name in visible(access.list_folder(folder)) if name.endswith("/") or not folders_only]
            found += [child(folder, name) for name in fnmatch.filter([name.rstrip("/") for name in names], pattern)]
        if len(found) > MAX_SERIES_FILES:
            raise LimitExceededError(f"the wildcard matches over {MAX_SERIES_FILES:,} files.")
    return found
