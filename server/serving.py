"""Runs the app under uvicorn."""

import signal
import socket
import sys

import uvicorn

from isolume.core.errors import InvalidParameterError, UnavailableError
from isolume.server.app import create_app
from isolume.server.logs import configure_logging
from isolume.server.settings import ServerSettings


def serve(settings: ServerSettings) -> None:
    """Print one line with the URL, then serve until SIGINT or SIGTERM."""
    for folder in settings.allow_path:
        if not folder.expanduser().exists():
            raise InvalidParameterError(f"{folder} does not exist", "--allow-path")
    configure_logging(settings.log_level)
    with _listen(settings.host, settings.port) as listener:
        app = create_app(settings)
        host = f"[{settings.host}]" if ":" in settings.host else settings.host
        url = f"http://{host}:{listener.getsockname()[1]}"
        config = uvicorn.Config(
            app, log_config=None, access_log=False, proxy_headers=False, timeout_graceful_shutdown=5
        )
        # uvicorn raises the signal again once it has shut down; being told to stop is no failure.
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, lambda *_: sys.exit(0))
        print(f"isolume is serving {url} (Ctrl-C stops it)", flush=True)
        uvicorn.Server(config).run(sockets=[listener])


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        reason = (error.strerror or str(error)).partition(" (while")[0]
        raise UnavailableError(
            f"Cannot listen on {host} port {port}: {reason}. Try another --port (0 picks one) or --host."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # else small answers wait 40 ms
    return listener
