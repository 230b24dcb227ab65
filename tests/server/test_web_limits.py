"""What would swamp the web process is refused or dropped. Its server may open 256 files, and watches its own memory."""

import json
import logging
import re
import socket
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np
import psutil
import pytest
import rasterio
from affine import Affine

from isolume.server.logs import _FewRepeats
from tests.support import server as support
from tests.support.server import running_server, wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit and /proc")
HTML, JSON = {"Accept": "text/html"}, {"Content-Type": "application/json"}
MAX_PEAK_MB = 600
IDLE_SECONDS = 4


@pytest.fixture(scope="module")
def tight(tmp_path_factory, products):
    data_dir = tmp_path_factory.mktemp("tight") / "data"
    with ExitStack() as stack:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(support, "ISOLUME", ["prlimit", "--nofile=256", f"--data={2 << 30}", *support.ISOLUME])
            running = running_server(data_dir, allow_path=[products], workers=0, idle_seconds=IDLE_SECONDS)
            server = stack.enter_context(running)
        yield server


def assert_healthy(server):
    assert server.http.get("/health").status_code == 200
    peak_kb = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{server.process.pid}/status").read_text())[1]
    assert int(peak_kb) / 1024 < MAX_PEAK_MB


def circle(vertices):
    angles = np.linspace(0, 2 * np.pi, vertices)[:-1]
    ring = np.c_[np.cos(angles), np.sin(angles)].round(8).tolist()
    return {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}


def add_item(server, name, assets):
    extent = {"spatial": {"bbox": [[0, 0, 1, 1]]}, "temporal": {"interval": [[None, None]]}}
    collection = {"type": "Collection", "id": name, "description": name, "license": "other", "extent": extent}
    server.http.post("/stac/collections", json=collection | {"stac_version": "1.1.0"}).raise_for_status()
    item = {
        "type": "Feature",
        "stac_version": "1.1.0",
        "id": name,
        "geometry": {"type": "Point", "coordinates": [0, 0]},
    }
    item |= {"properties": {"datetime": "2020-01-01T00:00:00Z"}, "links": []}
    item["assets"] = {key: {"href": str(path), "roles": ["data"], "type": "image/tiff"} for key, path in assets.items()}
    return server.http.post(f"/stac/collections/{name}/items", json=item).raise_for_status().headers["Location"]


def empty_tiff(path, side, *, bands=1, extent_m=100_000, block=4096):
    """A few hundred kilobytes that declare `side` × `side` pixels."""
    place = {"crs": "EPSG:32614", "transform": Affine(extent_m / side, 0, 4e5, 0, -extent_m / side, 45e5)}
    layout = {"tiled": True, "blockxsize": block, "blockysize": block, "sparse_ok": True, "bigtiff": "yes"}
    with rasterio.open(path, "w", "GTiff", side, side, bands, dtype="uint8", **place, **layout):
        return path


def test_a_detailed_outline_is_searched_and_a_larger_one_refused(tight):
    add_item(tight, "at-the-centre", {})

    def search(**body):
        return tight.http.post("/stac/search", json={"ids": ["at-the-centre"], **body})

    assert search(intersects=circle(100_000)).json()["numberReturned"] == 1
    over = search(intersects=circle(100_001))
    assert (over.status_code, over.json()["input"], "100,000" in over.text) == (400, "intersects", True)
    huge = circle(520_000)
    assert len(json.dumps(huge)) > 13 << 20
    for body in ({"intersects": huge}, {"filter": {"op": "s_intersects", "args": [{"property": "geometry"}, huge]}}):
        refused = search(**body)
        assert (refused.status_code, refused.json()["code"], "simplify" in refused.text) == (
            413,
            "limit-exceeded",
            True,
        )
    assert_healthy(tight)


def test_an_outline_that_crosses_itself_is_repaired_unless_it_is_a_tangle(tight):
    bow_tie = {"type": "Polygon", "coordinates": [[[0, 0], [1, 1], [1, 0], [0, 1], [0, 0]]]}
    assert tight.http.post("/stac/search", json={"intersects": bow_tie}).status_code == 200
    points = np.random.default_rng(0).random((2000, 2)).tolist()
    tangle = {"type": "MultiPolygon", "coordinates": [[[*points, points[0]]]]}
    for shape in (tangle, {"type": "GeometryCollection", "geometries": [tangle]}):
        assert "in order?" in tight.http.post("/stac/search", json={"intersects": shape}).json()["detail"]


@pytest.mark.parametrize(
    ("path", "count"), [("/stac/search", 10**6), ("/stac/collections", 10**7), ("/processes/echo/execution", 10**7)]
)
def test_json_that_is_short_as_text_but_huge_when_parsed_is_refused(tight, path, count):
    refused = tight.http.post(path, content=b'{"inputs":[' + b"[]," * count + b"0]}", headers=JSON)
    assert (refused.status_code, "values" in refused.json()["detail"]) == (413, True)
    assert_healthy(tight)


@pytest.mark.parametrize("bands", [1, 3])
def test_the_page_of_a_tiff_that_declares_a_million_by_a_million_pixels_says_so(tight, products, bands):
    url = add_item(tight, f"vast-{bands}", {"image": empty_tiff(products / f"vast-{bands}.tif", 10**6, bands=bands)})
    for page in (tight.http.get(url, headers=HTML), tight.http.get(f"{url}/report.html")):
        assert (page.status_code, "1,000,000 × 1,000,000 pixels" in page.text) == (200, True)
    assert tight.http.get(f"{url}/views/after/preview.png").status_code == 404
    assert_healthy(tight)


def test_the_largest_band_that_is_drawn_is_not_held_in_memory(tight, products):
    url = add_item(tight, "one-band", {"image": empty_tiff(products / "one-band.tif", 22_000, block=512)})
    assert tight.http.get(f"{url}/views/after/preview.png").status_code == 200
    assert_healthy(tight)


def test_drawing_stops_when_the_client_leaves(tight, products):
    """The image is just small enough to be drawn, which takes many times the CPU that is allowed for here."""
    url = add_item(tight, "large", {"image": empty_tiff(products / "large.tif", 22_000, bands=3, block=512)})
    process = psutil.Process(tight.process.pid)

    def used():
        return sum(process.cpu_times()[:2])

    def is_idle():
        earlier = used()
        time.sleep(0.5)
        return used() - earlier < 0.03

    began = used()
    with connect(tight) as client:
        client.sendall(f"GET {url.removeprefix(tight.url)}?f=html HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        wait_for(lambda: used() > began + 0.5)
        client.setblocking(False)
        with pytest.raises(BlockingIOError):  # it is still at work
            client.recv(1)
    left = used()
    wait_for(is_idle)
    assert used() - left < 1
    assert "Traceback" not in tight.log.read_text()


def connect(server):
    return socket.create_connection(("127.0.0.1", int(server.url.rpartition(":")[2])), timeout=60)


def rest_of(client):
    """All that arrives until the server closes the connection."""
    received = b""
    with suppress(ConnectionError):
        while chunk := client.recv(1 << 16):
            received += chunk
    return received


def test_more_idle_connections_than_files_keep_nobody_out_and_log_one_line(tight):
    logged = len(tight.log.read_text())
    with ExitStack() as stack:
        for _ in range(600):
            stack.enter_context(connect(tight))
        with connect(tight) as client:
            client.sendall(b"GET /health HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")
            assert rest_of(client).startswith(b"HTTP/1.1 200")
    (line,) = tight.log.read_text()[logged:].splitlines()
    assert "128 connections are open" in line


def test_silent_clients_are_dropped_but_not_one_that_waits_for_its_job_or_sends_slowly(tight):
    post = b"POST /processes/echo/execution HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: 12\r\n"
    with ExitStack() as stack:
        mute, half_head, half_body, waiting, slow = (stack.enter_context(connect(tight)) for _ in range(5))
        half_head.sendall(post)
        half_body.sendall(post + b"\r\n{")
        waiting.sendall(post + b"Prefer: wait=%d\r\n\r\n" % (IDLE_SECONDS + 2) + b"{}".ljust(12))
        slow.sendall(post + b"Prefer: respond-async\r\n\r\n")
        for byte in b"{}".ljust(12):
            time.sleep(IDLE_SECONDS / 8)
            slow.sendall(bytes([byte]))
        assert [rest_of(client)[:12] for client in (mute, half_head, half_body)] == [b""] * 3
        assert [rest_of(client)[:12] for client in (waiting, slow)] == [b"HTTP/1.1 201"] * 2


def test_when_every_connection_is_being_served_a_new_one_is_told_so(tight):
    post = b"POST /processes/echo/execution HTTP/1.1\r\nHost: localhost\r\nContent-Length: 2\r\n\r\n{}"
    earlier = tight.log.read_text().count("echo accepted")
    with ExitStack() as stack:
        for _ in range(128):
            stack.enter_context(connect(tight)).sendall(post)
        wait_for(lambda: tight.log.read_text().count("echo accepted") == earlier + 128)
        with connect(tight) as client:
            head, _, body = rest_of(client).partition(b"\r\n\r\n")
    assert (head[:12], "ISOLUME_MAX_CONNECTIONS" in json.loads(body)["detail"]) == (b"HTTP/1.1 503", True)


def test_a_library_cannot_repeat_itself_in_the_log_without_end():
    few = _FewRepeats()

    def passed(name):
        records = (logging.LogRecord(name, logging.ERROR, name, 1, "failed", (), None) for _ in range(1000))
        return sum(bool(few.filter(record)) for record in records)

    assert (passed("asyncio"), passed("asyncio"), passed("isolume.server")) == (10, 0, 1000)
    few.minute_began -= 61
    assert passed("asyncio") == 10
