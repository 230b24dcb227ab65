"""The MTL metadata file: groups of keys. A key can repeat in another group with another meaning."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from isolume.core.errors import UnreadableProductError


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
        text = self.text(*keys)
        try:
            if text is None or math.isfinite(float(text)):
                return None if text is None else float(text)
        except ValueError:
            pass
        raise UnreadableProductError(f"in {self.name}, {keys[0]} is {text!r}, which is not a number.")


def parse_mtl(data: bytes, name: str) -> Mtl:
    """Parse the text form, whatever its line ends, byte-order mark or padding."""
    groups: dict[str, dict[str, str]] = {}
    stack: list[str] = []
    for line in data.replace(b"\0", b"").decode("utf-8-sig", errors="replace").splitlines():
        key, equals, value = (part.strip() for part in line.partition("="))
        if key == "GROUP":
            stack.append(value)
        elif key == "END_GROUP" and stack:
            stack.pop()
        elif equals and stack:
            groups.setdefault(stack[-1], {}).setdefault(key, value.strip('"'))
    if stack:
        raise UnreadableProductError(f"{name} is cut off: its group {stack[-1]} never ends.")
    return Mtl(name, groups)
