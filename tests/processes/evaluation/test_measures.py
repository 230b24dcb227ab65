"""The processes `accuracy` and `separability`, against hand calculation and planted classes."""

import csv
import io

import numpy as np
import pytest

from isolume.core.errors import InputError
from tests.support import classes as planted
from tests.support.products import warning_codes, write_raster


def test_separability_between_classes_and_dates(run, tmp_path):
    values = planted.planted_image()
    values[:, :, 60:] += 25  # only the water moves
    scenes = [planted.write_image(tmp_path / "a.tif"), planted.write_image(tmp_path / "b.tif", values)]
    results = run("separability", scenes=scenes, training=planted.training())
    moved = {row["class"]: row["jeffries_matusita"] for row in results["report"]["between_dates"]}
    assert moved == pytest.approx({"bare": 0, "forest": 0, "water": 2}, abs=0.1)
    assert [pair["separable"] for pair in results["report"]["between_classes"]] == [True] * 6
    saved = [run("max-likelihood", scene=scene, training=planted.training())["signatures"] for scene in scenes]
    assert run("separability", signatures=saved)["table"] == results["table"]


def test_accuracy_from_points(run, tmp_path, monkeypatch):
    """Two strata of 1.62 and 3.24 km², 30 points in each, of which 3 and 6 are wrong."""
    mapped = write_raster(tmp_path / "map.tif", np.minimum(planted.planted_cover(), 2))
    points = [(row, 5, 1 + (row < 3)) for row in range(30)] + [(row, 70, 2 - (row < 6)) for row in range(30)]
    text = "x,y,class\n" + "".join(
        f"{500_015 + 30 * c},{4_499_985 - 30 * r},{n}\n" for r, c, n in [*points, (999, 0, 1)]
    )
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "16")
    results = run("accuracy", scene=mapped, reference=text, crs=32614)
    report = results["report"]
    assert report["confusion_matrix"] == [[27, 3], [6, 24]]
    assert report["kappa"] == pytest.approx(0.7)
    row = next(csv.DictReader(io.StringIO(results["table"])))
    assert float(row["estimated_area_km2"]) == pytest.approx(1.62 * 0.9 + 3.24 * 0.2)
    assert float(row["estimated_area_ci95_km2"]) == pytest.approx(
        1.96 * ((1.62**2 * 0.09 + 3.24**2 * 0.16) / 29) ** 0.5
    )
    assert warning_codes(results) == {"features-off-scene"}


def test_accuracy_warns_of_references_that_mislead(run, tmp_path):
    scene = planted.write_image(tmp_path / "a.tif")
    mapped = run("max-likelihood", scene=scene, training=planted.training())["item"]["id"]
    assert warning_codes(run("accuracy", map=mapped, reference=planted.training())) == {
        "reference-is-training",
        "not-probability-sample",
    }
    partial = planted.collection(planted.box("BARE", 45, 4), planted.box("woods", 45, 34))
    results = run("accuracy", map=mapped, reference=partial, probability_sample=True)
    assert "woods" in planted.message(results, "class-not-in-map")
    assert "water" in planted.message(results, "class-not-sampled")
    assert results["report"]["overall_accuracy"] == 0.5
    census = run("accuracy", map=mapped, reference=write_raster(tmp_path / "t.tif", planted.planted_cover()))
    assert warning_codes(census) == {"matched-by-value"}
    assert census["report"]["classes"]["water"]["estimated_area_ci95_km2"] == 0
    with pytest.raises(InputError, match=r"reference: .*none in common"):
        run("accuracy", map=mapped, reference=planted.training(names="abc"))
    with pytest.raises(InputError, match="map: a is an image"):
        run("accuracy", map=scene, reference=partial)


@pytest.mark.parametrize("change", [1, 255])
def test_accuracy_of_a_change_map_with_no_georeferencing(run, tmp_path, change):
    mapped, truth = np.zeros((2, 20, 20), np.uint8)
    mapped[:5], truth[1:7] = 1, change
    paths = [write_raster(tmp_path / f"{n}.tif", x, crs=None, transform=None) for n, x in (("m", mapped), ("t", truth))]
    assert run("accuracy", map=paths[0], reference=paths[1])["report"]["confusion_matrix"] == [[260, 40], [20, 80]]


def test_raleigh_map_agrees_with_its_points_as_documented(run, scenes):
    folder = scenes / "raleigh-etm-landcover"
    report = run("accuracy", map=folder / "landcover_1996.tif", reference=folder / "reference_points.geojson")["report"]
    assert (report["samples"], np.trace(report["confusion_matrix"])) == (885, 816)
