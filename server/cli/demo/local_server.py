"""A real server in a child process, for as long as a `with` block lasts."""

import os
import re
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx

from isolume.core.errors import UnavailableError

_URL = re.compile(r"http://127\.0\.0\.1:[1-9]\d*")
_START_TIMEOUT_S = 120
_STOP_TIMEOUT_S = 15


@contextmanager
def local_server(data_dir: Path, allow_path: Path, log: Path) -> Iterator[str]:
    """Serve on a free loopback port, with all output in `log`, and yield the URL."""
    # -P: a stray module in the working folder must not shadow a real one.
    command = [sys.executable, "-P", "-u", "-m", "isolume.server", "serve", "--port", "0"]
    command += ["--data-dir", str(data_dir), "--allow-path", str(allow_path)]
    # The user's own settings could name a real database, which simulated items must stay out of.
    environment = {name: value for name, value in os.environ.items() if not name.upper().startswith("ISOLUME_")}
    with log.open("wb") as output, _exit_on_termination():
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.STDOUT, env=environment
        )
        try:
            yield _await_url(process, log)
        finally:
            process.terminate()
            try:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(_STOP_TIMEOUT_S)
            finally:
                process.kill()
                process.wait()


def _await_url(process: subprocess.Popen[bytes], log: Path) -> str:
    deadline = time.monotonic() + _START_TIMEOUT_S
    while process.poll() is None and time.monotonic() < deadline:
        if found := _URL.search(log.read_text(errors="replace")):
            with suppress(httpx.TransportError):
                if httpx.get(f"{found[0]}/health", trust_env=False).is_success:
                    return found[0]
        time.sleep(0.1)
    last_lines = "\n".join(log.read_text(errors="replace").strip().splitlines()[-5:])
    raise UnavailableError(f"The demo's server did not start. Its log, {log}, ends:\n{last_lines}")


@contextmanager
def _exit_on_termination() -> Iterator[None]:
    """By default SIGTERM ends Python without running `finally` blocks, which would orphan the server."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
