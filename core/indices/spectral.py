"""Indices that are a ratio of two bands."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class SpectralIndex:
    """(a − b) / (a + b) of two bands, or a / b if it is not `normalized`."""

    title: str
    bands: tuple[str, str]
    normalized: bool = True

    @property
    def formula(self) -> str:
        a, b = self.bands
        return f"({a} - {b}) / ({a} + {b})" if self.normalized else f"{a} / {b}"


INDICES = {
    "ndvi": SpectralIndex("Normalized difference vegetation index", ("nir", "red")),
    "sr": SpectralIndex("Simple ratio", ("nir", "red"), normalized=False),
    "nbr": SpectralIndex("Normalized burn ratio", ("nir", "swir22")),
    "ndwi": SpectralIndex("Normalized difference water index (McFeeters)", ("green", "nir")),
    "ndmi": SpectralIndex("Normalized difference moisture index (Gao's NDWI)", ("nir", "swir16")),
}


def compute_index(name: str, bands: Mapping[str, np.ndarray]) -> np.ndarray:
    """The index as float32. It is NaN where a band is, and where its denominator is not positive.

    Corrected reflectance can be slightly negative, which would take a normalized difference to any
    size; it is held to [−1, 1].
    """
    index = INDICES[name]
    a, b = (np.asarray(bands[band], np.float32) for band in index.bands)
    above, below = (a - b, a + b) if index.normalized else (a, b)
    ratio = np.divide(above, below, out=np.full(a.shape, np.nan, np.float32), where=below > 0)
    return np.clip(ratio, -1, 1, out=ratio) if index.normalized else ratio
