"""An href is a local path or a URL."""

import os
import re
from urllib.parse import unquote, urljoin, urlsplit, urlunsplit


def is_url(href: str) -> bool:
    return bool(re.match(r"[A-Za-z][A-Za-z0-9+.-]+://", href)) and not href.startswith("file://")


def local_path(href: str) -> str:
    return unquote(urlsplit(href).path) if href.startswith("file://") else href


def resolve_href(base: str | None, href: str) -> str:
    """`href` as seen from the document at `base`."""
    if is_url(href) or base is None:
        return href
    if is_url(base):
        return urljoin(base, href)
    return os.path.normpath(os.path.join(os.path.dirname(local_path(base)), local_path(href)))


def public_href(href: str) -> str:
    """Without the credentials and signature that a URL may carry: fit for items, logs and errors."""
    if not is_url(href):
        return href
    try:
        parts = urlsplit(href)
    except ValueError:
        return "an invalid URL"
    return urlunsplit((parts.scheme, parts.netloc.rpartition("@")[2], parts.path, "", ""))


def file_name(href: str) -> str:
    name = public_href(href).rstrip("/").rpartition("/")[2]
    return unquote(name) if is_url(href) else name
