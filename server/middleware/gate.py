"""Admits the caller, bounds the body, and turns any error into a problem document."""

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from isolume.server.auth.policy import admit
from isolume.server.middleware.errors import answer_error
from isolume.server.service import route_path
from isolume.server.settings import ServerSettings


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
        name = "max_upload_mb" if route_path(request.scope).startswith("/uploads") else "max_body_mb"
        megabytes = getattr(self.settings, name)
        left = megabytes * 2**20
        # FastAPI lets only its own class of error through from the reading of a body.
        refusal = HTTPException(413, f"The body is larger than {megabytes:g} MiB (ISOLUME_{name.upper()}).")
        if int(request.headers.get("content-length", 0)) > left:
            raise refusal

        async def counted() -> Message:
            nonlocal left
            message = await receive()
            left -= len(message.get("body", b""))
            if left < 0:
                raise refusal
            return message

        return counted
