"""The inputs of a run, as its items record them."""

import hashlib
import json
import re
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from isolume.processes.runtime.reach import Reach
from isolume.stac.access import public_href
from isolume.stac.items.links import asset_href
from isolume.stac.items.server_paths import hrefs_in, is_local

MAX_RECORDED_BYTES = 32 << 10
"""A larger input, such as detailed polygons given inline, becomes a file beside the item, which links to it."""
_INPUT_FILE = re.compile(r"/(?P<item>[^/]+)/(?P<name>input-[0-9a-f]{16}\.(?P<kind>json|txt))$")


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


def with_recorded_values(inputs: Mapping[str, Any], reach: Reach) -> dict[str, Any]:
    """The inputs with the value itself in the place of each link to a large input that an item here has recorded."""
    return {name: _recorded_value(value, reach) for name, value in inputs.items()}


def _recorded_value(value: Any, reach: Reach) -> Any:
    href = value.get("href") if isinstance(value, dict) else None
    found = _INPUT_FILE.search(href) if isinstance(href, str) else None
    item = reach.catalogue.get_item(found["item"]) if found else None
    if not (found and item and asset_href(found["item"], found["name"]) in hrefs_in(item["assets"])):
        return value
    try:
        with closing(reach.storage.open(found["item"], found["name"])) as file:
            text = file.read().decode()
    except OSError:  # whatever opens the link says that the file is gone
        return value
    return json.loads(text) if found["kind"] == "json" else text


def _names_paths(value: Any) -> bool:
    """Such an input stays in the item, where clients see aliases for its paths. A file is served as it is."""
    listed = [entry for entry in value if isinstance(entry, str)] if isinstance(value, list) else []
    return any(map(is_local, [*listed, *hrefs_in(value)]))


def _as_file(value: Any) -> InputFile | None:
    is_text = isinstance(value, str)
    data = (value if is_text else json.dumps(value, separators=(",", ":"), default=str)).encode(errors="replace")
    if len(data) <= MAX_RECORDED_BYTES or _names_paths(value):
        return None
    name = f"input-{hashlib.sha256(data).hexdigest()[:16]}.{'txt' if is_text else 'json'}"
    return InputFile(name, "text/plain" if is_text else "application/json", data)


def _key(reference: Any) -> str:
    return json.dumps(reference, sort_keys=True, default=str)
