"""Inputs that are not scenes, but may lie in our own catalogue."""

from typing import Any

from isolume.processes.loading.sources import item_named, own_asset
from isolume.processes.runtime.context import Context
from isolume.stac.access import is_url


def own_item(context: Context, href: str) -> dict[str, Any] | None:
    """The item with this id or URL, with hrefs that the job can read."""
    item = item_named(context.job, href)
    return item and context.job.locate(item)


def local_form(context: Context, reference: Any) -> Any:
    """The reference, with a URL of our own assets replaced by the file behind it."""
    if isinstance(reference, dict) and isinstance(reference.get("href"), str):
        return {**reference, "href": local_form(context, reference["href"])}
    is_href = isinstance(reference, str) and "\n" not in reference and is_url(reference)
    return own_asset(context.job, reference) if is_href else reference
