"""Runs the app under uvicorn."""

import signal
import socket
import sys
import threading
from types import FrameType

import uvicorn

from isolume.core.errors import InvalidParameterError, UnavailableError
from isolume.server.app import create_app
from isolume.server.auth.tokens import Tokens
from isolume.server.connections import ACCEPTED_AT_ONCE, allow_open_files, bounded_protocol
from isolume.server.jobs.supervisor import Supervisor
from isolume.server.logs import configure_logging
from isolume.server.settings import ServerSettings, is_loopback

_BACKLOG = 2048


def serve(settings: ServerSettings) -> None:
    """Print one line with the URL, then serve until SIGINT or SIGTERM."""
    settings.check_folders()
    if not (Tokens(settings).are_on or settings.allow_anonymous or is_loopback(settings.host)):
        raise InvalidParameterError(
            f"on {settings.host} anyone who can reach this machine could run jobs and read results. "
            "Give tokens with --token-file or ISOLUME_TOKENS, or accept that with --allow-anonymous.",
            "--host",
        )
    configure_logging(settings.log_level)
    with _listen(settings.host, settings.port) as listener:
        app = create_app(settings)
        host = f"[{settings.host}]" if ":" in settings.host else settings.host
        url = f"http://{host}:{listener.getsockname()[1]}"
        # No access log: query strings may hold secrets. The app reads the headers of proxies itself.
        config = uvicorn.Config(
            app,
            http=bounded_protocol(allow_open_files(settings.max_connections), settings.idle_seconds),
            backlog=ACCEPTED_AT_ONCE,
            log_config=None,
            access_log=False,
            proxy_headers=False,
            timeout_graceful_shutdown=5,
        )
        # uvicorn raises the signal again once it has shut down; being told to stop is no failure.
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, lambda *_: sys.exit(0))
        print(f"isolume is serving {url} (Ctrl-C stops it)", flush=True)
        _DrainingServer(config, app.state.service.manager.supervisor).run(sockets=[listener])


class _DrainingServer(uvicorn.Server):
    """After SIGTERM it answers until the running jobs have ended. SIGINT, or a second signal, does not wait."""

    def __init__(self, config: uvicorn.Config, supervisor: Supervisor) -> None:
        super().__init__(config)
        self.supervisor = supervisor

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        for listener in sockets or ():  # asyncio takes one number for how many may wait and how many it accepts at once
            listener.listen(_BACKLOG)

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        if sig == signal.SIGTERM and not self.supervisor.draining.is_set():
            self.supervisor.draining.set()
            threading.Thread(target=self._drain, daemon=True).start()
        else:
            self.supervisor.draining.set()
            self.supervisor.stopping.set()
            super().handle_exit(sig, frame)

    def _drain(self) -> None:
        self.supervisor.drain()
        self.should_exit = True


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=_BACKLOG)
    except OSError as error:
        reason = (error.strerror or str(error)).partition(" (while")[0]
        raise UnavailableError(
            f"Cannot listen on {host} port {port}: {reason}. Try another --port (0 picks one) or --host."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # else small answers wait 40 ms
    return listener
