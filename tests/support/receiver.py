"""A web server on loopback that a test controls: it serves documents, and records what is posted to it."""

import json
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Receiver(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.host = f"127.0.0.1:{self.server_port}"
        self.url = f"http://{self.host}"
        self.documents = {}
        """Path to the bytes of a GET."""
        self.answers = {}
        """Path to the (status, headers) of its next requests."""
        self.held = {}
        """Path to an event that its requests wait for."""
        self.requests = []
        """(path, headers, JSON body) of each request, as it arrives."""

    def received(self, path):
        return [body for asked, _, body in self.requests if asked == path]


class _Handler(BaseHTTPRequestHandler):
    def answer(self):
        path, sent = self.path.partition("?")[0], self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.requests.append((path, self.headers, json.loads(sent) if sent else None))
        if path in self.server.held:
            self.server.held[path].wait()
        is_known = self.command == "POST" or path in self.server.documents
        status, headers = (self.server.answers.get(path) or [(200 if is_known else 404, {})]).pop(0)
        body = self.server.documents.get(path, b"")
        with suppress(OSError):  # the caller was killed meanwhile
            self.send_response(status)
            for name, value in {**headers, "Content-Length": len(body)}.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(b"" if self.command == "HEAD" else body)

    do_GET = do_HEAD = do_POST = answer

    def log_message(self, *arguments):
        pass


@contextmanager
def running_receiver():
    with Receiver() as receiver:
        threading.Thread(target=receiver.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield receiver
        finally:
            for event in receiver.held.values():
                event.set()
            receiver.shutdown()
