"""Pairs of dates with planted change."""

import numpy as np

from tests.support.products import BANDS, textured_dn, write_raster

CLEARING = np.array([6, 8, 14, -15, 25, 20], "float32")


def planted_pair(folder, *, gain=1.0, offset=0.0, names=BANDS, **options):
    """Noisy float dates with one clearing of 30 × 40 pixels, and where it is."""
    before = textured_dn().astype("float32")
    truth = np.zeros(before.shape[1:], bool)
    truth[40:70, 30:70] = True
    after = before + CLEARING[:, None, None] * truth + np.random.default_rng(1).normal(0, 0.7, before.shape)
    return write_pair(folder, before, (gain * after + offset).astype("float32"), names=names, **options), truth


def write_pair(folder, before, after, **options):
    return {
        "before": write_raster(folder / "before.tif", before, **options),
        "after": write_raster(folder / "after.tif", after, **options),
    }
