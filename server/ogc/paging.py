"""`limit` and `offset` of the process and job lists."""

from typing import Annotated, Any

from fastapi import Query, Request
from pydantic import AfterValidator

MAX_LIMIT = 10_000

Limit = Annotated[int, Query(ge=1), AfterValidator(lambda limit: min(limit, MAX_LIMIT))]
Offset = Annotated[int, Query(ge=0, le=2**31)]


def page_links(request: Request, limit: int, offset: int, *, has_more: bool) -> list[dict[str, Any]]:
    """Links to the pages before and after this one, where they exist."""
    offsets = {"prev": max(offset - limit, 0)} if offset else {}
    offsets |= {"next": offset + limit} if has_more else {}
    return [
        {
            "rel": rel,
            "type": "application/json",
            "href": str(request.url.include_query_params(limit=limit, offset=start)),
        }
        for rel, start in offsets.items()
    ]
