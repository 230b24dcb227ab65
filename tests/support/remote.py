"""A web server on loopback for remote inputs, and a fixture that keeps a test from looking up any other host."""

import re
import socket
import threading
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from json import dumps, loads
from pathlib import Path
from urllib.parse import unquote

import pytest


@dataclass
class Seen:
    method: str
    path: str
    query: str
    headers: dict
    body: object
    sent: int = 0


@dataclass
class Site:
    """Serves `root`. `answer(request)` may give (status, headers, body) first, or None to pass."""

    root: Path
    ranges: bool = True
    answer: object = None
    seen: list = field(default_factory=list)
    host: str = ""

    def url(self, path=""):
        return f"http://{self.host}/{path}"

    def reply(self, request):
        if self.answer and (reply := self.answer(request)):
            status, headers, body = reply
            return status, headers, body if isinstance(body, bytes) else dumps(body).encode()
        file = self.root / request.path.lstrip("/")
        if not file.is_file():
            return 404, {}, b""
        data, headers = file.read_bytes(), {"ETag": f'"{file.stat().st_mtime_ns}"'}
        wanted = re.fullmatch(r"bytes=(\d+)-(\d+)", request.headers.get("range", ""))
        if not (wanted and self.ranges):
            return 200, headers, data
        first, last = int(wanted[1]), min(int(wanted[2]), len(data) - 1)
        return 206, headers | {"Content-Range": f"bytes {first}-{last}/{len(data)}"}, data[first : last + 1]


@contextmanager
def _serving(site):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            path, _, query = self.path.partition("?")
            sent = self.rfile.read(int(self.headers.get("content-length", 0)))
            headers = {key.lower(): value for key, value in self.headers.items()}
            request = Seen(self.command, unquote(path), query, headers, loads(sent) if sent else None)
            site.seen.append(request)
            status, headers, body = site.reply(request)
            self.send_response(status)
            for key, value in ({"Content-Length": len(body)} | headers).items():
                self.send_header(key, value)
            self.end_headers()
            if self.command != "HEAD":
                request.sent = len(body)
                self.wfile.write(body)

        do_HEAD = do_POST = do_GET

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        site.host = f"127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield site
        server.shutdown()


@pytest.fixture
def serve(tmp_path):
    """Starts a server of tmp_path."""
    with ExitStack() as stack:
        yield lambda **options: stack.enter_context(_serving(Site(tmp_path, **options)))


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    """Sample items name real hosts. No name but loopback's is found, and boto3 looks for no instance metadata."""
    real = socket.getaddrinfo

    def look_up(host, *arguments, **options):
        if host not in ("127.0.0.1", "localhost"):
            raise socket.gaierror(socket.EAI_NONAME, "tests stay on loopback")
        return real(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.setenv(name, "*")
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
