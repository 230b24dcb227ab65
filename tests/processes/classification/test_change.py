"""Change between class maps, against the paper's table and a planted clearing."""

import csv
import json
import pickle
from pathlib import Path

import cloudpickle
import numpy as np
import pytest
from affine import Affine

from isolume.core.errors import InputError
from isolume.processes.runtime.engine import Engine
from tests.support import classes as planted
from tests.support.products import stored, warning_codes, write_raster

PAOLINI_CLASSES = ("shadow", "forest", "grassland", "bare soil", "rock")
# Table 6 of Paolini et al. (2006): km² in 1998 and 2000, and overall change in percent.
PAOLINI = {
    "uncorrected": ([0.04, 0, 0, 0, 0], [33.18, 75.89, 13.15, 9.85, 4.02], [24.35, 55.76, 9.66, 7.24, 2.95]),
    "mdps": ([38.56, 69.24, 7.9, 6.61, 1.51], [33.21, 76.13, 13.15, 9.37, 4.01], [-3.938, 5.071, 3.864, 2.031, 1.840]),
}


@pytest.mark.parametrize("part", PAOLINI)
def test_table_6_of_paolini(run, tmp_path, part):
    """Maps of 1 ha pixels with the paper's areas. What its 1998 map lacks of the total is unclassified."""
    *years, expected = PAOLINI[part]
    total, paths = round(100 * sum(years[1])), []
    for name, areas in zip("ab", years, strict=True):
        counts = np.round(100 * np.array(areas)).astype(int)
        values = np.repeat(np.uint8([1, 2, 3, 4, 5, 6, 0]), [*counts, total - counts.sum(), 14000 - total])
        transform = Affine(100, 0, 500_000, 0, -100, 4_500_000)
        paths.append(write_raster(tmp_path / f"{name}.tif", values.reshape(100, 140), transform=transform, nodata=0))
    groups = {name: [value] for value, name in enumerate([*PAOLINI_CLASSES, "unclassified"], 1)}
    results = run("post-classification", before=paths[0], after=paths[1], groups=groups)
    rows = [results["report"]["classes"][name] for name in PAOLINI_CLASSES]
    assert [row["before_km2"] for row in rows] == pytest.approx(years[0])
    assert [row["after_km2"] for row in rows] == pytest.approx(years[1])
    assert [row["overall_change_percent"] for row in rows] == pytest.approx(
        expected, abs=0.005 if part != "mdps" else 0.0005
    )
    assert ("much-unclassified" in warning_codes(results)) == (part == "uncorrected")


@pytest.fixture
def pair(tmp_path):
    """A 10 × 20 clearing and a speck of one pixel, on a date of another gain and offset."""
    later = planted.planted_cover()
    later[45:55, 35:55] = later[42, 58] = 1
    after = planted.write_image(tmp_path / "b.tif", 1.6 * planted.planted_image(later, seed=1) + 30)
    return {"before": planted.write_image(tmp_path / "a.tif"), "after": after}, later != planted.planted_cover()


def test_two_uncorrected_images_with_training(run, pair, monkeypatch, validate_item):
    dates, changed = pair
    results = run("post-classification", **dates, training=planted.training())
    item = results["item"]
    validate_item(item)
    np.testing.assert_array_equal(stored(item, "change"), changed)
    assert planted.legend(item)[stored(item, "classes")[50, 40]] == "forest → bare"
    assert not warning_codes(results)
    with open(item["assets"]["transitions"]["href"], newline="") as file:
        assert list(csv.reader(file))[2] == ["forest", "0.1809", "1.4391", "0.0"]

    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "16")
    sieved = run("post-classification", **dates, training=planted.training(), min_pixels=2, polygons="geojson")
    assert sieved["report"]["transition_matrix"][1] == pytest.approx([0.18, 1.44, 0])
    [patch] = json.loads(Path(sieved["item"]["assets"]["polygons"]["href"]).read_text())["features"]
    assert (patch["properties"]["class"], patch["properties"]["pixels"]) == ("forest → bare", 200)


def test_our_maps_are_matched_by_name_whatever_their_values(run, pair):
    dates, changed = pair
    coded = planted.training()
    for feature in coded["features"]:
        feature["properties"]["class_id"] = {"bare": 30, "forest": 1, "water": 2}[feature["properties"]["class"]]
    before = run("max-likelihood", scene=dates["before"], training=planted.training())["item"]
    after = run("max-likelihood", scene=dates["after"], training=coded)["item"]
    assert planted.legend(after)[30] == "bare"
    for later in (after["id"], after["assets"]["classes"]["href"]):
        results = run("post-classification", before=before["id"], after=later)
        np.testing.assert_array_equal(stored(results["item"], "change"), changed)
    with pytest.raises(InputError, match="not one of each"):
        run("post-classification", before=before["id"], after=dates["after"])
    uncorrected = run("post-classification", **dates, signatures=before["id"])
    assert {"signatures-other-scale", "poor-fit"} <= warning_codes(uncorrected)


def test_areas_in_degrees_are_on_the_ellipsoid(run, tmp_path):
    """One degree square at the equator is 12,308.8 km² on WGS 84."""
    place = {"crs": "EPSG:4326", "transform": Affine(0.02, 0, 0, 0, -0.02, 1)}
    old, new = np.ones((2, 50, 50), np.int16)
    new[:, :25] = -7
    before, after = (write_raster(tmp_path / f"{n}.tif", x, **place) for n, x in (("a", old), ("b", new)))
    results = run("post-classification", before=before, after=after)
    assert results["report"]["changed_area_km2"] == pytest.approx(12_308.8 / 2, rel=1e-3)
    assert "-7" in planted.message(results, "class-on-one-date")


@pytest.mark.parametrize(("name", "guessed"), [("forest to bare", False), ("clearing", True)])
def test_multidate_finds_the_change_class(run, pair, tmp_path, name, guessed, validate_item):
    dates, changed = pair
    results = run("multidate-classification", **dates, training=planted.training(planted.box(name, 46, 36)))
    validate_item(results["item"])
    np.testing.assert_array_equal(stored(results["item"], "change"), changed)
    assert results["report"]["change_classes"] == [name]
    assert ("change-classes-guessed" in warning_codes(results)) == guessed
    truth = write_raster(tmp_path / "truth.tif", changed.astype(np.uint8))
    assert run("accuracy", map=results["item"]["id"], reference=truth)["report"]["kappa"] == 1
    again = run(
        "multidate-classification", **dates, signatures=results["signatures"], change_classes=name, min_pixels=2
    )
    assert again["report"]["changed_pixels"] == 200


@pytest.mark.parametrize(
    ("process", "code"),
    [("multidate-classification", "change-classes-guessed"), ("post-classification", "no-training")],
)
def test_with_no_training_data_they_cluster_and_say_so(run, pair, process, code):
    dates, changed = pair
    results = run(process, **dates)
    assert code in warning_codes(results)
    assert np.mean(stored(results["item"], "change")[changed]) > 0.95


def test_block_functions_can_go_to_another_machine(run, pair, monkeypatch):
    original = Engine.map

    def shipped(engine, function, windows, *others, **options):
        return original(engine, pickle.loads(cloudpickle.dumps(function)), windows, *others, **options)

    monkeypatch.setattr(Engine, "map", shipped)
    dates, changed = pair
    item = run("post-classification", **dates, training=planted.training(), indices="ndvi")["item"]
    np.testing.assert_array_equal(stored(item, "change"), changed)
    reference = planted.collection(planted.box("changed", 46, 36), planted.box("unchanged", 0, 0))
    assert run("accuracy", map=item["id"], reference=reference)["report"]["confusion_matrix"] == [[64, 0], [0, 64]]
    assert (
        run("zonal-statistics", map=item["id"], zones=reference, asset="change")["report"]["zones"][0]["changed_share"]
        == 1
    )
    assert run("zonal-statistics", scene=dates["before"], zones=reference)["report"]["zones"][0]["valid_pixels"] == 64
    assert (
        run("sample-points", map=item["id"], samples=40, groups={"cleared": ["forest → bare"]})["report"]["samples"]
        == 40
    )
    assert run("compare-methods", scenes=list(dates.values()), methods="ridge")["report"]["best"] == "ridge"
