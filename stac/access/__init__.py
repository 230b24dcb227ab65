"""Every file and URL that a job reads goes through `Access`, which holds the operator's limits."""

from isolume.stac.access.access import Access
from isolume.stac.access.hrefs import file_name, is_url, public_href, resolve_href

__all__ = ["Access", "file_name", "is_url", "public_href", "resolve_href"]
