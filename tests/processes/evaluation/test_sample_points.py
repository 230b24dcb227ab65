"""From a faulty map, through `sample-points` and labels from a planted truth, to areas with intervals."""

import csv
import io
import json
from collections import Counter
from pathlib import Path

import numpy as np
import pyproj
import pytest
from affine import Affine

from isolume.core.errors import InputError
from tests.support import classes as planted
from tests.support.products import TRANSFORM, warning_codes, write_raster

PIXEL_KM2 = 0.0009
TRUTH = np.zeros((150, 200), np.uint8)
TRUTH[20:80, 30:130] = 1  # 5.4 km²
MAPPED = np.zeros_like(TRUTH)
MAPPED[20:50, 20:120] = 1  # half of that, and a tenth of it is wrong


@pytest.fixture
def faulty(tmp_path):
    return write_raster(tmp_path / "map.tif", MAPPED)


def rows_of(results):
    return list(csv.DictReader(io.StringIO(results["table"])))


def place(row, transform=TRANSFORM):
    col, line = ~transform @ (float(row["x"]), float(row["y"]))
    return int(line), int(col)


def labelled(results, truth=TRUTH, *, transform=TRANSFORM, column="class", without=(), **dialect):
    rows = [
        {key: value for key, value in row.items() if key not in without} | {column: truth[place(row, transform)]}
        for row in rows_of(results)
    ]
    writer = csv.DictWriter(text := io.StringIO(), list(rows[0]), **dialect)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def area(results, name="1", unit="km2"):
    row = results["report"]["classes"][name]
    return row[f"estimated_area_{unit}"], row[f"estimated_area_ci95_{unit}"]


def test_the_chain_finds_the_true_area_that_the_map_misses(run, faulty, validate_item):
    drawn = run("sample-points", map=faulty)
    validate_item(drawn["item"])
    assert Counter(row["stratum"] for row in rows_of(drawn)) == {"0": 450, "1": 50}
    assert all(str(MAPPED[place(row)]) == row["stratum"] for row in rows_of(drawn))
    assert len({place(row) for row in rows_of(drawn)}) == 500
    assert Path(drawn["item"]["assets"]["table"]["href"]).read_bytes().decode() == drawn["table"]

    results = run("accuracy", map=faulty, reference=labelled(drawn))
    value, margin = area(results)
    assert abs(value - 5.4) < margin < 1
    assert results["report"]["classes"]["1"]["mapped_area_km2"] == pytest.approx(2.7)
    assert results["report"]["reference_taken_as"] == "probability sample"
    assert not warning_codes(drawn) | warning_codes(results)

    points = json.loads(Path(drawn["item"]["assets"]["points"]["href"]).read_text())
    assert points == drawn["points"]
    to_map = pyproj.Transformer.from_crs(4326, 32614, always_xy=True)
    for feature in points["features"]:
        x, y = to_map.transform(*feature["geometry"]["coordinates"])
        feature["properties"]["checked"] = int(TRUTH[place({"x": x, "y": y})])
    assert area(run("accuracy", map=drawn["item"]["id"], reference=points)) == pytest.approx((value, margin))
    spreadsheet = labelled(drawn, column="Reference", delimiter=";").replace(";27000;", ";27.000;")
    assert area(run("accuracy", map=faulty, reference=spreadsheet)) == pytest.approx((value, margin))


def test_points_with_no_labels_do_not_pass_for_a_perfect_map(run, faulty):
    drawn = run("sample-points", map=faulty, per_class=20)
    for reference in (drawn["table"], drawn["points"]):
        with pytest.raises(InputError, match="reference: the points have no labels yet"):
            run("accuracy", map=faulty, reference=reference)


def test_the_sample_follows_the_seed_and_not_the_blocks(run, faulty, monkeypatch):
    first = run("sample-points", scene=faulty, n=120)
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "48")
    assert run("sample-points", map=faulty, samples=120)["table"] == first["table"]
    places = {place(row) for row in rows_of(first)}
    assert places < {place(row) for row in rows_of(run("sample-points", map=faulty, samples=200))}
    assert len(places & {place(row) for row in rows_of(run("sample-points", map=faulty, samples=120, seed=1))}) < 9


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ({"samples": 100, "allocation": "proportional"}, [90, 10]),
        ({"samples": 100, "allocation": "equal"}, [50, 50]),
        ({"samples": 100, "min_per_class": 30}, [70, 30]),
        ({"samples": 60}, [30, 30]),
        ({"per_class": 25}, [25, 25]),
        ({"per_class": {"1": 20, "0": 70}}, [70, 20]),
    ],
)
def test_allocations(run, faulty, inputs, expected):
    drawn = run("sample-points", map=faulty, **inputs)
    assert [sum(row["stratum"] == name for row in rows_of(drawn)) for name in "01"] == expected
    assert warning_codes(drawn) == ({"few-samples"} if min(expected) < 20 else set())


def test_points_drawn_on_another_map_keep_their_weights(run, faulty, tmp_path):
    """The other map shows no change in its west, where half of the points lie on the little that the first shows."""
    other = write_raster(tmp_path / "other.tif", (np.indices(TRUTH.shape)[1] > 150).astype("uint8"))
    drawn = run("sample-points", map=faulty, per_class=200)
    results = run("accuracy", map=other, reference=labelled(drawn))
    assert area(results) == pytest.approx(area(run("accuracy", map=faulty, reference=labelled(drawn))))
    assert results["report"]["strata"] == "as the points record them"
    assert not warning_codes(results)

    stripped = labelled(drawn, without=("stratum_px", "stratum_m2"))
    unweighted = run("accuracy", map=other, reference=stripped)
    assert area(unweighted)[0] > 10
    assert "strata-unweighted" in warning_codes(unweighted)
    assert not warning_codes(run("accuracy", map=faulty, reference=stripped))
    with pytest.raises(InputError, match="reference: the column stratum_px must give one positive number"):
        run("accuracy", map=other, reference=labelled(drawn).replace(",27000,", ",26000,", 1))


def test_a_sample_of_part_of_the_map_speaks_for_that_part(run, faulty):
    drawn = run("sample-points", map=faulty, aoi=planted.box("", 0, 0, 60, 100), samples=300)
    results = run("accuracy", map=faulty, reference=labelled(drawn))
    value, margin = area(results)
    assert abs(value - 40 * 70 * PIXEL_KM2) < margin
    assert "20% of this map's" in planted.message(results, "sample-of-other-area")
    assert not warning_codes(run("accuracy", map=drawn["item"]["id"], reference=labelled(drawn)))


def test_a_class_of_one_pixel_leaves_the_intervals_whole(run, tmp_path):
    values = MAPPED.copy()
    values[0, :2] = 2, 9
    path = write_raster(tmp_path / "a.tif", values, nodata=9)
    drawn = run("sample-points", map=path, per_class=60)
    assert Counter(row["stratum"] for row in rows_of(drawn)) == {"0": 60, "1": 60, "2": 1}
    assert area(run("accuracy", map=path, reference=labelled(drawn)))[1] > 0


def test_a_map_with_no_crs(run, tmp_path):
    path = write_raster(tmp_path / "a.tif", MAPPED[:80], crs=None, transform=Affine.identity())
    reference = labelled(run("sample-points", map=path), transform=Affine.identity())
    value, margin = area(run("accuracy", map=path, reference=reference), unit="pixels")
    assert abs(value - 6000) < margin


def test_on_a_grid_in_degrees_points_follow_the_ground(run, tmp_path):
    """Of the ground from the equator to 75° N, sin 37.5° / sin 75° = 63% lies in the southern half."""
    transform = Affine(0.5, 0, 100, 0, -0.5, 75)
    path = write_raster(tmp_path / "a.tif", np.ones_like(MAPPED), crs="EPSG:4326", transform=transform)
    rows = rows_of(run("sample-points", map=path, samples=2000))
    assert np.mean([float(row["lat"]) < 37.5 for row in rows]) == pytest.approx(0.63, abs=0.03)
    assert max(float(row["lon"]) for row in rows) < 180


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"samples": 3}, "samples: 2 classes need at least 4 points"),
        ({"samples": 50, "per_class": 5}, "per_class: give either"),
        ({"per_class": {"1": 5}}, "per_class: areas need points in every class, but 0 has no number"),
        ({"per_class": {"forest": 5}}, "per_class: there is no class 'forest'"),
    ],
)
def test_bad_input_is_named(run, faulty, inputs, message):
    with pytest.raises(InputError, match=message):
        run("sample-points", map=faulty, **inputs)
