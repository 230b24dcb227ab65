"""Text, JSON and XML as they come: with a byte-order mark or padding, and within limits."""

import io
import json
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from isolume.core.errors import LimitExceededError, UnreadableProductError

LARGEST_METADATA = 16 << 20
DEEPEST_XML = 64
MAX_ELEMENTS = 500_000
MAX_NUMBER = 1e50


def as_text(data: bytes) -> str:
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        return data.decode("utf-16", errors="replace").replace("\0", "")
    return data.replace(b"\0", b"").decode("utf-8-sig", errors="replace")


def parse_json(data: bytes | str, name: str) -> Any:
    try:
        return json.loads(data if isinstance(data, str) else as_text(data))
    except (ValueError, RecursionError) as error:
        raise UnreadableProductError(f"{name} is not valid JSON: {error}.") from None


def parse_json_object(text: str, name: str) -> dict[str, Any]:
    """Parse JSON that must hold one object. `name` is what an error calls it."""
    document = parse_json(text, name)
    if not isinstance(document, dict):
        raise UnreadableProductError(f"{name} must hold one JSON object, but holds a {type(document).__name__}.")
    return document


def parse_xml(data: bytes, name: str) -> Element:
    """The root, with namespaces taken off every tag, because their versions change. No entity is expanded."""
    depth = count = 0
    try:
        for event, element in iterparse(io.StringIO(as_text(data).strip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            count += event == "start"
            if depth > DEEPEST_XML or count > MAX_ELEMENTS:
                raise LimitExceededError(
                    f"{name} is nested more than {DEEPEST_XML} deep, or has more than {MAX_ELEMENTS:,} elements."
                )
            element.tag = element.tag.rpartition("}")[2]
    except DefusedXmlException:
        raise UnreadableProductError(f"{name} declares XML entities, which no product does; it is not read.") from None
    except (ParseError, ValueError) as error:
        raise UnreadableProductError(f"{name} is damaged or cut off: it is not valid XML ({error}).") from None
    return element


def text_at(element: Element | None, *tags: str) -> str | None:
    """The first text under any of these tags or paths, at any depth."""
    found = (element.findtext(f".//{tag}", "").strip() for tag in tags if element is not None)
    return next((text for text in found if text), None)


def number_at(element: Element | None, *tags: str) -> float | None:
    return as_number(text_at(element, *tags), tags[0])


def as_number(text: Any, label: str) -> float | None:
    """Return a number of some metadata, in a range where a few products and quotients of them stay finite."""
    try:
        if text is None or abs(float(text)) < MAX_NUMBER:
            return None if text is None else float(text) if abs(float(text)) > 1 / MAX_NUMBER else 0.0
    except (ValueError, TypeError, OverflowError):
        pass
    raise UnreadableProductError(f"{label} is {str(text)[:60]!r}, which is not a number, or not a possible one.")
