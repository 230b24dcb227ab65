"""Open water, whose brightness does not follow the terrain."""

import numpy as np


def is_water(red: np.ndarray, nir: np.ndarray, *, reflectance: bool) -> np.ndarray:
    """In reflectance, the water test of Fmask (Zhu and Woodcock 2012). In other units, NDVI below −0.25."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ndvi = (nir - red) / np.abs(nir + red)
    if not reflectance:
        return ndvi < -0.25
    return ((ndvi < 0.01) & (nir < 0.11)) | ((ndvi < 0.1) & (nir < 0.05))
