"""A scene with no CRS is a copy of the reference, so wherever it is aligned the two are equal."""

import numpy as np
import pytest
from affine import Affine

from isolume.core.errors import NoOverlapError
from tests.support.products import TRANSFORM, textured_dn, values, write_raster


@pytest.fixture
def files(tmp_path):
    dn = textured_dn((120, 140))
    return {
        "whole": write_raster(tmp_path / "whole.tif", dn),
        "bare": write_raster(tmp_path / "bare.tif", dn, crs=None, transform=Affine.identity()),
        "part": write_raster(tmp_path / "part.tif", dn[:, 20:, 30:], transform=TRANSFORM @ Affine.translation(30, 20)),
        "moved": write_raster(tmp_path / "moved.tif", dn, transform=TRANSFORM @ Affine.translation(9, 9)),
    }


@pytest.mark.parametrize("order", ["whole bare part", "whole part bare", "bare whole part", "part bare whole"])
def test_it_stays_aligned_when_a_third_scene_crops_the_grid(run, files, order):
    items = run("histogram-match", scenes=[files[name] for name in order.split()])["items"]["features"]
    for item in items:
        np.testing.assert_allclose(values(item, "b4"), textured_dn((120, 140))[3, 20:, 30:], atol=0.6)


def test_two_places_of_its_size_are_refused(run, files):
    with pytest.raises(NoOverlapError, match="bare has no georeferencing, and several"):
        run("histogram-match", scenes=[files["bare"], files["whole"], files["moved"]])
