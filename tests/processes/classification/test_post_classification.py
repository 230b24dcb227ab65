"""A class field for each date, and the warning of lone pixels, on planted covers."""

import numpy as np
import pytest

from isolume.core.errors import InputError
from tests.support import classes as planted
from tests.support.products import stored, warning_codes, write_raster


@pytest.fixture
def drained(tmp_path):
    """All the water has become bare ground, under training polygons too."""
    later = np.where(planted.planted_cover() == 3, 1, planted.planted_cover())
    training = planted.training()
    for feature in training["features"]:
        name = feature["properties"]["class"]
        feature["properties"] = {"lc_1990": name, "lc_2000": name.replace("water", "bare")}
    after = planted.write_image(tmp_path / "b.tif", planted.planted_image(later, seed=1))
    return {"before": planted.write_image(tmp_path / "a.tif"), "after": after, "training": training}


@pytest.mark.parametrize(
    "fields",
    [
        {"before_class_field": "lc_1990", "after_class_field": "lc_2000"},
        {"class_field": "lc_1990", "class_field_after": "LC 2000"},
        {"class_field": ["lc_1990", "lc_2000"], "priors": {"bare": 1, "forest": 2, "water": 1}},
        {"class_field": "lc_1990, lc_2000", "groups": {name: [name] for name in planted.NAMES}},
        {"class_field": {"after": "lc_2000", "before": "lc_1990"}},
    ],
)
def test_each_date_learns_from_its_own_field(run, drained, fields):
    results = run("post-classification", **drained, **fields)
    np.testing.assert_array_equal(stored(results["item"], "change"), planted.planted_cover() == 3)
    assert planted.legend(results["item"])[stored(results["item"], "classes")[0, 80]] == "water → bare"
    assert [results["report"][date]["class_field"] for date in ("before", "after")] == ["lc_1990", "lc_2000"]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"class_field": ["lc_1990", "lc_2010"]}, "after_class_field: there is no field 'lc_2010'"),
        ({"class_field": ["a", "b", "c"]}, "class_field: give one field, or two"),
        ({"class_field": ["lc_1990", "lc_2000"], "training": None}, "training: a class field for each date needs"),
    ],
)
def test_a_wrong_field_is_named(run, drained, inputs, message):
    with pytest.raises(InputError, match=message):
        run("post-classification", **drained | inputs)


def test_lone_pixels_are_told_from_patches(run, tmp_path, monkeypatch):
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "16")
    before, patch = write_raster(tmp_path / "a.tif", planted.planted_cover()), planted.planted_cover()
    patch[15:17, 2:29] = patch[17:23, 16] = 2  # 60 pixels, thin and across the edges of blocks
    speckled = patch.copy()
    speckled[30:50:2, 31:39:2] = 1  # 40 more

    def compare(after, **inputs):
        path = write_raster(tmp_path / f"{after.sum()}.tif", after)
        results = run("post-classification", before=before, after=path, **inputs)
        return results["report"]["lone_pixel_share"], warning_codes(results)

    assert compare(patch) == (0, set())
    assert compare(speckled) == (0.4, {"lone-pixels"})
    assert compare(speckled, min_pixels=2) == (0, set())
