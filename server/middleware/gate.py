"""Admits the caller, bounds the body, and turns any error into a problem document."""

from dataclasses import dataclass

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from isolume.server.auth.policy import admit
from isolume.server.middleware.errors import answer_error
from isolume.server.service import route_path
from isolume.server.settings import ServerSettings

MAX_JSON_VALUES = 3_000_000
MAX_SEARCH_MB = 8
MAX_SEARCH_VALUES = 500_000


class Gate:
    """Refuses before the body is read."""

    def __init__(self, app: ASGIApp, settings: ServerSettings) -> None:
        self.app, self.settings = app, settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        if scope["type"] != "http":
            return await send({"type": "websocket.close"})
        request, has_answered = Request(scope), False

        async def answer(message: Message) -> None:
            nonlocal has_answered
            has_answered = True
            await send(message)

        try:
            request.state.caller = admit(request)
            await self.app(scope, self._bounded(request, receive), answer)
        except ClientDisconnect:
            pass
        except Exception as error:
            if has_answered:
                raise
            await answer_error(request, error)(scope, receive, send)
        return None

    def _bounded(self, request: Request, receive: Receive) -> Receive:
        limit = _body_limit(route_path(request.scope), self.settings)
        limit.check(int(request.headers.get("content-length", 0)), 0)
        size = values = 0

        async def counted() -> Message:
            nonlocal size, values
            message = await receive()
            chunk = message.get("body", b"")
            size += len(chunk)
            if limit.values is not None:  # about one of these comes before each value, so nothing need be parsed
                values += sum(map(chunk.count, (b",", b"[", b"{")))
            limit.check(size, values)
            return message

        return counted


@dataclass(frozen=True)
class _BodyLimit:
    """Parsed JSON takes up to 30 times the memory of its text, so its values are limited as well as its size."""

    megabytes: float
    values: int | None
    size_advice: str
    values_advice: str = "Upload large tables and shapes as files, or simplify them."

    def check(self, size: int, values: int) -> None:
        # FastAPI lets only its own class of error through from the reading of a body.
        if size > self.megabytes * 2**20:
            raise HTTPException(413, f"The body is larger than {self.megabytes:g} MiB. {self.size_advice}")
        if self.values is not None and values > self.values:
            raise HTTPException(413, f"The body holds more than {self.values:,} values. {self.values_advice}")


def _body_limit(path: str, settings: ServerSettings) -> _BodyLimit:
    if path.startswith("/uploads"):
        return _BodyLimit(settings.max_upload_mb, None, "The limit is ISOLUME_MAX_UPLOAD_MB.")
    general = _BodyLimit(settings.max_body_mb, MAX_JSON_VALUES, "The limit is ISOLUME_MAX_BODY_MB.")
    if path.rstrip("/") != "/stac/search":
        return general
    advice = "That is the limit for a search: simplify its geometry, or use a bbox."
    if general.megabytes < MAX_SEARCH_MB:
        return _BodyLimit(general.megabytes, MAX_SEARCH_VALUES, general.size_advice, advice)
    return _BodyLimit(MAX_SEARCH_MB, MAX_SEARCH_VALUES, advice, advice)
