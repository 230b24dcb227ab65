"""Validation of STAC items with no network."""

import json

import pystac
from pystac.validation import JsonSchemaSTACValidator


def item_validator(schemas):
    validator = JsonSchemaSTACValidator()
    for folder, url in [
        ("stac-extensions", "https://stac-extensions.github.io"),
        ("projjson", "https://proj.org/schemas"),
    ]:
        for path in (schemas / folder).rglob("*.json"):
            validator.schema_cache[f"{url}/{path.relative_to(schemas / folder)}"] = json.loads(path.read_text())

    def validate(item):
        validator.validate(item, pystac.STACObjectType.ITEM, item["stac_version"], item["stac_extensions"])

    return validate
