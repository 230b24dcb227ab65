"""The Fields extension: which parts of each item a search returns."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, Field

_IDENTITY = ("type", "stac_version", "id", "collection")
_DEFAULT = (
    *("geometry", "bbox", "links", "assets"),
    *("properties.datetime", "properties.start_datetime", "properties.end_datetime"),
)


class Fields(BaseModel):
    """Dotted paths. The most specific path decides, and `include` wins a tie."""

    include: list[str] | None = Field(None, max_length=200)
    exclude: list[str] | None = Field(None, max_length=200)

    @classmethod
    def from_text(cls, text: str) -> "Fields":
        names = [name.strip() for name in text.split(",") if name.strip()]  # in a query, + stands for a space
        given = {
            "include": [name.removeprefix("+") for name in names if name[0] != "-"],
            "exclude": [name[1:] for name in names if name[0] == "-"],
        }
        return cls(**{key: paths for key, paths in given.items() if paths})

    def select(self, item: Mapping[str, Any]) -> dict[str, Any]:
        starts_whole = bool(self.exclude) and "include" not in self.model_fields_set
        rules = dict.fromkeys((*_IDENTITY, *(() if self.include or starts_whole else _DEFAULT)), True)
        for paths, keep in ((self.exclude, False), (self.include, True)):
            for path in paths or ():
                path = f"properties.{path}" if path in item["properties"] and path not in item else path
                if not keep:  # which also overrules the defaults inside it
                    rules = {known: rule for known, rule in rules.items() if not known.startswith(f"{path}.")}
                rules[path] = keep
        return _pick(item, rules, starts_whole)


def _pick(document: Mapping[str, Any], rules: Mapping[str, bool], by_default: bool) -> dict[str, Any]:
    picked = {}
    for key, value in document.items():
        keep = rules.get(key, by_default)
        inner = {path[len(key) + 1 :]: rule for path, rule in rules.items() if path.startswith(f"{key}.")}
        if inner and isinstance(value, dict):
            value = _pick(value, inner, keep)
            keep = keep or bool(value)
        if keep:
            picked[key] = value
    return picked
