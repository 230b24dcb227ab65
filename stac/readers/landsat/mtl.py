"""The MTL metadata file, as text, XML or JSON: groups of keys. A key can repeat in another group."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

from isolume.core.errors import UnreadableProductError
from isolume.stac.access.markup import as_number, as_text, parse_json, parse_xml

type _Groups = dict[str, dict[str, str]]


@dataclass(frozen=True)
class Mtl:
    """The keys of each innermost group, in the order of the file."""

    name: str
    groups: Mapping[str, Mapping[str, str]]

    def without(self, prefix: str) -> "Mtl":
        """Without the groups whose names start so."""
        return Mtl(self.name, {name: keys for name, keys in self.groups.items() if not name.startswith(prefix)})

    def text(self, *keys: str) -> str | None:
        """The first value under any of these keys."""
        values: Iterable[str] = (group[key] for key in keys for group in self.groups.values() if key in group)
        return next((value for value in values if value not in ("", "NULL")), None)

    def number(self, *keys: str) -> float | None:
        return as_number(self.text(*keys), f"in {self.name}, {keys[0]}")


def is_mtl(start: str) -> bool:
    return any(root in start[:400] for root in ("L1_METADATA_FILE", "LANDSAT_METADATA_FILE", "LPGS_METADATA_FILE"))


def parse_mtl(data: bytes, name: str) -> Mtl:
    """Parse any of the three forms, whatever its line ends, byte-order mark or padding."""
    text = as_text(data).lstrip()
    groups: _Groups = {}
    if text.startswith("<"):
        _add_xml(parse_xml(data, name), groups)
    elif text.startswith("{"):
        _add_json(parse_json(data, name), groups)
    else:
        _add_text(text, name, groups)
    return Mtl(name, groups)


def _add_text(text: str, name: str, groups: _Groups) -> None:
    stack: list[str] = []
    for line in text.splitlines():
        key, equals, value = (part.strip() for part in line.partition("="))
        if key == "GROUP":
            stack.append(value)
        elif key == "END_GROUP" and stack:
            stack.pop()
        elif equals and stack:
            groups.setdefault(stack[-1], {}).setdefault(key, value.strip('"'))
    if stack:
        raise UnreadableProductError(f"{name} is cut off: its group {stack[-1]} never ends.")


def _add_xml(root: Element, groups: _Groups) -> None:
    for group in root.iter():
        for leaf in group:
            if len(leaf) == 0:
                groups.setdefault(group.tag, {}).setdefault(leaf.tag, (leaf.text or "").strip())


def _add_json(document: dict[str, Any], groups: _Groups) -> None:
    pending = [("", document)]
    for group, keys in pending:
        for key, value in keys.items():
            if isinstance(value, dict):
                pending.append((key, value))
            elif value is not None:
                groups.setdefault(group, {}).setdefault(key, str(value))
