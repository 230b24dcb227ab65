"""A server without tokens answers only under its own names.

A web page can point its own domain at 127.0.0.1 (DNS rebinding). The browser then lets it use this server as if it
were the page's own. Only the Host header, which still holds the page's domain, tells such a request from any other.
"""

from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from isolume.core.errors import AccessDeniedError
from isolume.server.problems import to_problem
from isolume.server.settings import ServerSettings, host_name, is_loopback


class OwnNamesOnly:
    """Accepts loopback names, the host of `public_url`, each `trusted_host`, and the address that was connected to."""

    def __init__(self, app: ASGIApp, settings: ServerSettings) -> None:
        self.app = app
        self.names = {*settings.trusted_host, host_name(urlsplit(settings.public_url or "").netloc)} - {""}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        header = Headers(scope=scope).get("host") if scope["type"] == "http" else None
        if header is None:  # a browser always sends one
            return await self.app(scope, receive, send)
        name = host_name(header)
        is_local = is_loopback(name) or name.endswith(".localhost")  # RFC 6761
        if is_local or name in self.names or name == (scope.get("server") or [None])[0]:
            return await self.app(scope, receive, send)
        shown = name[:100] or "NAME"
        refusal = AccessDeniedError(
            f"This server has no tokens, so it answers only under its own names, and {header[:100]!r} is not one. "
            f"The operator can add it with --trusted-host {shown} (ISOLUME_TRUSTED_HOST) or --public-url, "
            "or accept any name with tokens or --allow-anonymous."
        )
        return await JSONResponse(to_problem(refusal), 403)(scope, receive, send)
