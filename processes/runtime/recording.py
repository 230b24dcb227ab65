"""The inputs of a run, as its items record them."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from isolume.stac.access import public_href

MAX_RECORDED_BYTES = 32 << 10
"""A larger input, such as detailed polygons given inline, becomes a file beside the item, which links to it."""


@dataclass(frozen=True)
class InputFile:
    """An input that is too large to stand in an item."""

    name: str
    """The name of its file, which holds a digest of the content."""
    media_type: str
    data: bytes


@dataclass
class InputRecorder:
    """Remembers which item each opened scene has, so that scenes are recorded by their ids."""

    _item_ids: dict[str, str] = field(default_factory=dict)

    def remember(self, reference: Any, item_id: str) -> None:
        self._item_ids[_key(reference)] = item_id

    def record(self, inputs: Mapping[str, Any]) -> dict[str, Any]:
        """Return the inputs with scenes as item ids, with no secrets, and with an `InputFile` for each large one."""
        recorded, ids = {name: self._plain(value) for name, value in inputs.items()}, set(self._item_ids.values())

        def is_scene_list(value: Any) -> bool:
            return isinstance(value, list) and all(isinstance(entry, str) and entry in ids for entry in value)

        return {name: value if is_scene_list(value) else _as_file(value) or value for name, value in recorded.items()}

    def _plain(self, value: Any) -> Any:
        if isinstance(value, str | dict) and _key(value) in self._item_ids:
            return self._item_ids[_key(value)]
        if isinstance(value, dict):
            return {key: self._plain(entry) for key, entry in value.items()}
        if isinstance(value, list):
            return [self._plain(entry) for entry in value]
        return public_href(value) if isinstance(value, str) else value


def is_recorded_as(given: Any, recorded: Any) -> bool:
    """Whether `recorded`, an input of an item's `processing:expression`, stands for the input `given`."""
    if recorded == given:
        return True
    file = _as_file(given) if isinstance(recorded, dict) else None
    return file is not None and str(recorded.get("href")).endswith(f"/{file.name}")


def _as_file(value: Any) -> InputFile | None:
    is_text = isinstance(value, str)
    data = (value if is_text else json.dumps(value, separators=(",", ":"), default=str)).encode(errors="replace")
    if len(data) <= MAX_RECORDED_BYTES:
        return None
    name = f"input-{hashlib.sha256(data).hexdigest()[:16]}.{'txt' if is_text else 'json'}"
    return InputFile(name, "text/plain" if is_text else "application/json", data)


def _key(reference: Any) -> str:
    return json.dumps(reference, sort_keys=True, default=str)
