"""A rotation is told from a shift."""

import numpy as np
from scipy import ndimage

from tests.support.products import write_raster
from tests.support.warning_codes import assert_warns


def test_a_rotated_scene(run, tmp_path):
    image = 100 + 50 * ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(400, 400)), 1.5).astype("float32")
    base = write_raster(tmp_path / "base.tif", image)
    rotated = write_raster(tmp_path / "rotated.tif", ndimage.rotate(image, 0.4, reshape=False, mode="nearest"))
    shifted = write_raster(tmp_path / "shifted.tif", np.roll(image, 2, axis=1))
    assert_warns("shift-varies", run("coregister", scenes=[base, rotated]), run("coregister", scenes=[base, shifted]))
