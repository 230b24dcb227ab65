"""Each warning comes with its planted cause, and stays away from like inputs without it."""

import numpy as np
import pytest
from affine import Affine

from tests.support import classes as planted
from tests.support.dates import plant_dates
from tests.support.products import BANDS, TRANSFORM, textured_dn, write_raster, write_tm
from tests.support.warning_codes import assert_warns


@pytest.fixture
def product(tmp_path):
    return write_tm(tmp_path / "tm")


def test_comparisons_that_say_little(run, tmp_path):
    dates = plant_dates(tmp_path).paths
    sound = run("compare-methods", scenes=dates, methods="irmad-normalize")
    assert_warns("all-refused", run("compare-methods", scenes=dates, methods="dos1"), sound)
    changed = plant_dates(tmp_path / "changed", change=0.55, kind="random").paths
    assert_warns("best-method-warns", run("compare-methods", scenes=changed, methods="irmad-normalize"), sound)
    unrelated = [write_raster(tmp_path / f"{seed}.tif", textured_dn(seed=seed)[:, 20:], names=BANDS) for seed in (1, 2)]
    assert_warns("dates-still-differ", run("compare-methods", scenes=unrelated, methods="histogram-match"), sound)


def test_dates_in_different_quantities(run, product, tmp_path):
    other, toa = write_tm(tmp_path / "other"), run("toa-reflectance", scene=product)["item"]["id"]
    assert_warns("mixed-units", run("qd-index", scenes=[other, toa]), run("qd-index", scenes=[other, product]), "DN")
    mixed, alike = (run("separability", scenes=[other, x], training=planted.training()) for x in (toa, product))
    assert_warns("mixed-quantities", mixed, alike, "TOA reflectance")


def test_a_reference_that_is_not_comparable(run, product, tmp_path):
    def corrected(scene):
        return run("dos1", scene=scene)["item"]["id"]

    def error(reference):
        return run("reflectance-error", scene=judged, reference=reference)

    judged = corrected(product)
    sound = error(corrected(write_tm(tmp_path / "twin")))
    assert_warns("not-corrected", error(product), sound)
    assert_warns("dates-differ", error(corrected(write_tm(tmp_path / "later", date="1995-07-20"))), sound, "07-20")
    coarse = write_tm(tmp_path / "coarse", transform=TRANSFORM @ Affine.scale(2))
    assert_warns("resolutions-differ", error(corrected(coarse)), sound, "60 m")
    bare = write_raster(tmp_path / "bare.tif", textured_dn() / np.float32(500))  # its bands have no names to go by
    assert_warns("reflectance-assumed", error(bare), sound)
