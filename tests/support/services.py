"""Throwaway PostgreSQL, S3 and pygeoapi services on loopback."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support.server import wait_for


def unavailable(reason):
    """Skip the test; in CI, where everything is installed, fail it."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def running_postgres():
    """A cluster of its own. Yields a function that makes an empty database and returns its URL."""
    candidates = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True), shutil.which("initdb")]
    if not candidates[0]:
        unavailable("needs PostgreSQL's initdb (Debian: postgresql)")
    programs, port = Path(candidates[0]).resolve().parent, free_port()
    user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        if user:
            shutil.chown(folder, user)

        def call(program, *arguments):
            subprocess.run(
                [programs / program, *arguments], user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL
            )

        def new_database():
            name = f"test_{uuid.uuid4().hex}"
            call("createdb", "-h", "127.0.0.1", "-p", str(port), "-U", "isolume", name)
            return f"postgresql://isolume@127.0.0.1:{port}/{name}"

        call("initdb", "-D", "data", "-U", "isolume", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
        options = f"-h 127.0.0.1 -p {port} -k {folder} -c fsync=off -c max_connections=500"
        call("pg_ctl", "start", "-w", "-D", "data", "-l", "log", "-o", options)
        try:
            yield new_database
        finally:
            call("pg_ctl", "stop", "-D", "data", "-m", "immediate")


@contextmanager
def running_pygeoapi(folder, port, variables):
    """An unmodified pygeoapi, run in `folder` with the environment `variables`. Yields its URL."""
    # Not `pygeoapi serve`, whose reloader would leave a child process behind.
    flask = [sys.executable, "-m", "flask", "--app", "pygeoapi.flask_app:APP", "run", "--port", str(port)]
    process = subprocess.Popen(flask, cwd=folder, env=variables)

    def listening():
        assert process.poll() is None
        return _is_listening(port)

    try:
        wait_for(listening)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()


@contextmanager
def running_s3():
    """moto's S3 server. Yields the AWS_* variables that lead to it, and a client."""
    import boto3

    # In a process of its own: rasterio holds the GIL while it waits for a URL.
    port = free_port()
    command = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(port)]
    server = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    endpoint = f"http://127.0.0.1:{port}"
    variables = {
        "AWS_ENDPOINT_URL": endpoint,
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": "test",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
    }
    try:
        wait_for(lambda: _is_listening(port))
        yield variables, boto3.Session("test", "test", region_name="us-east-1").client("s3", endpoint_url=endpoint)
    finally:
        server.kill()
        server.wait()
