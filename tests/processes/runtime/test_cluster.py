"""The same graphs on Dask distributed. The expected files are those of a local run."""

import os
import signal
import subprocess
import sys

import numpy as np
import pytest

from isolume import processes
from isolume.core.errors import UnreadableProductError
from tests.support.products import textured_dn, write_raster, write_tm
from tests.support.server import wait_for


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    from distributed import LocalCluster

    options = {"n_workers": 0, "host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with LocalCluster(scheduler_port=0, **options) as local:
        command = [sys.executable, "-m", "dask", "worker", local.scheduler_address, "--host", "127.0.0.1"]
        command += ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        folder = tmp_path_factory.mktemp("dask")
        workers = [subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            wait_for(lambda: len(local.scheduler.workers) == 2)
            yield local, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def checksums(results):
    items = [results["item"]] if "item" in results else results["items"]["features"]
    return [{key: asset.get("file:checksum") for key, asset in item["assets"].items()} for item in items]


@pytest.fixture(scope="module")
def requests(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenes")
    first = textured_dn((200, 240))
    second = first + np.random.default_rng(0).integers(0, 3, first.shape, "uint8")
    second[3, 50:80, 50:90] += 30
    a, b = write_tm(folder / "a", first), write_tm(folder / "b", second)
    rows, cols = np.indices((200, 240))
    dem = write_raster(folder / "dem.tif", (500 + 300 * np.sin(rows / 9) * np.cos(cols / 11)).astype("float32"))
    training = write_raster(folder / "training.tif", (1 + (first[3] > 48)).astype("uint8"))
    pair = {"before": a, "after": b}
    return {
        "dos3": {"scene": a},
        "detect-change": pair,
        "cva": pair,
        "irmad-normalize": {"scenes": [a, b]},
        "mdps": {"scenes": [a, b]},
        "ordinal": {"scenes": [a, b]},
        "topo-c": {"scene": a, "dem": dem},
        "isodata": {"scene": a},
        "max-likelihood": {"scene": a, "training": training},
        "mosaic": {"scenes": [a, b]},
    }


@pytest.mark.parametrize(
    "process",
    [
        "dos3",
        "detect-change",
        "cva",
        "irmad-normalize",
        "mdps",
        "ordinal",
        "topo-c",
        "isodata",
        "max-likelihood",
        "mosaic",
    ],
)
def test_a_cluster_gives_the_same_files(run, monkeypatch, cluster, requests, process):
    local = run(process, **requests[process])
    monkeypatch.setenv("ISOLUME_SCHEDULER", cluster[0].scheduler_address)
    done = cluster[0].scheduler.n_tasks
    assert checksums(run(process, **requests[process])) == checksums(local)
    assert cluster[0].scheduler.n_tasks > done


def test_an_error_on_a_worker_keeps_its_message(run, tmp_path, monkeypatch, cluster):
    band = write_tm(tmp_path / "tm") / "tm_B3.TIF"
    band.write_bytes(band.read_bytes()[:5000])
    monkeypatch.setenv("ISOLUME_SCHEDULER", cluster[0].scheduler_address)
    with pytest.raises(UnreadableProductError, match=r"scene: tm_B3\.TIF"):
        run("dos1", scene=band.parent)


def test_a_worker_killed_midway_changes_nothing(run, tmp_path, monkeypatch, cluster, requests):
    local = run("dos3", **requests["dos3"])
    monkeypatch.setenv("ISOLUME_SCHEDULER", cluster[0].scheduler_address)
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "32")
    victim = cluster[1][0]

    def kill_once(done, message):
        if done > 0.1 and victim.poll() is None:
            os.kill(victim.pid, signal.SIGKILL)
            victim.wait()

    results = processes.run("dos3", data_dir=tmp_path / "data", progress=kill_once, **requests["dos3"])
    assert victim.returncode == -signal.SIGKILL
    assert checksums(results) == checksums(local)
