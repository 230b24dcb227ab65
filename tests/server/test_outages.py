"""A full disk, on a small file system of the test's own, and a database that has stopped."""

import os
import subprocess
from contextlib import ExitStack, suppress
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.support import server as support
from tests.support.products import textured_dn, write_tm
from tests.support.server import environment, running_server
from tests.support.services import running_postgres
from tests.support.stac_documents import collection


@pytest.fixture
def small_disk(tmp_path, monkeypatch):
    """A tmpfs of 24 MiB that only the servers and commands of this test can see, and a function that fills it."""
    folder = tmp_path / "disk"
    folder.mkdir()
    script = 'mount -t tmpfs -o size=24m none "$0" && echo mounted && exec cat'
    try:
        command = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, folder]
        holder = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    except FileNotFoundError:
        pytest.skip("needs Linux's unshare")
    with holder:
        if holder.stdout.readline() != "mounted\n":
            pytest.skip("this machine does not let a user mount a tmpfs")
        enter = ["nsenter", f"--target={holder.pid}", "--user", "--mount", "--preserve-credentials"]
        monkeypatch.setattr(support, "ISOLUME", [*enter, *support.ISOLUME])
        seen = Path(f"/proc/{holder.pid}/root{folder}")
        assert os.statvfs(seen).f_blocks * os.statvfs(seen).f_frsize == 24 << 20

        def fill():
            with (seen / "filler").open("ab", buffering=0) as file, suppress(OSError):
                for _ in range(25):
                    file.write(bytes(1 << 20))
            assert os.statvfs(seen).f_bavail == 0

        yield SimpleNamespace(folder=folder, seen=seen, fill=fill)


def test_space_can_be_freed_on_a_full_disk(small_disk, tmp_path):
    scene, assets = str(write_tm(tmp_path / "tm", textured_dn((500, 500)))), small_disk.seen / "assets"
    with running_server(small_disk.folder, allow_path=[scene], reuse=False) as server:
        http, runs = server.http, [server.execute("radiance", scene=scene) for _ in range(4)]
        items = [answer.json()["item"]["id"] for answer in runs]
        upload = http.post("/uploads?name=a.bin", content=bytes(1 << 20)).headers["Location"]

        small_disk.fill()
        health, refused = http.get("/health"), server.execute("radiance", scene=scene)
        assert (health.status_code, "disk is full" in health.text) == (503, True)
        assert (refused.status_code, refused.json()["code"]) == (507, "disk-full")
        assert http.delete(runs[0].links["monitor"]["url"]).json()["status"] == "dismissed"
        assert (http.get("/health").status_code, (assets / items[0]).exists()) == (200, False)

        small_disk.fill()  # this takes the room of the reserve too
        assert not (small_disk.seen / "reserve").exists()
        assert http.delete(f"/stac/collections/radiance/items/{items[1]}").status_code == 204
        small_disk.fill()
        assert http.delete(runs[2].links["monitor"]["url"]).json()["status"] == "dismissed"
        small_disk.fill()
        assert http.delete(upload).status_code == 204
        assert [(assets / item).exists() for item in items] == [False, False, False, True]
        assert server.item_ids() & set(items) == {items[3]}

    def clean(*options):
        command = [*support.ISOLUME, "clean", "--data-dir", small_disk.folder, *options]
        return subprocess.run(command, capture_output=True, text=True, env=environment())

    (small_disk.seen / "filler").unlink()
    assert clean().returncode == 0  # it sets the reserve aside again
    small_disk.fill()
    done = clean("--older-than", "0")
    assert (done.stderr, "1 items" in done.stdout, (assets / items[3]).exists()) == ("", True, False)


def test_every_route_answers_503_while_postgresql_is_down(tmp_path):
    with ExitStack() as postgres:
        url = postgres.enter_context(running_postgres())()
        with running_server(tmp_path / "data", database=url, workers=0) as server:
            job, http = server.submit("echo"), server.http
            postgres.close()
            paths = ["/health", "/jobs", job, "/stac/search", "/stac/collections?f=html", "/?f=html", "/metrics"]
            answers = [*map(http.get, paths), http.delete(job), server.execute("echo")]
            answers.append(http.post("/stac/collections", json=collection("new")))
    assert [(answer.status_code, "Retry-After" in answer.headers) for answer in answers] == [(503, True)] * 10
