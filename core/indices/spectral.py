"""Indices that are a ratio of two bands."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from isolume.core.arrays import as_float32
from isolume.core.errors import InvalidParameterError, MissingBandError


@dataclass(frozen=True)
class SpectralIndex:
    """An index of two bands, a and b.

    Attributes
    ----------
    title : str
        Its name in full.
    bands : tuple of two str
        The common names of a and b.
    normalized : bool
        Whether it is (a − b) / (a + b). Otherwise it is a / b.
    """

    title: str
    bands: tuple[str, str]
    normalized: bool = True

    @property
    def formula(self) -> str:
        """The formula as text, with the names of the bands."""
        a, b = self.bands
        return f"({a} - {b}) / ({a} + {b})" if self.normalized else f"{a} / {b}"


INDICES = {
    "ndvi": SpectralIndex("Normalized difference vegetation index", ("nir", "red")),
    "sr": SpectralIndex("Simple ratio", ("nir", "red"), normalized=False),
    "nbr": SpectralIndex("Normalized burn ratio", ("nir", "swir22")),
    "ndwi": SpectralIndex("Normalized difference water index (McFeeters)", ("green", "nir")),
    "ndmi": SpectralIndex("Normalized difference moisture index (Gao's NDWI)", ("nir", "swir16")),
}
"""The indices that `compute_index` knows, by name: `ndvi`, `sr`, `nbr`, `ndwi` and `ndmi`."""


def compute_index(name: str, bands: Mapping[str, np.ndarray]) -> np.ndarray:
    """Compute a spectral index.

    Corrected reflectance can be slightly negative, which would take a normalized difference to any size. So it is held
    between −1 and 1.

    Parameters
    ----------
    name : str
        `ndvi` (nir and red), `sr` (nir over red), `nbr` (nir and swir22), `ndwi` (green and nir) or `ndmi` (nir and
        swir16). Each but `sr` is the first band less the second, over their sum.
    bands : mapping of str to array_like
        Reflectance by common band name, in any one shape.

    Returns
    -------
    ndarray of float32
        The index, in that shape. It is NaN where a band is NaN, and where the denominator is not positive.

    References
    ----------
    Rouse et al. (1974) for NDVI, McFeeters (1996) for NDWI, and Gao (1996) for NDMI, which he calls NDWI.

    Examples
    --------
    >>> compute_index("ndvi", {"nir": [0.45, 0.02], "red": [0.05, 0.06]}).round(2)
    array([ 0.8, -0.5], dtype=float32)
    """
    if name not in INDICES:
        raise InvalidParameterError(f"there is no index {name!r}; there are {', '.join(INDICES)}", "name")
    index = INDICES[name]
    try:
        a, b = np.broadcast_arrays(*(as_float32(bands[band]) for band in index.bands))
    except KeyError:
        raise MissingBandError(f"{name} needs the bands {' and '.join(index.bands)}.", "bands") from None
    above, below = (a - b, a + b) if index.normalized else (a, b)
    ratio = np.divide(above, below, out=np.full(a.shape, np.nan, np.float32), where=below > 0)
    return np.clip(ratio, -1, 1, out=ratio) if index.normalized else ratio
