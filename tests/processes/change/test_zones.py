"""`zones` in `detect-change`, and the `kind` of its polygons, on a planted clearing beside a planted pond."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

from isolume.core.errors import InputError
from tests.processes.evaluation.test_zonal_statistics import zone
from tests.support import classes as planted
from tests.support.change import write_pair
from tests.support.products import BANDS, stored, textured_dn

SOIL, WATER = np.float32([[0.10, 0.14, 0.19, 0.24, 0.33, 0.28], [0.03, 0.04, 0.025, 0.01, 0.004, 0.003]])[
    ..., None, None
]


@pytest.fixture
def pair(tmp_path):
    """In a forest, one patch is 600 pixels of bare soil and 200 of water, and another is 200 of water."""
    forest = np.float32([0.03, 0.05, 0.03, 0.32, 0.14, 0.06])[:, None, None]
    texture = textured_dn((110, 110))[:, 20:].astype("float32")
    before = forest * texture / texture.mean(axis=(1, 2), keepdims=True)
    after = before.copy()
    after[:, 20:40, 20:50], after[:, 20:40, 50:60], after[:, 60:70, 70:90] = SOIL, WATER, WATER
    after += np.random.default_rng(0).normal(0, 0.001, after.shape)
    return write_pair(tmp_path, before, after, names=BANDS)


def test_zones_polygons_and_points_all_tell_the_kinds(run, pair):
    zones = planted.collection(zone("north", 0, 0, 50, 110), zone("south", 50, 0, 40, 110))
    results = run("detect-change", **pair, zones=zones, polygons="geojson")
    item, (north, south) = results["item"], results["report"]["zones"]
    assert [north["changed_pixels"], south["changed_pixels"]] == pytest.approx([800, 200], rel=0.15)
    assert north["changed_pixels"] + south["changed_pixels"] == results["report"]["changed_pixels"]
    assert [row["kinds"]["water-gain"]["pixels"] for row in (north, south)] == pytest.approx([200, 200], rel=0.15)
    with open(item["assets"]["zones"]["href"], newline="") as file:
        rows = list(csv.DictReader(file))
    assert float(rows[1]["water-gain_km2"]) == south["kinds"]["water-gain"]["area_km2"]
    assert run("zonal-statistics", map=item["id"], zones=zones)["report"]["zones"] == [north, south]

    names, kinds = planted.legend(item, "kind"), stored(item, "kind")
    patches = json.loads(Path(item["assets"]["polygons"]["href"]).read_text())["features"]
    assert names[kinds[30, 30]] != "water-gain"
    assert [each["properties"]["kind"] for each in patches] == [names[kinds[30, 30]], "water-gain"]

    points = run("sample-points", map=item["id"], per_class=30)["points"]
    for feature in points["features"]:
        feature["properties"]["class"] = "water-gain" if feature["properties"]["stratum"] == "change" else "no change"
    report = run("accuracy", map=item["id"], reference=points)["report"]
    assert report["asset"] == "kind"
    assert report["classes"]["water-gain"]["estimated_area_km2"] == pytest.approx(results["report"]["changed_area_km2"])


def test_zones_follow_the_aoi_and_faulty_ones_are_refused(run, pair):
    results = run("detect-change", **pair, zones=zone("all", 0, 0, 90, 110), aoi=planted.box("", 50, 0, 40, 110))
    [row] = results["report"]["zones"]
    assert (row["changed_pixels"], row["covered"]) == (results["report"]["changed_pixels"], pytest.approx(4 / 9, 1e-3))
    with pytest.raises(InputError, match="zones: no zone lies on the map"):
        run("detect-change", **pair, zones=zone("far", 5000, 0))
