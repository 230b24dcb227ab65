"""Keeping the paths of the server's machine out of what its clients see.

A stored item may name local files: an input where it lies, or the bands of a virtual item. A client sees an alias for
each, `/assets/ITEM/FOLDER/NAME`, where FOLDER is a digest. The server turns an alias back into the file's href by
looking for it in the item. In free text, such as a warning, a path is cut down to its last name.
"""

import hashlib
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any
from urllib.parse import quote

from pydantic_core import to_json

UPLOADS = "isolume://uploads/"
_LOCAL = ("/", "file://", UPLOADS)
_RECIPE, _WARNINGS = "processing:expression", "isolume:warnings"
_FOLDER = r"(?:[^\s/.,:;]+ ){0,3}[^\s/]+/"  # its name may have a few words, but not the punctuation of a sentence
_FOLDERS = re.compile(rf"""(?:^|(?<=[\s("'`]))(?:file://)?/(?:{_FOLDER})+(?=[^\s/])""")
_SIGNS_OF_A_PATH = (b'"/', b" /", b"(/", b"'/", b"`/", b"file://", UPLOADS.encode())


def is_local(href: str) -> bool:
    """Whether a stored href names a path or an upload, and so is not for clients to see."""
    return href.startswith(_LOCAL)


def alias(href: str) -> str:
    """`FOLDER/NAME` for a local href. The files of one folder stay beside each other."""
    folder, _, name = href.rstrip("/").rpartition("/")
    return f"{hashlib.sha256(folder.encode(errors='replace')).hexdigest()[:10]}/{name}"


def map_texts(value: Any, convert: Callable[[str], str]) -> Any:
    """A copy of a JSON value with `convert` applied to every text in it, but not to keys."""
    if isinstance(value, dict):
        return {key: map_texts(entry, convert) for key, entry in value.items()}
    if isinstance(value, list):
        return [map_texts(entry, convert) for entry in value]
    return convert(value) if isinstance(value, str) else value


def map_hrefs(value: Any, convert: Callable[[str], str]) -> Any:
    """A copy of a JSON value with `convert` applied to every `href` in it."""
    if isinstance(value, list):
        return [map_hrefs(entry, convert) for entry in value]
    if not isinstance(value, dict):
        return value
    return {
        key: convert(entry) if key == "href" and isinstance(entry, str) else map_hrefs(entry, convert)
        for key, entry in value.items()
    }


def map_references(document: Mapping[str, Any], convert: Callable[[str], str]) -> dict[str, Any]:
    """A copy of an item or collection with `convert` applied to each href, and to each text of its recorded inputs."""
    properties = document.get("properties")
    if not isinstance(properties, dict) or _RECIPE not in properties:
        return map_hrefs(dict(document), convert)
    copy = map_hrefs({**document, "properties": properties | {_RECIPE: None}}, convert)
    copy["properties"][_RECIPE] = map_texts(properties[_RECIPE], convert)
    return copy


def hrefs_in(value: Any) -> list[str]:
    """Every `href` in a JSON value, at any depth."""
    if isinstance(value, dict):
        own = [value["href"]] if isinstance(value.get("href"), str) else []
        return own + hrefs_in(list(value.values()))
    return [href for entry in value for href in hrefs_in(entry)] if isinstance(value, list) else []


def texts_in(value: Any) -> list[str]:
    """Every text in a JSON value, at any depth, but not the keys."""
    if isinstance(value, dict | list):
        return [text for entry in (value.values() if isinstance(value, dict) else value) for text in texts_in(entry)]
    return [value] if isinstance(value, str) else []


def aliases_of(document: Mapping[str, Any]) -> dict[str, str]:
    """The local hrefs of a stored item or collection, by their aliases."""
    found: dict[str, str] = {}
    map_references(document, lambda text: found.setdefault(alias(text), text) if is_local(text) else text)
    return found


def alias_url(assets_url: str, document_id: str, href: str) -> str:
    """What a client sees in the place of a local href. `assets_url` ends in a slash."""
    return f"{assets_url}{document_id}/{quote(alias(href), errors='replace')}"


def hide_paths(document: dict[str, Any], assets_url: str) -> dict[str, Any]:
    """A stored item or collection with aliases for its local hrefs. It is the same object if it holds no path."""
    if not _may_hold_paths(document):
        return document
    shown = map_references(
        document, lambda text: alias_url(assets_url, document["id"], text) if is_local(text) else text
    )
    if isinstance(properties := shown.get("properties"), dict) and _WARNINGS in properties:
        properties[_WARNINGS] = hide_folders(properties[_WARNINGS])
    return shown


def hide_folders(value: Any, typed: Iterable[str] = ()) -> Any:
    """A text or JSON value with each absolute path in its texts cut down to the last name.

    The folders of the paths in `typed` stay, because the reader of the text wrote them.
    """
    known = [text for text in typed if text.startswith(("/", "file://"))]

    def cut(found: re.Match[str]) -> str:
        is_known = any(text.startswith(found[0]) or found[0].startswith(f"{text.rstrip('/')}/") for text in known)
        return found[0] if is_known else ""

    return map_texts(value, lambda text: _FOLDERS.sub(cut, text)) if _may_hold_paths(value) else value


def _may_hold_paths(value: Any) -> bool:
    """A quick look that spares most documents a walk through them."""
    try:
        encoded = to_json(value)
    except ValueError:  # a name that is not valid Unicode
        return True
    return any(sign in encoded for sign in _SIGNS_OF_A_PATH)
