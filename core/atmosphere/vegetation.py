"""Aerosol from vegetation, whose visible reflectance follows that at 2.2 µm (Song et al. 2001, eqs. 11 and 12)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from isolume.core.atmosphere.transfer import TransferTable
from isolume.core.errors import AssumptionError
from isolume.core.linear import Linear

SHARE_OF_SWIR = {"blue": 0.25, "red": 0.5}
"""Eq. 11: the surface reflectance of dense dark vegetation, as a share of that at 2.2 µm."""
BANDS = ("blue", "red", "nir", "swir22")
MIN_PIXELS, SMALLEST_SHARE = 20, 0.001
CLUSTER_PIXELS = 10
"""The side of one of PARA's windows."""
CLUSTER_SPREAD = 0.02
BRIGHTEST_CLUSTER = 0.15
"""At 2.2 µm. Brighter ground is soil more than leaves."""
_MIN_CLUSTERS = 25
_LOWER_SHARE = 0.2
_SEGMENTS = 10
_NARROWEST_RANGE = 0.005
_LOOSEST_INTERCEPT = 0.005


def is_vegetation(toa: Any, swir_max: float, ndvi_min: float) -> np.ndarray:
    """Find dense dark vegetation: pixels that are dark at 2.2 µm and have a high enough NDVI.

    Parameters
    ----------
    toa : mapping of str to ndarray
        Top-of-atmosphere reflectance in `red`, `nir` and `swir22`, in any one shape.
    swir_max : float
        The highest reflectance at 2.2 µm. The paper uses 0.05.
    ndvi_min : float
        The NDVI must be above this. The paper uses 0.1.

    Returns
    -------
    ndarray of bool
        The vegetation, in the shape of a band.

    References
    ----------
    Song et al. (2001).
    """
    red, nir, swir = toa["red"], toa["nir"], toa["swir22"]
    return (swir <= swir_max) & (swir > 0) & (nir - red > ndvi_min * (nir + red))


def is_enough(vegetation_pixels: int, usable_pixels: int) -> bool:
    """Tell whether there is enough vegetation to measure haze on: 20 pixels, and 0.1% of the usable ones."""
    return vegetation_pixels >= max(MIN_PIXELS, SMALLEST_SHARE * usable_pixels)


def require_enough(found: int, usable: int, swir_max: float, ndvi_min: float, name: str) -> None:
    """Raise an AssumptionError about the scene `name` unless `found` of its `usable` pixels are enough vegetation."""
    if not is_enough(found, usable):
        raise AssumptionError(
            f"{name} has too little dense dark vegetation: {found} of {usable} pixels have swir22 ≤ {swir_max:g} and "
            f"NDVI > {ndvi_min:g}, and {SMALLEST_SHARE:.1%} (at least {MIN_PIXELS}) are needed. Try "
            "surface-reflectance or dos3, which need none, or raise swir_max."
        )


def aot_by_band(toa: Mapping[str, Any], tables: Mapping[str, TransferTable]) -> dict[str, Any]:
    """Return the AOT at which blue obeys eq. 11, and that at which red does. The air counts as clear at 2.2 µm."""
    return {name: tables[name].solve(toa[name], share * toa["swir22"]) for name, share in SHARE_OF_SWIR.items()}


def best_match(by_band: Mapping[str, Any]) -> Any:
    """The AOT that fits blue and red together, by least squares in reflectance.

    Aerosol adds about 1.7 times as much to blue as to red, so blue weighs three times as much.
    """
    return 0.75 * by_band["blue"] + 0.25 * by_band["red"]


@dataclass(frozen=True)
class Envelope:
    """PARA's line of one visible band against 2.2 µm, which is eq. 12 of Song et al. (2001).

    Attributes
    ----------
    line : Linear
        The line, in top-of-atmosphere reflectance. Its offset is the path reflectance.
    intercept_error : float
        The standard error of that offset.
    clusters : int
        The number of patches that it was drawn through.
    """

    line: Linear
    intercept_error: float
    clusters: int


def lower_envelope(swir: np.ndarray, visible: np.ndarray, name: str) -> Envelope:
    """The line through the lowest 20% of homogeneous clusters on the graph of a visible band against 2.2 µm.

    They are chosen in each of up to ten segments along the graph, by their height over the line through all.
    """
    advice = "Try mddv, or surface-reflectance, which needs no vegetation."
    if swir.size < _MIN_CLUSTERS:
        raise AssumptionError(
            f"too little dense vegetation: {swir.size} windows of {CLUSTER_PIXELS} × {CLUSTER_PIXELS} pixels are "
            f"homogeneous vegetation, and {_MIN_CLUSTERS} are needed. {advice}"
        )
    if np.ptp(np.percentile(swir, [5, 95])) < _NARROWEST_RANGE:
        raise AssumptionError(f"the vegetation is all alike at 2.2 µm, so no line can be drawn through it. {advice}")
    height = visible - np.polyval(np.polyfit(swir, visible, 1), swir)
    segments = np.array_split(np.argsort(swir, kind="stable"), min(_SEGMENTS, swir.size // 5))
    lowest = np.concatenate(
        [part[np.argsort(height[part], kind="stable")[: round(_LOWER_SHARE * part.size)]] for part in segments]
    )
    (slope, intercept), covariance = np.polyfit(swir[lowest], visible[lowest], 1, cov=True)
    error = float(np.sqrt(covariance[1, 1]))
    if slope <= 0 or error > _LOOSEST_INTERCEPT:
        raise AssumptionError(
            f"{name} does not rise in a line with swir22 over the vegetation (slope {slope:.2f}, intercept "
            f"{intercept:.3f} ± {error:.3f}), so the haze may be uneven. Try ddv, or surface-reflectance."
        )
    return Envelope(Linear(float(slope), float(intercept)), error, lowest.size)
