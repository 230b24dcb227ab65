"""What a collection remembers of the series in it, so that a later call can add to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from isolume.core.radiometry.quantity import Quantity
from isolume.processes.runtime.workspace import Workspace
from isolume.stac.catalogue.search import Search

SERIES = "isolume:series"
"""An item's `method`, `source` item, `reference` item and a digest of the other `settings`."""


@dataclass
class Existing:
    """The scale of a collection's items, and the result that each source has there."""

    method: str | None = None
    scale: str | None = None
    """The items' `normalized_to`."""
    reference: str | None = None
    written_reference: str | None = None
    is_reflectance: bool = True
    results: dict[tuple[str, str], str] = field(default_factory=dict)
    """Item ids by source and settings."""

    def learn(self, item: Mapping[str, Any]) -> None:
        properties = item["properties"]
        series = properties.get(SERIES, {})
        if self.method is None and self.scale is None and (series or "isolume:normalized_to" in properties):
            self.method, self.scale = series.get("method"), properties.get("isolume:normalized_to")
            self.reference = series.get("reference", self.scale)
            self.is_reflectance = Quantity(properties["isolume:quantity"]).is_reflectance
        if series:
            self.results[series["source"], series["settings"]] = item["id"]
            if series["source"] == self.reference:
                self.written_reference = item["id"]


def read_collection(job: Workspace, collection: str | None) -> Existing:
    """Page through a collection, keeping only ids."""
    existing, token = Existing(), None
    while collection:
        page = job.catalogue.search(Search(collections=[collection], limit=100, token=token))
        for item in page.items:
            existing.learn(item)
        if not (token := page.next_token):
            break
    return existing
