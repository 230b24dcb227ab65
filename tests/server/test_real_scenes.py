"""The main job over HTTP, on real imagery."""

import numpy as np
import pytest
import rasterio
from pystac_client import Client

from isolume.server.cli.client import run_remote
from tests.support.products import kappa
from tests.support.server import running_server


@pytest.fixture(scope="module")
def server(tmp_path_factory, scenes):
    with running_server(tmp_path_factory.mktemp("real") / "data", allow_path=[scenes]) as running:
        yield running


def test_change_between_two_landsat_products(server, scenes, validate_item):
    before, _, after = sorted(path for path in (scenes / "nebraska-etm-2001").iterdir() if path.is_dir())
    seen = []
    inputs = {"before": str(before), "after": str(after)}
    made = run_remote(server.url, "detect-change", inputs, lambda fraction, _: seen.append(fraction))["item"]
    assert seen == sorted(seen)
    assert seen[-1] == 1

    search = Client.open(f"{server.url}/stac").search(collections=["detect-change"], bbox=made["bbox"])
    (item,) = search.items_as_dicts()
    assert item["id"] == made["id"]
    validate_item(item)
    sources = [server.http.get(link["href"]).json() for link in item["links"] if link["rel"] == "derived_from"]
    assert len(sources) >= 2
    for source in sources:
        validate_item(source)
    with rasterio.open(item["assets"]["change"]["href"]) as change:
        assert {0, 1} <= set(np.unique(change.read(1))) <= {0, 1, 255}


def test_taizhou_agrees_with_its_published_labels(server, scenes):
    folder = scenes / "taizhou-change"
    dates = {"before": str(folder / "2000-03-17.tif"), "after": str(folder / "2003-02-06.tif")}
    item = server.run("detect-change", **dates)["item"]
    with rasterio.open(item["assets"]["change"]["href"]) as change, rasterio.open(folder / "truth.tif") as labels:
        found, truth = change.read(1), labels.read(1)
    labelled = truth != 255
    assert kappa(found[labelled] == 1, truth[labelled] == 1) >= 0.92
