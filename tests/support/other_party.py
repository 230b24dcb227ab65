"""A pygeoapi processor as another party might write one, with no knowledge of isolume."""

import os
import time
from datetime import date
from pathlib import Path

from pygeoapi.process.base import BaseProcessor

METADATA = {
    "id": "anything",
    "version": "1",
    "inputs": {
        "kind": {"schema": {"type": "string"}},
        "shapes": {"minOccurs": 0, "schema": {"type": "array"}},
        "area": {"minOccurs": 0, "schema": {"$ref": "https://schemas.example/area.json"}},
    },
    "outputs": {"item": {"schema": {"type": "object"}}, "bands": {"schema": {"type": "array"}}},
}


class Anything(BaseProcessor):
    def __init__(self, definition):
        super().__init__(definition, METADATA)
        self.folder = Path(definition["folder"])

    def execute(self, data):
        match data["kind"]:
            case "bytes":
                return "image/png", bytes(range(256))
            case "bug":
                raise RuntimeError("the secret cause")
            case "endless":
                (self.folder / "pid").write_text(str(os.getpid()))
                time.sleep(600)
            case "bands":
                return "application/json", {"bands": (self.folder / "bands").read_text().split()}
        return "application/json", {"item": {"got": data, "on": date(2020, 1, 2), "mean": float("nan")}, "bands": []}
