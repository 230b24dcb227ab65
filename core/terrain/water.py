"""Open water, whose brightness does not follow the terrain."""

import numpy as np


def is_water(red: np.ndarray, nir: np.ndarray, *, reflectance: bool) -> np.ndarray:
    """Find open water, whose brightness does not follow the terrain.

    Parameters
    ----------
    red, nir : ndarray
        The red and near-infrared bands, in one shape and unit.
    reflectance : bool
        Whether they are reflectance, so that the water test of Fmask applies. In any other unit, water has an NDVI
        below −0.25.

    Returns
    -------
    ndarray of bool
        The water, in that shape.

    References
    ----------
    Zhu and Woodcock (2012).
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        ndvi = (nir - red) / np.abs(nir + red)
    if not reflectance:
        return ndvi < -0.25
    return ((ndvi < 0.01) & (nir < 0.11)) | ((ndvi < 0.1) & (nir < 0.05))
