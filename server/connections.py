"""Bounds the open connections, so that silent clients can neither use up the server's files nor keep others out."""

import asyncio
import json
import logging
import sys
import time
from contextlib import suppress
from typing import Any, ClassVar

from uvicorn.protocols.http.h11_impl import H11Protocol

from isolume.core.errors import UnavailableError
from isolume.server.problems import to_problem

LOGGER = logging.getLogger(__name__)

ACCEPTED_AT_ONCE = 16
"""Connections are counted only after they have been accepted, so the count can pass its limit by a few times this."""
_WARN_EVERY_S = 60


def allow_open_files(connections: int) -> int:
    """Raise the limit on open files as far as needed and permitted, and return how many connections fit.

    Half of the files are left for rasters, the database and the workers.
    """
    if sys.platform == "win32":
        return connections
    import resource

    soft, hard = (
        sys.maxsize if limit == resource.RLIM_INFINITY else limit
        for limit in resource.getrlimit(resource.RLIMIT_NOFILE)
    )
    if (wanted := min(2 * connections, hard)) > soft:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
            soft = wanted
    return min(connections, soft // 2)


def bounded_protocol(max_connections: int, idle_seconds: float) -> type[asyncio.Protocol]:
    """The HTTP protocol class for one uvicorn server with these limits."""
    return type("Connection", (_Connection,), {"max_connections": max_connections, "idle_seconds": idle_seconds})


class _Connection(H11Protocol):
    """uvicorn's HTTP/1.1, which by itself waits for ever for a first request, a body, or a client that does not read.

    A client may be silent for `idle_seconds` within a request or an answer, and has a quarter of that to send a
    request's headers. Time in which the client waits for the server, as for a synchronous job, does not count.
    """

    max_connections: ClassVar[int]
    idle_seconds: ClassVar[float]
    _next_warning: ClassVar[float] = 0.0

    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        self._silent_since, self._unsent = time.monotonic(), 0
        self._timer = self.loop.call_later(self.idle_seconds / 12, self._check_silence)
        if len(self.connections) > self.max_connections:
            self._make_room()

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        was_in_body = self._is_in_body
        super().data_received(data)
        if was_in_body or self._is_in_request:  # headers that trickle in earn no more time
            self._silent_since = time.monotonic()

    def resume_writing(self) -> None:
        self._silent_since = time.monotonic()
        super().resume_writing()

    def on_response_complete(self) -> None:
        self._silent_since = time.monotonic()
        super().on_response_complete()

    @property
    def _is_in_request(self) -> bool:
        return self.cycle is not None and not self.cycle.response_complete

    @property
    def _is_in_body(self) -> bool:
        return self.cycle is not None and self.cycle.more_body

    @property
    def _waits_for_client(self) -> bool:
        needs_body = self._is_in_body and not self.flow.read_paused
        return not self._is_in_request or needs_body or self.transport.get_write_buffer_size() > 0

    def _check_silence(self) -> None:
        now, unsent = time.monotonic(), self.transport.get_write_buffer_size()
        if unsent != self._unsent or not self._waits_for_client:
            self._silent_since, self._unsent = now, unsent
        allowed = self.idle_seconds if self._is_in_request or unsent else self.idle_seconds / 4
        if now - self._silent_since > allowed:
            self.transport.abort()
        else:
            self._timer = self.loop.call_later(self.idle_seconds / 12, self._check_silence)

    def _make_room(self) -> None:
        """Close the connection that has been silent longest, or refuse this one if all are being served."""
        others: set[Any] = self.connections - {self}
        silent = [other for other in others if isinstance(other, _Connection) and other._waits_for_client]
        if silent:
            longest = min(silent, key=lambda other: other._silent_since)
            self.connections.discard(longest)
            longest.transport.abort()
        else:
            self.transport.write(_refusal(self.max_connections))
            self.transport.close()
        if time.monotonic() > self._next_warning:
            type(self)._next_warning = time.monotonic() + _WARN_EVERY_S
            LOGGER.warning(
                "%d connections are open, the most that ISOLUME_MAX_CONNECTIONS and the limit on open files allow. "
                "Silent ones are being closed, or else new ones refused.",
                self.max_connections,
            )


def _refusal(max_connections: int) -> bytes:
    error = UnavailableError(f"The server is busy with {max_connections:,} connections (ISOLUME_MAX_CONNECTIONS).")
    body = json.dumps(to_problem(error))
    head = "HTTP/1.1 503 Service Unavailable\r\nContent-Type: application/json\r\nRetry-After: 10\r\nConnection: close"
    return f"{head}\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode()
