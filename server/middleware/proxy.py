"""Makes a request look as its client sent it, so that every link made from it is right behind a proxy."""

import ipaddress
import re
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Receive, Scope, Send

from isolume.server.settings import ServerSettings

_HOST = re.compile(r"([A-Za-z0-9._-]+|\[[0-9A-Fa-f:.]+\])(:\d{1,5})?")
_PREFIX = re.compile(r"(/[A-Za-z0-9._~-]+)+")


class PublicAddress:
    """From `public_url`; or else from the headers of a trusted proxy, which may strip the prefix or keep it."""

    def __init__(self, app: ASGIApp, settings: ServerSettings) -> None:
        self.app, self.proxies = app, settings.trusted_proxy
        self.fixed = urlsplit(settings.public_url)[:3] if settings.public_url else None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and (self.fixed or self._is_from_proxy(scope)):
            scheme, host, prefix = self.fixed or _forwarded(Headers(scope=scope))
            if scheme in ("http", "https"):
                scope["scheme"] = scheme
            if _HOST.fullmatch(host):
                MutableHeaders(scope=scope)["host"] = host
            if _PREFIX.fullmatch(prefix):
                rest = scope["path"].removeprefix(prefix) if f"{scope['path']}/".startswith(f"{prefix}/") else None
                scope["root_path"], scope["path"] = prefix, prefix + (scope["path"] if rest is None else rest or "/")
        await self.app(scope, receive, send)

    def _is_from_proxy(self, scope: Scope) -> bool:
        try:
            address = ipaddress.ip_address((scope.get("client") or [""])[0])
        except ValueError:
            return False
        return any(address in network for network in self.proxies)


def _forwarded(headers: Headers) -> tuple[str, str, str]:
    """Scheme, host and prefix. In a chain of proxies, the first entry is the client's view."""

    def first(name: str) -> str:
        return headers.get(name, "").partition(",")[0].strip()

    pairs = (pair.strip().partition("=") for pair in first("forwarded").split(";"))
    standard = {name.lower(): value.strip('"') for name, _, value in pairs}
    scheme = (standard.get("proto") or first("x-forwarded-proto")).lower()
    host, port = standard.get("host") or first("x-forwarded-host"), first("x-forwarded-port")
    if host and port not in ("", "443" if scheme == "https" else "80") and not re.search(r":\d+$", host):
        host = f"{host}:{port}"
    return scheme, host, first("x-forwarded-prefix").rstrip("/")
