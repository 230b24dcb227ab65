"""The demo as a user runs it: the real command, server and process."""

import os
import re
import socket
import subprocess
import sys

import numpy as np
import pytest
import rasterio
from PIL import Image

from isolume.core.errors import InputError, UnavailableError
from isolume.server.cli.demo import run_demo
from isolume.server.cli.demo.local_server import local_server

COMMAND = [sys.executable, "-m", "isolume.server", "demo"]


def is_listening(text):
    port = int(re.search(r"127\.0\.0\.1:(\d+)", text)[1])
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def figure(output, label):
    return float(re.search(rf"{label} +(-?[\d.]+)", output)[1])


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """Two runs in one folder, the second with a proxy that refuses every connection."""
    folder = tmp_path_factory.mktemp("a [red] földer")
    plain = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
    outputs = []
    with socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        proxy = f"http://127.0.0.1:{refusing.getsockname()[1]}"
        for environment in (plain, plain | dict.fromkeys(("HTTP_PROXY", "http_proxy", "ALL_PROXY"), proxy)):
            done = subprocess.run(COMMAND, cwd=folder, env=environment, capture_output=True, text=True)
            assert done.returncode == 0, done.stdout + done.stderr
            outputs.append(done.stdout)
    return folder / "isolume-demo", *outputs


def test_the_planted_clearings_are_found(runs):
    _, output, _ = runs
    assert "simulated" in output
    assert figure(output, "kappa") > 0.8


def test_the_printed_area_is_that_of_the_map_left_behind(runs):
    folder, _, output = runs
    with rasterio.open(folder / "change.tif") as raster:
        area_km2 = np.count_nonzero(raster.read(1) == 1) * 0.03**2
    assert figure(output, "Changed area") == pytest.approx(area_km2, abs=0.02)


def test_a_second_run_behind_a_proxy_gives_the_same_result(runs):
    _, first, second = runs
    assert first.split("Result")[1] == second.split("Result")[1]


def test_the_picture_shows_the_found_change(runs):
    with Image.open(runs[0] / "demo.png") as picture:
        blue = np.all(np.array(picture.convert("RGB")) == (0x00, 0x72, 0xB2), axis=-1)
    assert blue.sum() > 3000


def test_the_server_is_stopped_afterwards(runs):
    assert not is_listening(runs[2])


def test_the_server_is_stopped_when_the_demo_is_terminated(tmp_path):
    with subprocess.Popen(COMMAND, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as demo:
        line = next(line for line in demo.stdout if "http://" in line)
        assert is_listening(line)
        demo.terminate()
    assert not is_listening(line)


def test_a_server_that_cannot_start_is_reported_with_its_log(tmp_path):
    (tmp_path / "file").touch()
    server = local_server(tmp_path / "file", tmp_path, tmp_path / "server.log")
    with pytest.raises(UnavailableError, match=r"did not start.*server\.log"), server:
        pass


def test_a_folder_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=r"cannot write in .*file"):
        run_demo(tmp_path / "file")
