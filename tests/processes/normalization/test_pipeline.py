import numpy as np
import pytest
from affine import Affine

from isolume.stac import open_scene
from tests.support.dates import features, plant_dates, reported
from tests.support.products import BANDS, TRANSFORM, stored, textured_dn, values, write_raster, write_tm

METHODS = ["mdps", "du-pif", "vogelmann-du", "ridge", "irmad-normalize", "hall-rectification", "histogram-match"]
METHODS += ["ordinal", "pif-regression"]


def inputs_for(method, planted, tmp_path):
    mask = write_raster(tmp_path / "pifs.tif", (~planted.spoilt.any(axis=0)).astype("uint8"))
    return {"scenes": planted.paths, "reference": 1} | ({"pifs": mask} if method == "pif-regression" else {})


@pytest.mark.parametrize("method", METHODS)
def test_block_size_does_not_show(run, tmp_path, monkeypatch, method):
    inputs = inputs_for(method, plant_dates(tmp_path, 3, change=0.03, shape=(50, 60)), tmp_path)
    whole = run(method, **inputs)
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "32")
    pieces = run(method, **inputs)
    assert whole["report"]["bands"] == pieces["report"]["bands"]
    for first, second in zip(features(whole), features(pieces), strict=True):
        assert ("pifs" in first["assets"]) == (method not in ("ordinal", "histogram-match"))
        for key in {*BANDS, "quality", "pifs"} & {*first["assets"]}:
            np.testing.assert_array_equal(stored(first, key), stored(second, key))


@pytest.mark.parametrize("method", METHODS)
def test_items_are_valid_and_share_a_scale(run, tmp_path, validate_item, method):
    items = features(run(method, **inputs_for(method, plant_dates(tmp_path, shape=(40, 40)), tmp_path)))
    for item in items:
        validate_item(item)
    assert len({item["properties"]["isolume:normalized_to"] for item in items}) == 1


@pytest.mark.parametrize("reference", [0, 1])
def test_mixed_bit_depths_lose_nothing_that_matters(run, tmp_path, reference):
    eight = textured_dn()
    eight[:, -1, -1] = 255
    sixteen = eight.astype("uint16") * 200 + 5000
    paths = [write_raster(tmp_path / f"{i}.tif", date) for i, date in enumerate([eight, sixteen])]
    items, wanted = features(run("ridge", scenes=paths, reference=reference)), (eight, sixteen)[reference][3]
    assert (values(items[reference], "b4") == wanted).all()
    assert values(items[1 - reference], "b4") == pytest.approx(wanted, abs=wanted.std() / 200)
    assert stored(items[1 - reference], "b4").dtype == "int16"


def test_fill_stays_fill_and_grids_are_aligned(run, tmp_path):
    ground = textured_dn()
    other = ground[:, 10:] + 9
    other[:, :20, :20] = 0
    shifted = write_raster(tmp_path / "b.tif", other, nodata=0, transform=TRANSFORM @ Affine.translation(0, 10))
    item = features(run("mdps", scenes=[write_raster(tmp_path / "a.tif", ground), shifted]))[1]
    np.testing.assert_allclose(values(item, "b1"), np.where(other[0], ground[0, 10:], np.nan), atol=0.02)
    assert (stored(item, "pifs")[:20, :20] == 255).all()


def test_calibrate_gives_reflectance_and_virtual_storage_the_same_values(run, tmp_path):
    dates = [write_tm(tmp_path / "a"), write_tm(tmp_path / "b", textured_dn() + 6, sun_elevation=40)]
    written, virtual = (run("ridge", scenes=dates, calibrate=True, storage=kind) for kind in ("cog", "virtual"))
    assert features(written)[1]["properties"]["isolume:quantity"] == "toa-reflectance"
    # The same DN under a lower sun: the gain is the ratio of the sines of the sun's elevations.
    assert reported(written, "gain")[1] == pytest.approx(np.sin(np.radians(40)) / np.sin(np.radians(55)), rel=1e-3)
    assert open_scene(features(virtual)[1]).read()["red"] == pytest.approx(
        values(features(written)[1], "red"), abs=1e-4
    )
